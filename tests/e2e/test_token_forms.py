"""Tokens that another AS made, in each COSE form, and the keys that the RS trusts for them."""
import hmac
import os

import cbor2
import pytest
from cryptography.hazmat.primitives.asymmetric import ec, utils
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

import oscore
from coap import Peer
from deployment import AUDIENCE, new_claims, read_temperature

ALG, KID, IV = 1, 4, 5
GCM = {"A128GCM": (1, 16), "A192GCM": (2, 24), "A256GCM": (3, 32)}
HMAC = {"HMAC 256/64": (4, 8), "HMAC 256/256": (5, 32)}
OUTER_KEY = bytes(range(16))
SIGNER, STRANGER = (ec.derive_private_key(number, ec.SECP256R1()) for number in (4711, 4712))
POINT = SIGNER.public_key().public_bytes(Encoding.X962, PublicFormat.UncompressedPoint)


def encrypt(name, key, content):
    header, iv = cbor2.dumps({ALG: GCM[name][0]}), os.urandom(12)
    sealed = AESGCM(key).encrypt(iv, content, cbor2.dumps(["Encrypt0", header, b""]))
    return cbor2.dumps(cbor2.CBORTag(16, [header, {IV: iv}, sealed]))


def sign(key, content):
    header = cbor2.dumps({ALG: -7})
    signed = key.sign(cbor2.dumps(["Signature1", header, b"", content]), ec.ECDSA(SHA256()))
    signature = b"".join(half.to_bytes(32, "big") for half in utils.decode_dss_signature(signed))
    return cbor2.dumps(cbor2.CBORTag(18, [header, {}, content, signature]))


def mac(name, key, content):
    header = cbor2.dumps({ALG: HMAC[name][0]})
    tag = hmac.digest(key, cbor2.dumps(["MAC0", header, b"", content]), "sha256")
    return cbor2.dumps(cbor2.CBORTag(17, [header, {}, content, tag[:HMAC[name][1]]]))


def trust(site, name, alg, key, **more):
    settings = {"token_alg": alg, "token_key": key.hex(), **more}
    site.append("rs.ini", f"[key {name}]\n" + "".join(f"{k} = {v}\n" for k, v in settings.items()))


def outcome(site, wrap, changes=None):
    """The refusal of a token that `wrap` makes from encoded claims, or the status of a read."""
    (claims, material), peer = new_claims(changes), Peer(site.rs.uri)
    response, context = oscore.post_token(peer, wrap(cbor2.dumps(claims)), material)
    return (context.ask(peer, read_temperature()) if context else response).status


def nested(wrap):
    return lambda claims: encrypt("A128GCM", OUTER_KEY, wrap(claims))


def test_gcm_tokens(site):
    site.register()
    for name, (_, size) in GCM.items():
        trust(site, name, name, bytes(range(size)))
    site.start_rs()
    for name, (_, size) in GCM.items():
        assert outcome(site, lambda claims: encrypt(name, bytes(range(size)), claims)) == "2.05"
        assert outcome(site, lambda claims: encrypt(name, bytes(size), claims)) == "4.01"


def test_as_writes_gcm_as_others_read_it(site):
    token, material = site.register("--token-alg", "A192GCM").fetch_token(site.as_context())
    header, unprotected, sealed = cbor2.loads(token).value
    aad = cbor2.dumps(["Encrypt0", header, b""])
    claims = cbor2.loads(AESGCM(site.token_key).decrypt(unprotected[IV], sealed, aad))
    assert (cbor2.loads(header), len(unprotected[IV]), len(site.token_key)) == ({ALG: 2}, 12, 24)
    assert claims[oscore.CNF] == {oscore.OSC: material}


