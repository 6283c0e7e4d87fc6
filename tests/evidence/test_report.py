"""The pack of a run whose stages are made up, over the project's real theorems and requirements."""
import hashlib
import html
import json
import re
from pathlib import Path
from urllib.parse import urldefrag

import pytest

from evidence import __main__ as command
from evidence import markup, matrix, proving, report, testing, theorems
from evidence.stage import Stage
from tests.released.shapes import evidence_shape

HOSTILE = '<script>alert("x")</script>'
COUNTS = {"lines": [1, 2], "branches": [0, 0]}
COVERAGE = {"files": {"core/rs/access.c": {**COUNTS, "not_run": [3]}}, "folders": {"core": COUNTS}}
EFFORT = {"cpu_seconds": 60, "executions": 9, "findings": [HOSTILE]}


def proof_run(bits):
    tally = proving.tally([proving.Goal("goal", "Qed", 1)])
    files = [{"file": str(path), **tally, "functions": dict.fromkeys(
                 re.findall(r"^\w[\w *]*?(\w+)\([^;{}]*\)\s*(?:/\*@[^/]*/\s*)?\{",
                            path.read_text(), re.M), tally)}
             for path in sorted([*Path("core").glob("*/*.c"), *Path("proofs").glob("*.c")])]
    return {"bits": bits, **tally, "files": files, "command": HOSTILE, "functions": 1}


def made_up():
    cited = {link["reference"]: {"passed": 1, "failed": 0}
             for row in matrix.rows() for link in row["links"] if link["kind"] == "test"}
    suite = {"title": "Suite", "tests": cited, "passed": 1, "failed": 0, "skipped": [HOSTILE]}
    mutant = {"theorem": "access", "file": "core/rs/access.c", "line": 1, "fault": HOSTILE,
              "old": HOSTILE, "new": HOSTILE, "broken_goals": ["goal"]}
    return {
        "build": {"footprint": {"compiler": ["gcc"], "builds": [
                      {"name": "RS", "bytes": {"flash": 9000}, "targets": {"flash": 8192}}]},
                  "flags": {}, "tools": {"gcc": HOSTILE}, "machine": HOSTILE, "configuration": {},
                  "bom": {"specVersion": "1.5", "components": [],
                          "dependencies": [{"ref": "acecore-command", "dependsOn": []}]}},
        "misra": {"tool": HOSTILE, "on_initialisers": ["9.2"], "broke_off": ["core/rs/access.c"],
                  "rules": [{"rule": "15.5", "asks": HOSTILE, "reason": HOSTILE,
                             "places": [("core/rs/access.c", 1)]}]},
        "fuzzing": {"inputs": 1, "harnesses": 1, "campaigns": [], "all": EFFORT,
                    "this_core": EFFORT, "by_harness": {}, "coverage": COVERAGE},
        "tests": {"suites": dict.fromkeys(testing.MEASURED, suite), "checks": {},
                  "coverage": COVERAGE},
        "proofs32": proof_run(32), "proofs64": proof_run(64), "least": proof_run(32),
        "mutants": {"mutants": [mutant]},
        "smoke": {"seconds_each": 1, "failed": [], "controls": {}, "tests": 1, "kinds": {},
                  "port": 1}}


def run_command(monkeypatch, folder, **replaced):
    stages = [Stage(name, name, ("Makefile",), replaced.get(name, lambda job, data=data: data))
              for name, data in made_up().items()]
    monkeypatch.setattr(command, "STAGES", stages)
    monkeypatch.setattr("sys.argv", ["evidence", str(folder)])
    return command.main()


@pytest.fixture(scope="module")
def pack(tmp_path_factory):
    build = tmp_path_factory.mktemp("build")
    with pytest.MonkeyPatch.context() as monkeypatch:
        assert run_command(monkeypatch, build) == 0
    return build / "evidence"


@pytest.fixture(scope="module")
def pages(pack):
    return {path: path.read_text() for path in pack.rglob("*.html")}


def test_checksums_cover_every_other_file(pack):
    listed = {name: digest for digest, name in
              (line.split("  ") for line in (pack / "SHA256SUMS").read_text().splitlines())}
    assert listed == {str(path.relative_to(pack)): hashlib.sha256(path.read_bytes()).hexdigest()
                      for path in pack.rglob("*") if path.is_file() and path.name != "SHA256SUMS"}


def test_each_link_leads_to_a_place_in_the_pack(pages):
    """So the links of the documentation are checked too. The made-up stages have no logs."""
    local = re.compile(r'href="(?!https:|logs/)([^"]*)"')
    links = {((path.parent / page).resolve() if page else path, fragment)
             for path, text in pages.items()
             for page, fragment in map(urldefrag, local.findall(text))}
    assert len(links) > 1000
    assert [(target, fragment) for target, fragment in links if not target.is_file()
            or fragment and f'id="{fragment}"' not in pages[target]] == []


def test_nothing_is_loaded_from_elsewhere(pack, pages):
    loaded = {Path(address).name if ":" not in address else address for text in pages.values()
              for address in re.findall(r'<(?:link|script|img)[^>]*(?:src|href)="([^"]*)"', text)}
    assert loaded == {"style.css", "filter.js"}
    assert not re.search(r"url\(|@import", (pack / "style.css").read_text())


