"""Plants one fault at a time in a copy of core/, and fails unless each breaks its proof."""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from pathlib import Path

import wp

HERE = Path(__file__).parent
ENTRY = re.compile(r"^(\S+) (\w+): (.+)\n- (.+)\n\+ (.*)$", re.M)
THEOREM = re.compile(r"^\| (\w+) \|", re.M)
# Long enough for the real code, which is checked, and short enough to wait for a failure.
PASSES = [("z3lean", 3), ("cvc5", 4), ("cvc5full", 6)]
# The goals that say nothing of what a function computes.
SAFETY = re.compile(r"_rte_|_assigns|_variant_|_terminates|_requires(_\d+)?$")


@dataclass(frozen=True)
class Mutant:
    theorem: str
    file: str
    function: str
    fault: str
    old: str
    new: str

    def planted(self) -> str:
        return Path(self.file).read_text().replace(self.old, self.new)


def theorems() -> list[str]:
    section = Path("proofs/SOUNDNESS.md").read_text().split("## Theorems")[1].split("\n## ")[0]
    return [name for name in dict.fromkeys(THEOREM.findall(section)) if name.islower()]


def load(theorem: str) -> list[Mutant]:
    path = HERE / f"{theorem}.txt"
    text = path.read_text() if path.exists() else ""
    mutants = [Mutant(theorem, *entry) for entry in ENTRY.findall(text)]
    if len(mutants) < 2 or ENTRY.sub("", text).strip():
        sys.exit(f"{path}: two or more well-formed entries are needed")
    for mutant in mutants:
        if Path(mutant.file).read_text().count(mutant.old) != 1:
            sys.exit(f"{path}: '{mutant.old}' is not in {mutant.file} exactly once")
    return mutants


def open_goals(file: str, function: str, root: Path, passes: list[tuple[str, int]] = PASSES,
               options: list[str] = ["-wp-cache", "none"]) -> list[str]:
    """Anything but a finished run is an error, so that a typo cannot pass for a caught fault."""
    words = []
    for word in wp.command(file, passes, options):
        words += [word, "-wp-fct", function] if word == "-wp" else [word]
    run = subprocess.run(words, cwd=root, text=True, stdout=subprocess.PIPE,
                         stderr=subprocess.STDOUT)
    if run.returncode != 0 or wp.complaints(run.stdout) or "Proved goals" not in run.stdout:
        sys.exit(f"Frama-C did not finish on {function} in {root / file}:\n{run.stdout}")
    return [goal.removeprefix("not proved: ") for goal in wp.unproved(run.stdout)]


def fresh_copy(root: Path) -> Path:
    shutil.rmtree(root, ignore_errors=True)
    for folder in ("core", "acsl", "proofs"):
        shutil.copytree(folder, root / folder)
    return root


def broken_goals(mutant: Mutant, root: Path) -> list[str]:
    """Those that are proved without the fault, and not with it. A goal of safety counts only for
    that theorem."""
    fresh_copy(root)
    name = f"{mutant.theorem}: {mutant.fault}"
    if open_goals(mutant.file, mutant.function, root):
        print(f"NO BASELINE {name}: {mutant.function} does not prove without it", flush=True)
        return []
    (root / mutant.file).write_text(mutant.planted())
    goals = [goal for goal in open_goals(mutant.file, mutant.function, root)
             if mutant.theorem == "safety" or not SAFETY.search(goal)]
    print(f"{'caught' if goals else 'SURVIVED'} {name}", *goals, sep="\n  ", flush=True)
    return goals


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("theorems", nargs="*", help="only these")
    parser.add_argument("--work", type=Path, default=Path("build/mutants"))
    parser.add_argument("--fit", action="store_true", help="only check that each still applies")
    args = parser.parse_args()
    mutants = [mutant for theorem in args.theorems or theorems() for mutant in load(theorem)]
    if args.fit:
        return 0

    wp.configure(args.work)
    roots = [args.work / str(index) for index in range(len(mutants))]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(broken_goals, mutants, roots))
    (args.work / "results.json").write_text(json.dumps(
        [{**asdict(mutant), "broken_goals": goals} for mutant, goals in zip(mutants, results)]))
    print(f"The proofs caught {sum(map(bool, results))} of {len(results)} faults.")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
