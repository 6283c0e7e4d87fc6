"""Other ACE stacks: what ace-java sent, and the tokens that each needs from our AS."""
import glob
import json
import os
import re
import time
from pathlib import Path

import cbor2
import pytest
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.ciphers.aead import AESCCM

import coap
import dtls
import dtls_site
import oscore
from coap import Peer
from deployment import AUDIENCE, ENVIRONMENT, RESOURCES, Server, read_temperature
from mock_as import MockAs, created

CAPTURED = {each["name"]: each for each in
            json.loads((Path(__file__).parents[1] / "peers/ace-java.json").read_text())}
CAPTURE_TIME = 1798189393  # a second before the token with only an exp ends
NBF_TIME = 1798189405
IAT, CTI, EXI = 6, 7, 40


def clock_at(seconds):
    """An environment whose date stands still."""
    [library] = glob.glob("/usr/lib/*/faketime/libfaketime.so.1")
    return {**ENVIRONMENT, "LD_PRELOAD": library, "TZ": "UTC", "FAKETIME_DONT_FAKE_MONOTONIC": "1",
            "FAKETIME": time.strftime("%F %T", time.gmtime(seconds)),
            "ASAN_OPTIONS": ENVIRONMENT["ASAN_OPTIONS"] + ":verify_asan_link_order=0"}


def start_rs_for(site, capture, now=None, unit="ms", **settings):
    keys = capture["keys"]
    rs = {"listen": dtls_site.FREE_DTLS_PORT, "state": "rs.state", **capture["rs"], **settings}
    trust = {"uri": "coap://127.0.0.1:24689/token", "time_unit": unit,
             **{name: keys[name] for name in ("issuer", "token_alg", "token_key")}}
    for section, values in ("rs", rs), ("as", trust):
        site.append("rs.ini", f"[{section}]\n" + "".join(f"{k} = {v}\n" for k, v in values.items()))
    site.append("rs.ini", "[resource t]\npath = /temperature\nvalue = 21.5\nget = r_temp\n")
    site.rs = Server(site, ["rs", "--config", "rs.ini"], env=clock_at(now) if now else ENVIRONMENT)


def post_captured(site, capture):
    """The code of the post, or what a read then gives."""
    token = bytes.fromhex(capture["hex"])
    keys = {name: bytes.fromhex(value) for name, value in capture["keys"].items()
            if name not in ("issuer", "token_alg")}
    if capture["kind"] == "dtls-token":
        assert dtls_site.post(site, token, [coap.ACE_CBOR]) == "2.01"
        identity = dtls_site.identity_of(keys["kid"])
        session = dtls.Session(site.rs.uri).with_psk(identity, keys["psk"])
        return session.ask(read_temperature()).payload
    peer = Peer(site.rs.uri)
    material = {oscore.OSC_MS: keys["ms"], oscore.OSC_SALT: keys["salt"],
                oscore.OSC_CONTEXT_ID: keys["context_id"]}
    response, context = oscore.post_token(peer, token, material)
    return context.ask(peer, read_temperature()).payload if context else response.status


@pytest.mark.parametrize("name", [name for name in CAPTURED if CAPTURED[name]["kind"] != "hints"])
def test_each_captured_token_opens_a_resource(site, name):
    start_rs_for(site, CAPTURED[name], NBF_TIME if "nbf" in name else CAPTURE_TIME, max_lifetime=30)
    assert post_captured(site, CAPTURED[name]) == b"21.5"
    assert "warning" not in site.rs.log


def test_the_captured_token_expires_on_time(site):
    start_rs_for(site, CAPTURED["exp in milliseconds"], CAPTURE_TIME + 1)
    assert post_captured(site, CAPTURED["exp in milliseconds"]) == "4.01"
    assert ": expired" in site.rs.log


@pytest.mark.parametrize("name, settings, outcome, reason", [
    ("exp in milliseconds", {}, b"21.5", "ok"),
    ("exp in milliseconds", {"max_lifetime": 86400}, "4.01", "too_long_lived"),
    ("nbf and iat in milliseconds", {}, "4.01", "not_yet_valid")])
def test_milliseconds_taken_for_seconds_draw_one_warning(site, name, settings, outcome, reason):
    start_rs_for(site, CAPTURED[name], unit="s", **settings)
    assert [post_captured(site, CAPTURED[name]) for _ in range(3)] == [outcome] * 3
    site.rs.stop()
    [warning] = re.findall("warning.*", site.rs.log)
    assert "time_unit = ms" in warning and "max_lifetime" in warning
    assert "/authz-info: " + reason in site.rs.log


def test_response_without_expires_in_names_the_setting(site):
    site.deploy()
    material = {oscore.OSC_ID: b"k", oscore.OSC_MS: os.urandom(16)}
    claims = {oscore.AUD: AUDIENCE, oscore.EXP: int(time.time()) + 600, oscore.SCOPE: "read",
              oscore.CNF: {oscore.OSC: material}}
    MockAs(site, lambda asked: created({
        oscore.ACCESS_TOKEN: oscore.seal_token(site.token_key, claims),
        oscore.CNF: {oscore.OSC: material}}))
    assert "default_lifetime" in site.call("get", "/temperature", exit_code=1).stderr
    site.configure("client.ini", "client", default_lifetime=60)
    assert site.read() == b"21.5"


