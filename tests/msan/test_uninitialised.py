"""MemorySanitizer must report each planted read of uninitialised memory."""
import os
import subprocess
from pathlib import Path

import pytest

import corpus
from faults import CONTROLS
from workspace import Workspace

BUILD = Path(os.environ["MSAN_BUILD"])
REPORT = "MemorySanitizer: use-of-uninitialized-value"


@pytest.mark.parametrize("fault", ["unset-field", "unset-work"])
def test_corpus_shows_a_planted_read(fault: str, tmp_path: Path) -> None:
    work, harness = Workspace(BUILD / "fuzz", f"planted-{fault}"), CONTROLS[fault].harness
    files = corpus.unpack(corpus.read(corpus.home(harness)), tmp_path / "inputs")
    assert REPORT in (work.replay("replay", harness, files) or "")


def test_suite_shows_work_memory_that_goes_to_the_cipher_unset() -> None:
    run = subprocess.run([BUILD / "tests/msan/planted-unset-work"], capture_output=True, text=True,
                         env={**os.environ, "CK_FORK": "no"})
    assert run.returncode != 0 and REPORT in run.stderr
    assert "ace_port_seal" in run.stderr
