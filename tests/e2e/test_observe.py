"""Observe (RFC 7641) under OSCORE: the RS on the wire, and `acecore observe`."""
import select
import signal
import time

import pytest

import coap
import oscore
from coap import ACK, CON, GET, OBSERVE, PUT, RST, Message, Peer
from deployment import AUDIENCE, wait_until

BOTH = ["read", "write"]


class Observer:
    def __init__(self, site, context, token=b"ob", peer=None):
        self.peer, self.context, self.token = peer or Peer(site.rs.uri), context, token
        self.first = self.ask(b"")

    def ask(self, observe):
        self.request = self.context.protect(
            coap.request(GET, "/temperature", options=[(OBSERVE, observe)], token=self.token))
        return self.context.verify(self.request, self.peer.ask(self.request))

    def take(self, answer=ACK):
        """The next notification, decrypted if it is protected."""
        outer = self.peer.receive()
        assert (outer.type, outer.token) == (CON, self.token)
        if answer is not None:
            self.peer.socket.send(coap.empty(answer, outer.id).encode())
        return self.context.verify(self.request, outer) if outer.is_protected else outer

    def waiting(self):
        """What the RS has sent by the time that it has dealt with all earlier datagrams."""
        return self.peer.responses_to(b"") + self.peer.responses_to(b"\0\0\0\1")


def new_context(site, changes=None):
    return site.post_minted(Peer(site.rs.uri), changes)[1]


def write(site, value, options=(), method=PUT):
    request = coap.request(method, "/temperature", value, options)
    assert new_context(site).ask(Peer(site.rs.uri), request).code >> 5 == 2


def test_each_change_is_notified_under_a_new_nonce(site):
    observer = Observer(site.deploy(), new_context(site))
    assert (observer.first.payload, observer.first.option(OBSERVE)) == (b"21.5", b"")
    outers = []
    for value, method in (b"1", PUT), (b"2", coap.POST), (b"", coap.DELETE):
        write(site, value, method=method)
        outers.append(observer.peer.receive())
        observer.peer.socket.send(coap.empty(ACK, outers[-1].id).encode())
        inner = observer.context.verify(observer.request, outers[-1])
        assert (inner.status, inner.payload, inner.option(coap.MAX_AGE)) == ("2.05", value, b"\x3c")
    for values in ([oscore.partial_iv_of(each) for each in outers],
                   [each.option(OBSERVE) for each in outers]):
        assert values == sorted(set(values)) and all(values)
    assert observer.waiting() == []


def test_one_notification_is_outstanding_and_the_latest_value_follows(site):
    observer = Observer(site.deploy(), new_context(site))
    write(site, b"1")
    unanswered = observer.take(answer=None)
    assert observer.take(answer=None) == unanswered
    write(site, b"2")
    write(site, b"3")
    assert observer.waiting() == []
    observer.peer.socket.send(coap.empty(ACK, unanswered.id).encode())
    assert observer.take().payload == b"3"


def test_reset_and_deregistration_end_an_observation(site):
    context = new_context(site.deploy())
    rejecting, leaving, staying = (Observer(site, context) for _ in range(3))
    assert leaving.ask(b"\1").option(OBSERVE) is None
    staying.ask(b"")
    write(site, b"1")
    assert rejecting.take(RST).payload == staying.take().payload == b"1"
    write(site, b"2")
    assert staying.take().payload == b"2"
    assert rejecting.waiting() == leaving.waiting() == staying.waiting() == []


def test_another_format_ends_an_observation(site):
    observer = Observer(site.deploy(), new_context(site))
    write(site, b"{}", [(coap.CONTENT_FORMAT, bytes([50]))])
    last = observer.take()
    assert (last.status, last.option(OBSERVE), last.payload) == ("4.06", None, b"")
    write(site, b"1")
    assert observer.waiting() == []


def test_observers_are_bounded_in_all_and_for_each_client(site):
    site.deploy_with(max_observers=18)
    observers = [Observer(site, context) for context in (new_context(site), new_context(site))
                 for _ in range(17)]
    assert {each.first.payload for each in observers} == {b"21.5"}
    assert [each.first.option(OBSERVE) is not None for each in observers] == (
        [True] * 16 + [False] + [True] * 2 + [False] * 15)
    result = site.call("observe", "/temperature", exit_code=1)
    assert result.stdout == b"21.5\n" and "takes no observer" in result.stderr


@pytest.mark.parametrize("options", [[], ["--clock", "none"]], ids=str)
def test_expiry_sends_4_01_unasked_and_then_nothing(site, options):
    phone = site.deploy("--lifetime", "4", *options).as_context()
    observer = Observer(site, oscore.post_token(Peer(site.rs.uri), *site.fetch_token(phone))[1])
    last = observer.take()
    assert (last.status, last.option(OBSERVE)) == ("4.01", None)
    site.admin("grant", "phone", AUDIENCE, "write")
    peer = Peer(site.rs.uri)
    _, writer = oscore.post_token(peer, *site.fetch_token(phone))
    assert writer.ask(peer, coap.request(PUT, "/temperature", b"1")).status == "2.04"
    assert observer.waiting() == []


