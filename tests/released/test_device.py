"""What firmware stored through the release's API: its mark, revoked entries and saved session."""
import subprocess

import pytest

import coap
from as_queries import token_hash
from online_rs import token_post
from release import HERE, assert_resumes_the_session, gcc, token


@pytest.fixture(scope="module")
def program(core, port, tmp_path_factory):
    built = tmp_path_factory.mktemp("device") / "device"
    gcc(HERE / "device.c", *core, *port, "-o", built)
    return built


@pytest.fixture
def device(program, old):
    def run(command, content=b""):
        (old.folder / "input").write_bytes(content)
        words = [program, *command.split()]
        return subprocess.check_output(words, cwd=old.folder, text=True).strip()
    return run


def post(device, kind):
    return device("post device.revoked device.mark device.key input",
                  token_post(token("state3", kind)).payload)


def test_mark_and_entries_refuse_what_they_did(device):
    assert [post(device, kind) for kind in ("spent", "revoked", "live", "live")] == [
        "expired", "revoked", "ok", "expired"]


def test_new_entries_join_the_old(device):
    assert device("revoke device.revoked input", token_hash(token("state3", "live"))) == "ok"
    assert [post(device, kind) for kind in ("revoked", "live")] == ["revoked", "revoked"]


def test_saved_session_goes_on(device, old):
    assert device("resume session datagram") == "ok"
    assert_resumes_the_session(coap.Message.decode((old.folder / "datagram").read_bytes()))
