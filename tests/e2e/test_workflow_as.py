"""The AS uploads tokens (the workflow draft, sections 2 and 3), to an RS that is a mock."""
import shutil
from dataclasses import replace

import cbor2
import pytest

import coap
import oscore
from as_queries import ACTIVE, BLOCK2, PROBLEM_FORMAT, Device, Watch, introspection, token_hash
from deployment import AUDIENCE, FREE_PORT
from dtls_site import (DTLS, FREE_DTLS_PORT, as_by_key, as_by_psk, ask_token, private_key,
                       profile_words, public_cnf)
from mock_upload_rs import CHANGED, CREATED, UNAUTHORIZED, MockRs
from oscore import ACCESS_TOKEN
from test_durability import turn_into_version_4

UPLOAD, TOKEN_HASH, TO_RS, FROM_RS, SERIES_ID, SERIES_CLAIM = 48, 49, 50, 51, 55, 42
URI_QUERY = 15
SUCCEEDED, FAILED, ACE_PROFILE, COAP_DTLS = 0, 1, 38, 1
PROFILES = profile_words(("oscore", *DTLS))
# Figure 7 of the draft.
RELAYED = bytes.fromhex("a2182848018a278f7faab55a182b421645")
ANSWER = bytes.fromhex("a2182a4825a8991cd700ac01182c420000")
FIRST = {UPLOAD: 0, TO_RS: RELAYED}


def set_up(site, *rs_words, serve=()):
    rs = MockRs()
    site.admin("init", "--uri", FREE_PORT)
    site.start_as(*serve)
    site.admin("add-rs", AUDIENCE, "--scope", "read write", "--listen", FREE_DTLS_PORT, *PROFILES,
               "--workflow", "--uri", rs.uri, "--out", "rs.ini", *rs_words)
    site.admin("add-client", "phone", *PROFILES, "--workflow", "--out", "client.ini")
    site.admin("grant", "phone", AUDIENCE, "read", "write")
    rs.context = site.as_context("rs.ini")
    return rs, site.as_context()


class Asking:
    """A token request under OSCORE that has been sent."""

    def __init__(self, site, context, parameters, outer_options=(), **header):
        self.context, self.peer = context, coap.Peer(site.auth.uri)
        self.request = context.protect(replace(oscore.token_request(parameters), **header))
        options = [*self.request.options, *outer_options]
        self.peer.socket.send(replace(self.request, options=options).encode())

    def expect_ack(self):
        assert self.peer.receive() == coap.empty(coap.ACK, self.request.id)
        return self

    def receive(self):
        self.outer = self.peer.receive()
        if self.outer.type == coap.CON:
            self.peer.socket.send(coap.empty(coap.ACK, self.outer.id).encode())
        return self.outer

    def grant(self):
        self.receive()
        # `verify` lets only an observation's responses have a nonce of their own.
        observing = replace(self.request, options=[(coap.OBSERVE, b""), *self.request.options])
        response = self.context.verify(observing, self.outer)
        assert (response.status, response.token) == ("2.01", self.request.token)
        return cbor2.loads(response.payload)


def ask_in_session(session, rs, parameters):
    assert session.ask(oscore.token_request(parameters)).code == 0
    upload = rs.take()
    rs.answer()
    response = session.receive()
    session.send(coap.empty(coap.ACK, response.id))
    return upload, cbor2.loads(response.payload)


def test_oscore_first_token_and_update_follow_the_table(site):
    rs, phone = set_up(site)
    for wish, extra in enumerate([set(), {TOKEN_HASH}, {ACCESS_TOKEN}]):
        asking = Asking(site, phone, {**FIRST, UPLOAD: wish}).expect_ack()
        upload = rs.take()
        posted = cbor2.loads(upload.payload)
        token = posted.pop(ACCESS_TOKEN)
        assert posted == cbor2.loads(RELAYED) and coap.ACE_CBOR in upload.options
        assert (token,) in site.sql("SELECT token FROM tokens")
        rs.answer(payload=ANSWER)
        grant = asking.grant()
        assert (grant[UPLOAD], grant[FROM_RS]) == (SUCCEEDED, ANSWER)
        assert set(grant) & {TOKEN_HASH, ACCESS_TOKEN} == extra
        assert grant.get(TOKEN_HASH) in (None, token_hash(token))
    key_id = {oscore.CNF_KID: grant[oscore.CNF][oscore.OSC][oscore.OSC_ID]}
    asking = Asking(site, phone, {UPLOAD: 0, oscore.REQ_CNF: key_id}, type=coap.NON)
    assert list(cbor2.loads(rs.take().payload)) == [ACCESS_TOKEN]
    rs.answer()
    grant = asking.grant()
    assert (grant[UPLOAD], FROM_RS in grant, asking.outer.type) == (SUCCEEDED, False, coap.NON)
    assert rs.numbers == [0, 1, 2, 3]


