"""Smoke tests: a prover tries to derive `false` from each contract, and must not succeed.

WP's test for dead calls is left out. It passes for any callee that may exit, so it cannot fail
here. The port, whose postconditions alone are assumed, is probed for dead code instead."""

import os
import re
import subprocess
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import gate
import wp

from .stage import Data, Job

SECONDS = 1
# WP cannot select smoke tests, only leave out the other kinds of goal.
OTHER_GOALS = ("ensures assert assigns requires invariant variant terminates lemma exits decreases "
               "complete_behaviors disjoint_behaviors")
# At the gate's time limit cvc5 aborts. At this one it answers, so a timeout is not like a crash.
PROVER = wp.PROVER.format(name="smoke", version=wp.STRATEGIES["cvc5"][0], driver=wp.DRIVER,
                          command=f"{wp.CVC5} --tlimit-per=%t000")
CRASHED = re.compile(r"^ +smoke .*\bfailed:", re.M)
OUTCOME = re.compile(r"\[(Passed|Failed)\] Smoke-test typed_(\S+)")
KIND = re.compile(r"wp_smoke_(?:\w+_)?(requires|assumes|loop|code)")
PROTOTYPE = re.compile(r"^(bool|void) (ace_port_\w+)\((.*)\);$", re.M)

# Each function has one contradiction that takes the prover, not the simplifier, to find.
CONTROLS = r"""#include "acecore/rs.h"
/*@ requires ValidRs(rs) && rs->capacity > ACE_MAX_SLOTS; assigns \nothing; */
void precondition(const ace_rs *rs) {}
/*@ requires \forall integer i; 0 <= i < 9 ==> row[i] > 0; assigns \nothing;
    behavior never: assumes row[3] == 0; */
void behaviour(const int *row) {}
/*@ assigns \nothing; ensures \result != 0 ==> row[3] == 0;
    ensures \forall integer i; 0 <= i < 9 ==> row[i] > 0; */
bool assumed(const int *row);
/*@ assigns \nothing; */
int postcondition(const int *row) { if (assumed(row)) return 1; return 0; }
"""


def port_probes() -> str:
    """For each function of the port, code that is dead if the contract rules out a result."""
    probes = ['#include "acecore/port.h"']
    header = Path("core/include/acecore/port.h").read_text()
    for kind, name, parameters in PROTOTYPE.findall(header):
        call = f"{name}({', '.join(re.findall(r'([a-z_0-9]+)(?:,|$)', parameters))})"
        branch = f"if ({call})" if kind == "bool" else f"{call}; if (either)"
        probes.append(f"int probe_{name}({parameters}, bool either) "
                      f"{{ {branch} return 1; return 0; }}")
    return "\n".join(probes) + "\n"


def smoke(file: str) -> tuple[str, dict[str, bool]]:
    """The log, and whether each test passed. Tests and fuzzing run the core's own branches."""
    words = wp.command(file, [], ["-wp-cache", "none"]) + [
        "-wp", "-wp-smoke-tests", "-wp-no-smoke-dead-call", "-wp-prover", "smoke",
        "-wp-smoke-timeout", str(SECONDS),
        "-wp-prop=" + ",".join(f"-@{kind}" for kind in OTHER_GOALS.split())]
    if file.startswith("core/"):
        words.append("-wp-no-smoke-dead-code")
    log = subprocess.run(words, check=True, text=True, stdout=subprocess.PIPE).stdout
    return log, {name: outcome == "Passed" for outcome, name in OUTCOME.findall(log)}


def kinds(names: list[str]) -> dict[str, int]:
    return dict(Counter(found[1] if (found := KIND.search(name)) else "other" for name in names))


def controls(job: Job) -> dict[str, bool]:
    """Whether each planted contradiction was found."""
    file = job.folder / "controls.c"
    file.write_text(CONTROLS)
    log, outcomes = smoke(str(file))
    job.log("smoke-controls").write_text(log)
    failed = [name for name, passed in outcomes.items() if not passed]
    return {function: any(name.startswith(f"{function}_") for name in failed)
            for function in re.findall(r"^\w+ (\w+)\(.*\{", CONTROLS, re.M)}


def run(job: Job) -> Data:
    wp.configure(job.folder, PROVER)
    probes = job.folder / "port.c"
    probes.write_text(port_probes())
    files = [str(path) for path in [*gate.sources("*.c"), probes]]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        found = pool.submit(controls, job)
        runs = list(pool.map(smoke, files))
    job.log("smoke").write_text("".join(log for log, _ in runs))
    failed = [name for _, outcomes in runs for name, passed in outcomes.items() if not passed]
    job.failures += [f"smoke test {name} derived false" for name in failed]
    job.failures += [f"the prover failed on a smoke test of {file}"
                     for file, (log, _) in zip(files, runs) if CRASHED.search(log)]
    job.failures += [] if runs[-1][1] else ["the port got no smoke test"]
    job.failures += [f"the smoke tests missed the planted {name}"
                     for name, seen in found.result().items() if not seen]
    return {"seconds_each": SECONDS, "failed": failed, "controls": found.result(),
            "tests": sum(len(outcomes) for _, outcomes in runs),
            "kinds": kinds([name for _, outcomes in runs[:-1] for name in outcomes]),
            "port": len(runs[-1][1])}
