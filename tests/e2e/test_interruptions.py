"""An `as` command that makes files is ended at each call that changes the disk, and run again."""
import os
import shutil
import signal
import subprocess

import pytest

from deployment import ACECORE, ENVIRONMENT, Site

CALLS = "mkdir,mkdirat,write,linkat,renameat2,fsync,fdatasync,syncfs,unlink,unlinkat"
SHEET = "type,name,scope,profile,group\nclient,a\nrs,b,on,dtls-rpk,all\n"
MEMBER = ["--scope", "on", "--profile", "dtls-rpk"]
# The words, the files that they make, and a query that finds a row once they have taken effect.
COMMANDS = {
    "add-client": (["add-client", "a", "--out", "a.ini"], {"a.ini"},
                   "SELECT lower(hex(secret)) FROM devices WHERE name = 'a'"),
    "add-rs": (["add-rs", "a", *MEMBER, "--group", "all", "--out", "a.ini"], {"a.ini", "a.pem"},
               "SELECT lower(hex(public_key)) FROM devices WHERE name = 'a'"),
    "import": (["import", "in.csv", "--out", "out"], {"out", "out/a.ini", "out/b.ini", "out/b.pem"},
               "SELECT lower(hex(secret)) FROM devices WHERE name = 'a'"),
    "set": (["set", "lamp", "--group", "all", "--out", "a.ini"], {"a.ini", "a.pem"},
            "SELECT 'lamp all' FROM members"),
    "rollover": (["rollover", "lamp", "--out", "a.ini"], {"a.ini"},
                 "SELECT lower(hex(next_token_key)) FROM servers WHERE next_token_key <> x''"),
}


def files_in(site):
    """SQLite's own files go with the next command."""
    names = {str(each.relative_to(site.folder)) for each in site.folder.rglob("*")}
    return names - {"as.db-wal", "as.db-shm", "as.db-journal"}


def prepare(site):
    site.admin("init")
    site.admin("add-group", "all", "--scope", "on", "--anchor", "key")
    site.admin("add-rs", "lamp", *MEMBER, "--out", "lamp.ini")
    (site.folder / "in.csv").write_text(SHEET)


def traced(site, words, *options, **more):
    """LeakSanitizer cannot run under a tracer. Under nohup, SIGHUP would stay ignored."""
    environment = {**ENVIRONMENT, "ASAN_OPTIONS": "exitcode=99:detect_leaks=0"}
    more.setdefault("preexec_fn", lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL))
    done = subprocess.run(["strace", "-qq", *options, ACECORE, "as", *words, "--db", "as.db"],
                          cwd=site.folder, env=environment, capture_output=True, text=True, **more)
    if "ptrace" in done.stderr.lower():
        pytest.skip("this machine lets no process be traced")
    assert done.returncode != 99, done.stderr
    return done


def end_at(site, words, call, number, ending="KILL", **more):
    return traced(site, words, "-e", f"trace={call}", "-e",
                  f"inject={call}:signal={ending}:when={number}", **more)


def ended_runs(site, tmp_path_factory, words, ending):
    """Copies of the site, in each of which the command was ended at another call."""
    def copy():
        return Site(shutil.copytree(site.folder, tmp_path_factory.mktemp("run") / "site"))

    calls = [line.split("(")[0] for line in
             traced(copy(), words, "-e", f"trace={CALLS}").stderr.splitlines()]
    calls = [each for each in calls if each in CALLS.split(",")]
    assert len(calls) >= 4
    for index, call in enumerate(calls):
        run = copy()
        end_at(run, words, call, calls[:index + 1].count(call), ending)
        yield run


