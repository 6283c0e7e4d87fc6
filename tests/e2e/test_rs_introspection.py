"""`acecore rs` asks its AS about reference tokens (RFC 9200 section 5.9)."""
import random
import re

import cbor2
import pytest

import coap
import oscore
from as_queries import token_hash
from coap import ACK, CON, NON, Message, Peer
from deployment import AUDIENCE, is_served, read_temperature, wait_until
from online_rs import (REFERENCE, Gate, PatientPeer, await_log, deploy, join, lost, post,
                       token_post)
from relay import faithful

BLOCK1 = 27


def numbers_sent(site):
    """The RS's sequence numbers, once for each different ciphertext."""
    distinct = {each.payload: each for each in site.uplink.requests if each.is_protected}
    return [oscore.kid_and_sequence(each)[1] for each in distinct.values()]


def test_others_are_served_while_a_post_and_its_duplicate_wait(site):
    gate = Gate()
    token, _ = deploy(site, *REFERENCE, policy=gate).fetch_token(site.phone)
    peer, request = PatientPeer(site.rs.uri), token_post(token)
    assert [peer.responses_to(request.encode()) for _ in range(2)] == (
        [[coap.empty(ACK, request.id).encode()]] * 2)
    assert is_served(site.post_minted(Peer(site.rs.uri))[1], Peer(site.rs.uri))
    gate.is_open = True
    response = peer.receive()
    assert (response.status, response.type, response.token) == ("2.01", CON, request.token)
    assert peer.receive() == response, "it is repeated until it is acknowledged"
    assert len(numbers_sent(site)) == 1


def test_a_nonconfirmable_post_gets_one_such_response(site):
    token, _ = deploy(site, *REFERENCE).fetch_token(site.phone)
    peer, request = Peer(site.rs.uri), token_post(token, type=NON)
    response = peer.ask(request)
    assert (response.status, response.type) == ("2.01", NON)
    assert peer.responses_to(request.encode()) == []
    assert len(numbers_sent(site)) == 1


def test_the_response_acknowledges_the_last_block(site):
    token, _ = deploy(site, *REFERENCE).fetch_token(site.phone)
    peer, payload = PatientPeer(site.rs.uri), token_post(token).payload
    for start in range(0, len(payload), 16):
        block = bytes([start + 8 * (start + 16 < len(payload))])
        response = peer.ask(coap.request(coap.POST, "/authz-info", payload[start:start + 16],
                                         [coap.ACE_CBOR, (BLOCK1, block)]))
    assert (response.status, response.option(BLOCK1)) == ("2.01", block)


def test_our_client_gets_and_updates_its_rights_in_small_blocks(site):
    deploy(site, *REFERENCE, scopes=["read", "write"], block_size=16)
    site.auth.stop()
    site.start_as("--block-size", 16)
    assert site.read("--block-size", 16) == b"21.5"
    site.call("put", "/temperature", "22", "--block-size", 16)
    assert site.read() == b"22"
    assert re.findall(r"(\w+) POST /authz-info: ok", site.rs.log) == ["unverified", "verified"]


def test_our_client_survives_the_loss_of_the_separate_response(site):
    dropped = []

    def lose_one(to_server, datagram):
        if to_server or Message.decode(datagram).type != CON or dropped:
            return [datagram]
        dropped.append(datagram)
        return []

    relay = deploy(site, *REFERENCE).relay(site.rs.uri, lose_one)
    assert site.read(via=relay) == b"21.5"
    assert coap.empty(ACK, Message.decode(dropped[0]).id) in relay.requests


def test_unknown_and_foreign_references_are_refused(site):
    deploy(site, *REFERENCE)
    site.admin("add-rs", "lamp", "--scope", "read", "--out", "lamp.ini", *REFERENCE)
    site.admin("grant", "phone", "lamp", "read")
    foreign, _ = site.fetch_token(site.phone, {oscore.AUDIENCE: "lamp"})
    assert [post(site, token) for token in (b"\x41x", foreign)] == ["4.01", "4.00"]
    assert "inactive" in site.rs.log and "4.03" in site.rs.log


def test_a_recheck_ends_only_the_revoked_token(site):
    deploy(site, *REFERENCE, introspect=1)
    (token, material, context), (_, _, other) = join(site), join(site)
    wait_until(lambda: len(numbers_sent(site)) >= 4)
    peer = Peer(site.rs.uri)
    assert is_served(context, peer)
    site.admin("revoke", "--token", token_hash(token).hex())
    await_log(site.rs, "a recheck ends a token: inactive")
    assert not is_served(context, peer) and is_served(other, peer)
    assert post(site, token) == "4.01"
    assert material[oscore.OSC_MS].hex() not in site.rs.log


