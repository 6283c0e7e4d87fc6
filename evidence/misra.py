"""What cppcheck's MISRA C:2012 add-on finds in the core, with our reason for each rule.

Usage: python -m evidence.misra FOLDER. It fails unless misra.toml has exactly the rules found.
"""

import json
import re
import shutil
import sys
import tomllib
from pathlib import Path

from .sources import output
from .stage import Data, Job

REASONS = Path(__file__).with_name("misra.toml")
# The default configuration, for a 32-bit device.
CPPCHECK = ["cppcheck", "--quiet", "--enable=style", "--std=c99", "--platform=unix32",
            "--max-configs=1", "-Icore/include", "-Icore",
            "--template={file}:{line}:{column}:{severity}:{id}"]
# The add-on breaks off in a file at some nested initialisers, so these rules get their own run.
ON_INITIALISERS = ["9.2", "9.3", "9.4", "9.5"]

FINDING = re.compile(r"^(core/\S+):(\d+):\d+:\w+:misra-c2012-(\d+\.\d+)$", re.M)
BROKE_OFF = re.compile(r"^Bailing out from checking (\S+)", re.M)
ERROR = re.compile(r"^\S*:\d+:\d+:error:\S+$", re.M)

Places = dict[str, list[tuple[str, int]]]


def check(job: Job, name: str, left_out: list[str]) -> str:
    folder = job.folder / name
    folder.mkdir()
    arguments = [f"--suppress-rules={','.join(left_out)}"] if left_out else []
    (folder / "addon.json").write_text(json.dumps({"script": "misra.py", "args": arguments}))
    return job.run(name, [*CPPCHECK, f"--addon={folder}/addon.json",
                          f"--cppcheck-build-dir={folder}", "core"])


def places_in(log: str) -> Places:
    places: Places = {}
    for file, line, rule in sorted({(file, int(line), rule)
                                    for file, line, rule in FINDING.findall(log)}):
        places.setdefault(rule, []).append((file, line))
    return places


def mismatches(places: Places, reasons: Data) -> list[str]:
    return [*(f"MISRA rule {rule} has findings but no reason, first at {found[0][0]}:{found[0][1]}"
              for rule, found in places.items() if rule not in reasons),
            *(f"MISRA rule {rule} has a reason but no finding"
              for rule in reasons if rule not in places)]


def run(job: Job) -> Data:
    most, rest = check(job, "misra", ON_INITIALISERS), check(job, "misra-initialisers", [])
    places = places_in(most) | {rule: found for rule, found in places_in(rest).items()
                                if rule in ON_INITIALISERS}
    reasons = tomllib.loads(REASONS.read_text())
    job.failures += [f"cppcheck broke off in {file}" for file in BROKE_OFF.findall(most)]
    job.failures += [f"cppcheck found {error}" for error in ERROR.findall(most)]
    job.failures += mismatches(places, reasons)
    return {"tool": output("cppcheck", "--version").strip(), "on_initialisers": ON_INITIALISERS,
            "broke_off": sorted(set(BROKE_OFF.findall(rest))),
            "rules": [{"rule": rule, "asks": entry["asks"], "reason": entry["reason"],
                       "places": places.get(rule, [])} for rule, entry in reasons.items()]}


def main() -> int:
    job = Job(Path(sys.argv[1]))
    shutil.rmtree(job.folder, ignore_errors=True)
    job.folder.mkdir(parents=True)
    data = run(job)
    for row in data["rules"]:
        print(f"{row['rule']:>5} {len(row['places']):4} lines  {row['asks']}")
    for file in data["broke_off"]:
        print(f"Rules {', '.join(ON_INITIALISERS)} could not be checked in {file}")
    print(f"Each finding is in {job.folder}/logs", *job.failures, sep="\n")
    return 1 if job.failures else 0


if __name__ == "__main__":
    sys.exit(main())
