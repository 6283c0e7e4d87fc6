"""Runs the proof gate and the mutants, and reads who proved each goal."""

import json
import re
import shlex
import sys
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import wp

from .stage import Data, Job

PROVED = re.compile(r"^\[wp\] \[(\w+)[^]]*\] Goal (?:typed_)?(\S+) : Valid(.*)", re.M)
DURATION = re.compile(r"(?:(\d+)')?([\d.]+)(ms|s)\b")


@dataclass(frozen=True)
class Goal:
    name: str
    prover: str
    seconds: float  # of the simplifier and the prover that succeeded


def seconds(text: str) -> float:
    return sum(60 * int(minutes or 0) + float(number) / (1000 if unit == "ms" else 1)
               for minutes, number, unit in DURATION.findall(text))


def read_goals(log: str) -> list[Goal]:
    """Those that were proved. A later pass may prove some again."""
    return list({name: Goal(name, prover, seconds(rest))
                 for prover, name, rest in PROVED.findall(log)}.values())


def tally(goals: list[Goal]) -> Data:
    return {"goals": len(goals), "provers": dict(Counter(goal.prover for goal in goals)),
            "seconds": round(sum(goal.seconds for goal in goals), 2),
            "slowest": round(max((goal.seconds for goal in goals), default=0), 2)}


def owner(goal: Goal, functions: list[str]) -> str:
    """Empty for a lemma."""
    return max((name for name in functions if goal.name.startswith(f"{name}_")),
               key=len, default="")


def read_file(job: Job, record: Path) -> Data:
    proof = wp.Proof(**json.loads(record.read_text()))
    goals = read_goals(record.with_suffix(".log").read_text())
    job.failures += [f"{proof.file}: {failure}" for failure in proof.failures]
    if len(goals) != proof.goals:
        job.failures.append(f"{proof.file}: its log proves {len(goals)} of {proof.goals} goals")
    return {"file": proof.file, **tally(goals), "wall_seconds": round(proof.seconds),
            "functions": {name: tally([goal for goal in goals
                                       if owner(goal, proof.functions) == name])
                          for name in proof.functions}}


def total(tallies: list[Data]) -> Data:
    provers: Counter[str] = sum((Counter(each["provers"]) for each in tallies), Counter())
    return {"goals": sum(each["goals"] for each in tallies), "provers": dict(provers.most_common()),
            "seconds": round(sum(each["seconds"] for each in tallies), 2),
            "slowest": max((each["slowest"] for each in tallies), default=0)}


def prove(bits: int, job: Job, least: bool = False) -> Data:
    work = job.folder / "work"
    name = "least" if least else bits
    job.run(f"proofs-{name}", [sys.executable, "-B", "proofs/gate.py", "--work", str(work),
                               "--bits", str(bits), *(["--least"] if least else [])])
    files = [read_file(job, record) for record in sorted(work.glob("*.json"))]
    job.log(f"proofs-{name}-goals").write_text(
        "".join(log.read_text() for log in sorted(work.glob("*.log"))))
    example = wp.command("core/rs/access.c", wp.PASSES, ["-wp-cache", "none"], bits, least)
    return {"bits": bits, **total(files), "files": files, "command": shlex.join(example),
            "functions": sum(len(file["functions"]) for file in files)}


def random_score() -> Data:
    """Of the last run of `make mutants-random` that was recorded; it takes too long to repeat."""
    record = json.loads(Path("proofs/mutants/score.json").read_text())
    tally = Counter(record["tally"])
    return {"seed": record["seed"], "tally": record["tally"], "refuted": tally["refuted"],
            "counted": tally.total() - tally["equivalent"]}


def mutate(job: Job) -> Data:
    work = job.folder / "work"
    job.run("mutants", [sys.executable, "-B", "proofs/mutants/run.py", "--work", str(work)],
            PYTHONPATH="proofs")
    mutants = json.loads((work / "results.json").read_text())
    for mutant in mutants:
        before = Path(mutant["file"]).read_text().partition(mutant["old"])[0]
        mutant["line"] = before.count("\n") + 1
        if not mutant["broken_goals"]:
            job.failures.append(f"{mutant['theorem']}: not caught: {mutant['fault']}")
    return {"mutants": mutants, "random": random_score()}
