"""Block-wise transfer (RFC 7959), outside and inside OSCORE."""
import random
import re
import select
from dataclasses import replace
from pathlib import Path

import cbor2
import pytest

import coap
import oscore
from coap import GET, POST, PUT, Message, Peer
from deployment import AUDIENCE, wait_until
from relay import Unreliable

ETAG, BLOCK2, BLOCK1, SIZE2, REQUEST_TAG = 4, 23, 27, 28, 292
LARGEST_VALUE, LARGEST_MESSAGE = 65536, 1808


def block(option, number, more=False, size=16):
    value = number << 4 | more << 3 | size.bit_length() - 5
    return option, value.to_bytes(3, "big").lstrip(b"\0")


def number_in(message, option):
    return int.from_bytes(message.option(option), "big")


def cut(message, size=16):
    """The Block1 requests that carry a message."""
    parts = [message.payload[at:at + size] for at in range(0, len(message.payload), size)]
    return [Message(message.code,
                    message.options + [block(BLOCK1, number, number < len(parts) - 1, size)], part)
            for number, part in enumerate(parts)]


def noise(size, seed=0):
    return random.Random(seed).randbytes(size)


def deploy(site, **settings):
    site.deploy_with(scopes=["read", "write"], **settings)
    site.configure("client.ini", "client", scope="read write")
    return site


def write(site, value, *words, **options):
    (site.folder / "value").write_bytes(value)
    return site.call("put", "/temperature", "--file", "value", *words, **options)


def connect(site, changes=None):
    """A function that asks the RS under a new context."""
    peer = Peer(site.rs.uri)
    _, context = site.post_minted(peer, changes)
    return lambda request: context.ask(peer, request)


def put(value, options=()):
    return coap.request(PUT, "/temperature", value, options)


def get(*options):
    return coap.request(GET, "/temperature", options=options)


def before_requests(action, counts):
    """A relay policy that calls `action` before the new requests with these counts."""
    seen = set()

    def policy(to_server, datagram):
        if to_server and datagram not in seen and Message.decode(datagram).code != 0:
            seen.add(datagram)
            if len(seen) in counts:
                action()
        return [datagram]
    return policy


class Cutter(Peer):
    """Sends each request in blocks, and each block twice."""

    def ask(self, message):
        *early, last = cut(message)
        for part in early + early[:1]:
            receipt = super().ask(replace(part, id=next(coap.message_ids)))
            assert (receipt.status, receipt.option(BLOCK1)) == ("2.31", part.option(BLOCK1))
        response = super().ask(last)
        assert response.option(BLOCK1) == last.option(BLOCK1)
        assert super().ask(last) == response
        return response


def test_token_and_protected_requests_arrive_in_outer_blocks(site):
    peer = Cutter(deploy(site).rs.uri)
    _, context = site.post_minted(peer)
    assert context.ask(peer, put(noise(100))).status == "2.04"
    assert site.read() == noise(100)
    assert site.rs.log.count(" PUT /temperature: ok") == 1


def test_refused_token_is_refused_again_for_a_repeated_last_block(site):
    refusal, _ = site.post_minted(Cutter(deploy(site).rs.uri), {oscore.AUD: "other"})
    assert refusal.status == "4.03"


def test_as_takes_and_gives_outer_blocks(site):
    context, peer = site.register().as_context(), Peer(site.auth.uri)
    request = context.protect(oscore.token_request({oscore.AUDIENCE: AUDIENCE}))
    *early, last = cut(request)
    assert {peer.ask(part).status for part in early} == {"2.31"}
    parts = [peer.ask(replace(last, options=last.options + [block(BLOCK2, 0)]))]
    while number_in(parts[-1], BLOCK2) & 8:
        parts.append(peer.ask(Message(POST, request.options + [block(BLOCK2, len(parts))])))
    whole = replace(parts[0], payload=b"".join(part.payload for part in parts))
    assert len(parts) > 4 and number_in(parts[0], SIZE2) == len(whole.payload)
    assert oscore.ACCESS_TOKEN in cbor2.loads(context.verify(request, whole).payload)
    stranger = Peer(site.auth.uri).ask(Message(POST, request.options + [block(BLOCK2, 1)]))
    assert stranger.status == "4.08"


