"""The message layer: loss, duplicates, separate responses, amplification and junk."""
import random
from dataclasses import replace

import cbor2
import pytest

import coap
import oscore
from coap import ACK, CON, GET, NON, PUT, RST, Message, Peer
from deployment import AUDIENCE, wait_until
from relay import Unreliable

LONG_AS_URI = "coap://127.0.0.1:5690/" + "t" * 150


@pytest.mark.parametrize("seed", range(3))
def test_flow_survives_loss_repetition_and_reordering(site, seed):
    policies = Unreliable(seed), Unreliable(seed + 100)
    relay = site.deploy(scopes=["read", "write"]).relay(site.rs.uri, policies[0])
    site.relay_as(policies[1])
    site.configure("client.ini", "client", scope="read write")
    for value in map(str, range(5)):
        site.call("put", "/temperature", value, "--ack-timeout", "0.1", via=relay)
        assert site.read("--ack-timeout", "0.1", via=relay) == value.encode()
    assert policies[0].fates == {"drop", "delay", "pass", "repeat"}
    assert len(site.sql("SELECT * FROM tokens")) == 1
    assert site.rs.log.count(" verified PUT /temperature: ok") == 5


def test_duplicate_is_answered_again_but_not_carried_out(site):
    peer = Peer(site.deploy().rs.uri)
    _, context = site.post_minted(peer)
    first = context.protect(coap.request(PUT, "/temperature", b"first"))
    answer = peer.ask(first)
    assert context.ask(peer, coap.request(PUT, "/temperature", b"second")).status == "2.04"
    assert peer.ask(first) == answer
    replayed = Peer(site.rs.uri).ask(first)
    assert (replayed.status, replayed.is_protected) == ("4.01", False)
    assert context.ask(peer, coap.request(GET, "/temperature")).payload == b"second"


def test_non_confirmable_request_is_answered_once(site):
    peer = Peer(site.deploy().rs.uri)
    _, context = site.post_minted(peer)
    requests = [context.protect(coap.request(GET, "/temperature", type=NON)) for _ in range(2)]
    responses = [peer.ask(each) for each in requests]
    assert [each.type for each in responses] == [NON, NON]
    assert responses[0].id != responses[1].id
    assert context.verify(requests[0], responses[0]).payload == b"21.5"
    assert peer.responses_to(requests[0].encode()) == []


def rewriting_responses(rewrite):
    def policy(to_server, datagram):
        if to_server:
            return [datagram]
        return [each.encode() for each in rewrite(Message.decode(datagram))]
    return policy


def test_client_takes_and_acknowledges_separate_responses(site):
    def separate(response):
        return [coap.empty(ACK, response.id), replace(response, type=CON, id=response.id ^ 0x8000)]

    relay = site.deploy().relay(site.rs.uri, rewriting_responses(separate))
    assert site.read(via=relay) == b"21.5"
    expected = {each.id ^ 0x8000 for each in relay.responses}
    wait_until(lambda: {each.id for each in relay.requests if each.type == ACK} == expected)


def test_client_ignores_responses_to_other_requests(site):
    def with_decoys(response):
        refusal = replace(response, code=0xA0, options=[], payload=b"")
        return [replace(refusal, id=response.id ^ 1), replace(refusal, token=b"other"),
                coap.empty(RST, response.id ^ 1),
                replace(refusal, type=CON, id=7, token=b"other"), response]

    relay = site.deploy().relay(site.rs.uri, rewriting_responses(with_decoys))
    assert site.read(via=relay) == b"21.5"
    wait_until(lambda: coap.empty(RST, 7) in relay.requests)


def test_reset_ends_the_call(site):
    reset = rewriting_responses(lambda response: [coap.empty(RST, response.id)])
    relay = site.deploy().relay(site.rs.uri, reset)
    assert "Reset" in site.call("get", "/temperature", via=relay, exit_code=1).stderr


@pytest.mark.parametrize("only_protected", [False, True])
def test_client_never_takes_an_unprotected_success(site, only_protected):
    def forge(response):
        if only_protected and not response.is_protected:
            return [response]
        return [replace(response, code=0x45, options=[], payload=b"forged")]

    relay = site.deploy().relay(site.rs.uri, rewriting_responses(forge))
    process = site.spawn(*site.client_words(via=relay), "--timeout", "3")
    assert process.communicate()[0] == b""
    assert process.returncode in (1, 3)