def test_update_that_takes_the_right_away_sends_4_01_and_then_nothing(site):
    phone, peer = site.deploy(scopes=BOTH).as_context(), Peer(site.rs.uri)
    token, material = site.fetch_token(phone)
    _, context = oscore.post_token(peer, token, material)
    observer = Observer(site, context)

    def update(scope):
        request = oscore.update_request(site.fetch_update(phone, material, scope))
        assert context.ask(peer, request).status == "2.01"

    update("read")
    write(site, b"1")
    assert observer.take(answer=None).payload == b"1"
    update("write")
    [last] = [context.verify(observer.request, Message.decode(each)) for each in observer.waiting()]
    assert (last.type, last.status, last.option(OBSERVE)) == (CON, "4.01", None)
    update("read write")
    write(site, b"2")
    assert observer.take() == last, "the 4.01 is repeated, and not what it replaced"
    assert observer.waiting() == []


def test_eviction_sends_4_01(site):
    observer = Observer(site.deploy_with(max_clients=1), new_context(site))
    write(site, b"not for the evicted")
    assert observer.take().status == "4.01"
    assert observer.waiting() == []


def watch(site, *words, via=None):
    process = site.spawn(*site.client_words("observe", via=via), *words, bufsize=0)
    assert next_line(process) == b"21.5\n"
    return process


def next_line(process):
    assert select.select([process.stdout], [], [], coap.PATIENCE)[0]
    return process.stdout.readline()


def end_of(process):
    out, err = process.communicate(timeout=coap.PATIENCE)
    return process.returncode, out, err.decode()


def test_command_prints_a_line_for_each_change_and_shares_its_state_file(site):
    process = watch(site.deploy(scopes=BOTH), "--count", "3")
    site.call("put", "/temperature", "two\nlines\x1b")
    assert next_line(process) == b"two\\x0alines\\x1b\n"
    site.call("delete", "/temperature")
    assert end_of(process) == (0, b"\n", "")
    assert "replay" not in site.rs.log


def test_command_ignores_repeated_and_forged_notifications(site):
    seen = []

    def replaying(to_server, datagram):
        if to_server or Message.decode(datagram).type != CON:
            return [datagram]
        seen.append(datagram)
        return [datagram[:-1] + bytes([datagram[-1] ^ 1])] + seen + seen

    process = watch(site.deploy(), "--count", "3", via=site.relay(site.rs.uri, replaying))
    write(site, b"1")
    assert next_line(process) == b"1\n"
    write(site, b"2")
    assert end_of(process) == (0, b"2\n", "")


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM], ids=lambda stop: stop.name)
def test_command_deregisters_when_stopped(site, stop):
    process = watch(site.deploy_with(max_observers=1))
    assert Observer(site, new_context(site)).first.option(OBSERVE) is None
    process.send_signal(stop)
    assert end_of(process) == (0, b"", "")
    assert Observer(site, new_context(site)).first.option(OBSERVE) is not None


def test_command_stops_while_it_waits_for_an_answer(site):
    relay = site.deploy().relay(site.rs.uri, lambda to_server, datagram: [])
    process = site.spawn(*site.client_words("observe", via=relay), "--timeout", "600")
    wait_until(lambda: relay.requests)
    process.terminate()
    assert end_of(process) == (0, b"", "")


def test_command_ends_when_its_output_is_closed(site):
    process = watch(site.deploy())
    process.stdout.close()
    write(site, b"1")
    assert process.wait(coap.PATIENCE) == 2


def test_command_ends_at_4_01(site):
    process = watch(site.deploy_with(max_clients=1))
    write(site, b"1")
    code, out, message = end_of(process)
    assert (code, out) == (1, b"") and "4.01" in message


def test_command_ends_at_expiry_even_if_the_rs_is_gone(site):
    process = watch(site.deploy("--lifetime", "4"))
    site.rs.kill()
    code, out, message = end_of(process)
    assert (code, out) == (1, b"") and "expired" in message


@pytest.mark.parametrize("options", [[], ["--clock", "none", "--cnonce", "60"]], ids=str)
def test_renewing_command_outlasts_its_token(site, options):
    site.register("--lifetime", "6", *options).configure("rs.ini", "rs", max_observers=1)
    site.admin("add-client", "tablet", "--out", "tablet.ini")
    site.admin("grant", "tablet", AUDIENCE, "write")
    site.start_rs()
    process = watch(site, "--renew", "--count", "2")
    first_over = time.time() + 6
    wait_until(lambda: time.time() >= first_over)
    site.call("put", "/temperature", "22", config="tablet.ini")
    assert end_of(process) == (0, b"22\n", "")
