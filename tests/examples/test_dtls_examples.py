"""The DTLS profile through the libcoap and Mbed TLS adapters."""
import os
import subprocess
import time

import cbor2
import pytest

import coap
import dtls
import oscore
from deployment import AUDIENCE, read_temperature
from devices import Device, deploy
from dtls_site import identity_of, mint, psk_cnf, token_post

both = pytest.mark.parametrize("name", ["libcoap_rs", "mbedtls_rs"])
OBSERVING = coap.request(coap.GET, "/temperature", options=[(coap.OBSERVE, b"")], token=b"ob")
QUERY = (15, b"unit=K")
TIMED = {oscore.EXP: None, oscore.EXI: 600, oscore.CTI: AUDIENCE.encode() + b"\7"}


def libcoap_observes():
    words = ["pkg-config", "--atleast-version=4.3.4", "libcoap-3-gnutls"]
    return subprocess.run(words).returncode == 0


def post(site, token, options=()):
    return coap.Peer(site.rs.plain).ask(token_post(token, options))


def connect(site, changes=None, kid=None):
    kid, psk = kid or os.urandom(8), os.urandom(16)
    assert post(site, mint(site, psk_cnf(kid, psk), changes)).status == "2.01"
    return dtls.Session(site.rs.uri).with_psk(identity_of(kid), psk)


def write(value=b"30"):
    return coap.request(coap.PUT, "/temperature", value)


@both
@pytest.mark.parametrize("mode", ["psk", "psk-token"])
@pytest.mark.parametrize("clock", ["system", "none"])
def test_the_command_gets_what_it_was_granted(site, name, mode, clock):
    deploy(site, name, "--clock", clock, dtls=True)
    words = ["--dtls", mode, "--plain", site.rs.plain]
    assert site.read(*words) == b"21.5"
    assert "4.05" in site.call("put", "/temperature", "30", *words, exit_code=1).stderr
    assert site.read(*words) == b"21.5"
    assert (site.folder / "rs.ini.number").exists() == (clock == "none")


@both
def test_a_plain_request_gets_hints_and_no_value(site, name):
    response = coap.Peer(deploy(site, name, dtls=True).rs.plain).ask(read_temperature())
    hints = cbor2.loads(response.payload)
    assert (response.status, hints[oscore.AUDIENCE], hints[oscore.SCOPE]) == (
        "4.01", AUDIENCE, "read")


@both
def test_an_identity_is_read_past_a_zero_byte(site, name):
    session = connect(deploy(site, name, dtls=True), kid=b"\0a\0b")
    assert session.ask(read_temperature()).payload == b"21.5"


@both
def test_an_unknown_identity_is_an_illegal_parameter(site, name):
    session = dtls.Session(deploy(site, name, dtls=True).rs.uri)
    alert = dtls.alert_from(session.with_psk, identity_of(b"nobody"), bytes(16))
    assert alert == dtls.ILLEGAL_PARAMETER
    assert connect(site).ask(read_temperature()).status == "2.05"


@both
def test_bad_posts_are_refused(site, name):
    cnf = psk_cnf(b"kid", os.urandom(16))
    deploy(site, name, dtls=True)
    assert post(site, b"").status == "4.00"
    assert post(site, mint(site, cnf, {oscore.EXP: 1})).status == "4.01"
    assert post(site, mint(site, cnf, {oscore.AUD: "other"})).status == "4.03"
    assert post(site, mint(site, cnf), [(coap.CONTENT_FORMAT, b"")]).status == "4.15"
    assert post(site, b"\xd0" * 1025).status == "4.13"


@both
def test_an_update_changes_the_rights_of_a_running_session(site, name):
    session = connect(deploy(site, name, dtls=True), {oscore.SCOPE: "read"}, b"kid")
    assert session.ask(write()).status == "4.05"
    update = mint(site, {oscore.CNF_KID: b"kid"}, {oscore.EXP: int(time.time()) + 900})
    assert session.ask(token_post(update)).status == "2.01"
    assert session.ask(write()).status == "2.04"


