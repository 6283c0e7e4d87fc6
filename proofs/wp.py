"""Runs Frama-C's WP on one file, and reads what it proved."""

import csv
import hashlib
import json
import os
import re
import subprocess
import time
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Optional

# Why3 1.5.1 does not detect cvc5 1.0.3, but its CVC4 driver runs it.
CVC5 = """
[prover]
name = "{name}"
version = "1.0.3"
shortcut = "{name}"
command = "cvc5 --stats-internal {flags} --tlimit=%t000 --lang=smt2 %f"
command_steps = "cvc5 --stats-internal {flags} --rlimit=%S --lang=smt2 %f"
driver = "{driver}"
in_place = false
interactive = false
editor = ""
"""

# The second is far quicker where a goal has many fields of a slot to keep apart.
STRATEGIES = {"cvc5": "", "cvc5full": "--decision=justification --no-cbqi --inst-when=full"}

DRIVER = Path(__file__).with_name("lean.drv").resolve()

SIZES = Path("core/include/acecore/sizes.h")

# Each pass tries only what those before it left. The last is slack for a busy machine.
PASSES = [("cvc5", 4), ("cvc5full", 8), ("z3", 8), ("cvc5", 30),
          ("cvc5full,z3,cvc5,cvc4", 90)]

# Parameters of these names point to a caller's local, which WP may then keep out of the heap.
BY_REFERENCE = ["exchange", "keyed", "ruling", "stated"]

# The last announces preconditions that -wp-check-memory-model adds, and has each caller prove.
HARMLESS = re.compile("Missing terminates clause|No goal generated|Memory model hypotheses for")

# Frama-C has no model of Arm. The first has the type sizes of a Cortex-M.
MACHINES = {32: "x86_32", 64: "x86_64"}

# Its shifts are meant to drop bits, which C defines.
MAY_WRAP = "core/base/bits.c"


@dataclass
class Proof:
    file: str
    digest: str
    goals: int
    seconds: float
    functions: list[str]  # those whose bodies were analysed
    failures: list[str]


def configure(work: Path, more_provers: str = "") -> None:
    work.mkdir(parents=True, exist_ok=True)
    config = work / "why3.conf"
    config.unlink(missing_ok=True)
    os.environ["WHY3CONFIG"] = str(config.resolve())
    subprocess.run(["why3", "config", "detect"], check=True, capture_output=True)
    provers = [CVC5.format(name=name, flags=flags, driver=DRIVER)
               for name, flags in STRATEGIES.items()]
    config.write_text(config.read_text() + "".join(provers) + more_provers)


def includes(file: str) -> list[str]:
    """Each layer of CBOR's logic is hidden from the files that only build on it."""
    hidden = "steps" if file.startswith("core/cbor/") else "items"
    opaque = [] if file == "core/cbor/head.c" else [f"-Iproofs/opaque/{hidden}"]
    opaque += [] if file == "core/base/parts.c" else ["-Iproofs/opaque/parts"]
    opaque += [] if file == "core/token/local_part.c" else ["-Iproofs/opaque/paths"]
    return ["-DACE_LOGIC", "-Icore/include", *opaque, "-Icore", "-Iacsl"]


def least_limits() -> list[str]:
    """The flags that set each limit to its lower bound."""
    bounds = re.findall(r"^#if (ACE_MAX_\w+) < (\d+) ", SIZES.read_text(), flags=re.M)
    return [f"-D{name}={least}u" for name, least in bounds]


def command(file: str, passes: list[tuple[str, int]], options: list[str],
            bits: int = 32, least: bool = False) -> list[str]:
    preprocessor = " ".join(includes(file) + (least_limits() if least else []))
    # Frama-C resolves paths against $PWD if that is set. Only a shell keeps it true: `make -C` and
    # a subprocess's cwd leave it naming another folder, which may be another checkout.
    words = ["env", "-u", "PWD",
             "frama-c", "-machdep", MACHINES[bits], "-cpp-extra-args=" + preprocessor,
             "-warn-unsigned-downcast", "-warn-signed-downcast", "-wp-rte", "-wp-par", "1",
             "-wp-check-memory-model", "-wp-definitions-terminate", "-wp-declarations-terminate",
             "-wp-warn-key", "pedantic-assigns=inactive",
             "-wp-ref-vars", ",".join(BY_REFERENCE), *options, file]
    if file != MAY_WRAP:
        words.append("-warn-unsigned-overflow")
    for provers, seconds in passes:
        words += ["-then", "-wp", "-wp-prover", provers, "-wp-timeout", str(seconds)]
    return words


