"""The random faults are what they say, and a proof refutes only those that break a contract."""
import sys
from itertools import islice
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
sys.path[:0] = [str(ROOT / "proofs"), str(ROOT / "proofs/mutants")]

import drawing  # noqa: E402
import sample  # noqa: E402
import wp  # noqa: E402

SOURCE = """enum { LIMIT = 4 };
int pick(int a, int b, long c);
int f(int a, int b)
{
    if (a < LIMIT)
        return pick(a, b, 0);
    return b;
}
"""


@pytest.fixture(autouse=True)
def in_the_checkout(monkeypatch):
    monkeypatch.chdir(ROOT)


def test_each_kind_of_fault(tmp_path):
    file = tmp_path / "f.c"
    file.write_text(SOURCE)
    assert {(fault.line, fault.kind, fault.old, fault.new)
            for fault in drawing.faults_in(str(file))} == {
        (5, "negated condition", "a < LIMIT", "!(a < LIMIT)"),
        (5, "changed operator", "a < LIMIT", "a <= LIMIT"),
        (5, "changed constant", "LIMIT", "(LIMIT + 1)"),
        (6, "changed constant", "0", "(0 + 1)"),
        (6, "swapped argument", "a, b", "b, a"),
        (6, "dropped statement", "return pick(a, b, 0)", "(void)0"),
        (7, "dropped statement", "return b", "(void)0")}


def test_a_seed_gives_one_sample():
    first, again, other = (list(islice(drawing.drawn(seed), 3)) for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("new, verdict", [("value >= 0", sample.REFUTED), ("0 < value", None)])
def test_only_a_change_of_behaviour_is_refuted(tmp_path, monkeypatch, new, verdict):
    for name in "WHY3CONFIG", "FRAMAC_SESSION":
        monkeypatch.setenv(name, "")
    wp.configure(tmp_path)
    file, old = "core/base/numbers.c", "value > 0"
    start = Path(file).read_text().index(f"{old}; size++")
    fault = drawing.Fault(file, "ace_width", 0, "", start, old, new)
    outcome = sample.proof_outcome(tmp_path, 0, fault)
    assert (outcome and outcome[0]) == verdict