@pytest.mark.parametrize("rs_words, content_format", [
    ([], 61), (["--tokens", "reference"], 42), (["--clock", "none"], 61)])
def test_dtls_token_is_uploaded_bare(site, rs_words, content_format):
    rs, _ = set_up(site, *rs_words)
    upload, grant = ask_in_session(as_by_psk(site), rs, {UPLOAD: 2, ACE_PROFILE: COAP_DTLS})
    assert (grant[UPLOAD], grant[ACCESS_TOKEN]) == (SUCCEEDED, upload.payload)
    assert upload.option(coap.CONTENT_FORMAT) == bytes([content_format]) and SERIES_ID not in grant


def test_series_continues_only_while_it_lives_and_for_its_own_client(site):
    rs, _ = set_up(site)
    session, own = as_by_key(site), {oscore.REQ_CNF: public_cnf(private_key(site))}
    first, grant = ask_in_session(session, rs, {UPLOAD: 0, **own})
    series = grant[SERIES_ID]
    upload, grant = ask_in_session(session, rs, {UPLOAD: 0, SERIES_ID: series, **own})
    claims = oscore.open_token(site.token_key, upload.payload)
    first_cnf = oscore.open_token(site.token_key, first.payload)[oscore.CNF]
    assert (claims[SERIES_CLAIM], claims[oscore.CNF]) == (series, first_cnf)
    assert own[oscore.REQ_CNF][1].items() <= first_cnf[1].items()
    assert (first.option(URI_QUERY), upload.option(URI_QUERY)) == (None, b"updated_rights")
    assert SERIES_ID not in grant
    invalid_request = {2: {0: 1}}
    site.admin("add-client", "other", *PROFILES, "--workflow", "--out", "other.ini")
    site.admin("grant", "other", AUDIENCE, "read")
    others = {SERIES_ID: series, oscore.REQ_CNF: public_cnf(private_key(site, "other.ini"))}
    assert ask_token(as_by_key(site, "other.ini"), others) == invalid_request
    assert ask_token(session, {SERIES_ID: b"unknown", **own}) == invalid_request
    site.admin("revoke", "--token", 1)
    assert ask_token(session, {SERIES_ID: series, **own}) == invalid_request


def test_client_gets_the_token_whatever_else_the_rs_does(site):
    rs, phone = set_up(site)
    for misbehave, logged in [
            (lambda: rs.answer(UNAUTHORIZED), "answered 4.01"),
            (lambda: rs.answer(CHANGED, ANSWER), "answered 2.04"),
            (lambda: rs.answer(payload=b"\xff"), "an unusable payload"),
            (lambda: rs.reply(CREATED, payload=ANSWER), "without valid protection: 2.01"),
            (lambda: rs.reply(CHANGED, [(coap.OSCORE, b"")], bytes(20)), "protection: 2.04"),
            (lambda: rs.send(coap.empty(coap.RST, rs.outer.id)), "a Reset"),
            (lambda: rs.socket.sendto(b"\xffgarbage", rs.sender), "did not answer")]:
        asking = Asking(site, phone, {**FIRST, UPLOAD: 1}).expect_ack()
        token = cbor2.loads(rs.take().payload)[ACCESS_TOKEN]
        misbehave()
        grant = asking.grant()
        assert (grant[UPLOAD], grant[ACCESS_TOKEN]) == (FAILED, token)
        assert not {FROM_RS, TOKEN_HASH} & set(grant) and logged in site.auth.log.splitlines()[-1]
    assert coap.Message.decode(rs.socket.recv(65536)) == rs.outer  # it was retransmitted


