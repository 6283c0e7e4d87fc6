"""The lock and the key fob on an emulated Cortex-M4, with the real AS and the real client."""
import re
import subprocess
import sys

import pytest

import coap
import oscore
from deployment import ACECORE, wait_until
from devices import ROOT
from door import FIRMWARE, furnish, press_fob, start_lock

LOG_PART = 3072


@pytest.fixture
def door(site):
    start_lock(furnish(site))
    return site


def join(site, scope):
    token, material = site.fetch_token(site.as_context(), {oscore.AUD: "door", oscore.SCOPE: scope})
    peer = coap.Peer(site.rs.uri)
    return peer, oscore.post_token(peer, token, material)[1]


@pytest.mark.parametrize("name", ["rs.elf", "lock"])
def test_the_phone_may_look_but_not_open(site, name):
    start_lock(furnish(site), name)
    assert site.call("get", "/state").stdout == b"shut"
    site.call("put", "/lock", "open", exit_code=1)
    assert site.call("get", "/state").stdout == b"shut"


def test_a_token_for_reading_reaches_nothing_else(door):
    peer, context = join(door, "read")
    asked = [(coap.PUT, "/lock"), (coap.GET, "/lock"), (coap.PUT, "/state"), (coap.GET, "/log/0")]
    assert [context.ask(peer, coap.request(method, path, b"open")).status
            for method, path in asked] == ["4.03", "4.03", "4.05", "4.03"]
    assert context.ask(peer, coap.request(coap.GET, "/state")).payload == b"shut"


def test_the_fob_opens_and_an_observer_and_the_log_tell(door):
    observer = door.spawn(*door.client_words("observe", "/state"), "--count", 2, bufsize=0)
    assert observer.stdout.readline() == b"shut\n"
    assert press_fob(door) == 0
    assert observer.communicate(timeout=coap.PATIENCE)[0] == b"open\n"
    assert press_fob(door) == 0
    door.rs.switch_off()
    start_lock(door)
    assert door.call("get", "/log/0").stdout == b"open\nopen\n".ljust(LOG_PART)
    assert door.call("get", "/log/1", "--block-size", 64).stdout == b" " * LOG_PART
    assert "4.04" in door.call("get", "/log/2", exit_code=1).stderr


def test_a_full_log_begins_anew(site):
    furnish(site).admin("grant", "phone", "door", "open")
    start_lock(site, "lock")
    peer, context = join(site, "open")

    def move(wish):
        return context.ask(peer, coap.request(coap.PUT, "/lock", wish)).status

    assert move(b"ajar") == "4.00"
    fitting = 2 * LOG_PART // len("shut\n")
    assert {move(b"shut") for _ in range(fitting)} == {"2.04"}
    assert (site.folder / "lock.flash").read_bytes()[-2 * LOG_PART:].count(b"shut\n") == fitting
    assert move(b"open") == "2.04"
    assert (site.folder / "lock.flash").read_bytes()[-2 * LOG_PART:].rstrip(b"\xff") == b"open\n"


def test_a_revoked_fob_is_refused(door):
    assert press_fob(door) == 0
    door.admin("revoke", "--client", "fob")
    assert press_fob(door) == 1


def test_a_revocation_holds_after_a_restart_with_no_as(door):
    context = door.as_context()
    asked = {oscore.AUD: "door", oscore.SCOPE: "read"}
    used, unused = door.fetch_token(context, asked), door.fetch_token(context, asked)
    kept = door.fetch_token(door.as_context("fob.ini"), {oscore.AUD: "door"})
    peer = coap.Peer(door.rs.uri)
    session = oscore.post_token(peer, *used)[1]

    def is_served():
        return peer.ask(session.protect(coap.request(coap.GET, "/state"))).is_protected

    assert is_served()
    door.admin("revoke", "--client", "phone")
    wait_until(lambda: not is_served())
    door.rs.switch_off()
    door.auth.stop()
    with coap.connect(door.auth.uri) as silent:
        peer = coap.Peer(start_lock(door, AS_PORT=str(silent.getsockname()[1])).uri)
        assert [oscore.post_token(peer, *token)[0].status
                for token in (used, unused, kept)] == ["4.01", "4.01", "2.01"]


def test_a_token_does_not_outlast_a_restart(door):
    token = door.fetch_token(door.as_context(), {oscore.AUD: "door"})
    assert oscore.post_token(coap.Peer(door.rs.uri), *token)[0].status == "2.01"
    door.rs.switch_off()
    assert oscore.post_token(coap.Peer(start_lock(door).uri), *token)[0].status == "4.01"


@pytest.mark.parametrize("image", ["rs.elf", "client.elf"])
def test_an_image_has_its_cryptography_and_no_allocator(image):
    names = subprocess.check_output(["arm-none-eabi-nm", "-j", FIRMWARE / image], text=True).split()
    assert {"mbedtls_internal_aes_encrypt", "ace_port_seal"} <= set(names)
    assert [name for name in names if name.startswith("mbedtls_") and "sha256_process" in name]
    assert not [name for name in names if re.search("alloc|sbrk|^_?free(_r)?$|gcm", name)]


def test_the_lock_is_60_ordinary_lines():
    assert (ROOT / "examples/firmware/lock.c").read_text().count("\n") <= 60


def test_each_stack_is_measured_and_has_room_to_spare():
    table = subprocess.check_output([sys.executable, "-B", ROOT / "scripts/size/firmware.py",
                                     ACECORE, FIRMWARE], text=True, timeout=4 * coap.PATIENCE)
    stacks = [int(size.replace(",", "")) for size in re.findall(r"(?m)([\d,]+) \|$", table)]
    assert len(stacks) == 2 and all(1024 < size < 7680 for size in stacks), table