class SilentAt:
    """Swallows the client's second flight where `is_ignored(identity, identities so far)`."""

    def __init__(self, is_ignored):
        self.is_ignored, self.identities = is_ignored, []

    def __call__(self, to_server, datagram):
        handshake, key_exchange = 22, 16
        if to_server and datagram[0] == handshake and datagram[13] == key_exchange:
            identity = datagram[27:27 + int.from_bytes(datagram[25:27], "big")]
            if identity not in self.identities:
                self.identities.append(identity)
            if self.is_ignored(identity, self.identities):
                return []
        return [datagram]


@pytest.mark.parametrize("ignored, kinds", [(1, ["token", "kid"]), (2, ["token", "kid", "token"])])
def test_silence_at_a_token_identity_leads_to_the_kid_and_a_new_token(site, ignored, kinds):
    dtls_site.deploy(site, client=["dtls-psk"])
    policy = SilentAt(lambda identity, seen: False)
    relay = site.relay(site.rs.uri, policy)
    assert site.read("--dtls", "psk-token", via=relay) == b"21.5"
    policy.is_ignored = lambda identity, seen: seen.index(identity) < ignored
    assert site.read("--dtls", "psk-token", "--timeout", 9, via=relay) == b"21.5"
    assert ["kid" if each[0] == 0xa1 else "token" for each in policy.identities] == kinds
    assert site.sql("SELECT count(*) FROM tokens") == [(kinds.count("token"),)]


@pytest.mark.parametrize("size", [17, 255])
def test_client_and_rs_shake_hands_under_a_long_kid(site, size):
    dtls_site.deploy(site, client=["oscore"], rs=["oscore", "dtls-psk"])
    cnf = dtls_site.psk_cnf(os.urandom(size), os.urandom(16))
    MockAs(site, lambda asked: created({oscore.ACCESS_TOKEN: dtls_site.mint(site, cnf), 2: 600,
                                        oscore.CNF: cnf}))
    assert site.read("--dtls", "psk") == b"21.5"


@pytest.mark.parametrize("size, starts", [(255, True), (256, False)])
def test_a_token_key_has_a_long_kid(site, size, starts):
    kid = os.urandom(size)
    site.register().configure("rs.ini", "as", token_kid=kid.hex())
    if not starts:
        assert "token_kid" in site.run("rs", "--config", "rs.ini", exit_code=2).stderr
        return
    site.start_rs()
    assert site.post_minted(Peer(site.rs.uri), unprotected={4: kid})[0].status == "2.01"
    assert site.post_minted(Peer(site.rs.uri), unprotected={4: kid[:-1]})[0].status == "4.01"


def claims_of(site, token, tag_size=8):
    decoded = cbor2.loads(token)
    header, unprotected, sealed = getattr(decoded, "value", decoded)
    return cbor2.loads(AESCCM(site.token_key, tag_size).decrypt(
        unprotected[5], sealed, cbor2.dumps(["Encrypt0", header, b""])))


@pytest.mark.parametrize("clock", ["system", "none"])
def test_tokens_for_ace_java(site, clock):
    site.deploy("--peer", "ace-java", "--clock", clock, "--lifetime", 600,
                "--token-alg", "AES-CCM-16-128-128", "--no-salt")
    site.configure("client.ini", "client", absent_salt="omit")
    assert site.read() == b"21.5"
    [(token,)] = site.sql("SELECT token FROM tokens")
    claims = claims_of(site, token, 16)
    assert cbor2.loads(cbor2.loads(token).value[0]) == {1: 30}
    assert abs(claims[IAT] / 1000 - time.time()) < 600
    assert (claims[EXI] if clock == "none" else claims[oscore.EXP] - claims[IAT]) == 600000
    assert re.fullmatch(AUDIENCE.encode() + rb"[1-9]\d*", claims[CTI])
    assert int(claims[CTI][len(AUDIENCE):]) < 2 ** 31
    [server] = json.loads(site.admin("list", "servers", "--json").stdout)["servers"]
    assert server["peer"] == "ace-java"


def test_psk_update_and_rollover_for_ace_java(site):
    dtls_site.deploy(site, "--peer", "ace-java", client=["dtls-psk"]).read()
    site.call("put", "/temperature", "22")
    [(kid, _), (_, update)] = site.sql("SELECT material_id, token FROM tokens ORDER BY number")
    assert claims_of(site, update)[oscore.CNF] == {1: {1: 4, 2: kid}}
    site.admin("rollover", AUDIENCE, "--out", "next.ini")
    assert site.setting("next.ini", "key 2", "time_unit") == "ms"


def test_tokens_for_dcaf_have_no_tag(site):
    assert site.deploy("--peer", "dcaf").read() == b"21.5"
    [(token,)] = site.sql("SELECT token FROM tokens")
    assert token[0] == 0x83 and claims_of(site, token)[oscore.AUD] == AUDIENCE
    assert "dcaf" in site.admin("set", AUDIENCE, "--token-form", "rfc9770", exit_code=2).stderr
    assert site.sql("SELECT rfc9770_form FROM servers") == [(0,)]