@pytest.mark.parametrize("point", [POINT, POINT[1:]], ids=["04|x|y", "x|y"])
def test_signed_token_inside_an_encrypted_one(site, point):
    trust(site.register(), "outer", "A128GCM", OUTER_KEY)
    trust(site, "signer", "ES256", point)
    site.start_rs()
    assert outcome(site, nested(lambda claims: sign(SIGNER, claims))) == "2.05"
    assert outcome(site, nested(lambda claims: sign(STRANGER, claims))) == "4.01"
    # The Master Secret would have travelled in the clear.
    assert outcome(site, lambda claims: sign(SIGNER, claims)) == "4.00"


@pytest.mark.parametrize("name", HMAC)
def test_maced_token_inside_an_encrypted_one(site, name):
    key = bytes(range(32))
    trust(site.register(), "outer", "A128GCM", OUTER_KEY)
    trust(site, "inner", name, key)
    site.start_rs()
    assert outcome(site, nested(lambda claims: mac(name, key, claims))) == "2.05"
    assert outcome(site, nested(lambda claims: mac(name, bytes(32), claims))) == "4.01"
    assert outcome(site, lambda claims: mac(name, key, claims)) == "4.00"


def test_key_rolls_over_by_kid(site):
    old, new, path = site.register().token_key, bytes(range(16)), site.folder / "rs.ini"
    site.configure("rs.ini", "as", token_kid="01")
    trust(site, "next", "AES-CCM-16-64-128", new, token_kid="02")
    site.start_rs()

    def outcomes():
        return [outcome(site, lambda plain: oscore.seal_token(key, cbor2.loads(plain), {KID: kid}))
                for key, kid in [(old, b"\1"), (new, b"\2"), (old, b"\2"), (new, b"\1")]]

    assert outcomes() == ["2.05", "2.05", "4.01", "4.01"]
    kept = [line for line in path.read_text().split("[key")[0].splitlines(keepends=True)
            if not line.startswith("token_")]
    path.write_text("".join(kept))
    trust(site, "next", "AES-CCM-16-64-128", new, token_kid="02")
    site.restart_rs()
    assert outcomes() == ["4.01", "2.05", "4.01", "4.01"]


def test_each_key_speaks_for_its_own_issuer(site):
    ours, theirs = bytes(range(16)), bytes(range(1, 17))
    trust(site.register(), "ours", "A128GCM", ours)
    trust(site, "theirs", "A128GCM", theirs, issuer="other")
    site.start_rs()
    issuers = site.setting("rs.ini", "as", "issuer"), "other"
    assert [outcome(site, lambda claims: encrypt("A128GCM", key, claims), {oscore.ISS: issuer})
            for key in (ours, theirs) for issuer in issuers
            ] == ["2.05", "4.01", "4.01", "2.05"]


def test_only_a_key_of_the_same_issuer_updates_a_context(site):
    ours, theirs = bytes(range(16)), bytes(range(1, 17))
    trust(site.register(), "ours", "A128GCM", ours)
    trust(site, "theirs", "A128GCM", theirs, issuer="other")
    site.start_rs()
    (claims, material), peer = new_claims({oscore.IAT: 1}), Peer(site.rs.uri)
    _, context = oscore.post_token(peer, oscore.seal_token(site.token_key, claims), material)
    claims.update({oscore.IAT: 2, oscore.CNF: {oscore.CNF_KID: material[oscore.OSC_ID]}})
    updates = [encrypt("A128GCM", key, cbor2.dumps(claims)) for key in (theirs, ours)]
    assert [context.ask(peer, oscore.update_request(each)).status
            for each in updates] == ["4.01", "2.01"]


def test_several_audiences(site):
    peer = Peer(site.deploy_with(audience=f"{AUDIENCE} sensors").rs.uri)
    assert [site.post_minted(peer, {oscore.AUD: audience})[0].status
            for audience in (AUDIENCE, "sensors", ["lamps", "sensors"], "lamps",
                             f"{AUDIENCE} sensors")] == ["2.01"] * 3 + ["4.03"] * 2
    assert site.read() == b"21.5"
