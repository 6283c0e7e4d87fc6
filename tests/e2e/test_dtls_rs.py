"""The DTLS profile at the RS, on the wire."""
import random
import time

import cbor2
import pytest
from cryptography.hazmat.primitives.asymmetric import ec, ed25519
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDF

import coap
import dtls
import oscore
from coap import GET, OBSERVE, PUT, Peer
from deployment import AUDIENCE, new_claims, read_temperature, wait_until
from dtls import ILLEGAL_PARAMETER, Session, alert_from
from dtls_site import (DTLS, deploy, hex_setting, identity_of, mint, new_key, open_session, post,
                       private_key, psk_cnf, public_cnf, token_post)

PSK = bytes(range(16))
BLOCK2, BLOCK1 = 23, 27


def write(session, value=b"22"):
    return session.ask(coap.request(PUT, "/temperature", value)).status


def is_served(session):
    return session.ask(read_temperature()).status == "2.05"


def observe(session):
    request = coap.request(GET, "/temperature", options=[(OBSERVE, b"")], token=b"ob")
    assert session.ask(request).option(OBSERVE) is not None
    return session


def handshake_alert(site, identity, psk=PSK):
    return alert_from(Session(site.rs.uri).with_psk, identity, psk)


def test_identities_are_binary(site):
    deploy(site)
    kids = [b"a", b"a\0", b"a\0b", b"a\0c", b"\0", bytes(8)]
    formats = [[], [coap.ACE_CBOR], [(coap.CONTENT_FORMAT, bytes([61]))]] * 2
    for kid, options in zip(kids, formats):
        assert post(site, mint(site, psk_cnf(kid, kid.ljust(16, b"k"))), options) == "2.01"
    for kid in kids:
        assert is_served(Session(site.rs.uri).with_psk(identity_of(kid), kid.ljust(16, b"k")))
    token = mint(site, psk_cnf(b"t", PSK), unprotected={99: bytes(800)})
    assert is_served(Session(site.rs.uri).with_psk(token, PSK))


def test_identity_without_a_valid_token_gets_illegal_parameter(site):
    deploy(site)
    cnf = psk_cnf(b"k", PSK)
    for identity in (b"", b"\0", b"forged\nline", identity_of(b"k"), mint(site, cnf)[:-1],
                     mint(site, cnf, {oscore.EXP: 1}), mint(site, cnf, {oscore.AUD: "other"}),
                     mint(site, cnf, unprotected={99: bytes(1100)}),
                     mint(site, public_cnf(new_key()))):
        assert handshake_alert(site, identity) == ILLEGAL_PARAMETER, identity
    wait_until(lambda: "handshake failed: wrong_audience" in site.rs.log)
    assert "forged" not in site.rs.log


@pytest.mark.parametrize("make_key", [new_key, ed25519.Ed25519PrivateKey.generate])
def test_public_key_needs_a_token_and_its_secret(site, make_key):
    deploy(site)
    key = make_key()
    assert alert_from(Session(site.rs.uri).with_key, key) == ILLEGAL_PARAMETER
    assert post(site, mint(site, public_cnf(key))) == "2.01"
    assert alert_from(Session(site.rs.uri).with_key, key, signer=make_key()) is not None
    assert alert_from(Session(site.rs.uri).with_key, make_key()) == ILLEGAL_PARAMETER
    session = Session(site.rs.uri).with_key(key)
    assert is_served(session)
    assert session.server_key == dtls.spki(private_key(site, "rs.ini", "rs"))
    other_curve = ec.generate_private_key(ec.SECP384R1())
    assert alert_from(Session(site.rs.uri).with_key, other_curve) is not None


def test_key_is_derived_from_a_token_with_only_a_kid(site):
    token = mint(deploy(site, "--derive-keys"), psk_cnf(b"k"))
    info = cbor2.dumps(["ACE-CoAP-DTLS-key-derivation", 16, token])
    psk = HKDF(SHA256(), 16, b"", info).derive(hex_setting(site, "rs.ini", "as", "derivation_key"))
    assert post(site, token) == "2.01"
    assert is_served(Session(site.rs.uri).with_psk(identity_of(b"k"), psk))


def test_refusal_keeps_the_session_and_an_update_changes_only_its_key(site):
    deploy(site)
    now = int(time.time())
    first, second = (open_session(site, {oscore.SCOPE: "read", oscore.IAT: now - 9}, kid)
                     for kid in (b"1", b"2"))
    assert write(first) == "4.05"
    assert first.ask(coap.request(GET, "/secret/door")).status == "4.03"
    assert first.ask(token_post(b"no token")).status == "4.00"
    update = mint(site, {oscore.CNF_KID: b"1"}, {oscore.SCOPE: "write", oscore.IAT: now})
    assert first.ask(token_post(update)).status == "2.01"
    assert (write(first), is_served(first)) == ("2.04", False)
    assert (write(second), is_served(second)) == ("4.05", True)


