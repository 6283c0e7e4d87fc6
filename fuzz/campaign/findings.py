"""Keeps one minimised input for each distinct failure."""

import re
from pathlib import Path
from typing import Optional

import afl
import corpus
from workspace import Workspace

CAUSES = [r"BROKEN .*", r"\S+: runtime error: [a-z ]+", r"SUMMARY: \w+: [a-z-]+ .*",
          r"SUMMARY: \w+"]


def cause(output: str) -> str:
    """The broken claim, or the sanitizer's verdict and place."""
    matches = (re.search(pattern, output) for pattern in CAUSES)
    return next((match[0] for match in matches if match), "the harness died")


def failure(work: Workspace, harness: str, path: Path) -> Optional[str]:
    return work.replay("replay", harness, [path], timeout=20)


def keep(work: Workspace, harness: str, path: Path, output: str) -> Path:
    kept = work.folder / "findings" / f"{harness}-{corpus.name(cause(output).encode())[:8]}"
    kept.parent.mkdir(exist_ok=True)
    kept.write_bytes(path.read_bytes())
    kept.with_suffix(".txt").write_text(output)
    if "termination" not in cause(output):
        small = work.state(harness) / "shrunk"
        try:
            afl.shrink(work, harness, path, small)
        except SystemExit:
            return kept
        if cause(failure(work, harness, small) or "") == cause(output):
            kept.write_bytes(small.read_bytes())
    return kept


def triage(work: Workspace, harness: str, failing: list[Path]) -> dict[str, Path]:
    """The distinct causes, each with its input. A timeout that does not repeat is none."""
    found: dict[str, Path] = {}
    for path in sorted(failing, key=lambda path: path.stat().st_size):
        output = failure(work, harness, path)
        if output is None and path.parent.name == "crashes":
            output = "BROKEN under AFL++ only"
        if output is not None and cause(output) not in found:
            found[cause(output)] = keep(work, harness, path, output)
    return found


def failing_among(work: Workspace, harness: str, files: list[Path]) -> list[Path]:
    """Halves the files until each that fails stands alone."""
    if not files or work.replay("replay", harness, files, timeout=20 + len(files) / 10) is None:
        return []
    if len(files) == 1:
        return files
    middle = len(files) // 2
    return (failing_among(work, harness, files[:middle])
            + failing_among(work, harness, files[middle:]))
