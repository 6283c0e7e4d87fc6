"""The README's claims must name clauses that exist, on entry points."""
import shutil
from pathlib import Path

import pytest

import check_claims

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def faults_with(tmp_path):
    for folder in "core/include", "proofs":
        shutil.copytree(ROOT / folder, tmp_path / folder)

    def faults(row):
        (tmp_path / "README.md").write_text(
            f"# A\n\n## What is proved\n\n| Claim | Carried by |\n|---|---|\n{row}\n\n## Next\n")
        return check_claims.faults(tmp_path)
    return faults


def test_a_clause_and_a_theorem_pass(faults_with):
    assert faults_with("| a | `ace_rs_receive:authentic`, `never_seals_twice()` |") == []


@pytest.mark.parametrize("name", [
    "ace_rs_receive:nothing", "ace_rs_nothing:authentic", "ace_rs_read_request:authentic",
    "any_call()", "nothing()"])
def test_any_other_name_fails(faults_with, name):
    assert faults_with(f"| a | `ace_rs_receive:access`, `{name}` |") == [
        f"{name} is no clause on an entry point, and no theorem"]


def test_a_claim_without_a_name_fails(faults_with):
    assert faults_with("| It works. | `ace_rs_receive` |") == [
        "this claim names no clause: | It works. | `ace_rs_receive` |"]


def test_no_claims_fail(faults_with):
    assert faults_with("") == ['there is no table under "What is proved"']