@pytest.mark.parametrize("hints", [
    "9b" + "ff" * 8, "bb" + "7f" * 8, "5b" + "ff" * 8, "81" * 900, "d0" * 900, "bf01", "ff", "7f60"
], ids=lambda hints: hints[:4])
def test_trace_survives_malformed_cbor(site, hints):
    garble = rewriting_responses(lambda response: [replace(response, payload=bytes.fromhex(hints))])
    relay = site.deploy().relay(site.rs.uri, garble)
    assert "<malformed" in site.call("get", "/temperature", "-v", via=relay, exit_code=1).stderr


def test_discovery_lists_the_resources(site):
    response = Peer(site.deploy().rs.uri).ask(coap.request(GET, "/.well-known/core"))
    assert response.payload == b'</authz-info>;rt="ace.ai",</temperature>;osc,</secret/door>;osc'


@pytest.mark.parametrize("path", ["/.well-known/core", "/temperature"])
def test_unverified_address_gets_a_small_challenge_first(site, path):
    site.register().configure("rs.ini", "as", uri=LONG_AS_URI)
    site.append("rs.ini", f"[resource long]\npath = /{'x' * 200}\n")
    site.start_rs()
    peer, stranger = Peer(site.rs.uri), Peer(site.rs.uri)
    challenge = peer.ask(coap.request(GET, path))
    assert challenge.status == "4.01" and len(challenge.encode()) <= 136
    echo = challenge.option(coap.ECHO)
    repeated = coap.request(GET, path, options=[(coap.ECHO, echo)])
    assert len(peer.ask(repeated).encode()) > 136
    wrong = coap.request(GET, path, options=[(coap.ECHO, bytes(len(echo)))])
    same_id = coap.request(GET, path, id=repeated.id)
    for refused in stranger.ask(repeated), peer.ask(wrong), peer.ask(same_id):
        assert refused.option(coap.ECHO) and len(refused.encode()) <= 136


def test_client_answers_a_challenge(site):
    site.register().configure("rs.ini", "as", uri=LONG_AS_URI)
    site.start_rs()
    relay = site.relay(site.rs.uri)
    assert site.read(via=relay) == b"21.5"
    assert relay.exchanges()[1].option(coap.ECHO) == relay.responses[0].option(coap.ECHO) != b""


def test_client_stops_answering_endless_challenges(site):
    challenge = rewriting_responses(lambda response: [
        replace(response, code=0x81, options=[(coap.ECHO, response.token)], payload=b"")])
    relay = site.deploy().relay(site.rs.uri, challenge)
    site.read(via=relay, exit_code=1)
    # Hints and a post, for each of two tokens; each is repeated for two challenges.
    assert len(relay.exchanges()) <= 2 * 2 * 3


def junk(seed, samples, count):
    rng = random.Random(seed)
    yield from (b"", b"\x40", b"\x40\x02\x00\x01\xff" + bytes(60000))
    for _ in range(count):
        data = bytearray(rng.choice(samples))
        at = rng.randrange(len(data))
        data[at:at + rng.choice([1, 1, 3, 999])] = rng.randbytes(rng.choice([0, 1, 1, 2, 40]))
        yield bytes(data)


def test_junk_changes_nobodys_rights(site):
    to_rs, to_as = site.deploy().relay(site.rs.uri), site.relay_as()
    assert site.read(via=to_rs) == b"21.5"
    for server, relay in (site.rs, to_rs), (site.auth, to_as):
        peer = Peer(server.uri)
        for datagram in junk(1, [each.encode() for each in relay.exchanges()], 2000):
            for response in peer.responses_to(datagram):
                assert len(response) <= 136 and not Message.decode(response).is_protected
    assert site.read(via=to_rs) == b"21.5"
    assert len(to_rs.exchanges()) == 1
    assert len(site.sql("SELECT * FROM tokens")) == 1
    assert "4.05" in site.call("put", "/temperature", "9", via=to_rs, exit_code=1).stderr


def test_as_gives_a_stranger_nothing(site):
    peer = Peer(site.register().auth.uri)
    asking = oscore.token_request({oscore.AUDIENCE: AUDIENCE, oscore.CLIENT_ID: "phone"})
    bare = peer.ask(asking)
    assert (bare.status, cbor2.loads(bare.payload)) == ("4.01", {oscore.ERROR: 2})
    secret, salt, sender_id, recipient_id = site.keying()
    unknown = oscore.Context(secret, salt, b"nobody", recipient_id)
    forger = oscore.Context(bytes(16), salt, sender_id, recipient_id)
    assert peer.ask(unknown.protect(asking)).status == "4.01"
    assert peer.ask(forger.protect(asking)).status == "4.00"
    assert site.sql("SELECT * FROM tokens") == []
    assert site.ask_token(site.as_context(), {})[0] == "2.01"