@pytest.mark.parametrize("inner", [False, True])
def test_bad_blocks_are_refused(site, inner):
    ask = connect(deploy(site))
    method, path, limit = PUT, "/temperature", LARGEST_VALUE
    if not inner:
        ask, method, path, limit = Peer(site.rs.uri).ask, POST, "/authz-info", LARGEST_MESSAGE

    def send(size, *options):
        return ask(coap.request(method, path, bytes(size), options))

    assert send(16, block(BLOCK1, 0, True)).status == "2.31"
    assert send(16, block(BLOCK1, 2, True)).status == "4.08"
    assert send(1, block(BLOCK1, 1), (REQUEST_TAG, b"other")).status == "4.08"
    assert send(15, block(BLOCK1, 1, True)).status == "4.00"
    assert send(16, (BLOCK1, b"\x0f")).status == "4.00"
    assert send(16, (BLOCK1, bytes(4))).status == "4.02"
    for too_far in (send(1, block(BLOCK1, limit // 16)), send(1, block(BLOCK1, 0xfffff, size=1024)),
                    send(16, block(BLOCK1, 0, True), (coap.SIZE1, b"\x01\x00\x01"))):
        assert (too_far.status, number_in(too_far, coap.SIZE1)) == ("4.13", limit)
    assert site.read() == b"21.5"


def test_each_long_block_needs_a_verified_address(site):
    site.register().append("rs.ini", "".join(
        f"[resource r{number}]\npath = /{number:0100}\n" for number in range(30)))
    site.start_rs()
    peer = Peer(site.rs.uri)

    def discover(*options):
        return peer.ask(coap.request(GET, "/.well-known/core", options=options))

    challenge = discover(block(BLOCK2, 1, size=1024))
    assert challenge.status == "4.01" and len(challenge.encode()) <= 136
    echo = coap.ECHO, challenge.option(coap.ECHO)
    parts = [discover(echo)] + [discover(block(BLOCK2, at, size=1024), echo) for at in (1, 2, 3)]
    links = b"".join(part.payload for part in parts)
    assert len(links) == number_in(parts[0], SIZE2) and links.count(b";osc") == 32
    small = discover(block(BLOCK2, 3, size=64))
    assert (small.payload, small.option(ETAG)) == (links[192:256], parts[0].option(ETAG))


def test_later_blocks_of_a_protected_response_need_a_verified_address(site):
    write(deploy(site), noise(1000))
    peer = Peer(site.rs.uri)
    request = site.post_minted(peer)[1].protect(get())
    first = peer.ask(replace(request, options=request.options + [block(BLOCK2, 0, size=256)]))
    later = peer.ask(Message(POST, request.options + [block(BLOCK2, 1, size=256)]))
    assert len(first.payload) == 256
    assert later.option(coap.ECHO) and len(later.encode()) <= 136


def test_flood_of_unfinished_transfers_costs_nothing(site):
    def resident_kib():
        status = Path(f"/proc/{site.rs.process.pid}/status").read_text()
        return int(re.search(r"VmRSS:\s*(\d+)", status)[1])

    def flood(count):
        for _ in range(count // 20):
            peer = Peer(site.rs.uri)
            for tag in range(20):
                options = [block(BLOCK1, 0, True, 1024), (REQUEST_TAG, bytes([tag]))]
                request = coap.request(POST, "/authz-info", bytes(1024), options)
                assert peer.ask(request).status == "2.31"

    ask = connect(deploy(site))
    first, last = cut(put(noise(32)))
    assert ask(first).status == "2.31"
    flood(5000)
    before = resident_kib()
    flood(5000)
    assert resident_kib() - before < 2500  # half of what the payloads take
    assert ask(last).status == "2.04"
    assert site.read("--block-size", "16") == noise(32)


def test_value_changes_only_with_the_last_block_of_its_context(site):
    ours, theirs = connect(deploy(site)), connect(site)
    *early, last = cut(put(noise(40)))
    assert [ours(part).status for part in early] == ["2.31", "2.31"]
    assert theirs(last).status == "4.08"
    assert theirs(cut(put(noise(40, seed=1)))[0]).status == "2.31"
    assert ours(put(b"", [block(BLOCK2, 1)])).status == "4.00"
    assert site.read() == b"21.5"
    assert ours(last).status == "2.04"
    assert site.read() == noise(40)


def test_every_block_needs_the_right(site):
    write(deploy(site), noise(100))
    reader, writer = connect(site, {oscore.SCOPE: "read"}), connect(site, {oscore.SCOPE: "write"})
    assert {reader(part).status for part in cut(put(noise(40)))} == {"4.05"}
    assert reader(get(block(BLOCK2, 1))).payload == noise(100)[16:32]
    assert writer(get(block(BLOCK2, 1))).status == "4.05"
    assert Peer(site.rs.uri).ask(get(block(BLOCK2, 0, size=64))).status == "4.01"


def test_etag_follows_the_value(site):
    ask = connect(deploy(site, block_size=64))
    write(site, noise(100))
    first, second = ask(get(block(BLOCK2, 0, size=1024))), ask(get(block(BLOCK2, 1, size=64)))
    assert first.payload + second.payload == noise(100) and number_in(first, SIZE2) == 100
    assert first.option(ETAG) == second.option(ETAG) is not None
    assert ask(get(block(BLOCK2, 2, size=64))).status == "4.00"
    site.restart_rs()
    write(site, noise(100, seed=1))
    assert connect(site)(get()).option(ETAG) not in (first.option(ETAG), None)


@pytest.mark.parametrize("size", [1024, 1025, 2048, LARGEST_VALUE])
def test_client_writes_and_reads_a_large_value(site, size):
    relay = deploy(site).relay(site.rs.uri)
    site.read(via=relay)
    relay.exchanges()
    write(site, noise(size), via=relay)
    assert site.read(via=relay) == noise(size)
    assert len(relay.exchanges()) == 2 * -(-size // 1024)
    assert max(len(each.encode()) for each in relay.responses) <= 1152  # RFC 7252 section 4.6


def test_client_refuses_a_larger_payload(site):
    assert "larger" in write(deploy(site), noise(LARGEST_VALUE + 1), exit_code=2).stderr


def test_client_keeps_to_the_servers_size(site):
    relay = deploy(site, block_size=32).relay(site.rs.uri)
    write(site, noise(1500), via=relay)
    sizes = [len(each.payload) for each in relay.exchanges() if each.is_protected]
    assert sizes[0] > 1024 and max(sizes[1:]) < 100 and len(sizes) == 1 + 15
    assert site.read(via=relay) == noise(1500)
    assert max(len(each.payload) for each in relay.responses) < 100


def test_client_answers_challenges_to_the_blocks_of_a_token(site):
    site.register().auth.stop()
    site.start_as("--block-size", "128")
    site.admin("add-rs", "x" * 200, "--scope", "read", "--out", "long.ini")
    site.admin("grant", "phone", "x" * 200, "read")
    site.configure("client.ini", "client", audience="x" * 200)
    site.configure("rs.ini", "rs", audience="x" * 200)
    site.configure("rs.ini", "as", token_key=site.setting("long.ini", "as", "token_key"))
    site.start_rs()
    relay = site.relay_as()
    assert site.read() == b"21.5"
    assert max(len(each.payload) for each in relay.responses) == 128
    assert any(each.option(coap.ECHO) for each in relay.requests)


@pytest.mark.parametrize("seed", range(2))
def test_small_blocks_survive_loss_repetition_and_reordering(site, seed):
    policy = Unreliable(seed)
    to_rs, to_as = deploy(site).relay(site.rs.uri, policy), site.relay_as(Unreliable(seed + 100))
    words = "--block-size", "16", "--ack-timeout", "0.05"
    write(site, noise(150), *words, via=to_rs)
    assert site.read(*words, via=to_rs) == noise(150)
    assert policy.fates == {"drop", "delay", "pass", "repeat"}
    unprotected = [each for each in to_rs.requests + to_rs.responses if not each.is_protected]
    assert max(len(each.payload) for each in unprotected + to_as.requests + to_as.responses) == 16
    assert len(site.sql("SELECT * FROM tokens")) == 1
    assert site.rs.log.count(" PUT /temperature: ok 2.04") == 1


def settled_relay(site, action, counts):
    """A relay with a context of its own. `counts` start at the next request."""
    relay = site.relay(site.rs.uri)
    site.read(via=relay)
    relay.policy = before_requests(action, counts)
    return relay


def fill(ask, value):
    assert [ask(part) for part in cut(put(value), 1024)][-1].status == "2.04"


@pytest.mark.parametrize("new_size", [3, 1500, 3000])
def test_client_starts_over_when_the_value_changes(site, new_size):
    ask = connect(deploy(site))
    fill(ask, noise(3000))
    relay = settled_relay(site, lambda: fill(ask, noise(new_size, seed=1)), {3})
    assert site.read(via=relay) == noise(new_size, seed=1)


def test_client_gives_up_on_a_value_that_keeps_changing(site):
    ask = connect(deploy(site))
    fill(ask, noise(3000))
    relay = settled_relay(site, lambda: fill(ask, noise(3000)), range(100))
    result = site.call("get", "/temperature", via=relay, exit_code=1)
    assert "changed between its blocks" in result.stderr and result.stdout == b""


def test_client_starts_over_when_the_rs_restarts(site):
    relay = settled_relay(deploy(site), site.restart_rs, {3})
    write(site, noise(5000), via=relay)
    assert len(site.servers) == 3 and site.read() == noise(5000)


def next_line(process):
    assert select.select([process.stdout], [], [], coap.PATIENCE)[0]
    return process.stdout.readline().rstrip(b"\n")


def observe(site, *words, via=None):
    return site.spawn(*site.client_words("observe", via=via), *words, bufsize=0)


@pytest.mark.parametrize("size", [64, 1024])
def test_observer_fetches_the_rest_of_each_value(site, size):
    ask = connect(deploy(site))
    fill(ask, b"a" * 1500)
    relay = site.relay(site.rs.uri)
    observer = observe(site, "--count", 4, "--block-size", size, via=relay)
    assert next_line(observer) == b"a" * 1500
    for value in b"b" * 2500, b"short", b"c" * 1100:
        fill(ask, value)
        assert next_line(observer) == value
    assert observer.wait(coap.PATIENCE) == 0
    assert size < max(len(each.payload) for each in relay.responses) < size + 50


def test_observation_survives_a_change_between_blocks(site):
    ask = connect(deploy(site))
    relay = site.relay(site.rs.uri)
    observer = observe(site, via=relay)
    assert next_line(observer) == b"21.5"
    relay.policy = before_requests(lambda: fill(ask, b"b" * 3000), {1})
    fill(ask, b"a" * 3000)
    assert next_line(observer) == b"b" * 3000
    # The registration, the block that had changed, the restart, and the second notification.
    wait_until(lambda: site.rs.log.count(" verified GET") >= 1 + 1 + 3 + 2)
    fill(ask, b"last")
    assert next_line(observer) == b"last"
    assert not any(each.type == coap.RST for each in relay.requests)


@pytest.mark.parametrize("size", ["0", "8", "48", "2048", "x"])
def test_bad_block_size_is_refused(site, size):
    site.register().configure("rs.ini", "rs", block_size=size)
    for words in (["rs", "--config", "rs.ini"], ["as", "serve", "--db", "as.db"],
                  ["get", site.auth.uri, "--config", "client.ini"]):
        flag = [] if words[0] == "rs" else ["--block-size", size]
        assert "16, 32, 64" in site.run(*words, *flag, exit_code=2).stderr
