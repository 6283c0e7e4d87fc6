"""Each tool that runs Frama-C reads this checkout, wherever it was started."""
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
FILE, FUNCTION = "core/base/parts.c", "ace_with"  # quick to prove


@pytest.fixture
def start(request, tmp_path):
    """Where the user's shell is. The other checkout does not compile."""
    folder = tmp_path / "start"
    if request.param == "a link to this one":
        folder.symlink_to(ROOT)
        return folder
    folder.mkdir()
    if request.param == "another checkout":
        for name in "core", "acsl", "proofs":
            shutil.copytree(ROOT / name, folder / name)
        (folder / FILE).write_text("#error the wrong checkout\n")
    return folder


def output_of(words, start, cwd):
    environment = {**os.environ, "PWD": str(start), "MAKEFLAGS": "",
                   "PYTHONPATH": ".:proofs:proofs/mutants"}
    run = subprocess.run(words, cwd=cwd, env=environment, text=True, capture_output=True)
    assert run.returncode == 0, run.stdout + run.stderr
    return run.stdout


def python(start, work, code):
    """As `make -C` starts it: in the checkout, with the shell's $PWD."""
    prelude = f"import pathlib, wp; work = pathlib.Path({str(work)!r}); "
    return output_of([sys.executable, "-B", "-c", prelude + code], start, ROOT)


@pytest.mark.parametrize("start", ["an empty folder", "another checkout", "a link to this one"],
                         indirect=True)
def test_prove(start, tmp_path):
    checkout = start if start.is_symlink() else ROOT
    words = ["make", "-C", checkout, "prove", f"FILE={FILE}", f"BUILD={tmp_path}/build"]
    assert f"proved {FILE}" in output_of(words, start, start)


@pytest.mark.parametrize("start", ["another checkout"], indirect=True)
def test_mutants(start, tmp_path):
    assert "caught" in python(start, tmp_path, f"""import run; wp.configure(work)
fault = run.Mutant("safety", {FILE!r}, {FUNCTION!r}, "always false", "return ", "return 0 && ")
run.broken_goals(fault, work / "copy")""")


@pytest.mark.parametrize("start", ["another checkout"], indirect=True)
def test_smoke_tests(start, tmp_path):
    assert f"Parsing {FILE}" in python(start, tmp_path, f"""from evidence import smoke
wp.configure(work, smoke.PROVER)
print(smoke.smoke({FILE!r})[0])""")
