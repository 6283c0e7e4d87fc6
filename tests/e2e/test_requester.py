"""What every sender of requests must get right: the client, the RS and the uploading AS."""
import time
from dataclasses import replace

import pytest

import coap
import dtls
import dtls_site
import oscore
from coap import ACK, CON, NON, RST, Message
from deployment import wait_until
from mock_as import MockAs, created
from mock_dtls_rs import ServerSession
from online_rs import REFERENCE, await_log, post
from online_rs import deploy as deploy_online
from test_blockwise import BLOCK1, connect, deploy, fill, next_line, noise, observe, write
from test_network import rewriting_responses
from test_workflow_as import ANSWER, FAILED, FIRST, SUCCEEDED, UPLOAD, Asking, set_up

CRITICAL, ELECTIVE, SIZE1 = (31, b"\x08"), (2048, b""), 60
CHANGED, CONTINUE, UNAUTHORIZED, TOO_LARGE = 0x44, 0x5F, 0x81, 0x8D
CNF, COSE_KEY, KEY = 8, 1, -1


def with_option(option, **header):
    return lambda response: replace(response, options=[*response.options, option], **header)


def refusal_of(message, code=UNAUTHORIZED, options=()):
    return replace(message, code=code, options=list(options), payload=b"")


def settled_relay(site):
    relay = site.relay(site.rs.uri)
    site.read(via=relay)
    relay.exchanges()
    return relay


def test_client_rejects_an_outer_critical_option(site):
    relay = settled_relay(site.deploy())
    relay.policy = rewriting_responses(lambda each: [with_option(CRITICAL, type=CON, id=9)(each)])
    result = site.call("get", "/temperature", via=relay, exit_code=1)
    assert "critical option" in result.stderr and result.stdout == b""
    assert coap.empty(RST, 9) in relay.requests
    relay.policy = rewriting_responses(
        lambda each: [with_option(CRITICAL)(each), with_option(ELECTIVE)(each)])
    assert site.read(via=relay) == b"21.5"


def test_client_rejects_an_inner_critical_option(site):
    MockAs(site.deploy(), lambda _: with_option(CRITICAL)(created({1: b"token"})))
    assert "bad_option" in site.call("get", "/temperature", exit_code=1).stderr


def test_rs_rejects_an_outer_critical_option(site):
    policy = rewriting_responses(lambda each: [with_option(CRITICAL)(each)])
    token, _ = deploy_online(site, *REFERENCE, policy=policy).fetch_token(site.phone)
    assert post(site, token) == "4.00"
    site.uplink.policy = rewriting_responses(lambda each: [with_option(ELECTIVE)(each)])
    assert post(site, token) == "2.01"


def test_rs_rejects_an_inner_critical_option(site):
    active = with_option(CRITICAL)(created({10: True}))
    MockAs(site.register(*REFERENCE), lambda _: active, "rs.ini")
    site.start_rs()
    assert post(site, b"a reference") == "4.00"
    await_log(site.rs, "unknown critical option")


@pytest.mark.parametrize("is_inner", [False, True])
def test_upload_rejects_a_critical_option(site, is_inner):
    rs, context = set_up(site)
    asking = Asking(site, context, FIRST).expect_ack()
    rs.take()
    if not is_inner:
        send = rs.send
        rs.send = lambda message: send(with_option(CRITICAL)(message))
    rs.answer(payload=ANSWER, options=[CRITICAL] * is_inner)
    assert asking.grant()[UPLOAD] == FAILED
    await_log(site.auth, "unknown critical option")


def refusing_long_requests(relay, most):
    """Answers 4.13 in the server's place, as a proxy with small buffers would."""
    def policy(to_server, datagram):
        request = Message.decode(datagram)
        if not to_server or len(request.payload) <= most:
            return [datagram]
        refusal = refusal_of(replace(request, type=ACK), TOO_LARGE, [(SIZE1, bytes([most]))])
        relay.front.sendto(refusal.encode(), list(relay.links)[-1])
        return []
    relay.policy = policy


def test_client_takes_size1_as_a_hint(site):
    to_rs, to_as = deploy(site).relay(site.rs.uri), site.relay_as()
    refusing_long_requests(to_rs, 40)
    refusing_long_requests(to_as, 16)
    write(site, noise(200), via=to_rs)
    assert site.read() == noise(200)


def test_rs_takes_size1_as_a_hint(site):
    token, _ = deploy_online(site, *REFERENCE).fetch_token(site.phone)
    refusing_long_requests(site.uplink, 16)
    assert post(site, token) == "2.01"
    assert any(each.option(BLOCK1) for each in site.uplink.requests)


def test_upload_takes_size1_as_a_hint(site):
    rs, context = set_up(site)
    asking = Asking(site, context, FIRST).expect_ack()
    upload = rs.take()
    rs.reply(TOO_LARGE, [(SIZE1, bytes([40]))])
    assert rs.take().payload == upload.payload and len(rs.blocks[0]) == 32
    rs.answer(payload=ANSWER)
    assert asking.grant()[UPLOAD] == SUCCEEDED


def test_dot_segments_are_resolved(site):
    site.deploy().configure("client.ini", "as", uri=site.auth.uri + "/x/.././token")
    assert site.call("get", "/x/../temperature").stdout == b"21.5"


def runs_of(site, method):
    return site.rs.log.count(f" {method} /temperature: ok 2.04")


