"""Requests that wait together share one commit at the AS, and none is answered before it."""
import contextlib
import os
import random
import resource
import signal
import struct
from pathlib import Path

import cbor2

import coap
import oscore
from coap import Message, Peer
from deployment import AUDIENCE, wait_until
from test_kill import burst_then_kill
from test_workflow_as import FIRST, Asking, set_up

BLOCK2 = 23


def protect_all(context, requests):
    requests = [context.protect(each) for each in requests]
    for request in requests:
        request.token = request.id.to_bytes(2, "big")
    return requests


def token_requests(context, count):
    return protect_all(context, [oscore.token_request({}) for _ in range(count)])


@contextlib.contextmanager
def paused(site):
    """The AS finds all that is sent meanwhile waiting."""
    site.auth.process.send_signal(signal.SIGSTOP)
    os.waitpid(site.auth.process.pid, os.WUNTRACED)
    yield
    site.auth.process.send_signal(signal.SIGCONT)


def send_together(site, peer, requests):
    with paused(site):
        for request in requests:
            peer.socket.send(request.encode())


def ask_together(site, peer, requests):
    send_together(site, peer, requests)
    responses = [peer.receive() for _ in requests]
    assert [(each.id, each.token) for each in responses] == [(each.id, each.token)
                                                             for each in requests]
    return responses


def granted(context, requests, responses):
    return {cbor2.loads(context.verify(*pair).payload)[oscore.ACCESS_TOKEN]
            for pair in zip(requests, responses)}


def stored(site):
    return {token for token, in site.sql("SELECT token FROM tokens")}


def commits_in_log(site):
    """The last frame of a transaction holds the database's size (SQLite's file format, 4.1)."""
    log = (site.folder / "as.db-wal").read_bytes()
    frame_size = 24 + struct.unpack_from(">I", log, 8)[0]
    return sum(log[at + 4:at + 8] != bytes(4) for at in range(32, len(log), frame_size))


@contextlib.contextmanager
def full_disk(site):
    limit = (site.folder / "as.db-wal").stat().st_size
    pid, infinity = site.auth.process.pid, resource.RLIM_INFINITY
    resource.prlimit(pid, resource.RLIMIT_FSIZE, (limit, infinity))
    yield
    resource.prlimit(pid, resource.RLIMIT_FSIZE, (infinity, infinity))


def test_waiting_requests_share_one_commit(site):
    context = site.register().as_context()
    requests, before = token_requests(context, 20), commits_in_log(site)
    responses = ask_together(site, Peer(site.auth.uri), requests)
    assert commits_in_log(site) == before + 1
    assert granted(context, requests, responses) == stored(site) and len(stored(site)) == 20


def test_replay_within_a_group_is_refused(site):
    request, = token_requests(site.register().as_context(), 1)
    replay = Message(request.code, request.options, request.payload)
    first, again, second = ask_together(site, Peer(site.auth.uri), [request, request, replay])
    assert first.is_protected and again == first
    assert second.status == "4.01" and len(stored(site)) == 1


def ticks_used(server):
    fields = Path(f"/proc/{server.process.pid}/stat").read_text().rpartition(")")[2].split()
    return int(fields[11])


def test_as_that_is_killed_before_the_commit_has_answered_nothing(site):
    context, peer = site.register().as_context(), Peer(site.auth.uri)
    site.sql("CREATE TRIGGER endless AFTER INSERT ON tokens WHEN new.number = 10 BEGIN SELECT "
             "(WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT count(*) FROM n);"
             "END")
    requests, before = token_requests(context, 10), ticks_used(site.auth)
    send_together(site, peer, requests)
    wait_until(lambda: ticks_used(site.auth) > before + 30)  # far more than nine tokens take
    site.auth.kill()
    site.sql("DROP TRIGGER endless")
    assert not stored(site) and "gets" not in site.auth.log
    site.start_as()
    assert peer.responses_to(b"") == []
    assert granted(context, requests, ask_together(site, peer, requests)) == stored(site)


def test_every_token_that_left_a_killed_as_is_stored(site):
    context, rng, tokens = site.register().as_context(), random.Random(11), set()
    for _ in range(6):
        requests = token_requests(context, 24)
        responses = burst_then_kill(site.auth, requests, rng)
        answered = [each for each in requests if each.token in responses]
        tokens |= granted(context, answered, [responses[each.token] for each in answered])
        assert tokens <= stored(site)
        site.start_as()
    assert tokens


def test_failed_commit_refuses_the_whole_group_and_remembers_no_response(site):
    context, peer = site.register().as_context(), Peer(site.auth.uri)
    requests, ping = token_requests(context, 5), coap.empty(coap.CON, 0)
    with full_disk(site):
        *refusals, pong = ask_together(site, peer, [*requests, requests[0], ping])
    assert {(each.status, each.payload, *each.options) for each in refusals} == {("5.03", b"")}
    assert pong == coap.empty(coap.RST, 0)
    assert site.auth.log.count("not_stored") == 5 and "gets" not in site.auth.log
    assert not stored(site)
    assert granted(context, requests, ask_together(site, peer, requests)) == stored(site)


def test_no_block_of_an_uncommitted_response_can_be_fetched(site):
    context, peer = site.register().as_context(), Peer(site.auth.uri)

    def in_blocks():
        first, = token_requests(context, 1)
        second = Message(first.code, [*first.options, (BLOCK2, b"\x10")])
        first.options.append((BLOCK2, b""))
        return first, second

    assert all(len(each.payload) == 16 for each in ask_together(site, peer, in_blocks()))
    first, second = in_blocks()
    with full_disk(site):
        assert {each.status for each in ask_together(site, peer, [first, second])} == {"5.03"}
    assert peer.ask(second).status == "4.08"


def test_no_upload_leaves_before_the_commit(site):
    rs, context = set_up(site)
    with full_disk(site):
        assert Asking(site, context, FIRST).peer.receive().status == "5.03"
    Asking(site, context, FIRST).expect_ack()
    assert {cbor2.loads(rs.take().payload)[oscore.ACCESS_TOKEN]} == stored(site)


def ask_around_a_tablet(site, damage):
    """A request of the tablet's, between two of the phone's."""
    site.register().admin("add-client", "tablet", "--out", "tablet.ini")
    site.admin("grant", "tablet", AUDIENCE, "read")
    site.sql(damage)
    first, last = token_requests(site.as_context(), 2)
    requests = [first, *token_requests(site.as_context("tablet.ini"), 1), last]
    return [each.status for each in ask_together(site, Peer(site.auth.uri), requests)]


def test_request_that_fails_before_it_changes_anything_spares_its_group(site):
    damage = "UPDATE devices SET salt = x'00' WHERE name = 'tablet'"
    assert ask_around_a_tablet(site, damage) == ["2.04", "5.03", "2.04"]
    assert len(stored(site)) == 2


def test_request_that_fails_half_way_undoes_its_group(site):
    damage = ("CREATE TRIGGER broken BEFORE UPDATE ON devices WHEN old.name = 'tablet' "
              "BEGIN SELECT raise(ABORT, 'no window'); END")
    assert ask_around_a_tablet(site, damage) == ["5.03"] * 3
    assert not stored(site) and site.auth.log.count("no window") == 3