def test_waiting_holds_up_nobody_and_is_bounded(site):
    rs, phone = set_up(site)
    waiting = [Asking(site, phone, FIRST).expect_ack() for _ in range(8)]
    first = waiting[0]
    first.peer.socket.send(first.request.encode())
    first.expect_ack()
    overflow = Asking(site, phone, FIRST)
    assert (overflow.grant()[UPLOAD], overflow.outer.type) == (FAILED, coap.ACK)
    assert site.sql("SELECT count(*) FROM tokens") == [(9,)]
    for asking in waiting:
        token = cbor2.loads(rs.take().payload)[ACCESS_TOKEN]
        rs.answer(payload=ANSWER)
        assert asking.grant()[UPLOAD] == SUCCEEDED
    assert Device(site, "rs.ini").introspect(token)[ACTIVE]


def test_rs_may_challenge_and_answer_separately_and_a_lost_response_is_repeated(site):
    rs, phone = set_up(site)
    asking = Asking(site, phone, FIRST).expect_ack()
    first = rs.take()
    rs.answer(UNAUTHORIZED, options=[(coap.ECHO, b"fresh?")])
    again = rs.take()
    assert (again.payload, again.option(coap.ECHO)) == (first.payload, b"fresh?")
    assert rs.numbers == [0, 1]
    rs.send(coap.empty(coap.ACK, rs.outer.id))
    rs.answer(payload=ANSWER, type=coap.CON, id=7)
    assert rs.receive() == coap.empty(coap.ACK, 7)
    lost = asking.peer.receive()
    assert asking.grant()[UPLOAD] == SUCCEEDED and asking.outer == lost


def test_rs_may_challenge_without_protection_too(site):
    rs, phone = set_up(site)
    asking = Asking(site, phone, FIRST).expect_ack()
    first = rs.take()
    rs.reply(UNAUTHORIZED, [(coap.ECHO, b"there?")])
    assert rs.take().payload == first.payload and rs.outer.option(coap.ECHO) == b"there?"
    rs.answer(UNAUTHORIZED, options=[(coap.ECHO, b"fresh?")])
    assert (rs.take().option(coap.ECHO), rs.outer.option(coap.ECHO)) == (b"fresh?", b"there?")
    rs.answer(payload=ANSWER)
    assert asking.grant()[UPLOAD] == SUCCEEDED


@pytest.mark.parametrize("type", [coap.CON, coap.NON])
@pytest.mark.parametrize("serve, asked", [(["--block-size", 32], []), ([], [(BLOCK2, b"\1")])])
def test_long_upload_and_response_go_in_blocks(site, type, serve, asked):
    rs, phone = set_up(site, serve=serve)
    asking = Asking(site, phone, {**FIRST, UPLOAD: 2}, asked, type=type)
    if type == coap.CON:
        asking.expect_ack()
    rs.take()
    rs.answer(payload=ANSWER)
    blocks = [asking.receive()]
    assert (blocks[0].type, blocks[0].token) == (type, asking.request.token)
    while blocks[-1].option(BLOCK2)[-1] & 8:
        later = [*asking.request.options, (BLOCK2, bytes([len(blocks) << 4 | 1]))]
        blocks.append(asking.peer.ask(coap.Message(coap.POST, later)))
    whole = replace(blocks[0], payload=b"".join(each.payload for each in blocks))
    assert cbor2.loads(phone.verify(asking.request, whole).payload)[UPLOAD] == SUCCEEDED
    assert len(blocks[0].payload) == 32 and (max(map(len, rs.blocks)) == 32) == bool(serve)


def test_nothing_is_uploaded_unless_both_are_registered_and_the_token_is_stored(site):
    rs, phone = set_up(site)
    for name, off, on in [("phone", ["--no-workflow"], ["--workflow"]),
                          (AUDIENCE, ["--no-workflow"], ["--workflow"]),
                          (AUDIENCE, ["--uri", ""], ["--uri", rs.uri])]:
        site.admin("set", name, *off)
        assert UPLOAD not in site.ask_token(phone, FIRST)[1]
        site.admin("set", name, *on)
    site.sql("CREATE TRIGGER full BEFORE UPDATE OF window_top ON devices WHEN NEW.is_client "
             "BEGIN SELECT RAISE(FAIL, 'disk full'); END")
    assert Asking(site, phone, FIRST).peer.receive().status == "5.03"
    site.auth.stop()
    assert rs.is_idle and site.sql("SELECT count(*) FROM tokens") == [(3,)]
    for uri in "coaps://127.0.0.1", "coap://localhost", FREE_PORT, "coap://127.0.0.1/path":
        site.admin("set", AUDIENCE, "--uri", uri, exit_code=2)
    assert site.sql("SELECT uri FROM servers") == [(rs.uri,)]


