"""Plants random faults in core/, and reports which a proof refutes, which only a test catches, and
which survive. It fails if a survivor has no reason in equivalent.txt."""

import argparse
import json
import os
import shutil
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import drawing
import run
import wp
from drawing import Fault

REASONS = Path(__file__).with_name("equivalent.txt")
# A mutant gets as many of the gate's passes as its function needs unchanged, and at least these.
LEAST_PASSES = 2
REFUTED, TESTED, EQUIVALENT, SURVIVED, NO_BASELINE = (
    "refuted", "caught by a test", "equivalent", "SURVIVED", "NO BASELINE")
Outcome = tuple[str, str]


def sample(count: int, seed: int) -> list[tuple[Fault, bool]]:
    """Faults that compile, and whether each leaves the machine code as it was."""
    chosen: list[tuple[Fault, bool]] = []
    for fault in drawing.drawn(seed):
        source = Path(fault.file).read_text()
        code = drawing.machine_code(fault.file, fault.planted(source))
        if code is not None:
            chosen.append((fault, code == drawing.machine_code(fault.file, source)))
        if len(chosen) == count:
            break
    return chosen


def proof_outcome(work: Path, index: int, fault: Fault) -> Outcome | None:
    """None if the function proves with the fault too."""
    root = run.fresh_copy(work / str(index))
    cache = ["-wp-cache", "update", "-wp-cache-dir", str(root.resolve())]
    goals = partial(run.open_goals, fault.file, fault.function, root, options=cache)
    limits = (wp.PASSES[:count] for count in range(LEAST_PASSES, len(wp.PASSES)))
    passes = next((passes for passes in limits if not goals(passes)), None)
    if passes is None:
        return NO_BASELINE, "the unchanged function does not prove"
    (root / fault.file).write_text(fault.planted(Path(fault.file).read_text()))
    broken = goals(passes)
    shutil.rmtree(root)
    return (REFUTED, broken[0]) if broken else None


def failing_suite(tree: Path, suites: list[str]) -> str | None:
    jobs = f"-j{len(os.sched_getaffinity(0))}"
    for suite in suites:
        # A fault may make a loop endless.
        made = subprocess.run(["timeout", "900", "make", jobs, "-C", str(tree), suite],
                              env={**os.environ, "MAKEFLAGS": ""}, capture_output=True)
        if made.returncode != 0:
            return suite
    return None


def tested_tree(tree: Path, suites: list[str]) -> Path:
    """A copy of the checkout, in which the suites pass."""
    names = subprocess.run(["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"],
                           check=True, text=True, stdout=subprocess.PIPE).stdout.split("\0")
    for name in filter(os.path.isfile, names):
        (tree / name).parent.mkdir(parents=True, exist_ok=True)
        if not (tree / name).exists() or (tree / name).read_bytes() != Path(name).read_bytes():
            shutil.copy(name, tree / name)
    if suite := failing_suite(tree, suites):
        sys.exit(f"`make {suite}` fails in {tree} with no fault planted")
    return tree


def reasons() -> dict[str, str]:
    """Each entry is a fault as it is reported, and on the next lines why it changes nothing."""
    entries = (entry.partition("\n") for entry in REASONS.read_text().split("\n\n")[1:])
    return {fault: " ".join(reason.split()) for fault, _, reason in entries if reason.strip()}


def test_outcome(tree: Path, suites: list[str], fault: Fault) -> Outcome:
    source = Path(fault.file).read_text()
    (tree / fault.file).write_text(fault.planted(source))
    suite = failing_suite(tree, suites)
    (tree / fault.file).write_text(source)
    if suite:
        return TESTED, f"make {suite}"
    reason = reasons().get(str(fault))
    return (EQUIVALENT, reason) if reason else (SURVIVED, "")


def reported(fault: Fault, outcome: Outcome) -> Outcome:
    print(f"{outcome[0]}: {fault}\n  line {fault.line}; {outcome[1]}", flush=True)
    return outcome


def judge(chosen: list[tuple[Fault, bool]], work: Path, suites: list[str]) -> list[Outcome]:
    """The proofs come first, since a test that runs beside them would shorten their limits."""
    def by_proof(index: int) -> Outcome | None:
        fault, is_same = chosen[index]
        outcome = (EQUIVALENT, "gcc makes the same code of it") if is_same \
            else proof_outcome(work, index, fault)
        return outcome and reported(fault, outcome)

    with ThreadPoolExecutor(3 * len(os.sched_getaffinity(0)) // 2) as pool:
        outcomes = list(pool.map(by_proof, range(len(chosen))))
    tree = work / "tree" if all(outcomes) else tested_tree(work / "tree", suites)
    return [outcome or reported(fault, test_outcome(tree, suites, fault))
            for outcome, (fault, _) in zip(outcomes, chosen)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--work", type=Path, default=Path("build/mutants-random"))
    parser.add_argument("--suites", nargs="+", default=["test-unit", "test-vectors", "test-e2e"],
                        help="the targets of make to try, in this order")
    args = parser.parse_args()
    if args.count < 1:
        parser.error("--count must be 1 or more")

    wp.configure(args.work)
    chosen = sample(args.count, args.seed)
    outcomes = judge(chosen, args.work, args.suites)
    tally = Counter(verdict for verdict, _ in outcomes)
    (args.work / "results.json").write_text(json.dumps({
        "seed": args.seed, "suites": args.suites, "tally": tally,
        "mutants": [{"fault": str(fault), "line": fault.line, "kind": fault.kind,
                     "verdict": verdict, "by": by}
                    for (fault, _), (verdict, by) in zip(chosen, outcomes)]}, indent=1) + "\n")
    print(", ".join(f"{count} {verdict}" for verdict, count in tally.most_common()) + ".")
    print(f"The proofs refuted {tally[REFUTED]} of the {len(chosen) - tally[EQUIVALENT]} faults "
          "that are not known to be equivalent.")
    return 1 if tally[SURVIVED] or tally[NO_BASELINE] else 0


if __name__ == "__main__":
    sys.exit(main())
