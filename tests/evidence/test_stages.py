"""What a stage records, when it is reused, and how the tools' output is read."""
import subprocess
import sys
from pathlib import Path

import pytest

from evidence import fuzzing, matrix, proving, smoke, testing
from evidence.stage import Job, Stage

PROOF_LOG = """\
[wp] [CFG] Goal put_terminates : Valid (Trivial)
[wp] [Qed] Goal typed_put_assigns_part1 : Valid (10ms)
[wp] [cvc5 1.0.3] Goal typed_put_head_ensures : Failed
[wp] [cvc5 1.0.3] Goal typed_put_assigns_part2 : Timeout (Qed:5ms) (4s)
[wp] Running WP plugin...
[wp] [CFG] Goal put_terminates : Valid (Trivial)
[wp] [Qed] Goal typed_put_assigns_part1 : Valid (10ms)
[wp] [Z3 4.8.12] Goal typed_put_head_ensures : Valid (Qed:500ms) (1'2s)
"""
TEST_LOG = """\
SKIPPED: the cose examples, because ACE_VECTORS is not set
Running suite(s): test_judge
tests/core/support.c:9:P:all:looped:0: Passed
tests/core/test_judge.c:20:F:all:looped:1: Assertion failed
tests/core/test_judge.c:30:P:all:plain:0: Passed
PASSED tests/e2e/test_flow.py::test_flow[a b]
ERROR tests/e2e/test_flow.py::test_broken - OSError
"""


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("core.c", "notes.md"):
        Path(name).write_text("first")
    Path("MANIFEST").write_text("core.c\nnotes.md\n")
    return tmp_path


def stage_running(code):
    runs = []

    def work(job):
        runs.append(job.run("step", [sys.executable, "-c", code]))
        return {"runs": len(runs)}
    return Stage("stage", "A stage", ("core",), work)


def test_stage_runs_afresh_unless_asked_to_resume(project):
    stage = stage_running("pass")
    results = [stage.perform(project / "work", resume) for resume in (False, False, True)]
    assert [(each["data"]["runs"], each["reused"]) for each in results] == [
        (1, False), (2, False), (2, True)]


@pytest.mark.parametrize("changed, reused", [("core.c", False), ("notes.md", True)])
def test_resuming_runs_a_stage_whose_inputs_changed(project, changed, reused):
    stage = stage_running("pass")
    stage.perform(project / "work", False)
    Path(changed).write_text("second")
    assert stage.perform(project / "work", True)["reused"] == reused


@pytest.mark.parametrize("code, failure", [
    ("exit(3)", "step ended with code 3"),
    ("open('core.c', 'w').write('second')", "changed while stage ran")])
def test_failed_stage_says_why_and_is_never_reused(project, code, failure):
    stage = stage_running(code)
    assert failure in stage.perform(project / "work", False)["failures"][0]
    assert not stage.perform(project / "work", True)["reused"]


def test_stage_that_breaks_off_is_a_failure(project):
    result = Stage("stage", "A stage", ("",), lambda job: 1 / 0).perform(project / "work", False)
    assert result["data"] == {} and "ZeroDivisionError" in result["failures"][0]


def test_resuming_runs_a_stage_again_once_the_vectors_are_there(project, monkeypatch):
    stage = stage_running("pass")
    monkeypatch.delenv("ACE_VECTORS", raising=False)
    stage.perform(project / "work", False)
    monkeypatch.setenv("ACE_VECTORS", "vectors")
    assert not stage.perform(project / "work", True)["reused"]


@pytest.mark.parametrize("date, still_open", [("2026-01-01", 1), ("2026-01-03", 0)])
def test_finding_counts_until_a_later_campaign_is_clean(date, still_open):
    runs = [{"harness": "rs", "date": "2026-01-02", "findings": {"BROKEN": "rs-1"}},
            {"harness": "rs", "date": date, "findings": {}}]
    assert len(fuzzing.open_findings(runs)) == still_open


def test_each_proved_goal_counts_once_for_its_own_function():
    goals = proving.read_goals(PROOF_LOG)
    assert [(proving.owner(goal, ["put", "put_head"]), goal.prover, goal.seconds)
            for goal in goals] == [("put", "CFG", 0), ("put", "Qed", 0.01),
                                   ("put_head", "Z3", 62.5)]


def test_goal_that_the_log_does_not_prove_is_a_failure(tmp_path):
    (tmp_path / "put.log").write_text(PROOF_LOG)
    (tmp_path / "put.json").write_text('{"file": "put.c", "digest": "", "goals": 4, "seconds": 1,'
                                       '"functions": ["put"], "failures": []}')
    job = Job(tmp_path)
    proving.read_file(job, tmp_path / "put.json")
    assert job.failures == ["put.c: its log proves 3 of 4 goals"]


def test_outcomes_of_check_and_pytest_are_read():
    suite = testing.read_suite(TEST_LOG)
    assert (suite["passed"], suite["failed"], len(suite["skipped"])) == (3, 2, 1)
    assert matrix.passed_tests({"suite": suite}) == {"tests/core/test_judge.c:plain",
                                                     "tests/e2e/test_flow.py:test_flow"}


@pytest.mark.parametrize("test, failures", [("plain", 0), ("looped", 1), ("never_run", 1)])
def test_requirement_fails_unless_its_tests_passed(test, failures):
    row = {"id": "1", "links": [{"kind": "test", "reference": f"tests/core/test_judge.c:{test}"}]}
    assert len(matrix.failures([row], {"suite": testing.read_suite(TEST_LOG)})) == failures


def test_probes_call_every_function_of_the_port(tmp_path):
    def port_functions(*words):
        listed = subprocess.check_output(words, text=True).replace("(", " ").split()
        return {word for word in listed if word.startswith("ace_port_")}
    (tmp_path / "port.c").write_text(smoke.port_probes())
    subprocess.run(["gcc", "-Werror", "-Icore/include", "-c", tmp_path / "port.c",
                    "-o", tmp_path / "port.o"], check=True)
    declared = port_functions("gcc", "-E", "core/include/acecore/port.h")
    assert declared and port_functions("nm", "-u", tmp_path / "port.o") == declared
