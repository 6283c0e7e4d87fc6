"""What a long revocation list costs, how soon a revocation takes effect, and what idle RSs cost."""
import argparse
import re
import statistics
import subprocess
import time
from pathlib import Path

import table
from servers import AUDIENCE, READ, Server, Site, free_port

FOLLOWING, REVOCATIONS, IDLE_SERVERS, IDLE_SECONDS = "following the revocation list", 9, 40, 20


def await_log(site: Site, text: str, count: int = 1) -> None:
    deadline = time.monotonic() + 120
    while (site.folder / "log").read_text().count(text) < count:
        if time.monotonic() > deadline:
            raise SystemExit(f"no server logged: {text}")
        time.sleep(0.01)


def add_server(site: Site, name: str) -> str:
    """Gives its configuration file."""
    site.admin("add-rs", name, "--scope", READ, "--revocation", "--out", f"{name}.ini",
               "--listen", f"coap://127.0.0.1:{free_port()}")
    with (site.folder / f"{name}.ini").open("a") as config:
        config.write(f"[resource value]\npath = /value\nvalue = 1\nget = {READ}\n")
    return f"{name}.ini"


def add_client(site: Site, name: str) -> None:
    site.admin("add-client", name, "--out", f"{name}.ini")
    site.admin("grant", name, "lock", READ)


def fill_list(site: Site, count: int) -> None:
    """Writes the records of that many tokens, and revokes them."""
    add_client(site, "greedy")
    with site.database() as database, database:
        database.execute(
            "WITH RECURSIVE copies(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM copies WHERE n < ?1)"
            "INSERT INTO tokens (client, server, material_id, scope, expires, usable_until, token) "
            "SELECT client, server, randomblob(8), scope, ?2, ?2, randomblob(100) "
            "FROM copies, grants", (count, int(time.time()) + 3600))
    subprocess.run(site.command("as", "revoke", "--client", "greedy", "--db", "as.db"),
                   cwd=site.folder, check=True, capture_output=True)


def seconds_to_revoke(site: Site, rs: Server, name: str) -> float:
    """From the start of `as revoke` to the end of the observation that the token allowed."""
    add_client(site, name)
    words = site.command("observe", f"{rs.uri}/value", "--config", f"{name}.ini")
    with site.running(words) as observer:
        if not observer.stdout or observer.stdout.readline() != b"1\n":
            raise SystemExit("the client was not served")
        start = time.monotonic()
        site.admin("revoke", "--client", name)
        if observer.wait(30) != 1:
            raise SystemExit("the client was not refused")
        return time.monotonic() - start


def measure_list(build: Path, count: int) -> None:
    with Site(build) as site:
        config = add_server(site, "lock")
        fill_list(site, count)
        auth, start = site.start_as(), time.monotonic()
        rs = site.start("rs", "--config", config)
        await_log(site, FOLLOWING)
        await_log(site, f"revocations stored: {count}\n")
        table.row(f"A full list of {count:,} hashes",
                  f"{time.monotonic() - start:.2f} s; {auth.cpu_seconds():.2f} s of CPU at the AS, "
                  f"{rs.cpu_seconds():.2f} s and {rs.megabytes('VmHWM'):.0f} MB at the RS")
        times = [seconds_to_revoke(site, rs, f"client{i}") for i in range(REVOCATIONS)]
        table.row("A new revocation then takes effect",
                  f"median {statistics.median(times):.2f} s, longest {max(times):.2f} s")


def bytes_written(server: Server) -> int:
    """To files: what goes to a socket by sendmmsg is not counted."""
    return int(re.findall(r"wchar: (\d+)", Path(f"/proc/{server.process.pid}/io").read_text())[0])


def measure_idling(build: Path) -> None:
    with Site(build) as site:
        configs = [add_server(site, f"{AUDIENCE}{i}") for i in range(IDLE_SERVERS)]
        servers = [site.start_as(), *(site.start("rs", "--config", each) for each in configs)]
        await_log(site, FOLLOWING, IDLE_SERVERS)
        log = site.folder / "log"
        lines, written = log.read_text().count("\n"), sum(map(bytes_written, servers))
        time.sleep(IDLE_SECONDS)
        table.row(f"An AS and {IDLE_SERVERS} idle RSs, in {IDLE_SECONDS} s",
                  f"{len(log.read_text().splitlines()) - lines} log lines, "
                  f"{sum(map(bytes_written, servers)) - written:,} bytes written")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    build = parser.parse_args().build
    (build / "bench").mkdir(exist_ok=True)
    table.heading()
    for count in 10_000, 100_000:
        measure_list(build, count)
    measure_idling(build)


if __name__ == "__main__":
    main()
