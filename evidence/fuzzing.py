"""Replays and measures the corpus now, and sums up the dated record of campaigns."""

import json
import re
from operator import itemgetter
from pathlib import Path

from . import coverage, sources
from .stage import Data, Job


def summed(runs: list[Data]) -> Data:
    return {"cpu_seconds": round(sum(run["cpu_seconds"] for run in runs), 1),
            "executions": sum(run["executions"] for run in runs),
            "findings": [f"{run['harness']}: {cause}" for run in runs for cause in run["findings"]]}


def campaigns(runs: list[Data]) -> list[Data]:
    """One for each day and commit, the newest first."""
    groups: dict[tuple[str, str], list[Data]] = {}
    for run in sorted(runs, key=itemgetter("date"), reverse=True):
        groups.setdefault((run["date"][:10], run["commit"]), []).append(run)
    return [{"date": date, "commit": commit, "this_core": sources.same_as(commit, "core"),
             "harnesses": len({run["harness"] for run in group}), **summed(group)}
            for (date, commit), group in groups.items()]


def by_harness(runs: list[Data]) -> Data:
    return {name: summed([run for run in runs if run["harness"] == name])
            for name in sorted({run["harness"] for run in runs})}


def open_findings(runs: list[Data]) -> list[str]:
    """A campaign tries earlier findings again, so one that is mended is not in the last run."""
    last = {run["harness"]: run for run in sorted(runs, key=itemgetter("date"))}
    return [f"the last campaign of {name} found: {cause}"
            for name, run in last.items() for cause in run["findings"]]


def run(job: Job) -> Data:
    build = job.folder / "build"
    replay = job.make("fuzz-replay", build, ["fuzz-replay"])
    job.make("fuzz-coverage", build, ["fuzz-coverage"])
    inputs, harnesses = re.findall(r"Replayed (\d+) inputs of (\d+)", replay)[0]
    runs = [json.loads(line) for line in Path("fuzz/record.jsonl").read_text().splitlines()]
    job.failures += open_findings(runs)
    dated = campaigns(runs)
    present = {campaign["commit"] for campaign in dated if campaign["this_core"]}
    on_this_core = [run for run in runs if run["commit"] in present]
    return {"inputs": int(inputs), "harnesses": int(harnesses), "campaigns": dated,
            "all": summed(runs), "this_core": summed(on_this_core),
            "by_harness": by_harness(on_this_core),
            "coverage": coverage.measure(build / "fuzz/corpus.profdata",
                                         build / "fuzz/coverage/harness")}
