"""Prints the rows that are measured with running servers."""
import argparse
import os
import platform
import re
import statistics
import time
from collections.abc import Callable
from pathlib import Path

from servers import Run, Site
from table import heading, row

GROUPS = ("rs", "as", "growth", "dtls")
ROUNDS = 3


def median_run(measure: Callable[[], Run]) -> Run:
    return sorted((measure() for _ in range(ROUNDS)), key=lambda run: run.rate)[ROUNDS // 2]


def described(run: Run) -> str:
    repeats = f"; {run.repeats} sent again" if run.repeats else ""
    return (f"{run.rate:,.0f}/s; median {run.median_us / 1000:.2f} ms, 99% {run.p99_us / 1000:.2f} "
            f"ms; {run.cpu_us:,.1f} µs of CPU{repeats}")


def beside(work: str, run: Run, baselines: dict[str, Run]) -> None:
    shares = [f"{run.rate / each.rate:.2f} times {whose}" for whose, each in baselines.items()]
    row(work, f"{described(run)}; {' and '.join(shares)} rate")


def flush_ms(folder: Path) -> float:
    """The median time to make one rewritten page durable."""
    times = []
    with open(folder / "flushed", "wb") as file:
        for _ in range(50):
            start = time.perf_counter()
            os.pwrite(file.fileno(), os.urandom(4096), 0)
            os.fdatasync(file.fileno())
            times.append(time.perf_counter() - start)
    return 1000 * statistics.median(times)


class Bench:
    def __init__(self, build: Path, seconds: float, clients: int) -> None:
        self.build, self.seconds, self.clients = build, seconds, clients

    def describe_machine(self) -> None:
        models = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
        with Site(self.build) as site:
            print(f"\n{models[0] if models else platform.machine()}, {os.cpu_count()} processors, "
                  f"load {os.getloadavg()[0]:.1f}; Linux {platform.release().split('-')[0]}; "
                  f"a flush to disk takes {flush_ms(site.folder):.2f} ms\n")

    def libcoap(self) -> Run:
        with Site(self.build) as site:
            server = site.start_libcoap()
            return median_run(lambda: site.load(server, "plain", self.seconds))

    def echo(self) -> Run:
        with Site(self.build) as site:
            server = site.start_program([str(site.build / "bench" / "echo")])
            return median_run(lambda: site.load(server, "echo", self.seconds))

    def at_rs(self, kind: str) -> Run:
        with Site(self.build) as site:
            server = site.start_rs(token_rate=0)
            return median_run(lambda: site.load(server, kind, self.seconds))

    def tokens(self, clients: int) -> tuple[Run, float]:
        """Also gives the AS's peak memory."""
        with Site(self.build) as site:
            site.register_load_clients(clients)
            server = site.start_as()

            def measure() -> Run:
                before = site.count_tokens()
                run = site.load(server, "tokens", self.seconds, "as.db")
                if site.count_tokens() - before != run.answers:
                    raise SystemExit("the database does not hold one token for each answer")
                return run

            return median_run(measure), server.megabytes("VmHWM")

    def report_growth(self, libcoap: Run) -> None:
        for clients in self.clients // 10, self.clients * 10:
            run, megabytes = self.tokens(clients)
            beside(f"Durable tokens, {clients:,} clients", run, {"libcoap's": libcoap})
        row("The AS's peak memory then", f"{megabytes:.0f} MB")

    def report_handshakes(self) -> None:
        with Site(self.build) as site:
            server, key = site.start_rs(), site.rs_public_key()
            row("DTLS handshakes with a pre-shared key",
                described(median_run(lambda: site.load(server, "psk", self.seconds))))
            row("DTLS handshakes with raw public keys on P-256",
                described(median_run(lambda: site.load(server, "rpk", self.seconds, key))))

    def report(self, groups: list[str]) -> None:
        self.describe_machine()
        heading()
        if groups != ["dtls"]:
            libcoap = self.libcoap()
            row("Plain GETs, libcoap's `coap-server`", described(libcoap))
        if "rs" in groups:
            echo = self.echo()
            row("A bare UDP echo", described(echo))
            beside("OSCORE GETs, `acecore rs`", self.at_rs("oscore"),
                   {"libcoap's": libcoap, "the echo's": echo})
            row("Admissions, `acecore rs`", described(self.at_rs("admit")))
        if "as" in groups:
            beside(f"Durable tokens, `acecore as serve`, {self.clients:,} clients",
                   self.tokens(self.clients)[0], {"libcoap's": libcoap})
        if "growth" in groups:
            self.report_growth(libcoap)
        if "dtls" in groups:
            self.report_handshakes()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("groups", nargs="*", help=", ".join(GROUPS))
    parser.add_argument("--seconds", type=float, default=3, help="of each run")
    parser.add_argument("--clients", type=int, default=100_000,
                        help="at the AS; growth goes from a tenth of them to ten times as many")
    arguments = parser.parse_args()
    if not set(arguments.groups) <= set(GROUPS):
        parser.error(f"the groups are {', '.join(GROUPS)}")
    if arguments.clients < 1000 or arguments.seconds < 0.1:
        parser.error("a run needs at least 1,000 clients and 0.1 seconds")
    Bench(arguments.build, arguments.seconds, arguments.clients).report(
        arguments.groups or list(GROUPS))


if __name__ == "__main__":
    main()
