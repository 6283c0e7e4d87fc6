"""The servers' messaging: duplicates, Message IDs, shares, dead observers and size limits."""
import os
import socket
from urllib.parse import urlsplit

import pytest

import coap
import dtls
import dtls_site
import oscore
from coap import ACK, GET, NON, OBSERVE, POST, PUT, Peer
from deployment import wait_until
from own_network import runs_in_own_network, set_loopback_address
from test_blockwise import BLOCK1, BLOCK2, block, cut, noise
from test_observe import Observer, new_context, write
from test_room import junk_post


def socket_at(host, uri):
    link = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    link.settimeout(coap.PATIENCE)
    link.bind((host, 0))
    link.connect((urlsplit(uri).hostname, urlsplit(uri).port))
    return link


def peer_at(host, uri):
    peer = Peer(uri)
    peer.socket.close()
    peer.socket = socket_at(host, uri)
    return peer


def test_post_whose_response_was_lost_is_answered_at_a_new_address(site):
    context = new_context(site.deploy())
    request = context.protect(coap.request(POST, "/temperature", b"1"))
    answer = Peer(site.rs.uri).ask(request)
    assert context.verify(request, answer).status == "2.04"
    assert Peer(site.rs.uri).ask(request) == answer
    assert peer_at("127.0.0.2", site.rs.uri).ask(request) == answer
    assert site.rs.log.count("POST /temperature") == 1


def test_long_response_is_not_sent_to_a_new_port_and_its_request_runs_once(site):
    request = site.register().as_context().protect(oscore.token_request({}))
    first, again = Peer(site.auth.uri).ask(request), Peer(site.auth.uri).ask(request)
    assert len(first.encode()) > 136 and (again.status, again.is_protected) == ("4.01", False)
    assert len(site.sql("SELECT * FROM tokens")) == 1


@pytest.mark.parametrize("over_dtls", [False, True])
def test_post_outlasts_other_requests_in_the_cache(site, over_dtls):
    def sender():
        if over_dtls:
            return dtls_site.open_session(site), lambda message: message
        return Peer(site.rs.uri), new_context(site).protect

    dtls_site.deploy(site) if over_dtls else site.deploy()
    (peer, protect), (other, protect_other) = sender(), sender()
    request = protect(coap.request(POST, "/temperature", b"1"))
    answer = peer.ask(request)
    for _ in range(4200):
        peer.ask(protect(coap.request(GET, "/temperature")))
        other.ask(protect_other(coap.request(PUT, "/temperature", b"2")))
    assert peer.ask(request) == answer
    assert site.rs.log.count("POST /temperature") == 1


def test_each_peer_has_message_ids_of_its_own(site):
    context = new_context(site.deploy())
    observers = [Observer(site, context) for _ in range(3)]
    ids = []
    for value in b"1", b"2", b"3":
        write(site, value)
        ids.append([each.take().id for each in observers])
    ids.append([each.peer.ask(coap.request(GET, "/x", type=NON)).id for each in observers])
    for own in zip(*ids):
        assert list(own) == [(own[0] + step) % 0x10000 for step in range(4)]


@pytest.mark.parametrize("in_all", [False, True])
def test_dead_observers_give_way_and_living_ones_stay(site, in_all):
    context = new_context(site.deploy_with(max_observers=16 if in_all else 256))
    living = Observer(site, context)
    dead = [Observer(site, context) for _ in range(15)]
    newcomer = Observer(site, new_context(site) if in_all else context)
    assert newcomer.first.option(OBSERVE) is None
    dead.clear()
    ping = living.peer.receive()
    assert ping == coap.empty(coap.CON, ping.id)
    living.peer.socket.send(coap.empty(coap.RST, ping.id).encode())
    wait_until(lambda: newcomer.ask(b"").option(OBSERVE) is not None)
    write(site, b"1")
    assert living.take().payload == newcomer.take().payload == b"1"


@pytest.mark.parametrize("over_dtls", [False, True])
def test_observe_works_however_often_it_was_killed(site, over_dtls):
    dtls_site.deploy(site) if over_dtls else site.deploy()
    for _ in range(17):
        observer = site.spawn(*site.client_words("observe"))
        assert observer.stdout.readline() == b"21.5\n"
        observer.kill()
        observer.wait()
    observer = site.spawn(*site.client_words("observe"))
    assert observer.stdout.readline() == b"21.5\n"
    writer = dtls_site.open_session(site) if over_dtls else None
    for value in b"1", b"2":  # the first may come with a second registration
        writer.ask(coap.request(PUT, "/temperature", value)) if writer else write(site, value)
        assert observer.stdout.readline() == value + b"\n"


