"""The DTLS profile at the AS, on the wire, and the registration of its devices."""
import hashlib
import stat

import pytest
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, x25519
from cryptography.hazmat.primitives.serialization import Encoding, PrivateFormat, PublicFormat

import coap
import dtls
import oscore
from deployment import AUDIENCE, FREE_PORT
from dtls import ILLEGAL_PARAMETER, Session, alert_from
from dtls_site import (ACE_PROFILE, COAP_DTLS, COAP_OSCORE, COSE_KEY, DTLS, FREE_DTLS_PORT, KID,
                       RS_CNF, add_client, as_by_key, as_by_psk, ask_token, deploy, hex_setting,
                       new_key, private_key, psk_cnf, public_cnf)
from oscore import CNF, CNF_KID, ERROR, REQ_CNF

UNSUPPORTED_POP_KEY, INCOMPATIBLE_PROFILES = {ERROR: 7}, {ERROR: 8}
ALL = ("oscore", *DTLS)


def bound_key(site, grant):
    return oscore.open_token(site.token_key, grant[oscore.ACCESS_TOKEN])[CNF]


def test_only_a_registered_key_gets_a_session(site):
    add_client(deploy(site), "plain", ["oscore"])
    add_client(site, "keyed", ["dtls-rpk"])
    psk = hex_setting(site, "client.ini", "as", "psk")
    for identity in b"", b"stranger", b"client\0", b"client\0x", b"plain", b"keyed":
        assert alert_from(Session(site.auth.uri).with_psk, identity, psk) == ILLEGAL_PARAMETER
    assert alert_from(Session(site.auth.uri).with_key, new_key()) == ILLEGAL_PARAMETER
    assert alert_from(Session(site.auth.uri).with_key, private_key(site), new_key()) is not None
    assert as_by_key(site).server_key[-64:] == hex_setting(site, "client.ini", "as", "public_key")
    assert ask_token(as_by_psk(site), {oscore.CLIENT_ID: "keyed"}) == {ERROR: 2}
    as_rs = Session(site.auth.uri).with_key(private_key(site, "rs.ini", "rs"))
    assert ask_token(as_rs, {oscore.AUDIENCE: AUDIENCE}) == {ERROR: 4}


@pytest.mark.parametrize("derived", [False, True])
def test_psk_is_in_the_token_unless_it_is_derived(site, derived):
    grant = ask_token(as_by_psk(deploy(site, *["--derive-keys"] * derived)))
    assert grant[ACE_PROFILE] == COAP_DTLS and len(grant[CNF][COSE_KEY][-1]) == 16
    assert bound_key(site, grant) == (psk_cnf(grant[CNF][COSE_KEY][KID]) if derived else grant[CNF])


@pytest.mark.parametrize("curve", ["P-256", "Ed25519"])
def test_public_key_is_bound_by_value_or_by_kid(site, curve):
    session, own = as_by_key(deploy(site, curve=curve)), public_cnf(private_key(site))
    kid = hashlib.sha256(hex_setting(site, "client.ini", "client", "public_key")).digest()[:8]
    for named in own, {CNF_KID: kid}:
        grant = ask_token(session, {REQ_CNF: named})
        assert bound_key(site, grant) == {COSE_KEY: {**own[COSE_KEY], KID: kid}}
        assert grant[RS_CNF] == public_cnf(private_key(site, "rs.ini", "rs"))


def test_key_that_is_not_proved_or_not_usable_is_unsupported(site):
    add_client(deploy(site), "other", DTLS)
    add_client(site, "edwards", DTLS, curve="Ed25519")
    own, others = (public_cnf(private_key(site, name)) for name in ("client.ini", "other.ini"))
    edwards = public_cnf(private_key(site, "edwards.ini"))
    for session, named in [(as_by_key(site), others), (as_by_key(site), {CNF_KID: b"unknown"}),
                           (as_by_psk(site), own), (as_by_key(site, "edwards.ini"), edwards)]:
        assert ask_token(session, {REQ_CNF: named}) == UNSUPPORTED_POP_KEY
    assert site.sql("SELECT * FROM tokens") == []


def test_update_needs_a_kid_of_this_client_and_profile(site):
    add_client(deploy(site, rs=ALL, client=ALL), "other", ALL)
    session = as_by_psk(site)
    by_kid = {CNF_KID: ask_token(session, {ACE_PROFILE: COAP_DTLS})[CNF][COSE_KEY][KID]}
    by_id = {CNF_KID: ask_token(session)[CNF][oscore.OSC][oscore.OSC_ID]}
    site.auth.stop()
    site.start_as()
    session = as_by_psk(site)
    update = ask_token(session, {REQ_CNF: by_kid})
    assert bound_key(site, update) == by_kid and update[ACE_PROFILE] == COAP_DTLS
    assert CNF not in update
    assert ask_token(as_by_psk(site, "other.ini"), {REQ_CNF: by_kid}) == UNSUPPORTED_POP_KEY
    assert ask_token(session, {REQ_CNF: by_id, ACE_PROFILE: COAP_DTLS}) == UNSUPPORTED_POP_KEY
    assert ask_token(session, {REQ_CNF: by_kid, ACE_PROFILE: COAP_OSCORE}) == {ERROR: 1}


def test_profile_must_be_shared(site):
    deploy(site, rs=["dtls-rpk"], client=ALL)
    add_client(site, "plain", ["oscore"])
    add_client(site, "shared", ["dtls-psk"])
    assert site.ask_token(site.as_context("plain.ini"), {}) == ("4.00", INCOMPATIBLE_PROFILES)
    assert ask_token(as_by_psk(site, "shared.ini")) == INCOMPATIBLE_PROFILES
    for request in {}, {ACE_PROFILE: COAP_OSCORE}, {ACE_PROFILE: COAP_DTLS}:
        assert ask_token(as_by_key(site), request) == INCOMPATIBLE_PROFILES
    assert site.sql("SELECT * FROM tokens") == []


