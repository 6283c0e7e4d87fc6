"""Line and branch coverage by file, from clang's source-based instrumentation."""

import json
from pathlib import Path

from .sources import output
from .stage import Data

FLAGS = "-fprofile-instr-generate -fcoverage-mapping"
FOLDERS = ("core", "adapters", "services", "cli")


def lines_not_run(segments: list[list[int]]) -> list[int]:
    """Where a stretch of code starts that never ran."""
    return sorted({line for line, _, count, counted, entry, gap in segments
                   if counted and entry and not gap and count == 0})


def measure(profile: Path, program: Path) -> Data:
    exported = json.loads(output("llvm-cov", "export", "-skip-functions", "-skip-expansions",
                                 f"-instr-profile={profile}", program, *FOLDERS))
    files: Data = {}
    for file in exported["data"][0]["files"]:
        counts = {kind: [file["summary"][kind]["covered"], file["summary"][kind]["count"]]
                  for kind in ("lines", "branches")}
        name = str(Path(file["filename"]).resolve().relative_to(Path.cwd()))
        files[name] = {**counts, "not_run": lines_not_run(file["segments"])}
    return {"files": files, "folders": {folder: summed(files, folder) for folder in FOLDERS}}


def summed(files: Data, folder: str) -> Data:
    inside = [counts for name, counts in files.items() if name.startswith(f"{folder}/")]
    return {kind: [sum(counts[kind][part] for counts in inside) for part in (0, 1)]
            for kind in ("lines", "branches")}
