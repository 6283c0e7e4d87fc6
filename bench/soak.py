"""Runs an AS and an RS for mixed clients, with packet loss, junk and replays, and judges them."""
import argparse
import itertools
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from servers import AUDIENCE, READ, VALUE, WRITE, Server, Site
from soak_network import Relay, Stranger
from table import heading, row

LIFETIME_S = 10
LONGEST_WAIT_S = 30
MOST_GROWTH_MB = 1
CROWD = 1000
TOKENS_TO_FILL_CACHE = 80_000
PROFILES = ("oscore", "dtls-psk", "dtls-rpk")
RESOURCES = f"""put = {WRITE}
[resource note]
path = /note
get = {READ}
put = {WRITE}
"""


class Client:
    """The real command, as one device. Only a writer may PUT."""

    def __init__(self, site: Site, name: str, authority: str) -> None:
        self.site, self.name = site, name
        self.uri = f"{'coaps' if 'dtls' in name else 'coap'}://{authority}"
        self.served = self.failed = self.refused = 0
        self.served_at = self.longest_wait = 0.0
        self.wrongly_allowed: list[str] = []

    def call(self, method: str, path: str, *payload: str) -> subprocess.CompletedProcess[bytes]:
        words = self.site.command(method, self.uri + path, *payload, "--ack-timeout", "0.3",
                                  "--timeout", "10", "--config", f"clients/{self.name}.ini")
        return subprocess.run(words, cwd=self.site.folder, capture_output=True)

    def note_work(self, call: subprocess.CompletedProcess[bytes]) -> None:
        now, succeeded = time.monotonic(), call.returncode == 0
        self.longest_wait = max(self.longest_wait, now - self.served_at)
        self.served += succeeded
        self.failed += not succeeded
        if succeeded:
            self.served_at = now
        else:
            print(f"{self.name}: {call.stderr.decode().strip()}", file=sys.stderr)

    def step(self) -> None:
        self.served_at = self.served_at or time.monotonic()
        read = self.call("get", "/temperature")
        self.note_work(read)
        if read.returncode == 0 and read.stdout != VALUE.encode():
            self.wrongly_allowed.append(f"{self.name} read {read.stdout!r}")
        if self.name.startswith("writer"):
            self.note_work(self.call("put", "/note", "in blocks " * 300))
        else:
            code = self.call("put", "/temperature", "overwritten").returncode
            self.refused += code == 1
            if code == 0:
                self.wrongly_allowed.append(f"{self.name} wrote")
        time.sleep(0.2)


def enrol_clients(site: Site, to_as: Relay, to_rs: Relay) -> list[Client]:
    rows, names = ["type,name,profile,audience,scope"], []
    for role, profile in itertools.product(("reader", "writer"), PROFILES):
        names.append(f"{role}-{profile}")
        rows += [f"client,{names[-1]},{profile}",
                 f"grant,{names[-1]},,{AUDIENCE},{READ} {WRITE if role == 'writer' else ''}"]
    site.register(*rows, out="clients")
    for config in (site.folder / "clients").iterdir():
        config.write_text(re.sub(r"127\.0\.0\.1:\d+", to_as.authority, config.read_text()))
    return [Client(site, name, to_rs.authority) for name in names]


class Crowd:
    """Bursts from the load generator, with new clients at the RS each time. They fill every cache
    and table early, so that later growth is a leak. Memory is read after each."""

    def __init__(self, site: Site, auth: Server, rs: Server) -> None:
        self.site, self.servers, self.answers = site, {"AS": auth, "RS": rs}, 0
        self.memory: dict[str, list[float]] = {name: [] for name in self.servers}

    def warm_up(self) -> None:
        while self.site.count_tokens() < TOKENS_TO_FILL_CACHE:
            self.site.load(self.servers["AS"], "tokens", 1, "as.db")

    def step(self) -> None:
        self.answers += self.site.load(self.servers["RS"], "oscore", 0.3).answers
        self.answers += self.site.load(self.servers["AS"], "tokens", 0.3, "as.db").answers
        for name, server in self.servers.items():
            self.memory[name].append(server.megabytes("VmData"))
        time.sleep(2)