def test_tokens_for_coapcore(site):
    site.admin("init", "--uri", "coap://127.0.0.1:0")
    site.start_as()
    site.admin("add-rs", AUDIENCE, "--peer", "coapcore", "--out", "rs.ini")
    site.admin("add-client", "phone", "--out", "client.ini")
    site.admin("grant", "phone", AUDIENCE, "--aif", "GET /temperature")
    token, material = site.fetch_token(site.as_context())
    claims = claims_of(site, token, 16)
    assert token[:2] == b"\xd0\x83" and cbor2.loads(cbor2.loads(token).value[0]) == {1: 31}
    assert cbor2.loads(claims[oscore.SCOPE]) == [["/temperature", 1]]
    assert oscore.EXP in claims and oscore.OSC_SALT not in material


@pytest.mark.parametrize("peer, words, cause", [
    ("java", ["--aif"], "ace-java, coapcore or dcaf"), ("coapcore", ["--scope", "a"], "--scope"),
    ("coapcore", ["--clock", "none"], "--clock"), ("coapcore", ["--revocation"], "--revocation"),
    ("coapcore", ["--token-alg", "A128GCM"], "--token-alg"),
    ("coapcore", ["--tokens", "reference"], "--tokens"),
    ("coapcore", ["--profile", "dtls-psk"], "DTLS"),
    ("coapcore", ["--oscore-alg", "AES-CCM-16-128-256"], "--oscore-alg"),
    ("coapcore", ["--cnonce", "30"], "--cnonce"),
    ("dcaf", ["--aif", "--token-form", "rfc9770"], "--token-form"),
    ("dcaf", ["--aif", "--token-key", "00" * 15], "needs 16"),
    ("dcaf", ["--aif", "--token-key", "absent.key"], "--token-key")])
def test_what_a_peer_cannot_take_is_refused(site, peer, words, cause):
    site.admin("init")
    assert cause in site.admin("add-rs", "lamp", "--peer", peer, "--out", "rs.ini", *words,
                               exit_code=2).stderr
    assert site.sql("SELECT * FROM devices") == [] and not (site.folder / "rs.ini").exists()


@pytest.mark.parametrize("peer", ["ace-java", "dcaf"])
def test_a_peer_joins_no_group(site, peer):
    site.admin("init")
    site.admin("add-group", "lamps", "--aif")
    adding = ["add-rs", "lamp", "--peer", peer, "--aif", "--profile", "dtls-rpk", "--out", "rs.ini"]
    assert f"--peer {peer}" in site.admin(*adding, "--group", "lamps", exit_code=2).stderr
    site.admin(*adding)
    assert f"--peer {peer}" in site.admin("set", "lamp", "--group", "lamps", "--out", "more.ini",
                                          exit_code=2).stderr
    assert site.sql("SELECT * FROM members") == []


def test_coapcore_gets_no_workflow_later(site):
    site.admin("init")
    site.admin("add-rs", "lamp", "--peer", "coapcore", "--out", "rs.ini")
    assert "no workflow" in site.admin("set", "lamp", "--workflow", exit_code=2).stderr
    site.admin("set", "lamp", "--lifetime", "60")
    assert site.sql("SELECT workflow FROM devices") == [(0,)]


@pytest.mark.parametrize("way", ["hex", "file", "import"])
def test_an_existing_rs_keeps_its_token_key_and_its_key_pair(site, way):
    token_key, pair = os.urandom(16), dtls_site.new_key()
    (site.folder / "token.key").write_bytes((token_key.hex(" ") + "\r\n").encode("utf-16"))
    (site.folder / "rs.pem").write_bytes(pair.private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8,
        serialization.NoEncryption()))
    site.admin("init", "--uri", dtls_site.FREE_DTLS_PORT)
    site.start_as()
    if way == "import":
        site.append("rs.csv", "type,name,scope,profile,listen,peer,token_key,key\n"
                    f"rs,{AUDIENCE},read write,dtls-rpk,{dtls_site.FREE_DTLS_PORT},ace-java,"
                    f"{token_key.hex()},rs.pem\n")
        site.admin("import", "rs.csv", "--out", "made")
        (site.folder / "made" / f"{AUDIENCE}.ini").rename(site.folder / "rs.ini")
    else:
        site.admin("add-rs", AUDIENCE, "--scope", "read", "--scope", "write", "--out", "rs.ini",
                   "--profile", "dtls-rpk", "--listen", dtls_site.FREE_DTLS_PORT, "--key", "rs.pem",
                   "--token-key", token_key.hex() if way == "hex" else "token.key")
    assert site.token_key == token_key
    assert dtls_site.hex_setting(site, "rs.ini", "rs", "public_key") == dtls.spki(pair)[-64:]
    dtls_site.add_client(site, "client", ["dtls-rpk"])
    site.append("rs.ini", RESOURCES)
    site.start_rs()
    assert site.read() == b"21.5"
