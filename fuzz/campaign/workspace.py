"""Where the programs, inputs and results are, and how a harness is run."""

import os
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

ROOT = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Workspace:
    folder: Path
    program_name: str = "harness"

    def program(self, flavour: str) -> Path:
        return self.folder / flavour / self.program_name

    def harnesses(self, flavour: str, target: str = "") -> list[str]:
        """Those whose names start with one of the words of `target`; all, if it has none."""
        names = subprocess.check_output([self.program(flavour), "--list"], text=True,
                                        env=environment("")).split()
        words = target.split() or [""]
        for word in words:
            if not any(name.startswith(word) for name in names):
                raise SystemExit(f"No harness is named {word}. There are: {' '.join(names)}")
        return sorted(name for name in names if name.startswith(tuple(words)))

    def state(self, harness: str) -> Path:
        """What a harness's next campaign resumes from."""
        return self.folder / "campaign" / harness

    def replay(self, flavour: str, harness: str, files: list[Path], timeout: float = 600,
               profile: Path = Path(os.devnull)) -> Optional[str]:
        """Runs the files, and returns the harness's output if it failed."""
        try:
            run = subprocess.run([self.program(flavour), *files], capture_output=True, text=True,
                                 errors="replace", timeout=timeout,
                                 env=environment(harness, LLVM_PROFILE_FILE=str(profile)))
        except subprocess.TimeoutExpired:
            return f"BROKEN termination: {harness} does not end"
        return run.stderr if run.returncode != 0 else None


def environment(harness: str, **more: str) -> dict[str, str]:
    return {**os.environ, "ACE_HARNESS": harness, "LLVM_PROFILE_FILE": os.devnull, **more}
