"""Shows that fuzzing finds each planted fault, starting from seeds that do not show it."""

import shutil

import afl
import corpus
import findings
from faults import FAULTS
from workspace import Workspace

LIMIT_S = 120


def hunt(sound: Workspace, name: str) -> bool:
    harness = FAULTS[name].harness
    faulty = Workspace(sound.folder, f"planted-{name}")
    folder = sound.folder / "planted" / name
    seeds = corpus.unpack(corpus.seeds(sound, harness), folder / "in")
    telling = findings.failing_among(faulty, harness, seeds)
    for path in telling:
        path.unlink()
    shutil.rmtree(folder / "out", ignore_errors=True)
    run = afl.fuzz(faulty, harness, folder / "in", folder / "out", LIMIT_S,
                   AFL_BENCH_UNTIL_CRASH="1")
    outputs = [findings.failure(faulty, harness, path) for path in run.failures
               if findings.failure(sound, harness, path) is None]
    cause = next((findings.cause(output) for output in outputs if output), None)
    print(f"{name}: {'found' if cause else 'NOT FOUND'} by {harness} in {run.seconds:.1f} s "
          f"({run.cpu_seconds:.1f} CPU-seconds, {run.executions:,} executions), from "
          f"{len(seeds) - len(telling)} of its {len(seeds)} seeds\n    {cause or ''}", flush=True)
    return cause is not None


def run(work: Workspace) -> bool:
    return all([hunt(work, name) for name in FAULTS])
