"""Fails unless each claim under the README's "What is proved" names what carries it: a clause on an
entry point, as `function:clause`, or a theorem in proofs/, as `theorem()`."""

import re
import sys
from pathlib import Path

import entry_points

NAME = re.compile(r"`(\w+:\w+|\w+\(\))`")
# What holds of each function, or of each that is generated, has no one clause.
EVERY_FUNCTION = "`make prove`"


def claims(readme: str) -> list[str]:
    """The rows of the section's table, without its heading."""
    section = readme.partition("\n## What is proved\n")[2].split("\n## ")[0]
    return [line for line in section.splitlines() if line.startswith("|")][2:]


def is_carried(root: Path, name: str) -> bool:
    if name.endswith("()"):
        return any(entry_points.theorem(root, path.read_text(), name.removesuffix("()"))
                   for path in root.glob("proofs/*.c"))
    function, clause = name.split(":")
    return any(entry_points.public_clause(path.read_text(), function, clause)
               for path in (root / entry_points.PUBLIC).glob("*.h"))


def faults(root: Path) -> list[str]:
    rows = claims((root / "README.md").read_text())
    found = [] if rows else ['there is no table under "What is proved"']
    found += [f"this claim names no clause: {row}" for row in rows
              if not NAME.search(row) and EVERY_FUNCTION not in row]
    return found + [f"{name} is no clause on an entry point, and no theorem" for row in rows
                    for name in NAME.findall(row) if not is_carried(root, name)]


if __name__ == "__main__":
    sys.exit("\n".join(f"README.md: {fault}" for fault in faults(Path(sys.argv[1]))) or None)