@both
def test_a_session_ends_with_its_token(site, name):
    session = connect(deploy(site, name, dtls=True), {oscore.EXP: int(time.time()) + 3})
    observing = name == "libcoap_rs" and libcoap_observes()
    assert session.ask(OBSERVING if observing else read_temperature()).status == "2.05"
    if observing:
        last = session.receive()
        assert (last.status, last.token) == ("4.01", b"ob")
    assert dtls.alert_from(session.receive) == dtls.CLOSE_NOTIFY


def test_libcoap_notifies_only_where_that_is_safe(site):
    observer = connect(deploy(site, "libcoap_rs", dtls=True))
    assert observer.ask(OBSERVING).status == ("2.05" if libcoap_observes() else "5.00")
    assert connect(site).ask(write()).status == "2.04"
    if libcoap_observes():
        assert observer.receive().payload == b"30"
    assert observer.ask(read_temperature()).token == b"tk"


def test_libcoap_keeps_sessions_apart(site):
    deploy(site, "libcoap_rs", dtls=True)
    reader, writer = (connect(site, {oscore.SCOPE: scope}) for scope in ("read", "write"))
    assert [each.ask(write()).status for each in (reader, writer)] == ["4.05", "2.04"]
    assert [each.ask(read_temperature()).status for each in (reader, writer)] == ["2.05", "4.05"]


def test_libcoap_gives_an_old_session_nothing_of_a_new_key_with_its_kid(site):
    old = connect(deploy(site, "libcoap_rs", dtls=True), {oscore.SCOPE: "read"}, b"kid")
    assert connect(site, kid=b"kid").ask(write()).status == "2.04"
    assert old.ask(write()).status == "4.05"


def test_libcoap_ends_the_idlest_session_when_full_and_stops_cleanly(site):
    psk = os.urandom(16)
    deploy(site, "libcoap_rs", dtls=True)
    assert post(site, mint(site, psk_cnf(b"kid", psk))).status == "2.01"
    sessions = []
    for _ in range(4 + 32 + 1):
        sessions.append(dtls.Session(site.rs.uri).with_psk(identity_of(b"kid"), psk))
        assert sessions[-1].ask(read_temperature()).status == "2.05"
    assert dtls.alert_from(sessions[0].receive) == dtls.CLOSE_NOTIFY
    assert sessions[1].ask(read_temperature()).status == "2.05"
    site.rs.process.terminate()
    assert site.rs.process.wait(coap.PATIENCE) == 0


def test_libcoap_joins_a_token_that_comes_in_blocks(site):
    deploy(site, "libcoap_rs", dtls=True)
    assert site.read("--plain", site.rs.plain, "--block-size", "32") == b"21.5"


@both
def test_the_mark_outlives_a_restart(site, name):
    deploy(site, name, dtls=True)
    token = mint(site, psk_cnf(b"kid", os.urandom(16)), TIMED)
    assert post(site, token).status == "2.01"
    site.rs = Device(site, name)
    assert post(site, token).status == "4.01"


def test_libcoap_lets_no_query_through_on_an_aif_scope(site):
    deploy(site, "libcoap_limits", dtls=True)
    session = connect(site, {oscore.SCOPE: cbor2.dumps([["/temperature", 1]])})
    assert session.ask(read_temperature()).status == "2.05"
    assert session.ask(coap.request(coap.GET, "/temperature", options=[QUERY])).status == "4.03"


def test_libcoap_leaves_long_hints_out(site):
    response = coap.Peer(deploy(site, "libcoap_limits", dtls=True).rs.plain).ask(read_temperature())
    assert (response.status, response.payload) == ("4.01", b"")


def test_libcoap_limits_plain_posts_only(site):
    session = connect(deploy(site, "libcoap_limits", dtls=True))
    assert {session.ask(token_post(b"junk")).status for _ in range(10)} == {"4.00"}
    answers = [post(site, b"junk") for _ in range(10)]
    assert ("4.29", b"\1") in [(each.status, each.option(coap.MAX_AGE)) for each in answers]


def test_libcoap_refuses_an_exi_token_with_nowhere_to_write(site):
    deploy(site, "libcoap_limits", dtls=True)
    assert post(site, mint(site, psk_cnf(b"kid", os.urandom(16)), TIMED)).status == "5.03"


def test_a_value_that_does_not_fit_gets_an_error(site):
    assert connect(deploy(site, "mbedtls_rs_long", dtls=True)).ask(read_temperature()).status == (
        "5.00")
