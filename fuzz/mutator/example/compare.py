"""Fuzzes target.c without and with the mutator, and prints what each queue covers."""
import argparse
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import cbor2
from cryptography.hazmat.primitives.ciphers.aead import AESCCM

KEY = b"a key for tests!"
NOW = 1_700_000_000


def valid_post() -> bytes:
    claims = {1: "as.example", 3: "sensor", 4: NOW + 3600, 8: {4: {0: b"\1", 2: bytes(16)}},
              9: "read"}
    header, iv = cbor2.dumps({1: 10}), bytes(13)
    sealed = AESCCM(KEY, 8).encrypt(iv, cbor2.dumps(claims), cbor2.dumps(["Encrypt0", header, b""]))
    token = cbor2.dumps(cbor2.CBORTag(16, [header, {5: iv}, sealed]))
    return bytes(cbor2.dumps({1: token, 40: bytes(8), 43: b"\1"}))


def fuzz(build: Path, out: Path, seconds: int, seed: int, mutator: bool) -> int:
    """Returns the number of executions."""
    settings = {"AFL_NO_UI": "1", "AFL_NO_AFFINITY": "1", "AFL_SKIP_CPUFREQ": "1",
                "AFL_I_DONT_CARE_ABOUT_MISSING_CRASHES": "1"}
    if mutator:
        settings |= {"AFL_CUSTOM_MUTATOR_LIBRARY": str(build / "ace-mutator.so"),
                     "ACE_MUTATOR_KEY": KEY.hex()}
    shutil.rmtree(out, ignore_errors=True)
    run = subprocess.run(["afl-fuzz", "-i", build / "seeds", "-o", out, "-V", str(seconds),
                          "-s", str(seed), "--", build / "target"], env={**os.environ, **settings},
                         stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if run.returncode != 0:
        sys.exit(run.stdout)
    if any(out.glob("default/crashes/id*")):
        sys.exit(f"The target crashed: see {out}/default/crashes")
    return int(re.findall(r"execs_done *: (\d+)", (out / "default/fuzzer_stats").read_text())[0])


def replay(folder: Path, inputs: list[Path]) -> set[str]:
    """Returns the verdicts, and leaves gcov's counts in `folder`."""
    for counts in folder.glob("*.gcda"):
        counts.unlink()
    return {subprocess.check_output([folder / "target"], input=path.read_bytes()).decode().strip()
            for path in inputs}


def covered(folder: Path) -> tuple[int, int]:
    """The lines and branches of core/ that ran."""
    reports = subprocess.check_output(["gcov", "-b", "--json-format", "--stdout",
                                       *map(str, folder.glob("*.gcda"))])
    lines = [line for report in reports.splitlines() for file in json.loads(report)["files"]
             if file["file"].startswith("core/") for line in file["lines"]]
    return (sum(line["count"] > 0 for line in lines),
            sum(branch["count"] > 0 for line in lines for branch in line["branches"]))


def report(name: str, executions: int, build: Path, inputs: list[Path]) -> set[str]:
    verdicts = replay(build / "gcov", inputs)
    lines, branches = covered(build / "gcov")
    print(f"{name:10} {executions:10} {lines:6} {branches:9} {len(verdicts):9}", flush=True)
    return verdicts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("--seconds", type=int, required=True)
    parser.add_argument("--runs", type=int, required=True)
    options = parser.parse_args()
    build = options.build.resolve()
    (build / "seeds").mkdir(exist_ok=True)
    (build / "seeds/post").write_bytes(valid_post())
    print("           executions  lines  branches  verdicts")
    report("seed", 1, build, [build / "seeds/post"])
    reached: dict[str, set[str]] = {"without": set(), "with": set()}
    for run in range(1, options.runs + 1):
        for name in reached:
            out = build / f"{name}-{run}"
            executions = fuzz(build, out, options.seconds, run, name == "with")
            reached[name] |= report(out.name, executions, build, [*out.glob("default/queue/id*")])
    gained = sorted(reached["with"] - reached["without"])
    print("Only with the mutator:", ", ".join(gained))
    if not gained:
        sys.exit("The mutator reached no further verdict.")


if __name__ == "__main__":
    main()
