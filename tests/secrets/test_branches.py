"""With keys undefined, valgrind finds no branch and no address in the core that depends on one."""
import os
import subprocess
from pathlib import Path

import pytest

BUILD = Path(os.environ["SECRETS_BUILD"])
BRANCH = "Conditional jump or move depends on uninitialised value"
ADDRESS = "Use of uninitialised value of size"


def run_flows(name: str, folder: Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(["valgrind", "--quiet", "--error-exitcode=1", BUILD / f"branches-{name}"],
                          cwd=folder, env={**os.environ, "CK_FORK": "no"}, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)


@pytest.mark.parametrize("build", ["O2", "Os", "library"])
def test_no_branch_or_address_depends_on_a_key(build: str, tmp_path: Path) -> None:
    run = run_flows(build, tmp_path)
    assert run.returncode == 0, run.stdout
    assert list(tmp_path.glob("*.keys")), "no flow ran"


@pytest.mark.parametrize("fault, report, file", [("compared-secret", BRANCH, "derive.c"),
                                                 ("compared-psk", BRANCH, "dtls_admit.c"),
                                                 ("indexed-key", ADDRESS, "derive.c")])
def test_planted_use_of_a_key_is_reported(fault: str, report: str, file: str,
                                          tmp_path: Path) -> None:
    run = run_flows(fault, tmp_path)
    assert run.returncode != 0 and report in run.stdout and file in run.stdout
