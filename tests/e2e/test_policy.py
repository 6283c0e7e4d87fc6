"""What registrations and configuration keys mean on the wire."""
import time

import cbor2
import pytest

import coap
import oscore
from coap import GET, Peer
from deployment import AUDIENCE, read_temperature, wait_until

INVALID_REQUEST, INVALID_CLIENT, UNAUTHORIZED_CLIENT, INVALID_SCOPE = 1, 2, 4, 6


def test_as_records_the_token_that_it_sends(site):
    site.register("--lifetime", "77")
    asked = {oscore.AUDIENCE: AUDIENCE, oscore.SCOPE: "write read"}
    before = int(time.time())
    status, grant = site.ask_token(site.as_context(), asked)
    assert (status, grant[oscore.SCOPE], grant[oscore.EXPIRES_IN]) == ("2.01", "read", 77)
    [(*record, expires)] = site.sql("SELECT token, material_id, scope, expires FROM tokens")
    assert record == [grant[oscore.ACCESS_TOKEN], grant[oscore.CNF][oscore.OSC][oscore.OSC_ID],
                      "read"]
    assert before + 77 <= expires <= time.time() + 77


def test_registration_options_shape_the_token(site):
    site.register("--no-salt", "--token-form", "rfc9770", "--token-alg", "AES-CCM-16-128-256",
                  "--oscore-alg", "AES-CCM-16-128-256")
    _, grant = site.ask_token(site.as_context(), {})
    material = grant[oscore.CNF][oscore.OSC]
    assert oscore.OSC_SALT not in material and material[oscore.OSC_ALG] == 31
    token = cbor2.loads(grant[oscore.ACCESS_TOKEN])
    protected, unprotected, _ = token.value.value
    assert (token.tag, token.value.tag, cbor2.loads(protected)[1], unprotected) == (61, 16, 31, {})


def test_as_refuses_by_the_registrations(site):
    phone, sensor = site.register().as_context(), site.as_context("rs.ini")
    for context, asked, error in [(phone, {oscore.AUDIENCE: "nothing"}, INVALID_REQUEST),
                                  (phone, {oscore.AUDIENCE: "phone"}, INVALID_REQUEST),
                                  (phone, {oscore.AUDIENCE: "' OR 1 --"}, INVALID_REQUEST),
                                  (phone, {oscore.CLIENT_ID: "tablet"}, INVALID_CLIENT),
                                  (phone, {oscore.SCOPE: "write"}, INVALID_SCOPE),
                                  (sensor, {oscore.AUDIENCE: AUDIENCE}, UNAUTHORIZED_CLIENT)]:
        assert site.ask_token(context, asked)[1][oscore.ERROR] == error, asked
    assert site.sql("SELECT * FROM tokens") == []


def test_audience_may_be_left_out_only_if_there_is_one(site):
    context = site.register(scopes=["read", "write"]).as_context()
    site.admin("add-rs", "lamp", "--scope", "on", "--out", "lamp.ini")
    assert site.ask_token(context, {})[0] == "2.01"
    site.admin("grant", "phone", "lamp", "on")
    assert site.ask_token(context, {})[1][oscore.ERROR] == INVALID_REQUEST


@pytest.mark.parametrize("section, setting, changes, header, before, after", [
    ("rs", {"allow_no_expiry": "true"}, {oscore.EXP: None}, None, "4.01", "2.01"),
    ("as", {"shared_key": "true"}, {oscore.AUD: None}, None, "2.01", "4.03"),
    ("as", {"issuer": "other"}, {oscore.ISS: "other"}, None, "4.01", "2.01"),
    ("as", {"token_kid": "0102"}, None, {4: b"\x09"}, "2.01", "4.01"),
    ("rs", {"scopes": "extra"}, {oscore.SCOPE: "extra"}, None, "4.00", "2.01"),
], ids=["allow_no_expiry", "shared_key", "issuer", "token_kid", "scopes"])
def test_key_changes_the_verdict(site, section, setting, changes, header, before, after):
    assert site.deploy().post_minted(Peer(site.rs.uri), changes, header)[0].status == before
    site.configure("rs.ini", section, **setting)
    site.restart_rs()
    assert site.post_minted(Peer(site.rs.uri), changes, header)[0].status == after


def test_absent_salt_can_be_omitted_on_both_sides(site):
    site.register("--no-salt").configure("rs.ini", "rs", absent_salt="omit")
    site.start_rs()
    peer = Peer(site.rs.uri)
    _, context = site.post_minted(peer, salt_of=lambda *parts: oscore.master_salt(*parts)[1:])
    assert context.ask(peer, read_temperature()).payload == b"21.5"
    site.read(exit_code=1)
    site.configure("client.ini", "client", absent_salt="omit")
    assert site.read() == b"21.5"


def test_max_clients_pushes_out_the_least_recently_used(site):
    site.register().configure("rs.ini", "rs", max_clients=2)
    site.start_rs()
    peer, contexts = Peer(site.rs.uri), []
    for _ in range(3):
        contexts.append(site.post_minted(peer)[1])
        assert contexts[-1].ask(peer, read_temperature()).status == "2.05"
    answers = [peer.ask(each.protect(read_temperature())) for each in contexts]
    assert [each.is_protected for each in answers] == [False, True, True]


def test_expired_token_gets_an_unprotected_refusal(site):
    peer = Peer(site.deploy().rs.uri)
    expires = int(time.time()) + 4
    _, context = site.post_minted(peer, {oscore.EXP: expires})
    assert context.ask(peer, read_temperature()).status == "2.05"
    wait_until(lambda: time.time() >= expires)
    refusal = peer.ask(context.protect(read_temperature()))
    assert (refusal.status, refusal.is_protected) == ("4.01", False)


def test_resource_keeps_its_content_format(site):
    peer = Peer(site.deploy(scopes=["write"]).rs.uri)
    _, context = site.post_minted(peer)
    assert context.ask(peer, read_temperature()).option(coap.CONTENT_FORMAT) == b""
    site.call("put", "/temperature", "{}", "--format", "50")
    assert context.ask(peer, read_temperature()).option(coap.CONTENT_FORMAT) == bytes([50])
    as_text = coap.request(GET, "/temperature", options=[(coap.ACCEPT, b"")])
    assert context.ask(peer, as_text).status == "4.06"


def test_changed_client_configuration_uses_no_old_token(site):
    assert site.deploy(scopes=["read", "write"]).read() == b"21.5"
    site.configure("client.ini", "client", scope="write")
    assert "4.05" in site.call("get", "/temperature", exit_code=1).stderr
    site.configure("client.ini", "client", audience="another")
    assert "invalid_request" in site.call("get", "/temperature", exit_code=1).stderr