def test_errors_are_problem_details_only_for_workflow_devices(site):
    _, phone = set_up(site)
    for flag, content_format, error in [("--workflow", PROBLEM_FORMAT, {2: {0: 1}}),
                                        ("--no-workflow", bytes([19]), {oscore.ERROR: 1})]:
        site.admin("set", "phone", flag)
        for request in oscore.token_request({TO_RS: RELAYED}), introspection(None):
            response = phone.ask(coap.Peer(site.auth.uri), request)
            assert (response.status, cbor2.loads(response.payload)) == ("4.00", error)
            assert response.option(coap.CONTENT_FORMAT) == content_format


def push(site, rs, *words, code=CREATED):
    process = site.spawn("as", "push", "phone", AUDIENCE, *words, "--db", "as.db")
    token = rs.take().payload
    if code:
        rs.answer(code)
    out, err = process.communicate(timeout=coap.PATIENCE)
    return process.returncode, (out + err).decode(), token


def test_no_sequence_number_is_used_twice_across_pushes_crashes_and_restores(site):
    def upload():
        asking = Asking(site, phone, FIRST).expect_ack()
        rs.take()
        rs.answer(payload=ANSWER)
        assert asking.grant()[UPLOAD] == SUCCEEDED
        return oscore.partial_iv_of(asking.outer)

    rs, phone = set_up(site)
    upload()
    site.admin("backup", "--out", "copy.db")
    watch = Watch(Device(site, "rs.ini"))
    push(site, rs)
    site.admin("revoke", "--token", 1)
    rs.numbers.append(int.from_bytes(oscore.partial_iv_of(watch.peer.receive()), "big"))
    Asking(site, phone, FIRST)
    rs.take()
    site.auth.kill()
    site.start_as()
    assert upload() == b""
    site.auth.stop()
    shutil.copy(site.folder / "copy.db", site.folder / "as.db")
    assert "is a backup" in site.admin("push", "phone", AUDIENCE, exit_code=2).stderr
    site.start_as()
    assert b"" != upload() != upload()
    assert rs.numbers == sorted(set(rs.numbers)) and len(rs.numbers) == 7


def test_push_reports_what_happened(site):
    rs, _ = set_up(site)
    code, text, token = push(site, rs, "write")
    claims = oscore.open_token(site.token_key, token)
    assert (code, claims[oscore.SCOPE]) == (0, "write") and 'phone gets "write"' in text
    assert claims[oscore.CNF][1].items() >= public_cnf(private_key(site))[1].items()
    code, text, _ = push(site, rs, code=UNAUTHORIZED)
    assert code == 1 and "answered 4.01" in text
    code, text, _ = push(site, rs, "--timeout", 0.2, code=None)
    assert code == 3 and "did not answer" in text
    site.admin("add-client", "psk", "--profile", "dtls-psk", "--out", "psk.ini")
    site.admin("add-client", "ed", *profile_words(DTLS, "Ed25519"), "--out", "ed.ini")
    site.admin("add-client", "new", *PROFILES, "--out", "new.ini")
    site.admin("add-rs", "deaf", "--aif", *PROFILES, "--out", "deaf.ini")
    site.admin("add-group", "all", "--aif")
    for words, cause in [(["psk", AUDIENCE], "no public key"), (["ed", AUDIENCE], "curve"),
                         (["new", AUDIENCE], "not been granted"), (["who", AUDIENCE], "no client"),
                         (["phone", AUDIENCE, "read", "admin"], "not been granted"),
                         (["phone", "deaf"], "takes no uploads"), (["phone", "all"], "a group")]:
        assert cause in site.admin("push", *words, exit_code=2).stderr
    assert site.sql("SELECT count(*) FROM tokens") == [(3,)]


def test_version_4_database_keeps_its_tokens_and_gains_the_workflow(site):
    rs, phone = MockRs(), Device(site.register(), "client.ini")
    token = phone.fetch()
    turn_into_version_4(site)
    site.start_as()
    assert phone.introspect(token)[ACTIVE] and UPLOAD not in site.ask_token(phone.context, FIRST)[1]
    site.admin("set", "phone", "--workflow")
    site.admin("set", AUDIENCE, "--workflow", "--uri", rs.uri, "--out", "more.ini")
    rs.context = site.as_context("more.ini")
    asking = Asking(site, phone.context, FIRST).expect_ack()
    rs.take()
    rs.answer(payload=ANSWER)
    assert asking.grant()[UPLOAD] == SUCCEEDED
