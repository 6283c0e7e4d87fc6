"""Runs fuzz campaigns, and looks after the corpus."""

import argparse
import os
import sys
import tempfile
from pathlib import Path

import campaign
import planted
import upkeep
from workspace import Workspace

UPKEEP = {"replay": upkeep.replay, "coverage": upkeep.coverage, "minimise": upkeep.minimise}


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", choices=["fuzz", "planted", *UPKEEP])
    parser.add_argument("--work", required=True, type=Path, help="the folder of the programs")
    parser.add_argument("--target", default="", help="how the harnesses' names start")
    parser.add_argument("--time", type=int, default=600, help="seconds in all")
    parser.add_argument("--jobs", type=int, default=len(os.sched_getaffinity(0)))
    args = parser.parse_args()
    if args.time < 1 or args.jobs < 1:
        parser.error("the time and the number of jobs must be at least 1")
    return args


def perform(args: argparse.Namespace) -> bool:
    work = Workspace(args.work.resolve())
    if args.command == "planted":
        return planted.run(work)
    harnesses = work.harnesses("coverage" if args.command == "coverage" else "replay", args.target)
    if args.command == "fuzz":
        return campaign.run(work, harnesses, args.time, args.jobs)
    return UPKEEP[args.command](work, harnesses)


def main() -> int:
    args = parse()
    # The harnesses of state files sync them to disk, which in memory costs nothing.
    memory = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None
    with tempfile.TemporaryDirectory(prefix="acecore-", dir=memory) as scratch:
        os.environ["TMPDIR"] = scratch
        return 0 if perform(args) else 1


if __name__ == "__main__":
    sys.exit(main())