def run_together(seconds: float, workers: list[Callable[[], None]], relays: list[Relay]) -> None:
    """The relays outlast the workers. A worker's exception ends the run."""
    end, is_over = time.monotonic() + seconds, False

    def work(step: Callable[[], None]) -> None:
        nonlocal end
        try:
            while time.monotonic() < end:
                step()
        finally:
            end = 0

    def carry(relay: Relay) -> None:
        while not is_over:
            relay.step()

    with ThreadPoolExecutor(len(workers) + len(relays)) as pool:
        carriers = pool.map(carry, relays)
        try:
            list(pool.map(work, workers))
        finally:
            end, is_over = 0, True
        list(carriers)


def judged(work: str, figure: str, target: str, met: bool) -> bool:
    row(work, f"{figure}; the condition is {target}: {'met' if met else '**missed**'}")
    return met


def judge_memory(name: str, samples: list[float]) -> bool:
    third = max(len(samples) // 3, 1)
    middle, last = statistics.median(samples[-2 * third:][:third]), max(samples[-third:])
    return judged(f"The {name}'s memory, in the middle and the last third",
                  f"{middle:.1f} and {last:.1f} MB", f"within {MOST_GROWTH_MB} MB",
                  last - middle <= MOST_GROWTH_MB)


def judge_clients(clients: list[Client]) -> bool:
    served, failed = sum(each.served for each in clients), sum(each.failed for each in clients)
    wait = max(each.longest_wait for each in clients)
    return judged("Calls of working clients",
                  f"{served:,} served, {failed:,} failed; at most {wait:.1f} s unserved",
                  f"99% served; at most {LONGEST_WAIT_S} s",
                  all(each.served for each in clients) and served >= 99 * failed
                  and wait <= LONGEST_WAIT_S)


def judge_access(clients: list[Client], strangers: list[Stranger]) -> bool:
    refused = sum(each.refused for each in clients)
    wrong = [case for each in clients for case in each.wrongly_allowed]
    wrong += [case for each in strangers for case in each.wrongly_allowed]
    for case in wrong[:10]:
        print("wrongly allowed:", case, file=sys.stderr)
    return judged("Wrongly allowed", f"{len(wrong)}; {refused:,} PUTs of readers were refused",
                  "none", not wrong and refused > 0)


def soak(site: Site, seconds: float) -> bool:
    with site.rs_config.open("a") as config:
        config.write(RESOURCES)
    site.register_load_clients(CROWD)
    auth, rs = site.start_as(), site.start_rs(max_clients=256)
    relays = [Relay(auth.uri, seed=1), Relay(rs.uri, seed=2)]
    strangers = [Stranger(relay, LIFETIME_S, seed) for seed, relay in enumerate(relays)]
    crowd = Crowd(site, auth, rs)
    clients = enrol_clients(site, *relays)
    crowd.warm_up()  # last, since another process's write empties the AS's cache of pages
    run_together(seconds, [crowd.step, *(each.step for each in clients),
                           *(each.step for each in strangers)], relays)

    heading()
    row("Datagrams lost", f"{sum(relay.lost for relay in relays):,}")
    for kind, count in sorted((strangers[0].counts + strangers[1].counts).items()):
        row(f"The stranger: {kind}", f"{count:,}")
    repeats = sum(each.is_repeat(answer) for each in strangers for answer in each.successes)
    row("The stranger: overheard ciphertexts sent again", f"{repeats:,}")
    row("Right answers to the load generator", f"{crowd.answers:,}")
    return all([judge_clients(clients), judge_access(clients, strangers),
                *itertools.starmap(judge_memory, crowd.memory.items())])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("--seconds", type=float, default=600)
    arguments = parser.parse_args()
    if arguments.seconds < 2 * LIFETIME_S:
        parser.error(f"tokens must expire meanwhile, so give at least {2 * LIFETIME_S} seconds")
    with Site(arguments.build, LIFETIME_S, keeps_logs=False) as site:
        passed = soak(site, arguments.seconds)
    sys.exit(0 if passed else 1)


if __name__ == "__main__":
    main()