def test_at_expiry_the_observer_gets_4_01_and_then_the_session_ends(site):
    writer = open_session(deploy(site))
    observer = observe(open_session(site, {oscore.IAT: int(time.time()) - 9}, b"k"))
    assert write(writer) == "2.04"
    news = observer.receive()
    observer.send(coap.empty(coap.ACK, news.id))
    assert (news.token, news.payload) == (b"ob", b"22")
    now = int(time.time())
    assert post(site, mint(site, {oscore.CNF_KID: b"k"},
                           {oscore.IAT: now, oscore.EXP: now + 3})) == "2.01"
    last = observer.receive()
    assert (last.type, last.token, last.status, last.payload) == (coap.NON, b"ob", "4.01", b"")
    assert alert_from(observer.receive) == dtls.CLOSE_NOTIFY
    assert handshake_alert(site, identity_of(b"k")) == ILLEGAL_PARAMETER
    assert is_served(writer)


def test_finished_handshake_takes_the_place_of_the_least_recently_used_client(site):
    deploy(site).configure("rs.ini", "rs", max_clients=1)
    site.restart_rs()
    first = open_session(site)
    assert post(site, mint(site, psk_cnf(b"k", PSK))) == "2.01"
    assert is_served(first)
    second = Session(site.rs.uri).with_psk(identity_of(b"k"), PSK)
    assert alert_from(first.receive) == dtls.CLOSE_NOTIFY
    assert is_served(second)


def test_closed_sessions_leave_no_observers(site):
    token = mint(deploy(site), psk_cnf(b"k", PSK))
    for _ in range(20):
        session = observe(Session(site.rs.uri).with_psk(token, PSK))
        session.socket.send(session.record(dtls.ALERT, bytes([1, dtls.CLOSE_NOTIFY])))
        assert alert_from(session.receive) == dtls.CLOSE_NOTIFY


def test_plain_datagrams_from_the_address_of_a_session_get_nothing_of_it(site):
    writer, session = open_session(deploy(site)), observe(open_session(site))
    request = read_temperature()
    assert session.ask(request).payload == b"21.5"
    session.socket.send(request.encode())
    assert coap.Message.decode(session.socket.recv(65536)).status == "4.01"
    write(writer)
    news = session.receive()
    session.socket.send(coap.empty(coap.RST, news.id).encode())
    clear = Session(None, session.socket.dup())
    clear.record_number = 40
    session.socket.send(clear.record(dtls.ALERT, bytes([2, dtls.HANDSHAKE_FAILURE])))
    session.socket.send(clear.record(dtls.DATA, coap.request(PUT, "/temperature", b"0").encode()))
    session.send(coap.empty(coap.ACK, news.id))
    write(writer, b"23")
    assert next(each for each in iter(session.receive, None) if each.id != news.id).payload == b"23"


def test_exi_mark_is_stored_for_a_token_in_an_identity(site):
    deploy(site, "--clock", "none")

    def numbered(number):
        cti = AUDIENCE.encode() + bytes([number])
        return mint(site, psk_cnf(cti[-1:], PSK[:-1] + cti[-1:]),
                    {oscore.EXP: None, oscore.EXI: 600, oscore.CTI: cti}), PSK[:-1] + cti[-1:]

    assert is_served(Session(site.rs.uri).with_psk(*numbered(5)))
    assert (site.folder / "rs.state").read_bytes()[8:16] == (6).to_bytes(8, "big")
    site.restart_rs()
    assert handshake_alert(site, *numbered(5)) == ILLEGAL_PARAMETER
    (site.folder / "rs.state.new").mkdir()
    assert handshake_alert(site, *numbered(6)) == ILLEGAL_PARAMETER
    (site.folder / "rs.state.new").rmdir()
    assert is_served(Session(site.rs.uri).with_psk(*numbered(6)))


def test_token_in_an_identity_needs_a_fresh_cnonce(site):
    deploy(site, "--cnonce", 600)
    cnf = psk_cnf(b"k", PSK)
    assert handshake_alert(site, mint(site, cnf)) == ILLEGAL_PARAMETER
    cnonce = cbor2.loads(Peer(site.rs.uri).ask(read_temperature()).payload)[oscore.CNONCE]
    assert is_served(Session(site.rs.uri).with_psk(mint(site, cnf, {oscore.CNONCE: cnonce}), PSK))


