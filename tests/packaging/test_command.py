"""The installed command, with its manual page, its completion and its systemd unit."""
import configparser
import re
import subprocess

import pytest

from tools import VERSION, environment, run

COMPLETE = """
source "$1"; shift
COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
read -ra spec < <(complete -p acecore)
"${spec[-2]}" "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
echo "${COMPREPLY[@]}"
"""


@pytest.fixture(scope="module")
def helps(prefix):
    """Each command's help, by name."""
    program = prefix / "bin/acecore"
    lines = [line for line in run(program, "--help").splitlines() if line.startswith("  ")]
    names = [re.match("[^A-Z]+", line)[0].strip() for line in lines]
    assert {"demo", "as add-rs", "inspect"} <= set(names)
    return {name: run(program, *name.split(), "--help") for name in names}


@pytest.fixture
def complete(prefix):
    def choices(*words):
        script = prefix / "share/bash-completion/completions/acecore"
        return set(run("bash", "-c", COMPLETE, "bash", script, "acecore", *words,
                       PATH=f"{prefix}/bin:/usr/bin:/bin").split())
    return choices


def squeezed(text):
    return " ".join(text.replace("`", "").split())


def test_version(prefix):
    assert run(prefix / "bin/acecore", "--version") == f"acecore {VERSION}\n"


def test_demo_runs_from_any_folder(prefix, tmp_path):
    assert "21.5" in run("acecore", "demo", cwd=tmp_path, PATH=str(prefix / "bin"))
    assert not list(tmp_path.iterdir())


def test_man_finds_a_page_with_all_of_the_help(prefix, helps):
    shown = subprocess.run(["man", "--warnings=w", "acecore"], text=True, capture_output=True,
                           env=environment(MANPATH=str(prefix / "share/man"), MANWIDTH="200"))
    assert (shown.returncode, shown.stderr) == (0, "")
    page = squeezed(shown.stdout)
    assert f"acecore {VERSION}" in page and "EXIT STATUS 0 done" in page
    for name, text in helps.items():
        assert squeezed(text.replace("usage:", name, 1).split("  -h, --help")[0]) in page


def test_completion_offers_each_command(complete, helps):
    assert complete("") == {name.split()[0] for name in helps} | {"--help", "--version"}
    for group in {name.split()[0] for name in helps if " " in name}:
        assert complete(group, "") == {name.split()[1] for name in helps
                                       if name.startswith(group + " ")}
    assert complete("as", "add-r") == {"add-rs"}


def test_completion_offers_each_option(complete, helps):
    for name, text in helps.items():
        assert complete(*name.split(), "--") == set(re.findall(r"(?m)^  (?:-., )?(--\S+)", text))


def test_completion_offers_a_fixed_value_and_leaves_files_to_bash(complete):
    assert complete("as", "add-rs", "--clock", "") == {"none"}
    assert complete("as", "add-rs", "--db", "") == complete("nonsense", "--") == set()


def test_systemd_accepts_the_unit(prefix):
    verified = subprocess.run(
        ["systemd-analyze", "verify", prefix / "lib/systemd/system/acecore-as.service"],
        text=True, capture_output=True, env=environment(MANPATH=str(prefix / "share/man")))
    assert verified.returncode == 0 and "acecore" not in verified.stderr, verified.stderr


def test_the_units_user_is_made_and_its_command_serves(prefix, tmp_path):
    unit = configparser.ConfigParser(interpolation=None)
    unit.read(prefix / "lib/systemd/system/acecore-as.service")
    (tmp_path / "etc").mkdir()
    planned = subprocess.run(["systemd-sysusers", "--dry-run", f"--root={tmp_path}",
                              prefix / "lib/sysusers.d/acecore.conf"], text=True,
                             capture_output=True, check=True)
    assert f"Creating user '{unit['Service']['User']}'" in planned.stderr

    run(prefix / "bin/acecore", "as", "init", "--db", tmp_path / "as.db",
        "--uri", "coap://127.0.0.1:0")
    words = unit["Service"]["ExecStart"].replace("${STATE_DIRECTORY}", str(tmp_path)).split()
    with subprocess.Popen(words, cwd="/", text=True, stdout=subprocess.PIPE) as server:
        line = server.stdout.readline()
        server.terminate()
    assert line.startswith("listening on coap://127.0.0.1:") and server.returncode == 0