def test_observers_at_one_port_are_all_notified_in_turn(site):
    peer = Peer(site.deploy().rs.uri)
    tokens = {bytes([group, n]) for group in range(4) for n in range(16)}
    contexts = [new_context(site) for _ in range(4)]
    for token in tokens:
        Observer(site, contexts[token[0]], token, peer)
    write(site, b"1")
    while tokens:
        outer = peer.receive()
        tokens.remove(outer.token)
        peer.socket.send(coap.empty(ACK, outer.id).encode())


def test_half_open_handshakes_from_one_host_push_out_only_their_own(site):
    def half_open(host):
        session = dtls.Session(site.rs.uri, socket_at(host, site.rs.uri))
        session.greet(dtls.PSK_CCM_8)
        return session

    kid, psk = os.urandom(8), os.urandom(16)
    dtls_site.post(site, dtls_site.mint(dtls_site.deploy(site), dtls_site.psk_cnf(kid, psk)))
    flood = [half_open("127.0.0.2") for _ in range(128)]
    honest = [half_open("127.0.0.3") for _ in range(4)]
    flood += [half_open("127.0.0.2") for _ in range(128)]
    for each in honest:
        each.finish(each.message(dtls.CLIENT_KEY, dtls.sized(2, dtls_site.identity_of(kid))),
                    dtls.sized(2, bytes(16)) + dtls.sized(2, psk))
        assert each.ask(coap.request(GET, "/temperature")).payload == b"21.5"


def test_unfinished_uploads_from_one_host_push_out_only_their_own(site):
    peer = peer_at("127.0.0.3", site.deploy().rs.uri)
    first, last = cut(coap.request(POST, "/authz-info", noise(32), [coap.ACE_CBOR]))
    assert peer.ask(first).status == "2.31"
    flood = [peer_at("127.0.0.2", site.rs.uri) for _ in range(300)]
    for each in flood:
        each.ask(coap.request(POST, "/authz-info", bytes(16), [block(BLOCK1, 0, True)]))
    assert peer.ask(last).status == "4.00"


def test_a_flood_of_posts_leaves_another_host_its_share(site):
    def post_after_flood():
        while Peer(site.rs.uri).ask(junk_post()).status != "4.29":
            pass
        return honest.ask(junk_post()).status

    honest = peer_at("127.0.0.2", site.deploy_with(token_rate=10).rs.uri)
    wait_until(lambda: post_after_flood() == "4.00")


@pytest.mark.parametrize("extension, limit", [
    ("0001 0001 01", 512), ("0001 0001 02", 1024), ("001c 0002 0400", 1024)])
def test_messages_keep_to_the_limit_of_the_handshake(site, extension, limit):
    kid, psk, value = os.urandom(8), os.urandom(16), noise(1024)
    dtls_site.post(site, dtls_site.mint(dtls_site.deploy(site), dtls_site.psk_cnf(kid, psk)))
    writer = dtls_site.open_session(site)
    assert writer.ask(coap.request(PUT, "/temperature", value)).status == "2.04"
    session = dtls.Session(site.rs.uri).with_psk(dtls_site.identity_of(kid), psk,
                                                 extensions=bytes.fromhex(extension))
    size = limit // 2
    parts = [session.ask(coap.request(GET, "/temperature", options=[(OBSERVE, b"")], token=b"o"))]
    parts += [session.ask(coap.request(GET, "/temperature", options=[block(BLOCK2, at, size=size)]))
              for at in range(1, len(value) // size)]
    assert b"".join(part.payload for part in parts) == value
    writer.ask(coap.request(PUT, "/temperature", value))
    assert max(len(each.encode()) for each in [*parts, session.receive()]) <= limit


def test_a_broadcast_draws_no_error(site, request):
    if not runs_in_own_network(request):
        return
    set_loopback_address("127.0.0.1", "255.0.0.0")
    port = urlsplit(site.deploy(listen="coap://0.0.0.0:0").rs.uri).port
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as link:
        link.settimeout(coap.PATIENCE)
        link.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
        for each in (coap.request(GET, "/temperature", type=NON), junk_post(),
                     coap.empty(coap.CON, 1), coap.request(GET, "/.well-known/core", type=NON)):
            link.sendto(each.encode(), ("127.255.255.255", port))
        assert coap.Message.decode(link.recv(2048)).status == "2.05"
        link.sendto(junk_post().encode(), ("127.0.0.1", port))
        assert coap.Message.decode(link.recv(2048)).status == "4.00"