def test_an_update_is_rechecked_in_place_of_the_first_token(site):
    deploy(site, *REFERENCE, scopes=["read", "write"], introspect=1)
    _, material, context = join(site)
    update, peer = site.fetch_update(site.phone, material, "write"), PatientPeer(site.rs.uri)
    assert context.ask(peer, oscore.update_request(update)).status == "2.01"
    assert context.ask(peer, read_temperature()).status == "4.05"
    site.admin("revoke", "--token", token_hash(update).hex())
    wait_until(lambda: not is_served(context, peer))


def test_without_the_as_tokens_end_and_posts_are_bounded_and_refused(site):
    deploy(site, *REFERENCE, introspect=1)
    held = [join(site) for _ in range(10)]
    site.uplink.policy = lost
    waiting = []

    def is_full():
        peer = PatientPeer(site.rs.uri)
        first = Peer.ask(peer, token_post(held[0][0]))
        if first.code == 0:
            waiting.append(peer)
        else:
            assert (first.status, first.option(coap.MAX_AGE)) == ("4.29", b"\1")
        return "too many wait" in site.rs.log

    wait_until(is_full)
    assert len(waiting) >= 32
    assert {peer.conclude(peer.receive()).status for peer in waiting} == {"4.00"}
    await_log(site.rs, "a recheck ends a token: unreachable", len(held))
    assert not any(is_served(context, Peer(site.rs.uri)) for _, _, context in held)
    site.uplink.policy = faithful
    assert post(site, held[0][0]) == "2.01"


def test_the_rate_is_limited(site):
    deploy(site, *REFERENCE, policy=lost)
    peer = Peer(site.rs.uri)
    for _ in range(60):
        peer.socket.send(token_post(b"\x41x").encode())
    assert "4.29" in [peer.receive().status for _ in range(60)]
    assert re.search(r"(?m)too_many$", site.rs.log)


def test_only_a_verified_answer_counts(site):
    def unprotect(to_server, datagram):
        if to_server:
            return [datagram]
        site.uplink.policy = faithful
        answer = Message.decode(datagram)
        answer.code, answer.options, answer.payload = 0x41, [], cbor2.dumps({10: True})
        return [answer.encode()]

    deploy(site, *REFERENCE, policy=unprotect)
    assert post(site, b"\x41x") == "4.01"
    assert len(numbers_sent(site)) == 2, "it asks again under a new number"


def test_no_nonce_is_used_twice_across_kills(site):
    token, _ = deploy(site, *REFERENCE).fetch_token(site.phone)
    draws = random.Random(6)
    for _ in range(5):
        for _ in range(draws.randrange(3)):
            assert post(site, token) == "2.01"
        assert Peer(site.rs.uri).ask(token_post(b"\x41x")).code == 0
        site.restart_rs()
    assert post(site, token) == "2.01"
    assert len(numbers_sent(site)) == len(set(numbers_sent(site))) > 1


def test_nothing_is_asked_until_the_number_is_stored(site):
    token, _ = deploy(site, *REFERENCE).fetch_token(site.phone)
    obstacle = site.folder / "rs.state.new"
    obstacle.mkdir()
    assert post(site, token) == "4.00"
    assert site.uplink.requests == [] and "cannot ask the AS" in site.rs.log
    obstacle.rmdir()
    assert post(site, token) == "2.01"


def test_an_introspected_exi_token_is_not_accepted_again_after_a_restart(site):
    token, _, _ = join(deploy(site, *REFERENCE, "--clock", "none"))
    site.restart_rs()
    assert post(site, token) == "4.01"
    join(site)


def test_our_client_brings_a_cnonce_by_reference(site):
    assert deploy(site, *REFERENCE, "--cnonce", 60).read() == b"21.5"
    site.admin("add-client", "tablet", "--out", "tablet.ini")
    site.admin("grant", "tablet", AUDIENCE, "read")
    assert post(site, site.fetch_token(site.as_context("tablet.ini"))[0]) == "4.01"
    assert "stale_cnonce" in site.rs.log


@pytest.mark.parametrize("pattern, replacement, cause", [
    (r"state =.*", "", "needs a state file"),
    (r"(secret|salt|sender_id|recipient_id) =.*", "", "secret"),
    (r"introspect =.*", "introspect = 0", "introspect"),
    (r"token_alg =.*\ntoken_key =.*", "token_alg = HMAC 256/64\ntoken_key = " + "00" * 32,
     "encrypts")])
def test_an_unusable_configuration_is_named(site, pattern, replacement, cause):
    path = site.register(*REFERENCE).folder / "rs.ini"
    path.write_text(re.sub("(?m)^" + pattern, replacement, path.read_text()))
    error = site.run("rs", "--config", "rs.ini", exit_code=2).stderr
    assert "rs.ini:" in error and cause in error
