"""Runs Frama-C's WP on one file, and reads what it proved."""

import csv
import hashlib
import json
import os
import re
import subprocess
import time
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Optional

# Why3 1.5.1 does not detect cvc5 1.0.3, but its CVC4 driver runs it.
PROVER = """
[prover]
name = "{name}"
version = "{version}"
shortcut = "{name}"
command = "{command} %f"
driver = "{driver}"
in_place = false
interactive = false
editor = ""
"""

# With no limit of their own, the provers get one in CPU time from Why3.
CVC5 = "cvc5 --stats-internal --lang=smt2"

# z3lean is Z3 on the same input, held to the quantifiers' patterns: it settles most goals at once,
# and gives up early on the rest. cvc5full is far quicker than cvc5 where a goal has many fields of
# a slot to keep apart.
STRATEGIES = {
    "z3lean": ("4.8.12", "z3 -smt2 auto_config=false smt.mbqi=false smt.case_split=3 "
                         "smt.arith.solver=2 smt.array.extensional=false"),
    "cvc5": ("1.0.3", CVC5),
    "cvc5full": ("1.0.3", f"{CVC5} --decision=justification --no-cbqi --inst-when=full"),
}

DRIVER = Path(__file__).with_name("lean.drv").resolve()

SIZES = Path("core/include/acecore/sizes.h")

# Each pass tries only what those before it left. The last is slack for a busy machine.
PASSES = [("z3lean", 3), ("cvc5", 4), ("cvc5full", 8), ("z3", 8), ("cvc5", 30),
          ("cvc5full,z3lean,z3,cvc5,cvc4", 90)]

# Parameters of these names point to a caller's local, which WP may then keep out of the heap.
BY_REFERENCE = ["exchange", "keyed", "ruling", "stated"]

# The last announces preconditions that -wp-check-memory-model adds, and has each caller prove.
HARMLESS = re.compile("Missing terminates clause|No goal generated|Memory model hypotheses for")

# Frama-C has no model of Arm. The first has the type sizes of a Cortex-M.
MACHINES = {32: "x86_32", 64: "x86_64"}

# Its shifts are meant to drop bits, which C defines.
MAY_WRAP = "core/base/bits.c"

# Each file of acsl/lemmas/ is proved once: here, unless it needs another file's definitions.
LEMMAS = "proofs/lemmas.c"
PROVED_IN = {"encoding": "core/cbor/write.c", "writing": "proofs/writing.c"}

INDUCTION = {
    "header": "Induction", "tactic": "Wp.induction",
    "params": {"base": {"select": "kint", "val": "0"}},
    "select": {"select": "inside-goal", "occur": 0, "target": "n_0", "pattern": "$n"},
    "children": {"Base": [], "Induction (sup)": [], "Induction (inf)": []}}

# Each folder of proofs/opaque/ hides some definitions from all files but those that start so.
SEEN_BY = {
    "parts": ("core/base/parts.c",),
    "paths": ("core/token/local_part",),
    "octets": (LEMMAS,),
    "encoding": ("core/cbor/write.c", "core/token/local_part_write.c", "proofs/writing.c"),
    "option": ("core/coap/option.c", "core/coap/option_write.c", "core/coap/critical.c"),
    "writing": ("core/base/", "core/cbor/write.c", "core/coap/", "core/oscore/aead.c",
                "core/token/material.c", "core/token/local_part_write.c", "core/token/aif_write.c",
                "core/as/seal.c", "proofs/writing.c"),
    "hash": ("core/token/hash.c",),
    "issued": ("core/as/claims.c", "core/as/seal.c"),
    "confirmation": ("core/token/pop_write.c", "core/as/confirm.c"),
    "coap": ("core/coap/",),
    "oscore": ("core/oscore/object.c", "core/oscore/aead.c", "core/oscore/derive.c",
               "proofs/nonce.c"),
}


@dataclass
class Proof:
    file: str
    digest: str
    goals: int
    seconds: float
    functions: list[str]  # those whose bodies were analysed
    failures: list[str]
    lemmas: list[str] = field(default_factory=list)  # those that were proved here


