"""Group audiences at the AS (the workflow draft, sections 3.4 and 3.5)."""
import json
from dataclasses import replace

import cbor2
import pytest
from cryptography import x509
from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.asymmetric.utils import encode_dss_signature
from cryptography.hazmat.primitives.hashes import SHA256

import coap
import dtls
import oscore
from as_queries import ACTIVE, BLOCK2, FULL_SET, Device, Watch, introspection, token_hash
from deployment import FREE_PORT
from dtls_site import (COSE_KEY, FREE_DTLS_PORT, RS_CNF, X, Y, as_by_key, ask_token, hex_setting,
                       private_key, public_cnf)

RS_CNF2, AUDIENCE2, ANCHOR_CNF, SERIES_ID, X5CHAIN = 52, 53, 54, 55, 24
RPK = ["--profile", "dtls-rpk"]
ES256 = ec.ECDSA(SHA256())


def add_server(site, name, *words, **options):
    return site.admin("add-rs", name, *RPK, "--scope", "read", "--revocation", "--listen",
                      FREE_DTLS_PORT, "--out", name + ".ini", *words, **options)


def set_up(site, *group_words, members=("a", "b"), curve="P-256"):
    site.admin("init", "--uri", FREE_PORT)
    site.start_as()
    site.admin("add-group", "lamps", "--scope", "read", "--curve", curve, *group_words)
    for name in members:
        add_server(site, name, "--group", "lamps", "--curve", curve)
    site.admin("add-client", "phone", *RPK, "--profile", "oscore", "--curve", curve,
               "--out", "client.ini")
    site.admin("grant", "phone", "lamps", "read")


def ask(site, audience="lamps"):
    return ask_token(as_by_key(site), {oscore.AUDIENCE: audience,
                                       oscore.REQ_CNF: public_cnf(private_key(site))})


def point(x_and_y):
    return ec.EllipticCurvePublicKey.from_encoded_point(ec.SECP256R1(), b"\4" + x_and_y)


def verified_claims(site, token, config="a.ini"):
    header, _, claims, signature = cbor2.loads(token).value.value
    r, s = (int.from_bytes(half, "big") for half in (signature[:32], signature[32:]))
    point(hex_setting(site, config, "key group1", "token_key")).verify(
        encode_dss_signature(r, s), cbor2.dumps(["Signature1", header, b"", claims]), ES256)
    return cbor2.loads(claims)


def check_certificate(site, name, anchor):
    path = site.folder / site.setting(name + ".ini", "rs", "certificate")
    found = x509.load_pem_x509_certificate(path.read_bytes())
    issuer = (x509.load_der_x509_certificate(anchor[X5CHAIN]).public_key() if X5CHAIN in anchor
              else point(anchor[COSE_KEY][X] + anchor[COSE_KEY][Y]))
    issuer.verify(found.signature, found.tbs_certificate_bytes, ES256)
    names = found.extensions.get_extension_for_class(x509.SubjectAlternativeName).value
    assert (found.subject.rfc4514_string(), list(names)) == (f"CN={name}", [x509.DNSName(name)])
    assert not found.extensions.get_extension_for_class(x509.BasicConstraints).value.ca
    assert dtls.spki(found) == dtls.spki(private_key(site, name + ".ini", "rs"))


@pytest.mark.parametrize("curve", ["P-256", "Ed25519"])
def test_one_signed_token_comes_with_each_members_key(site, curve):
    set_up(site, curve=curve)
    grant = ask(site)
    assert grant[AUDIENCE2] == ["a", "b"] and not {RS_CNF, oscore.CNF, SERIES_ID} & set(grant)
    assert grant[RS_CNF2] == [public_cnf(private_key(site, f"{name}.ini", "rs")) for name in "ab"]
    claims = verified_claims(site, grant[oscore.ACCESS_TOKEN])
    assert claims[oscore.AUD] == "lamps"
    assert claims[oscore.CNF][COSE_KEY][X] == public_cnf(private_key(site))[COSE_KEY][X]
    assert site.setting("a.ini", "rs", "audience") == "a lamps"
    assert oscore.ERROR in ask_token(as_by_key(site), {oscore.AUDIENCE: "lamps"})
    assert site.ask_token(site.as_context(), {oscore.AUDIENCE: "lamps"})[0] == "4.00"


@pytest.mark.parametrize("form, label, curve", [("key", COSE_KEY, "Ed25519"),
                                                ("certificate", X5CHAIN, "P-256")])
def test_anchor_vouches_for_later_members_and_for_no_other_group(site, form, label, curve):
    set_up(site, "--anchor", form, members=[], curve=curve)
    grant = ask(site)
    (anchor,) = grant[ANCHOR_CNF]
    assert list(anchor) == [label] and not {RS_CNF, RS_CNF2, AUDIENCE2} & set(grant)
    add_server(site, "late", "--group", "lamps", "--curve", curve)
    check_certificate(site, "late", anchor)
    site.admin("add-group", "locks", "--scope", "read", "--anchor", form)
    add_server(site, "lock", "--group", "locks")
    with pytest.raises(InvalidSignature):
        check_certificate(site, "lock", anchor)
    assert "trust its certificate" in site.admin("remove", "late").stderr


