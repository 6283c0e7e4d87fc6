"""A stage is one long job. It starts in an empty folder, and leaves its logs and result there."""

import hashlib
import json
import os
import shutil
import subprocess
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timezone
from pathlib import Path
from typing import Any

from . import sources

Data = dict[str, Any]


def now() -> str:
    return f"{datetime.now(timezone.utc):%Y-%m-%dT%H:%M:%SZ}"


def surroundings() -> list[str]:
    """What a result depends on besides the sources: the packages, and the optional folders."""
    packages = hashlib.sha256(sources.output("dpkg-query", "--show").encode()).hexdigest()
    return [packages, *(name for name in ("ACE_VECTORS", "ACE_SPECS") if os.environ.get(name))]


@dataclass
class Job:
    folder: Path
    failures: list[str] = field(default_factory=list)

    def run(self, name: str, words: list[str], **more: str) -> str:
        """Returns the output, which is also in logs/NAME.txt. A bad exit code is a failure."""
        log = self.log(name)
        with log.open("w") as file:
            code = subprocess.run(words, stdin=subprocess.DEVNULL, stdout=file, stderr=file,
                                  env={**os.environ, "CI": "true", **more}).returncode
        if code != 0:
            self.failures.append(f"{name} ended with code {code}: see logs/{log.name}")
        return log.read_text(errors="replace")

    def make(self, name: str, build: Path, words: list[str], **more: str) -> str:
        jobs = f"-j{len(os.sched_getaffinity(0))}"
        return self.run(name, ["make", jobs, "--output-sync=target", f"BUILD={build}", *words],
                        **more)

    def log(self, name: str) -> Path:
        (self.folder / "logs").mkdir(parents=True, exist_ok=True)
        return self.folder / "logs" / f"{name}.txt"


@dataclass(frozen=True)
class Stage:
    name: str
    title: str
    inputs: tuple[str, ...]  # how the paths of the files that it depends on start
    work: Callable[[Job], Data]

    def attempt(self, job: Job) -> Data:
        try:
            return self.work(job)
        except Exception as fault:  # the other stages still run, and the report shows this one
            job.log(f"{self.name}-error").write_text(traceback.format_exc())
            job.failures.append(f"{self.name} broke off: {fault!r}")
            return {}

    def state(self) -> list[str]:
        return [sources.digest(self.inputs), *surroundings()]

    def perform(self, folder: Path, resume: bool) -> Data:
        """With `resume`, a result stands if it passed and its inputs have not changed."""
        record, inputs = folder / "result.json", self.state()
        earlier = json.loads(record.read_text()) if resume and record.exists() else None
        if earlier and earlier["inputs"] == inputs and not earlier["failures"]:
            return {**earlier, "reused": True}

        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        job, started = Job(folder), time.monotonic()
        result: Data = {"title": self.title, "commit": sources.commit(), "date": now(),
                        "inputs": inputs, "reused": False, "data": self.attempt(job)}
        if self.state() != inputs:
            job.failures.append(f"the sources or the packages changed while {self.name} ran")
        result |= {"seconds": round(time.monotonic() - started), "failures": job.failures}
        record.write_text(json.dumps(result))
        return result
