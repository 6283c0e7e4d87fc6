"""How cppcheck's findings are held against the recorded reasons."""
from pathlib import Path

import pytest

from evidence import misra
from evidence.stage import Data, Job

REASONS = '["15.5"]\nasks = "One return."\nreason = "We return early."\n'
RETURN = "core/a.c:7:9:style:misra-c2012-15.5\n"
BROKE_OFF = "Bailing out from checking core/b.c since there was an internal error\n"


@pytest.fixture(autouse=True)
def reasons(monkeypatch: pytest.MonkeyPatch, tmp_path: Path) -> None:
    (tmp_path / "reasons.toml").write_text(REASONS)
    monkeypatch.setattr(misra, "REASONS", tmp_path / "reasons.toml")
    monkeypatch.setattr(misra, "output", lambda *words: "Cppcheck")


def run_with(monkeypatch: pytest.MonkeyPatch, most: str, rest: str) -> tuple[Data, list[str]]:
    monkeypatch.setattr(misra, "check", lambda job, name, left_out: most if left_out else rest)
    job = Job(Path())
    return misra.run(job), job.failures


def test_each_line_counts_once_under_its_reason(monkeypatch: pytest.MonkeyPatch) -> None:
    data, failures = run_with(monkeypatch, RETURN + RETURN.replace(":9:", ":20:"), BROKE_OFF)
    assert failures == [] and data["broke_off"] == ["core/b.c"]
    assert data["rules"] == [{"rule": "15.5", "asks": "One return.", "reason": "We return early.",
                              "places": [("core/a.c", 7)]}]


@pytest.mark.parametrize("most, rest, failure", [
    (RETURN + "core/a.c:3:1:style:misra-c2012-15.1\n", "", "15.1 has findings but no reason"),
    (RETURN, "core/a.c:3:1:style:misra-c2012-9.4\n", "9.4 has findings but no reason"),
    ("", "", "15.5 has a reason but no finding"),
    (RETURN + BROKE_OFF, "", "broke off in core/b.c"),
    (RETURN + "core/a.c:1:1:error:syntaxError\n", "", "syntaxError")])
def test_failure(monkeypatch: pytest.MonkeyPatch, most: str, rest: str, failure: str) -> None:
    failures = run_with(monkeypatch, most, rest)[1]
    assert len(failures) == 1 and failure in failures[0]
