"""`acecore rs` takes tokens that its AS uploads. The tests play the AS."""
import os
import struct
import zlib
from dataclasses import replace

import cbor2
import pytest

import coap
import dtls
import dtls_site
import online_rs
import oscore
from coap import Peer
from deployment import AUDIENCE, new_claims, read_temperature
from mock_as import ACE_ERROR, DETAIL, ERROR_DESCRIPTION, PROBLEM, MockAs, as_side, refused
from online_rs import REFERENCE, REVOCATION, Gate, PatientPeer, await_log, token_post

INVALID_REQUEST, INVALID_SCOPE = 1, 6
UPLOADED = "verified POST /authz-info: ok (uploaded)"


def deploy(site, *rs_words, **settings):
    site.deploy_with("--workflow", *rs_words, **settings)
    return as_side(site, "rs.ini")


def first_token(site, changes=None):
    claims, material = new_claims(changes)
    return token_post(oscore.seal_token(site.token_key, claims)), material


def context_from(request, response, material):
    asked, answer = cbor2.loads(request.payload), cbor2.loads(response.payload)
    salt = oscore.master_salt(material, asked[oscore.NONCE1], answer[oscore.NONCE2])
    return oscore.Context(material[oscore.OSC_MS], salt, answer[oscore.SERVER_RECIPIENT_ID],
                          asked[oscore.CLIENT_RECIPIENT_ID])


def upload(site, auth, request):
    return auth.ask(Peer(site.rs.uri), request)


def join(site, auth, changes=None):
    request, material = first_token(site, changes)
    response = upload(site, auth, request)
    assert response.status == "2.01"
    return context_from(request, response, material), material


def update_for(site, material, scope):
    claims, _ = new_claims({oscore.SCOPE: scope,
                            oscore.CNF: {oscore.CNF_KID: material[oscore.OSC_ID]}})
    return oscore.update_request(oscore.seal_token(site.token_key, claims))


def write(site, context):
    return context.ask(Peer(site.rs.uri), coap.request(coap.PUT, "/temperature", b"22")).status


def with_checksum(content):
    return content + struct.pack(">I", zlib.crc32(content))


def test_uploaded_token_and_update_give_their_rights(site):
    auth = deploy(site)
    client, material = join(site, auth, {oscore.SCOPE: "read"})
    assert write(site, client) == "4.05"
    assert upload(site, auth, update_for(site, material, "write")).status == "2.01"
    assert write(site, client) == "2.04"
    assert site.rs.log.count(UPLOADED) == 2


def test_uploaded_update_starts_no_series_after_a_restart(site):
    auth = deploy(site)
    client, material = join(site, auth)
    assert write(site, client) == "2.04"
    site.restart_rs()
    response = upload(site, auth, update_for(site, material, "write"))
    assert (response.status, response.option(coap.CONTENT_FORMAT)) == ("4.01", PROBLEM[1])
    assert not Peer(site.rs.uri).ask(client.protect(read_temperature())).is_protected


def test_the_as_gets_no_resource_with_its_context(site):
    auth = deploy(site)
    join(site, auth)
    assert upload(site, auth, read_temperature()).status == "4.01"


def test_without_the_workflow_the_as_is_a_stranger(site):
    auth = deploy(site, workflow="false")
    response = Peer(site.rs.uri).ask(auth.protect(first_token(site)[0]))
    assert (response.status, response.is_protected) == ("4.01", False)
    assert site.post_minted(Peer(site.rs.uri), {oscore.SCOPE: "fly"})[0].payload == b""


@pytest.mark.parametrize("changes, status, code", [({oscore.SCOPE: "fly"}, "4.00", INVALID_SCOPE),
                                                   ({oscore.AUD: "x"}, "4.03", INVALID_REQUEST)])
def test_refusals_are_problem_details(site, changes, status, code):
    auth = deploy(site)
    request, _ = first_token(site, changes)
    for response in upload(site, auth, request), Peer(site.rs.uri).ask(request):
        assert (response.status, response.option(coap.CONTENT_FORMAT)) == (status, PROBLEM[1])
        assert cbor2.loads(response.payload) == {ACE_ERROR: {0: code}}


def test_retransmission_is_answered_again_but_a_replay_is_not(site):
    auth = deploy(site)
    peer, sealed = Peer(site.rs.uri), auth.protect(first_token(site)[0])
    first = peer.ask(sealed)
    assert auth.verify(sealed, first).status == "2.01"
    assert peer.ask(sealed) == first
    for _ in range(2):
        replayed = Peer(site.rs.uri).ask(replace(sealed, id=sealed.id ^ 1))
        assert (replayed.status, replayed.is_protected) == ("4.01", False)
        assert "replay" in site.rs.log
        site.restart_rs()
    join(site, auth)


def test_late_upload_passes_until_a_restart(site):
    auth = deploy(site)
    early, earlier, latest = [auth.protect(first_token(site)[0]) for _ in range(3)]
    assert [Peer(site.rs.uri).ask(each).is_protected for each in (latest, early)] == [True, True]
    site.restart_rs()
    for each in early, earlier, latest:
        assert not Peer(site.rs.uri).ask(each).is_protected


def test_forged_upload_moves_nothing(site):
    auth = deploy(site)
    before, sealed = (site.folder / "rs.state").read_bytes(), auth.protect(first_token(site)[0])
    response = Peer(site.rs.uri).ask(replace(sealed, payload=sealed.payload[::-1]))
    assert (response.status, response.is_protected) == ("4.00", False)
    assert (site.folder / "rs.state").read_bytes() == before
    assert auth.verify(sealed, Peer(site.rs.uri).ask(sealed)).status == "2.01"