def test_text_stays_text(pages):
    assert not any("<script>" in text for text in pages.values())
    assert sum(HOSTILE in html.unescape(text) for text in pages.values()) >= 6


@pytest.mark.parametrize("text", [HOSTILE, f"/* {HOSTILE}\n{HOSTILE} */", '"<b>"', "`<b>`",
                                  "[a](javascript:alert(1))", "![a](https://example.org/a)"])
def test_markup_makes_no_element_of_its_input(text):
    made = [*markup.highlighted(text, str), markup.inline(text), markup.rendered(text, "a.md", str)]
    assert not re.search(r'<(script|b>|img)|href="javascript', "".join(made))


def test_requirement_links_to_the_line_that_defines_what_it_cites(pack):
    row = next(row for row in matrix.rows() if row["id"] == "9200-5.10.2-4")
    page = (pack / "requirements.html").read_text()
    for link in row["links"]:
        assert f'href="source/{link["file"]}.html#L{link["line"]}"' in page
        source = (pack / f"source/{link['file']}.html").read_text()
        line = source.split(f'id="L{link["line"]}"')[1].split('id="L')[0]
        assert link["reference"].rpartition(":")[2] in line


def test_each_theorem_has_its_contracts(pack):
    joined = json.loads((pack / "evidence.json").read_text())["theorems"]
    assert [each["name"] for each in joined] == [
        claim["name"] for claim in theorems.claims() if not claim["setting"]]
    assert all(part["contracts"] for each in joined[1:] for part in each["parts"])
    access = next(each for each in joined if each["name"] == "access")["parts"][0]["contracts"][0]
    assert access["function"] == "ace_rs_authorize" and "ensures access:" in access["text"]


def test_json_still_has_what_format_1_had(pack):
    evidence = json.loads((pack / "evidence.json").read_text())
    released = json.loads(Path("tests/released/files/facts.json").read_text())["evidence"]
    assert evidence["format"] == 1 and set(released) - evidence_shape(evidence) == set()


def test_predicate_leads_to_its_definition(pack):
    file, line = re.search(r'href="source/([^"]+).html#L(\d+)">ValidRs<',
                           (pack / "theorems.html").read_text()).groups()
    assert Path(file).read_text().splitlines()[int(line) - 1].startswith("predicate ValidRs(")


def test_theorem_on_a_function_that_was_not_proved_is_refused():
    with pytest.raises(LookupError, match="ace_gone"):
        theorems.functions_at("`ace_kept`, `ace_gone`", [("core/a.c", "ace_kept")])


def test_summary_shows_a_missed_target_and_a_skipped_test(pack):
    summary = (pack / "index.html").read_text()
    assert "9,000 bytes of flash" in summary and "Skipped in this run" in summary


def test_summary_says_who_wrote_the_trace_the_rules_and_the_vectors(pack):
    summary = " ".join(re.sub("<[^>]*>", "", (pack / "index.html").read_text()).split())
    assert re.search(r"A language model wrote the trace [^.]*rules in acsl/[^.]*vectors\.", summary)


def test_options_are_listed_apart_from_the_requirements(pack):
    evidence = json.loads((pack / "evidence.json").read_text())
    options, page = evidence["options"], (pack / "options.html").read_text()
    assert {row["level"] for row in options} == {"MAY", "OPTIONAL"}
    assert not {"MAY", "OPTIONAL"} & {row["level"] for row in evidence["requirements"]}
    assert len(options) + len(evidence["requirements"]) == len(matrix.rows())
    assert re.findall(r'<tr id="([^"]+)"[^>]*data-status="([^"]+)"', page) == [
        (row["id"], row["status"]) for row in options]
    assert all(row["reason"] for row in options if row["status"] != "built")


def test_requirements_page_says_which_text_was_only_a_draft(pack):
    assert "<b>RFC 9770.</b> The text that was traced is the draft" in (
        pack / "requirements.html").read_text()


@pytest.mark.parametrize("stage", ["tests", "proofs64", "mutants"])
def test_broken_stage_fails_the_command_and_the_summary(monkeypatch, tmp_path, stage):
    monkeypatch.setattr(report, "SHOWN", (".acsl",))
    assert run_command(monkeypatch, tmp_path, **{stage: lambda job: 1 / 0}) == 1
    summary = (tmp_path / "evidence/index.html").read_text()
    assert f"{stage} broke off" in summary and "Every check passed" not in summary


def test_failed_proof_shows_no_theorem(monkeypatch, tmp_path):
    def failing(job):
        job.failures.append("not proved: goal")
        return proof_run(64)
    monkeypatch.setattr(report, "SHOWN", (".acsl",))
    assert run_command(monkeypatch, tmp_path, proofs64=failing) == 1
    assert "Frama-C proves" not in (tmp_path / "evidence/index.html").read_text()


def test_callers_settings_do_not_reach_a_stage(monkeypatch, tmp_path):
    def build(job):
        assert "-DACE_MAX_TOKEN" not in job.run("settings", ["env"])
        return made_up()["build"]
    monkeypatch.setenv("CPPFLAGS", "-DACE_MAX_TOKEN=1")
    monkeypatch.setattr(report, "SHOWN", (".acsl",))
    assert run_command(monkeypatch, tmp_path, build=build) == 0
