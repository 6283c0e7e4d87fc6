"""Prints the instructions that the lock's firmware spends on a datagram, from QEMU's trace."""

import argparse
import sqlite3
import statistics
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing
from pathlib import Path

from firmware import PATIENCE, Building, require, start_as_and_lock

ADMISSIONS, REQUESTS_EACH = 3, 5
WAITS, HASHES, ENCRYPTS = "board_receive", "sha256_process", "aes_encrypt"


def tracing(trace: Path) -> list[str]:
    """Each instruction is then a line that ends in its function's name."""
    options = subprocess.check_output(["qemu-system-arm", "-help"], text=True)
    singly = ["-accel", "tcg,one-insn-per-tb=on"] if "one-insn-per-tb" in options \
        else ["-singlestep"]
    return [*singly, "-d", "exec,nochain", "-D", str(trace)]


def exercise(site: Building) -> None:
    for _ in range(ADMISSIONS):
        for _ in range(REQUESTS_EACH):
            require(site.ask_lock("get", "/state").wait(PATIENCE) == 0, "reading the state")
        for path in site.folder.glob("phone*.state"):
            with closing(sqlite3.connect(path)) as state, state:
                state.execute("DELETE FROM sessions")


def turns(trace: Path) -> Iterator[tuple[int, str]]:
    """The instructions between two waits for a datagram, and the functions that they lie in."""
    count, functions = 0, set[str]()
    with trace.open() as lines:
        for line in lines:
            function = line.rpartition(" ")[2].strip()
            if function == WAITS:
                yield count, " ".join(functions)
                count, functions = 0, set()
            elif line.startswith("Trace"):
                count += 1
                functions.add(function)


def report(trace: Path) -> None:
    """The first turn is the start. The few with the AS do not move a median."""
    _, *later = turns(trace)
    admissions = [count for count, names in later if HASHES in names and ENCRYPTS in names]
    requests = [count for count, names in later if HASHES not in names and ENCRYPTS in names]
    require(0 <= len(admissions) - ADMISSIONS < ADMISSIONS and
            len(requests) >= ADMISSIONS * REQUESTS_EACH,
            "telling admissions from requests")
    print("| Work | Measured |\n|---|---|")
    print(f"| The lock's firmware serves a GET | {statistics.median_high(requests):,} |")
    print(f"| It admits a token | {statistics.median_high(admissions):,} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", type=Path, help="acecore")
    parser.add_argument("firmware", type=Path, help="the folder that `make firmware` fills")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory(dir=args.firmware) as name:
        folder = Path(name).resolve()
        with ExitStack() as running:
            site = Building(args.command.resolve(), args.firmware.resolve(), folder, running)
            start_as_and_lock(site, *tracing(folder / "trace"))
            exercise(site)
        report(folder / "trace")


if __name__ == "__main__":
    main()
