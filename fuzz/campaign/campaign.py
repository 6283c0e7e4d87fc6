"""Fuzzes the harnesses in turn, and records what happened."""

import json
import shutil
import subprocess
from concurrent.futures import ProcessPoolExecutor, as_completed
from dataclasses import asdict
from datetime import datetime, timezone
from pathlib import Path
from typing import Any

import afl
import corpus
import findings
import measure
from workspace import ROOT, Workspace

Entry = dict[str, Any]


def commit() -> str:
    run = subprocess.run(["git", "describe", "--always", "--dirty"], cwd=ROOT, text=True,
                         capture_output=True)
    return run.stdout.strip() or "unknown"


def weight(harness: str) -> int:
    """The decoders share their code, and are fast."""
    return 1 if harness.startswith("decode_") else 12


def coverage_of(work: Workspace, harness: str, files: list[Path]) -> Entry:
    raw = work.state(harness) / "run.profraw"
    if work.replay("coverage", harness, files, profile=raw) is not None:
        return {}
    profile = measure.merge([raw], raw.with_suffix(".profdata"))
    return {folder: asdict(measure.coverage(work, profile, folder))
            for folder in ("core", "adapters", "services", "cli")}


def fuzz_one(work: Workspace, harness: str, seconds: int) -> Entry:
    """Earlier findings are tried again, so each counts until it is fixed."""
    state = work.state(harness)
    earlier = {path.read_bytes() for path in work.folder.glob(f"findings/{harness}-????????")}
    files = corpus.unpack(corpus.known(work, harness) | earlier | {b"\0"}, state / "in")
    failing = findings.failing_among(work, harness, files)
    found = findings.triage(work, harness, failing)
    for path in failing:
        path.unlink()
    shutil.rmtree(state / "out", ignore_errors=True)
    run = afl.fuzz(work, harness, state / "in", state / "out", seconds)
    corpus.pack({path.read_bytes() for path in run.queue}, state / "queue")
    found |= findings.triage(work, harness, run.failures)
    return {"harness": harness, "seconds": round(run.seconds, 1),
            "cpu_seconds": round(run.cpu_seconds, 1), "executions": run.executions,
            "findings": {cause: path.name for cause, path in found.items()},
            "coverage": coverage_of(work, harness, run.queue)}


def totals(entries: list[Entry]) -> str:
    return (f"{sum(entry['cpu_seconds'] for entry in entries) / 60:.1f} CPU-minutes, "
            f"{sum(entry['executions'] for entry in entries):,} executions")


def report(work: Workspace, entry: Entry, progress: str) -> None:
    print(f"{progress} {entry['harness']}: {totals([entry])}", flush=True)
    for cause, name in entry["findings"].items():
        print(f"  FINDING {work.folder / 'findings' / name}\n    {cause}", flush=True)


def run(work: Workspace, harnesses: list[str], seconds: int, jobs: int) -> bool:
    """Shares `seconds` among the harnesses, and returns whether nothing was found."""
    unit = seconds / sum(map(weight, harnesses))
    record = work.folder / "record.jsonl"
    stamp = {"commit": commit(), "date": f"{datetime.now(timezone.utc):%Y-%m-%dT%H:%M:%SZ}"}
    print(f"Fuzzing {len(harnesses)} harnesses for {seconds} s, {jobs} at a time", flush=True)
    clean = True
    with ProcessPoolExecutor(jobs) as pool:
        runs = [pool.submit(fuzz_one, work, harness, max(1, round(unit * weight(harness))))
                for harness in sorted(harnesses, key=weight, reverse=True)]
        for done, future in enumerate(as_completed(runs), 1):
            entry = {**stamp, **future.result()}
            with record.open("a") as file:
                print(json.dumps(entry), file=file)
            report(work, entry, f"[{done}/{len(runs)}]")
            clean = clean and not entry["findings"]
    print(f"{record} now has {totals(list(map(json.loads, record.read_text().splitlines())))}")
    return clean
