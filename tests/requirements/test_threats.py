"""The threat model names only tests and theorems that exist."""
import re
from pathlib import Path

from references import resolve

ROOT = Path(__file__).parents[2]
THREATS = (ROOT / "docs/threats.md").read_text()
TEST, THEOREM = re.compile(r"`(\w+/[^`]*:[^`]*)`"), re.compile(r"\*\*(.+?)\*\*")


def test_each_named_test_exists():
    named = TEST.findall(THREATS)
    assert named
    for reference in named:
        resolve(ROOT, "test", "tests/" + reference)


def test_each_theorem_answers_a_threat_and_no_other_is_named():
    section = (ROOT / "proofs/SOUNDNESS.md").read_text().split("## Theorems")[1].split("\n## ")[0]
    assert set(THEOREM.findall(THREATS)) == set(re.findall(r"^\| ([a-z]+) \|", section, re.M))


def test_each_defence_has_evidence():
    section = THREATS.split("\n## Defended\n")[1].split("\n## ")[0]
    rows = re.findall(r"^\| (?!The attacker).*\| (.*) \|$", section, re.M)
    assert rows and [row for row in rows if not (TEST.search(row) or THEOREM.search(row))] == []