def losing_responses_and_then(rewrite):
    """Loses the first response, and rewrites the second."""
    seen = []

    def policy(response):
        seen.append(response)
        return [] if len(seen) == 1 else [rewrite(response) if len(seen) == 2 else response]
    return rewriting_responses(policy)


def test_retransmitted_post_is_not_made_again_after_an_unprotected_refusal(site):
    relay = settled_relay(deploy(site))
    relay.policy = losing_responses_and_then(refusal_of)
    result = site.call("post", "/temperature", "1", "--ack-timeout", "0.5", via=relay, exit_code=1)
    assert "may have carried out" in result.stderr and runs_of(site, "POST") == 1


def test_put_is_made_again_with_a_warning(site):
    relay = settled_relay(deploy(site))
    relay.policy = losing_responses_and_then(refusal_of)
    result = site.call("put", "/temperature", "1", "--ack-timeout", "0.5", via=relay)
    assert "may have run twice" in result.stderr and runs_of(site, "PUT") == 2


def test_post_reaches_an_rs_that_has_restarted(site):
    deploy(site).read()
    site.restart_rs()
    assert "sent again" in site.call("post", "/temperature", "1").stderr
    assert runs_of(site, "POST") == 1


def start_observer(site, relay):
    observer = observe(site, via=relay)
    assert next_line(observer) == b"21.5"
    return observer


@pytest.mark.parametrize("intruder", ["older", "forged"])
def test_nothing_displaces_a_newer_notification_during_a_fetch(site, intruder):
    ask, relay = connect(deploy(site)), site.relay(site.rs.uri)
    observer = start_observer(site, relay)
    [client], held = relay.links, []

    def holding(to_server, datagram):
        message = Message.decode(datagram)
        if to_server or message.type != CON:
            return [datagram]
        relay.links[client].send(coap.empty(ACK, message.id).encode())
        held.append(message)
        return []

    relay.policy = holding
    for count, value in enumerate([b"a" * 1500, b"1", b"2"], 1):
        fill(ask, value)
        wait_until(lambda: len({each.id for each in held}) == count)
    long, older, newer = {each.id: each for each in held}.values()
    fill(ask, b"meanwhile")
    late = older if intruder == "older" else replace(newer, id=1, payload=b"x" * 20)
    relay.policy = lambda to_server, datagram: (
        [datagram] if to_server or Message.decode(datagram).type == ACK else [])
    for message in long, newer, late:
        relay.front.sendto(message.encode(), client)
    assert [next_line(observer), next_line(observer)] == [b"meanwhile", b"2"]


@pytest.mark.parametrize("forges_answers_too", [False, True])
def test_forged_4_01_does_not_end_an_observation(site, forges_answers_too):
    def distant(response):
        time.sleep(0.2)
        return [response]

    ask, relay = connect(deploy(site)), site.relay(site.rs.uri, rewriting_responses(distant))
    observer = start_observer(site, relay)
    [client], registration = relay.links, relay.exchanges()[-1]
    relay.policy = rewriting_responses(
        lambda each: [refusal_of(each)] * (forges_answers_too and each.type == ACK) + [each])
    relay.responses.clear()
    relay.front.sendto(refusal_of(replace(registration, type=NON)).encode(), client)
    wait_until(lambda: relay.responses)
    fill(ask, b"still here")
    assert next_line(observer) == b"still here"
    assert observer.poll() is None


def ask_mock_in_dtls(site, method, *words, limit=16384):
    """The client's process, and the session that it has made with a mock."""
    dtls_site.deploy(site, rs=["dtls-psk"], client=["dtls-psk"])
    session = ServerSession()
    process = site.spawn(*site.client_words(method, via=session), *words, "--dtls", "psk-token",
                         "--plain", site.rs.uri.replace("coaps", "coap"))
    session.accept(
        lambda token: oscore.open_token(site.token_key, token)[CNF][COSE_KEY][KEY], limit)
    return process, session


@pytest.mark.parametrize("limit, size, block_size", [(512, 600, 256), (1024, 1024, 512),
                                                     (1024, 3000, 512), (1100, 3000, 1024)])
def test_client_keeps_to_the_limit_of_the_handshake(site, limit, size, block_size):
    process, session = ask_mock_in_dtls(site, "put", "x" * size, limit=limit)
    parts, more = {}, True
    while more:
        request = session.receive()
        assert len(request.encode()) <= limit
        block = request.option(BLOCK1)
        parts[block], more = request.payload, block[-1] & 8
        session.send(refusal_of(replace(request, type=ACK), CONTINUE if more else CHANGED,
                                [(BLOCK1, block)]))
    assert b"".join(parts.values()) == b"x" * size and max(map(len, parts.values())) == block_size
    assert process.wait(coap.PATIENCE) == 0


def test_client_rejects_a_critical_option_in_dtls(site):
    process, session = ask_mock_in_dtls(site, "get")
    session.send(replace(session.receive(), type=ACK, code=0x45, options=[CRITICAL], payload=b"2"))
    out, err = process.communicate(timeout=coap.PATIENCE)
    assert (process.returncode, out) == (1, b"") and b"critical option" in err


def test_post_is_not_made_again_when_its_session_ends(site):
    process, session = ask_mock_in_dtls(site, "post", "1")
    session.receive()
    session.socket.send(session.record(dtls.ALERT, bytes([1, dtls.CLOSE_NOTIFY])))
    _, err = process.communicate(timeout=coap.PATIENCE)
    assert process.returncode == 1 and b"may have carried out" in err