def lemmas_in(path: Path) -> list[str]:
    return re.findall(r"\blemma (\w+)[:{]", path.read_text())


def shared_lemmas() -> dict[str, str]:
    """The name of each, and the file that proves it."""
    return {name: PROVED_IN.get(path.stem, LEMMAS)
            for path in sorted(Path("acsl/lemmas").glob("*.acsl")) for name in lemmas_in(path)}


def write_inductions(folder: Path) -> None:
    """WP's scripts for the lemmas that need induction: the provers cannot do that by themselves."""
    folder.mkdir(parents=True, exist_ok=True)
    for name in [*lemmas_in(Path(LEMMAS)), *shared_lemmas()]:
        if name.endswith("_by_induction"):
            (folder / f"lemma_{name}.json").write_text(json.dumps([INDUCTION]))


def configure(work: Path, more_provers: str = "") -> None:
    work.mkdir(parents=True, exist_ok=True)
    config = work / "why3.conf"
    config.unlink(missing_ok=True)
    os.environ["WHY3CONFIG"] = str(config.resolve())
    subprocess.run(["why3", "config", "detect"], check=True, capture_output=True)
    provers = [PROVER.format(name=name, version=version, command=command, driver=DRIVER)
               for name, (version, command) in STRATEGIES.items()]
    config.write_text(config.read_text() + "".join(provers) + more_provers)
    os.environ["FRAMAC_SESSION"] = str(work.resolve())
    write_inductions(work / "wp" / "script")


def includes(file: str) -> list[str]:
    """Each layer of CBOR's logic is hidden from the files that only build on it."""
    hidden = "steps" if file.startswith("core/cbor/") else "items"
    opaque = [] if file == "core/cbor/head.c" else [f"-Iproofs/opaque/{hidden}"]
    opaque += [f"-Iproofs/opaque/{name}" for name, files in SEEN_BY.items()
               if not file.startswith(files)]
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
    words = ["env", "-u", "PWD", "OCAMLRUNPARAM=s=4M,o=200",
             "frama-c", "-machdep", MACHINES[bits], "-cpp-extra-args=" + preprocessor,
             "-warn-unsigned-downcast", "-warn-signed-downcast", "-wp-rte", "-wp-par", "2",
             "-wp-check-memory-model", "-wp-definitions-terminate", "-wp-declarations-terminate",
             "-wp-warn-key", "pedantic-assigns=inactive",
             "-wp-ref-vars", ",".join(BY_REFERENCE), *options, file]
    if file != MAY_WRAP:
        words.append("-warn-unsigned-overflow")
    elsewhere = ",".join(f"-{name}" for name, home in shared_lemmas().items() if home != file)
    if file == LEMMAS and passes:
        # A second pass would replay each script on a goal that is gone, and warn.
        passes = [("script,cvc5,z3,cvc5full", 30)]
    for provers, seconds in passes:
        words += ["-then", "-wp", "-wp-prover", provers, "-wp-timeout", str(seconds)]
        words.append(f"-wp-prop={elsewhere}")
    return words


def dependencies(file: str) -> list[str]:
    """The file, and all that it includes."""
    listed = subprocess.run(["gcc", "-MM", *includes(file), file], check=True, text=True,
                            stdout=subprocess.PIPE).stdout
    return [word for word in listed.split()[1:] if word != "\\"]


def digest(file: str, words: list[str]) -> str:
    """Changes with the file, all that it includes, the options, and this script."""
    paths = [__file__, str(DRIVER), *dependencies(file)]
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
    # A proof stands, whichever prover found it and however soon.
    current = digest(file, command(file, PASSES, options, bits, least))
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
    lemmas = re.findall(r"Goal typed_lemma_(\w+) : Valid", run.stdout)
    if run.returncode != 0 or not goals or not (functions or lemmas):
        failures.append(f"Frama-C did not finish: see {log}")
    proof = Proof(file, current, int(goals[1]) if goals else 0, time.monotonic() - started,
                  functions, failures, lemmas)
    record.write_text(json.dumps(asdict(proof), indent=1))
    return proof
