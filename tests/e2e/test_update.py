"""Updates of access rights (RFC 9203 sections 3.1 to 4.2), and early renewal."""
import time
from dataclasses import replace

import pytest

import coap
import oscore
from coap import Message, Peer
from deployment import AUDIENCE, read_temperature, wait_until

INVALID_REQUEST = 1
UNAUTHORIZED = 4 << 5 | 1
BOTH = ["read", "write"]


def tokens_and_keys(site):
    return site.sql("SELECT count(*), count(DISTINCT material_id) FROM tokens")[0]


@pytest.mark.parametrize("options", [[], ["--clock", "none"], ["--cnonce", "60"]], ids=str)
def test_client_widens_its_rights_under_the_same_context(site, options):
    assert site.deploy(*options, scopes=BOTH).read() == b"21.5"
    trace = site.call("put", "/temperature", "22", "-v").stderr
    assert "/ req_cnf / 4" in trace and "under the same keys" in trace and "nonce1" not in trace
    assert site.read() == b"22"
    assert tokens_and_keys(site) == (2, 1)
    assert site.rs.log.count(" verified POST /authz-info: ok") == 1
    assert "as an update" in site.auth.log


def test_client_recovers_when_the_rs_forgets_an_update(site):
    assert site.deploy(scopes=BOTH).read() == b"21.5"
    site.call("put", "/temperature", "22")
    site.restart_rs()
    site.call("put", "/temperature", "23")
    assert site.read() == b"23"


def test_killed_as_still_knows_whose_key_it_is(site):
    assert site.deploy("--clock", "none", scopes=BOTH).read() == b"21.5"
    site.auth.kill()
    site.start_as()
    site.call("put", "/temperature", "22")
    assert tokens_and_keys(site) == (2, 1)


def test_client_renews_early_and_goes_on_if_the_as_is_silent(site):
    site.deploy("--lifetime", "10").admin("add-client", "tablet", "--out", "tablet.ini")
    site.admin("grant", "tablet", AUDIENCE, "read")
    to_as = site.relay_as()
    assert site.read() == site.read(config="tablet.ini") == b"21.5"
    renewal = int(time.time()) + 5
    to_as.exchanges()
    to_as.policy = lambda to_server, datagram: []
    wait_until(lambda: time.time() >= renewal)
    assert site.read("--ack-timeout", "0.2") == site.read(config="tablet.ini") == b"21.5"
    assert len(to_as.exchanges()) == 1
    assert tokens_and_keys(site) == (3, 2)


def test_client_gives_up_on_an_rs_that_always_forgets(site):
    def forgetting(to_server, datagram):
        answer = Message.decode(datagram)
        if to_server or not answer.is_protected:
            return [datagram]
        return [replace(answer, code=UNAUTHORIZED, options=[], payload=b"").encode()]

    relay = site.deploy().relay(site.rs.uri, forgetting)
    assert "4.01" in site.call("get", "/temperature", via=relay, exit_code=1).stderr
    assert [each.is_protected for each in relay.exchanges()].count(True) == 2
    assert tokens_and_keys(site) == (1, 1)


def test_as_updates_only_a_live_key_of_this_client_and_audience(site):
    phone = site.register().as_context()
    site.admin("add-client", "tablet", "--out", "tablet.ini")
    site.admin("add-rs", "lamp", "--scope", "on", "--out", "lamp.ini")
    site.admin("grant", "tablet", AUDIENCE, "read")
    site.admin("grant", "phone", "lamp", "on")
    key_id = site.fetch_token(phone, {oscore.AUDIENCE: AUDIENCE})[1][oscore.OSC_ID]

    def error(context, audience, kid):
        asked = {oscore.AUDIENCE: audience, oscore.REQ_CNF: {oscore.CNF_KID: kid}}
        return site.ask_token(context, asked)[1].get(oscore.ERROR)

    assert error(site.as_context("tablet.ini"), AUDIENCE, key_id) == INVALID_REQUEST
    assert error(phone, "lamp", key_id) == INVALID_REQUEST
    assert error(phone, AUDIENCE, key_id[1:]) == INVALID_REQUEST
    assert error(phone, AUDIENCE, key_id) is None
    site.sql(f"UPDATE tokens SET expires = {int(time.time())}")
    assert error(phone, AUDIENCE, key_id) == INVALID_REQUEST


def test_older_update_does_not_replace_a_newer(site):
    phone, peer = site.deploy(scopes=BOTH).as_context(), Peer(site.rs.uri)
    token, material = site.fetch_token(phone)
    _, context = oscore.post_token(peer, token, material)
    older, newer = (site.fetch_update(phone, material, scope) for scope in BOTH)
    assert context.ask(peer, oscore.update_request(newer)).status == "2.01"
    assert context.ask(peer, oscore.update_request(older)).status == "4.01"
    assert context.ask(peer, read_temperature()).status == "4.05"
    assert context.ask(peer, coap.request(coap.PUT, "/temperature", b"22")).status == "2.04"
