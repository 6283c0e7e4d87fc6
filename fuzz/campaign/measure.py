"""Line and branch coverage, from clang's source-based instrumentation."""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path

from workspace import ROOT, Workspace


@dataclass
class Coverage:
    lines: tuple[int, int]
    branches: tuple[int, int]

    def __str__(self) -> str:
        return f"{share(self.lines)} of lines, {share(self.branches)} of branches"


def percent(count: tuple[int, int]) -> float:
    return 100 * count[0] / count[1]


def share(count: tuple[int, int]) -> str:
    return f"{percent(count):.1f}% ({count[0]}/{count[1]})"


def merge(raw: list[Path], profile: Path) -> Path:
    subprocess.run(["llvm-profdata", "merge", "-o", profile, *raw], check=True)
    return profile


def llvm_cov(work: Workspace, profile: Path, folder: str, *command: str) -> str:
    return subprocess.check_output(["llvm-cov", *command, f"-instr-profile={profile}",
                                    work.program("coverage"), ROOT / folder], text=True)


def coverage(work: Workspace, profile: Path, folder: str) -> Coverage:
    report = json.loads(llvm_cov(work, profile, folder, "export", "-summary-only"))
    totals = report["data"][0]["totals"]
    return Coverage(*((totals[what]["covered"], totals[what]["count"])
                      for what in ("lines", "branches")))
