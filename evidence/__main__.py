"""Writes the evidence pack, and fails if any check in it failed."""

import argparse
import os
import shutil
import sys
from functools import partial
from pathlib import Path

from catalogue import Malformed
from references import Unresolved

from . import building, fuzzing, matrix, misra, proving, report, smoke, sources, testing, theorems
from .stage import Data, Stage, now

FORMAT = 1
# The caller's settings must not narrow a check, nor change the reference configuration.
WITHHELD = "MAKEFLAGS MFLAGS CC CFLAGS CPPFLAGS LDFLAGS TARGET WHY CK_RUN_CASE CK_RUN_SUITE".split()
PROVED = ("core/", "acsl/", "evidence/stage.py", "proofs/opaque/",
          *(str(path) for path in Path("proofs").glob("*.*") if path.suffix != ".md"))
PROVING = (*PROVED, "evidence/proving.py")
EVERYTHING = ("",)

# The quick ones come first, so that most failures show early.
STAGES = [
    Stage("build", "Footprint and bill of materials", EVERYTHING, building.run),
    Stage("misra", "MISRA C:2012 findings", ("core/", "evidence/misra."), misra.run),
    Stage("fuzzing", "The fuzzing corpus", EVERYTHING, fuzzing.run),
    Stage("tests", "Linters and tests", EVERYTHING, testing.run),
    Stage("proofs32", "Proofs for 32 bits", PROVING, partial(proving.prove, 32)),
    Stage("proofs64", "Proofs for 64 bits", PROVING, partial(proving.prove, 64)),
    Stage("least", "Proofs with the least limits", PROVING, partial(proving.prove, 32, least=True)),
    Stage("smoke", "Smoke tests", (*PROVED, "evidence/smoke.py"), smoke.run),
    Stage("mutants", "Mutants", (*PROVING, "proofs/mutants/"), proving.mutate),
]


def perform(stages: list[Stage], work: Path, resume: bool) -> Data:
    results = {}
    for stage in stages:
        print(f"{stage.title}: logs in {work / stage.name}/logs", flush=True)
        result = results[stage.name] = stage.perform(work / stage.name, resume)
        outcome = "FAILED" if result["failures"] else "reused" if result["reused"] else "passed"
        print(f"  {outcome}, {result['seconds']} s", *result["failures"], sep="\n  ", flush=True)
    return results


def assemble(stages: Data) -> Data:
    """It lists no theorem unless both proof runs passed."""
    data = {name: stage["data"] for name, stage in stages.items()}
    failures = [failure for stage in stages.values() for failure in stage["failures"]]
    rows, joined = [], []
    try:
        rows = matrix.rows() if data["tests"] else []
        failures += matrix.failures(rows, data["tests"].get("suites", {}))
        if not stages["proofs32"]["failures"] and not stages["proofs64"]["failures"]:
            joined = theorems.joined([data["proofs32"], data["proofs64"]],
                                     data["mutants"].get("mutants", []))
    except (LookupError, Malformed, Unresolved) as fault:
        failures.append(f"a requirement or a theorem leads nowhere: {fault}")
    return {"format": FORMAT, "commit": sources.commit(), "sources_sha256": sources.digest(),
            "date": now(), "failures": failures, "theorems": joined, **matrix.tables(rows),
            "on_the_theorems": theorems.remarks(), "assumed": theorems.section("Assumed"),
            "not_proved": theorems.section("Not proved"), "stages": stages}


def main() -> int:
    parser = argparse.ArgumentParser(prog="evidence", description=__doc__)
    parser.add_argument("build", type=Path, help="gets evidence/, and evidence-work/ for the rest")
    parser.add_argument("--resume", action="store_true",
                        help="keep each stage that passed, if its inputs have not changed")
    args = parser.parse_args()
    pack, work = args.build / "evidence", args.build / "evidence-work"

    for name in WITHHELD:
        os.environ.pop(name, None)
    shutil.rmtree(pack, ignore_errors=True)
    before = sources.digest()
    evidence = assemble(perform(STAGES, work, args.resume))
    if evidence["sources_sha256"] != before:
        evidence["failures"].append("the sources changed during the run")
    report.write(evidence, sorted(work.glob("*/logs/*")), pack)
    print(f"Wrote {pack}/index.html")
    if evidence["failures"]:
        print("The evidence has FAILURES:", *evidence["failures"], sep="\n  ", file=sys.stderr)
    return 1 if evidence["failures"] else 0


if __name__ == "__main__":
    sys.exit(main())