def test_grant_in_a_session_is_not_repeated_in_the_clear(site):
    session = as_by_psk(deploy(site))
    request = oscore.token_request({})
    request.options.append((23, b"\x02"))
    first = session.ask(request)
    assert first.status == "2.01" and session.ask(request) == first
    later = coap.request(coap.POST, "/token", options=[coap.ACE_CBOR, (23, b"\x12")])
    for datagram, status in (request, "4.01"), (later, "4.08"):
        session.socket.send(datagram.encode())
        assert coap.Message.decode(session.socket.recv(65536)).status == status
    assert session.ask(later).status == "2.01"
    assert len(site.sql("SELECT * FROM tokens")) == 1


def test_locked_database_gives_5_03_and_keeps_the_session(site):
    session = as_by_psk(deploy(site))
    with site.database() as database:
        database.execute("BEGIN IMMEDIATE")
        assert session.ask(oscore.token_request({})).status == "5.03"
    assert CNF in ask_token(session)


def write_pem(site, name, key, form=PrivateFormat.PKCS8, cipher=serialization.NoEncryption()):
    (site.folder / name).write_bytes(key.private_bytes(Encoding.PEM, form, cipher))


# The first secret is short, and the second gives an x that starts with a zero byte.
@pytest.mark.parametrize("key, form", [
    (ec.derive_private_key(7, ec.SECP256R1()), PrivateFormat.TraditionalOpenSSL),
    (ec.derive_private_key(379, ec.SECP256R1()), PrivateFormat.PKCS8),
    (ed25519.Ed25519PrivateKey.from_private_bytes(bytes(31) + b"\1"), PrivateFormat.PKCS8)])
def test_imported_key_is_the_one_that_is_used(site, key, form):
    write_pem(site, "key.pem", key, form)
    deploy(site, curve="P-256" if isinstance(key, ec.EllipticCurvePrivateKey) else "Ed25519")
    add_client(site, "mine", ["dtls-rpk"], "--key", "key.pem")
    assert dtls.spki(private_key(site, "mine.ini")) == dtls.spki(key)
    assert site.read(config="mine.ini") == b"21.5"
    assert stat.S_IMODE((site.folder / "mine.ini").stat().st_mode) == 0o600


def test_public_key_alone_registers_a_device_and_only_one(site):
    key = new_key()
    (site.folder / "key.pem").write_bytes(
        key.public_key().public_bytes(Encoding.PEM, PublicFormat.SubjectPublicKeyInfo))
    add_client(deploy(site), "mine", ["dtls-rpk"], "--key", "key.pem")
    assert RS_CNF in ask_token(Session(site.auth.uri).with_key(key), {REQ_CNF: public_cnf(key)})
    assert "private_key" in site.call("get", "/", config="mine.ini", exit_code=2).stderr
    theft = site.admin("add-client", "thief", "--profile", "dtls-rpk", "--key", "key.pem",
                       "--out", "thief.ini", exit_code=2)
    assert 'belongs to "mine"' in theft.stderr
    assert "private key" in site.run("as", "init", "--db", "new.db", "--key", "key.pem",
                                     exit_code=2).stderr
    assert not any((site.folder / name).exists() for name in ("thief.ini", "new.db"))


def test_bad_registration_changes_nothing(site):
    site.admin("init", "--uri", FREE_PORT)
    write_pem(site, "p384.pem", ec.generate_private_key(ec.SECP384R1()))
    write_pem(site, "x25519.pem", x25519.X25519PrivateKey.generate())
    write_pem(site, "locked.pem", new_key(), cipher=serialization.BestAvailableEncryption(b"pw"))
    (site.folder / "empty.pem").touch()
    raw = ["--profile", "dtls-rpk"]
    for words, cause in [(["--profile", "dtls"], "--profile must be"),
                         (["--curve", "P-256"], "need --profile dtls-rpk"),
                         ([*raw, "--curve", "P-384"], "--curve must be"),
                         ([*raw, "--curve", "P-256", "--key", "p384.pem"], "not both"),
                         ([*raw, "--key", "absent.pem"], "absent.pem: No such file"),
                         *[([*raw, "--key", f"{name}.pem"], f"{name}.pem: not an unencrypted")
                           for name in ("p384", "x25519", "locked", "empty")],
                         ([*raw, "--derive-keys"], "needs --profile dtls-psk"),
                         ([*raw, "--listen", FREE_PORT], "needs a coaps:// URI"),
                         (["--listen", FREE_DTLS_PORT], "needs --profile")]:
        assert cause in site.admin("add-rs", "lock", "--scope", "s", "--out", "lock.ini", *words,
                                   exit_code=2).stderr
    assert site.sql("SELECT * FROM devices") == [] and not (site.folder / "lock.ini").exists()


@pytest.mark.parametrize("uri, plain, secure", [
    ("coap://localhost", "coap://localhost", "coaps://localhost:5683"),
    ("coaps://[::1]", "coap://[::1]:5684", "coaps://[::1]"),
    ("coaps://[::1]:7", "coap://[::1]:7", "coaps://[::1]:7")])
def test_each_client_gets_the_scheme_of_its_profile_and_the_same_port(site, uri, plain, secure):
    site.admin("init", "--uri", uri)
    for profile, expected in ("oscore", plain), ("dtls-psk", secure):
        site.admin("add-client", profile, "--profile", profile, "--out", profile)
        assert site.setting(profile, "as", "uri") == expected + "/token"
