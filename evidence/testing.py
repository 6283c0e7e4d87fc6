"""Runs the linters and every test suite, and reads each test's outcome."""

import re
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from . import coverage
from .sources import output
from .stage import Data, Job

# Built with clang, for the same measure of coverage as the fuzzers'.
MEASURED = {
    "test-unit": "The core and the adapters",
    "test-vectors": "The language-neutral vectors",
    "test-e2e": "The command, end to end",
    "test-interop": "Interoperability with coapcore, aiocoap, Californium and OpenSSL",
}
OTHERS = {
    "test-32": "The core and the vectors as 32-bit code at -Os",
    "test-msan": "The core's tests and the corpus under MemorySanitizer",
    "test-branches": "No branch or address in the core depends on a key, under valgrind",
    "test-wiping": "No key is left in memory at -O2 and -Os, with each port",
    "test-parts": "The core without its optional parts",
    "test-examples": "The examples, the crypto ports and the Cortex-M4 firmware",
    "test-packaging": "Installing, CMake and the two files",
    "test-released": "The programs and files of the last release",
    "test-generator": "The generator",
    "test-mutator": "The token mutator",
    "test-requirements": "The requirements' checker",
    "test-layers": "The check of the layers",
    "test-proofs": "The tools that run Frama-C",
    "test-evidence": "This report's tools",
}
CHECKS = {
    "lint": "The layers, clang-format, clang-tidy, flake8 and mypy",
    "check-generated": "core/wire is what the CDDL generates",
    "check-requirements": "Each key word has an entry, and each entry its evidence",
    "check-mutants-fit": "Each theorem has mutants",
    "check-api": "Each public function is documented",
}

VERBOSE = {"CK_VERBOSITY": "verbose", "PYTEST_ADDOPTS": "-rpfEs"}
CHECK_LINE = re.compile(r"Running suite\(s\): (\S+)|\S+:\d+:([PFE]):[^:]+:(\w+):\d+:")
PYTEST_LINE = re.compile(r"(PASSED|FAILED|ERROR) (\S+\.py)::(\w+)")


def outcomes(log: str) -> Iterator[tuple[str, bool]]:
    """Each case's test, as spec/requirements names it, and whether it passed."""
    suites = {path.stem: str(path) for path in Path("tests").glob("*/test_*.c")}
    suite = ""
    for line in log.splitlines():
        if found := PYTEST_LINE.match(line):
            yield f"{found[2]}:{found[3]}", found[1] == "PASSED"
        elif (found := CHECK_LINE.match(line)) and found[1]:
            suite = suites.get(found[1], found[1])
        elif found:
            yield f"{suite}:{found[3]}", found[2] == "P"


def skipped(log: str) -> list[str]:
    return sorted(set(re.findall(r"^SKIPPED:? (.*)", log, re.M)))


def read_suite(log: str) -> Data:
    counts = Counter(outcomes(log))
    tests = {name: {"passed": counts[name, True], "failed": counts[name, False]}
             for name, _ in sorted(counts)}
    return {"tests": tests, "passed": sum(test["passed"] for test in tests.values()),
            "failed": sum(test["failed"] for test in tests.values()),
            "skipped": skipped(log)}


def run_suites(job: Job, suites: dict[str, str], build: Path, settings: list[str],
               **more: str) -> Data:
    results = {}
    for target, title in suites.items():
        result = read_suite(job.make(target, build, [*settings, target], **VERBOSE, **more))
        if result["failed"] or not result["passed"]:
            job.failures.append(f"{target}: {result['passed']} passed, {result['failed']} failed")
        results[target] = {"title": title, **result}
    return results


def run_measured(job: Job) -> tuple[Data, Data]:
    build, raw = job.folder / "measured", job.folder.resolve() / "profiles"
    settings = ["CC=clang", f"CFLAGS=-g {coverage.FLAGS}", f"LDFLAGS={coverage.FLAGS}"]
    suites = run_suites(job, MEASURED, build, settings, LLVM_PROFILE_FILE=f"{raw}/%m.profraw")
    profile = job.folder / "tests.profdata"
    output("llvm-profdata", "merge", "-o", profile, *raw.iterdir())
    return suites, coverage.measure(profile, build / "sanitized/acecore")


def run(job: Job) -> Data:
    """The end-to-end tests mostly wait, so the rest runs beside them."""
    build = job.folder / "plain"
    with ThreadPoolExecutor(1) as pool:
        measuring = pool.submit(run_measured, job)
        others = run_suites(job, OTHERS, build, [])
        logs = {target: job.make(target, build, [target]) for target in CHECKS}
        measured, covered = measuring.result()
    checks = {target: {"title": title, "skipped": skipped(logs[target]),
                       "passed": not any(each.startswith(f"{target} ") for each in job.failures)}
              for target, title in CHECKS.items()}
    return {"suites": measured | others, "checks": checks, "coverage": covered}
