"""Runs AFL++'s tools."""

import ctypes
import os
import resource
import signal
import subprocess
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from workspace import ROOT, Workspace, environment

SETTINGS = dict.fromkeys(["AFL_NO_UI", "AFL_SKIP_CPUFREQ", "AFL_NO_AFFINITY", "AFL_FAST_CAL",
                          "AFL_I_DONT_CARE_ABOUT_MISSING_CRASHES", "AFL_CMPLOG_ONLY_NEW"], "1")
TIMEOUT = ["-t", "2000"]
PR_SET_CHILD_SUBREAPER = 36


@dataclass
class Run:
    seconds: float
    cpu_seconds: float
    executions: int
    queue: list[Path]
    failures: list[Path]


def children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def children() -> list[int]:
    found = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            if int(stat.read_text().rpartition(")")[2].split()[1]) == os.getpid():
                found.append(int(stat.parent.name))
    return found


def call(command: list[object], harness: str, log: Path, **settings: str) -> None:
    """AFL++ leaves stopped processes behind. This one adopts and ends them, so that their CPU time
    is counted too."""
    ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    try:
        with log.open("w") as output:
            status = subprocess.call([str(word) for word in command], stdout=output, stderr=output,
                                     env=environment(harness, **SETTINGS, **settings))
    finally:
        while orphans := children():
            os.kill(orphans[0], signal.SIGKILL)
            os.waitpid(orphans[0], 0)
    if status != 0:
        raise SystemExit(f"{command[0]} failed on {harness}: see {log}")


def fuzz(work: Workspace, harness: str, inputs: Path, out: Path, seconds: int,
         **settings: str) -> Run:
    started, cpu = time.monotonic(), children_cpu()
    call(["afl-fuzz", "-i", inputs, "-o", out, "-V", seconds, "-G", 4096, *TIMEOUT,
          "-x", work.folder / "generated/cddl.dict", "-x", ROOT / "fuzz/words.dict",
          "-c", work.program("cmplog"), "--", work.program("afl")],
         harness, out.with_suffix(".log"), **settings)
    out /= "default"
    lines = (out / "fuzzer_stats").read_text().splitlines()
    executions = next(int(line.split(":")[1]) for line in lines if line.startswith("execs_done"))
    return Run(time.monotonic() - started, children_cpu() - cpu, executions,
               sorted(out.glob("queue/id*")),
               sorted([*out.glob("crashes/id*"), *out.glob("hangs/id*")]))


def shrink(work: Workspace, harness: str, failing: Path, out: Path) -> None:
    call(["afl-tmin", "-i", failing, "-o", out, *TIMEOUT, "--", work.program("afl")],
         harness, out.with_suffix(".log"))


def edges(work: Workspace, harness: str, inputs: Path, out: Path) -> dict[str, set[str]]:
    """The edges that each input takes, by the input's name."""
    call(["afl-showmap", "-e", "-i", inputs, "-o", out, *TIMEOUT, "--", work.program("afl")],
         harness, out.with_suffix(".log"))
    return {trace.name: set(trace.read_text().split()) for trace in out.iterdir()}