def test_upload_waits_for_its_number_to_be_stored(site):
    auth = deploy(site)
    obstacle, sealed = site.folder / "rs.state.new", auth.protect(first_token(site)[0])
    obstacle.mkdir()
    response = Peer(site.rs.uri).ask(sealed)
    assert (response.status, response.is_protected) == ("5.03", False)
    assert "rs.state.new" in site.rs.log and UPLOADED not in site.rs.log
    obstacle.rmdir()
    assert auth.verify(sealed, Peer(site.rs.uri).ask(sealed)).status == "2.01"


@pytest.mark.parametrize("old, sequence, revoked", [
    (struct.pack(">4sIQ", b"ACEr", 1, 7), 0, b""),
    (struct.pack(">4sIQQII", b"ACEr", 2, 7, 9000, 5, 6), 9000, struct.pack(">II", 5, 6))],
    ids=["1", "2"])
def test_older_state_file_keeps_its_content(site, old, sequence, revoked):
    state = site.folder / "rs.state"
    state.write_bytes(with_checksum(old))
    auth = deploy(site)
    auth.sequence = 41
    sealed = auth.protect(first_token(site)[0])
    used = int.from_bytes(oscore.partial_iv_of(Peer(site.rs.uri).ask(sealed)), "big")
    bound = int.from_bytes(state.read_bytes()[16:24], "big")
    assert sequence <= used < bound <= used + 4096
    assert state.read_bytes() == with_checksum(
        struct.pack(">4sIQQQ", b"ACEr", 3, 7, bound, 42) + revoked)


def test_uploaded_exi_token_is_spent_after_a_restart(site):
    auth = deploy(site, "--clock", "none")
    request, _ = first_token(site, {oscore.EXP: None, oscore.EXI: 600,
                                    oscore.CTI: AUDIENCE.encode() + bytes([0, 0, 0, 1])})
    assert upload(site, auth, request).status == "2.01"
    site.restart_rs()
    assert upload(site, auth, request).status == "4.01"


def test_uploaded_psk_token_opens_a_session(site):
    dtls_site.deploy(site, "--workflow")
    kid, psk = os.urandom(8), os.urandom(16)
    request = dtls_site.token_post(dtls_site.mint(site, dtls_site.psk_cnf(kid, psk)))
    assert upload(site, as_side(site, "rs.ini"), request).status == "2.01"
    session = dtls.Session(site.rs.uri).with_psk(dtls_site.identity_of(kid), psk)
    assert session.ask(read_temperature()).payload == b"21.5"


def test_uploaded_references_are_introspected_and_no_nonce_is_used_twice(site):
    gate = Gate()
    online_rs.deploy(site, "--workflow", *REFERENCE, policy=gate)
    auth, numbers = as_side(site, "rs.ini"), []
    for _ in range(2):
        gate.is_open, waiting = False, []
        for _ in range(2):
            token, material = site.fetch_token(site.phone)
            peer, request = PatientPeer(site.rs.uri), token_post(token)
            sealed = auth.protect(request)
            assert Peer.ask(peer, sealed) == coap.empty(coap.ACK, sealed.id)
            waiting.append((peer, request, sealed, material))
        gate.is_open = True
        for peer, request, sealed, material in waiting:
            outer = peer.conclude(peer.receive())
            numbers.append(int.from_bytes(oscore.partial_iv_of(outer), "big"))
            response = auth.verify(sealed, outer)
            client = context_from(request, response, material)
            assert client.ask(peer, read_temperature()).payload == b"21.5"
        site.restart_rs()
    assert len(numbers) == 4
    asked = {each.payload: each for each in site.uplink.requests if each.is_protected}
    numbers += [oscore.kid_and_sequence(each)[1] for each in asked.values()]
    assert len(set(numbers)) == len(numbers) >= 8


@pytest.mark.parametrize("refusal", [
    refused({oscore.ERROR: INVALID_REQUEST, ERROR_DESCRIPTION: "no\x1b[2J"}),
    refused({ACE_ERROR: {0: INVALID_REQUEST}, DETAIL: "no\x1b[2J"}, PROBLEM)], ids=["plain", "257"])
def test_both_error_forms_from_the_as_are_logged(site, refusal):
    site.register(*REFERENCE, REVOCATION)
    MockAs(site, lambda parameters: refusal, "rs.ini")
    site.start_rs()
    said = r'4.00 Bad Request (invalid_request, "no\x1b[2J")'
    await_log(site.rs, f"cannot get the revocation list: the AS answered {said}")
    assert online_rs.post(site, b"reference") == "4.00"
    assert f"(AS: {said})" in site.rs.log


@pytest.mark.parametrize("old, new, cause", [
    ("state = rs.state\n", "", "workflow needs a state file"),
    ("\nsecret =", "\n; secret =", "secret"),
    ("recipient_id = 00", "recipient_id = 0001", "2 or 3 bytes"),
    ("workflow = true", "workflow = yes", "workflow")])
def test_bad_configuration_is_refused(site, old, new, cause):
    config = site.register("--workflow").folder / "rs.ini"
    config.write_text(config.read_text().replace(old, new))
    assert cause in site.run("rs", "--config", "rs.ini", exit_code=2).stderr