def test_token_of_one_profile_gives_nothing_under_the_other(site):
    deploy(site, rs=("oscore", *DTLS))
    claims, material = new_claims()
    token = oscore.seal_token(site.token_key, claims)
    peer = Peer(site.rs.uri)
    context = oscore.post_token(peer, token, material)[1]
    assert context.ask(peer, read_temperature()).payload == b"21.5"
    for identity in token, identity_of(material[oscore.OSC_ID]):
        assert handshake_alert(site, identity, material[oscore.OSC_MS]) == ILLEGAL_PARAMETER
    assert oscore.post_token(peer, mint(site, psk_cnf(b"k", PSK)), material)[0].status == "4.00"
    assert is_served(open_session(site))


def test_own_resources_move_in_blocks_in_a_session(site):
    session = open_session(deploy(site))
    token = mint(site, psk_cnf(b"k", PSK))
    assert 64 < len(token) <= 128
    assert session.ask(token_post(token[:64], [(BLOCK1, b"\x0a")])).status == "2.31"
    assert session.ask(token_post(token[64:], [(BLOCK1, b"\x12")])).status == "2.01"
    parts = [session.ask(coap.request(GET, "/.well-known/core", options=[(BLOCK2, number)]))
             for number in (b"\x01", b"\x11")]
    assert (b"".join(part.payload for part in parts)
            == b'</authz-info>;rt="ace.ai",</temperature>,</secret/door>')


def test_cookie_comes_first_and_holds_for_one_address(site):
    deploy(site)
    first, second = Session(site.rs.uri), Session(site.rs.uri)
    hello = first.hello(dtls.PSK_CCM_8)
    first.socket.send(hello)
    request = first.socket.recv(65536)
    assert request[13] == dtls.HELLO_VERIFY and len(request) < len(hello)
    with_cookie = first.hello(dtls.PSK_CCM_8, request[28:])
    for session, answer in (second, dtls.HELLO_VERIFY), (first, dtls.SERVER_HELLO):
        session.socket.send(with_cookie)
        assert session.socket.recv(65536)[13] == answer


def test_no_other_suite_or_version_and_no_resumption_or_renegotiation(site):
    token = mint(deploy(site, rs=["dtls-psk"], client=["dtls-psk"]), psk_cnf(b"k", PSK))
    for suite in b"\x00\xa8", b"\xc0\xa4", b"\x00\xb0", dtls.ECDSA_CCM_8:
        assert alert_from(Session(site.rs.uri).greet, suite) == dtls.HANDSHAKE_FAILURE
    assert alert_from(Session(site.rs.uri).greet, dtls.PSK_CCM_8, version=b"\xfe\xff") is not None
    first = Session(site.rs.uri).with_psk(token, PSK)
    second = Session(site.rs.uri).with_psk(token, PSK, session_id=first.id)
    assert second.id == b"" or second.id != first.id
    first.message_number = 0
    first.socket.send(first.hello(dtls.PSK_CCM_8))
    assert alert_from(first.receive) == dtls.NO_RENEGOTIATION
    assert is_served(first)


def test_only_a_finished_handshake_replaces_the_session_at_its_address(site):
    old = open_session(deploy(site), {oscore.SCOPE: "read"})
    refused = Session(None, old.socket.dup())
    assert alert_from(refused.with_psk, identity_of(b"none"), PSK) == ILLEGAL_PARAMETER
    assert write(old) == "4.05"
    assert write(open_session(site, socket=old.socket.dup())) == "2.04"


def test_damaged_flights_disturb_no_session(site):
    settled, chance, key = open_session(deploy(site)), random.Random(9202), new_key()
    assert post(site, mint(site, public_cnf(key))) == "2.01"
    for number in range(300):
        session = Session(site.rs.uri)
        session.greet(dtls.ECDSA_CCM_8 if number % 2 else dtls.PSK_CCM_8)
        messages = ([(dtls.CERTIFICATE, dtls.sized(3, dtls.spki(key))),
                     (dtls.CLIENT_KEY, dtls.sized(1, dtls.spki(key)[-65:]))] if number % 2
                    else [(dtls.CLIENT_KEY, dtls.sized(2, identity_of(b"k")))])
        flight = bytearray(b"".join(session.message(*each) for each in messages))
        for _ in range(chance.randrange(3)):
            flight[chance.randrange(len(flight))] = chance.randrange(256)
        damaged = flight[:chance.choice([None, chance.randrange(len(flight))])]
        session.socket.send(damaged)
        settled.socket.send(b"\x16" + damaged[1:])
    assert is_served(settled) and is_served(Session(site.rs.uri).with_key(key))


def test_stopping_closes_each_session(site):
    session = open_session(deploy(site))
    site.rs.stop()
    assert alert_from(session.receive) == dtls.CLOSE_NOTIFY
