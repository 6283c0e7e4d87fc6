"""kill -9 for the RS and the AS, at seeded random moments."""
import random
import threading
import time

import cbor2
import pytest

import coap
import oscore
from coap import Message, Peer
from test_exi import NO_CLOCK, number_in, post


def burst_then_kill(server, requests, rng):
    """The responses that left a server which was killed somewhere in a burst of requests."""
    peer = Peer(server.uri)
    for request in requests:
        request.token = request.id.to_bytes(2, "big")
        peer.socket.send(request.encode())
    responses = [peer.receive() for _ in range(rng.randrange(len(requests)))]
    time.sleep(rng.random() / 500)
    server.kill()
    peer.socket.setblocking(False)
    try:
        while True:
            responses.append(Message.decode(peer.socket.recv(65536)))
    except BlockingIOError:
        return {each.token: each for each in responses}


def post_request(token):
    parameters = {oscore.ACCESS_TOKEN: token, oscore.NONCE1: bytes(8),
                  oscore.CLIENT_RECIPIENT_ID: b"c1"}
    return coap.request(coap.POST, "/authz-info", cbor2.dumps(parameters), [coap.ACE_CBOR])


@pytest.mark.parametrize("seed", range(2))
def test_killed_rs_gives_no_token_a_second_life(site, seed):
    rng, accepted = random.Random(seed), []
    context = site.deploy_with(*NO_CLOCK, token_rate=0).as_context()
    for _ in range(8):
        tokens = [site.fetch_token(context) for _ in range(6)]
        rng.shuffle(tokens)
        requests = [post_request(token) for token, _ in tokens]
        responses = burst_then_kill(site.rs, requests, rng)
        assert {each.status for each in responses.values()} <= {"2.01"}
        accepted += [token for token, sent in zip(tokens, requests) if sent.token in responses]
        site.restart_rs()
        assert {post(site, token) for token in accepted} <= {"4.01"}
    assert len(accepted) >= 8
    assert post(site, site.fetch_token(context)) == "2.01"


@pytest.mark.parametrize("seed", range(2))
def test_killed_as_issues_no_sequence_number_twice(site, seed):
    rng, numbers = random.Random(seed), []
    context = site.register(*NO_CLOCK).as_context()
    for _ in range(8):
        requests = [context.protect(oscore.token_request({})) for _ in range(8)]
        responses = burst_then_kill(site.auth, requests, rng)
        site.start_as()
        grants = [context.verify(each, responses[each.token]).payload
                  for each in requests if each.token in responses]
        numbers += [number_in(site, cbor2.loads(each)[oscore.ACCESS_TOKEN]) for each in grants]
    assert len(numbers) >= 8 and numbers == sorted(set(numbers))


class Killer:
    """A relay's policy. It asks for a server's death at one datagram, which may then be lost."""

    def __init__(self):
        self.remaining, self.delivers, self.due = -1, True, threading.Event()

    def arm(self, rng):
        self.due.clear()
        self.delivers, self.remaining = rng.random() < 0.5, rng.randrange(1, 9)

    def __call__(self, to_server, datagram):
        self.remaining -= 1
        if self.remaining != 0:
            return [datagram]
        self.due.set()
        return [datagram] if self.delivers else []


@pytest.mark.parametrize("updating", [False, True], ids=["first token", "update"])
def test_client_recovers_from_either_server_killed_at_any_point(site, updating):
    rng, killer = random.Random(3 + updating), Killer()
    site.deploy(*NO_CLOCK, "--cnonce", "600", scopes=["read", "write"]).relay_as(killer)
    for turn in range(8):
        # A new address gives the client a new session, with no scope.
        to_rs, value = site.relay(site.rs.uri, killer), f"value {turn}"
        if updating:
            site.read(via=to_rs)
        killer.arm(rng)
        client = site.spawn(*site.client_words("put", via=to_rs), value, "--ack-timeout", "0.2")
        assert killer.due.wait(coap.PATIENCE)
        if rng.random() < 0.5:
            site.restart_rs()
        else:
            site.auth.kill()
            site.start_as()
        # The call that was hit may run out of tries, but it must end, and the next must work.
        assert client.wait(2 * coap.PATIENCE) in (0, 1, 3)
        site.call("put", "/temperature", value, via=to_rs)
        assert site.read(via=to_rs) == value.encode()