def test_what_cannot_work_is_refused_and_leaves_nothing(site):
    set_up(site, "--anchor", "key")
    site.admin("add-group", "other", "--scope", "read", "--anchor", "key")
    site.admin("add-group", "wide", "--scope", "read write")
    site.admin("add-client", "plain", "--out", "plain.ini")
    (site.folder / "taken.pem").write_text("mine")
    before = site.admin("list").stdout, set(site.folder.iterdir())
    for name, words, cause in [
            ("c", ["--curve", "Ed25519"], "a key on P-256"), ("c", ["--clock", "none"], "--clock"),
            ("c", ["--cnonce", 5], "--cnonce"), ("c", ["--group", "wide"], "lacks the scope write"),
            ("c", ["--group", "other"], "one certificate"), ("c", ["--group", "a"], "no group"),
            ("c", ["--group", "lamps"], "member already"), ("A", [], "letter case"),
            ("*.example", [], "cannot name"), ("taken", [], "taken.pem")]:
        assert cause in add_server(site, name, "--group", "lamps", *words, exit_code=2).stderr
    for words, cause in [(["grant", "plain", "lamps", "read"], "needs --profile dtls-rpk"),
                         (["grant", "plain", "lamps", "--aif", "GET /a"], "needs --profile"),
                         (["add-group", "a", "--aif"], "already registered"),
                         (["add-group", "g", "--aif", "--anchor", "x"], "--anchor must"),
                         (["rollover", "lamps", "--out", "x"], "no resource server"),
                         (["set", "lamps", "--workflow"], "no workflow"),
                         (["set", "lamps", "--group", "wide", "--out", "x"], "no resource server"),
                         (["set", "a", "--group", "wide"], "needs --out")]:
        assert cause in site.admin(*words, exit_code=2).stderr
    assert (site.admin("list").stdout, set(site.folder.iterdir())) == before
    assert oscore.ERROR in ask(site, "wide")


def test_largest_imported_group_still_fits_a_client(site):
    def load(count, **options):
        rows = [f"rs,lamp{i:02},read,dtls-rpk,many,true,coap://127.0.0.1:9," for i in range(count)]
        (site.folder / "in.csv").write_text("\n".join(
            ["type,name,scope,profile,group,workflow,uri,audience", "group,many,read", *rows,
             "grant,phone,read,,,,,many"]))
        return site.admin("import", "in.csv", "--out", "out", **options)

    set_up(site, members=[])
    assert 'lamp17" cannot join "many": the list' in load(18, exit_code=2).stderr
    assert b"groups: 1" in load(17).stdout
    assert oscore.ERROR in ask(site)  # a group with no members
    listed = json.loads(site.admin("list", "--json").stdout)
    assert [len(each["members"].split()) for each in listed["groups"]] == [0, 17]
    assert {(each["workflow"], each["uri"]) for each in listed["servers"]} == {
        ("on", "coap://127.0.0.1:9")}
    session = as_by_key(site)
    body = b"".join(session.ask(replace(
        oscore.token_request({oscore.AUDIENCE: "many",
                              oscore.REQ_CNF: public_cnf(private_key(site))}),
        options=[(coap.URI_PATH, b"token"), coap.ACE_CBOR, (BLOCK2, bytes([number << 4 | 6]))]
    )).payload for number in range(2))
    assert len(cbor2.loads(body)[RS_CNF2]) == 17 and len(body) <= 1776


@pytest.mark.parametrize("words", [["revoke", "--client", "phone"], ["remove", "lamps"],
                                   ["revoke", "--grant", "phone", "lamps"]])
def test_revocation_reaches_every_member_and_nobody_else(site, words):
    set_up(site)
    add_server(site, "c")
    a, b, outsider = (Device(site, name + ".ini") for name in "abc")
    token, watch = ask(site)[oscore.ACCESS_TOKEN], Watch(b)
    assert a.introspect(token)[oscore.AUD] == "lamps"
    assert outsider.ask(introspection(token)).status == "4.03"
    assert a.revoked() == []  # so both members follow the list
    assert site.admin(*words).stderr == ""
    assert watch.next()[FULL_SET] == a.revoked() == [token_hash(token)]
    assert a.introspect(token) == {ACTIVE: False} and outsider.revoked() == []
    site.admin("remove", "c")
    assert a.revoked() == [token_hash(token)]


def test_existing_server_joins_and_its_tokens_stay_in_order(site):
    def number(audience):
        ask(site, audience)
        return site.sql("SELECT sequence FROM tokens ORDER BY number DESC")[0][0]

    set_up(site, "--anchor", "key")
    add_server(site, "c")
    site.admin("grant", "phone", "c", "read")
    assert [number("lamps") for _ in range(2)] == [1, 2]
    site.admin("revoke", "--token", 1)
    site.admin("set", "c", "--group", "lamps", "--out", "more.ini")
    assert [site.setting("more.ini", "rs", key) for key in ("audience", "certificate")] == [
        "c lamps", "more.pem"]
    joined = Device(site, "c.ini")
    assert len(joined.revoked()) == len(joined.updates()[0][1]) == 2
    assert [number(each) for each in ("c", "c", "lamps", "c")] == [3, 4, 5, 6]
    assert verified_claims(site, ask(site)[oscore.ACCESS_TOKEN], "more.ini")
