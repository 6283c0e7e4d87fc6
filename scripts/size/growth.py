"""Fails if a measured figure is more than 3% above the one that the docs give for its row."""

import argparse
import re
import sys
from pathlib import Path

ALLOWED = 1.03
WHOLE_NUMBER = re.compile(r"(?<![\d.,])\d[\d,]*(?<!,)(?![\d,]*\.\d)")


def figures(text: str) -> dict[str, list[int]]:
    """The whole numbers in each row of the tables, by its first cell."""
    rows = (line.strip("|").split("|", 1) for line in text.splitlines() if line.startswith("| "))
    found = {name.strip(): [int(each.replace(",", "")) for each in WHOLE_NUMBER.findall(rest)]
             for name, rest in (row for row in rows if len(row) == 2)}
    return {name: numbers for name, numbers in found.items() if numbers}


def faults(measured: dict[str, list[int]], recorded: dict[str, list[int]]) -> list[str]:
    found = [] if measured else ["nothing was measured"]
    for name, numbers in measured.items():
        if len(recorded.get(name, [])) != len(numbers):
            found.append(f"{name}: the docs have no such row")
            continue
        found += [f"{name}: {now:,} is more than 3% above {then:,}"
                  for now, then in zip(numbers, recorded[name]) if now > ALLOWED * then]
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measured", type=Path)
    parser.add_argument("docs", type=Path, nargs="+")
    args = parser.parse_args()
    measured = figures(args.measured.read_text())
    found = faults(measured, figures("\n".join(path.read_text() for path in args.docs)))
    if found:
        print(*found, f"If that is meant, copy the rows of {args.measured} into the docs.",
              sep="\n", file=sys.stderr)
        return 1
    print(f"None of {len(measured)} rows has grown by more than 3%.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