def digest(file: str, words: list[str]) -> str:
    """Changes with the file, all that it includes, the options, and this script."""
    listed = subprocess.run(["gcc", "-MM", *includes(file), file], check=True, text=True,
                            stdout=subprocess.PIPE).stdout
    paths = [__file__, str(DRIVER)] + [word for word in listed.split()[1:] if word != "\\"]
    contents = [Path(path).read_bytes() for path in paths]
    return hashlib.sha256(b"\0".join([" ".join(words).encode(), *contents])).hexdigest()


def complaints(log: str) -> list[str]:
    """Any warning fails: WP only warns when it guesses a contract or cannot model a cast."""
    messages = (" ".join(text.split()) for text in re.split(r"^(?=\[)", log, flags=re.M))
    return [text for text in messages if re.search("Warning|Error", text)
            and not HARMLESS.search(text)]


def read_report(report: Path) -> tuple[list[str], list[str]]:
    """The functions analysed, and their properties that are not proved outright."""
    with report.open(newline="") as lines:
        # A property's text is the last column, and may run on over lines with no other.
        rows = [row for row in csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE)
                if row["file"] is not None]
    analysed = {row["function"] for row in rows if row["property kind"] == "termination clause"
                and row["status"] != "Considered valid"}
    with_frame = {row["function"] for row in rows if row["property kind"] == "assigns clause"}
    failures = [f"{name}: no assigns clause" for name in sorted(analysed - with_frame)]
    for row in rows:
        declared_only = row["function"] not in analysed and row["status"] == "Considered valid"
        # A caller in another file proves the precondition of a function that is not called here.
        owed_by_callers = row["property kind"] == "precondition"
        if row["status"] != "Valid" and not declared_only and not owed_by_callers:
            failures.append(f"{row['file']}:{row['line']}: {row['function']}: "
                            f"{row['property kind']}: {row['status']}")
    return sorted(analysed), failures


def unproved(log: str) -> list[str]:
    """The goals that the last pass left."""
    last = log.rsplit("Running WP plugin", 1)[-1]
    return [f"not proved: {name}" for name, verdict in
            re.findall(r"Goal typed_(\S+)(?: : (\w+))?", last) if verdict != "Valid"]


def recorded(record: Path, expected: str) -> Optional[Proof]:
    proof = Proof(**json.loads(record.read_text())) if record.exists() else None
    return proof if proof and proof.digest == expected and not proof.failures else None


def prove(file: str, work: Path, passes: list[tuple[str, int]], options: list[str],
          bits: int, least: bool) -> Proof:
    """Reuses the last result if it was a success and nothing has changed."""
    stem = work / file.replace("/", "_")
    record, report, log = (stem.with_suffix(end) for end in (".json", ".csv", ".log"))
    words = command(file, passes, options, bits, least)
    current = digest(file, words)
    if proof := recorded(record, current):
        return proof

    started = time.monotonic()
    report.unlink(missing_ok=True)
    run = subprocess.run(words + ["-then", "-report-csv", str(report)], text=True,
                         stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    log.write_text(run.stdout)
    goals = re.search(r"Proved goals: +\d+ / (\d+)", run.stdout)
    functions, open_properties = read_report(report) if report.exists() else ([], [])
    failures = complaints(run.stdout) + (unproved(run.stdout) or open_properties)
    if run.returncode != 0 or not goals or not functions:
        failures.append(f"Frama-C did not finish: see {log}")
    proof = Proof(file, current, int(goals[1]) if goals else 0, time.monotonic() - started,
                  functions, failures)
    record.write_text(json.dumps(asdict(proof), indent=1))
    return proof