@pytest.mark.parametrize("ending", ["KILL", "HUP"])
@pytest.mark.parametrize("name", COMMANDS)
def test_command_run_again_mends(site, tmp_path_factory, name, ending):
    words, made, query = COMMANDS[name]
    prepare(site)
    before, outcomes = files_in(site), set()
    for run in ended_runs(site, tmp_path_factory, words, ending):
        left, committed = files_in(run) - before, bool(run.sql(query))
        outcomes.add(committed)
        assert left <= made | {"as.db-pending"} and (made <= left or not committed)
        assert ending == "KILL" or left == (made if committed else set())
        run.admin(*words, exit_code=2 if committed else 0)
        assert files_in(run) == before | made
        (key,), = run.sql(query)
        assert key in next(run.folder.rglob("a.ini")).read_text()
    assert outcomes == {False, True}


@pytest.mark.parametrize("ending", ["KILL", "HUP"])
@pytest.mark.parametrize("words, made", [(["init", "--curve", "Ed25519"], "as.db"),
                                         (["backup", "--out", "copy.db"], "copy.db")])
def test_database_is_whole_or_absent(site, tmp_path_factory, words, made, ending):
    if made != "as.db":
        site.admin("init", "--curve", "Ed25519")
    before = files_in(site)
    for run in ended_runs(site, tmp_path_factory, words, ending):
        assert files_in(run) - before <= {made}
        run.admin(*words, exit_code=2 if made in files_in(run) else 0)
        os.replace(run.folder / made, run.folder / "as.db")
        assert run.sql("SELECT length(public_key) FROM settings") == [(32,)]


def test_only_leftovers_are_removed(site):
    prepare(site)
    words = COMMANDS["import"][0]
    end_at(site, words, "syncfs", 1)
    site.append("out/a.ini", "; mine now\n")
    (site.folder / "out/notes").write_text("")
    assert "already exists" in site.admin(*words, exit_code=2).stderr
    assert sorted(os.listdir(site.folder / "out")) == ["a.ini", "notes"]


def test_file_of_a_finished_command_is_no_leftover(site):
    prepare(site)
    words = COMMANDS["add-client"][0]
    end_at(site, words, "unlink,unlinkat", 1)
    assert "as.db-pending" in files_in(site)
    text = (site.folder / "a.ini").read_text()
    site.admin("remove", "a")
    assert "already exists" in site.admin(*words, exit_code=2).stderr
    assert (site.folder / "a.ini").read_text() == text


def test_any_change_clears_up_and_no_damaged_list_stops_it(site):
    prepare(site)
    before = files_in(site)
    end_at(site, COMMANDS["import"][0], "syncfs", 1)
    assert "removed 3 files" in site.admin("set", "lamp", "--lifetime", 5).stderr
    assert files_in(site) == before
    (site.folder / "as.db-pending").write_text("junk")
    assert "as.db-pending: the file is damaged" in site.admin("remove", "lamp").stderr


@pytest.mark.parametrize("ending", ["INT", "QUIT", "TERM", "ALRM", "USR1", "USR2", "XCPU"])
def test_other_signals_leave_nothing(site, ending):
    prepare(site)
    before = files_in(site)
    done = end_at(site, COMMANDS["import"][0], "syncfs", 1, ending,
                  preexec_fn=lambda: signal.signal(signal.SIGQUIT, signal.SIG_DFL))
    assert "interrupted; nothing was imported" in done.stderr and files_in(site) == before


def test_import_under_nohup_goes_on(site):
    prepare(site)
    done = end_at(site, COMMANDS["import"][0], "syncfs", 1, "HUP",
                  preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN))
    assert done.returncode == 0 and "out/a.ini" in files_in(site)


def test_draft_is_cleared_where_a_file_cannot_be_nameless(site):
    site.admin("init")
    words, no_link = ["backup", "--out", "copy.db"], ["-e", "inject=linkat:error=EPERM"]
    traced(site, words, *no_link, "-e", "inject=renameat2:signal=KILL")
    assert files_in(site) == {"as.db", ".acecore-draft"}
    assert traced(site, words, *no_link).returncode == 0
    assert files_in(site) == {"as.db", "copy.db"}
