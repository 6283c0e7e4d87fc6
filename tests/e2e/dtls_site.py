"""Deployments with the DTLS profile, and its keys and tokens (RFC 9202)."""
import os

import cbor2
from cryptography.hazmat.primitives.asymmetric import ec, ed25519

import coap
import dtls
import oscore
from deployment import AUDIENCE, RESOURCES, new_claims

FREE_DTLS_PORT = "coaps://127.0.0.1:0"
DTLS = ("dtls-psk", "dtls-rpk")
COSE_KEY, KTY, KID, K, CRV, X, Y, SYMMETRIC = 1, 1, 2, -1, -1, -2, -3, 4
ACE_PROFILE, RS_CNF, COAP_DTLS, COAP_OSCORE = 38, 41, 1, 2


def profile_words(profiles, curve=None):
    words = [word for each in profiles for word in ("--profile", each)]
    return words + (["--curve", curve] if curve else [])


def add_client(site, name, profiles, *words, curve=None, scopes=("read", "write")):
    site.admin("add-client", name, "--out", name + ".ini", *profile_words(profiles, curve), *words)
    site.admin("grant", name, AUDIENCE, *scopes)


def deploy(site, *rs_words, rs=DTLS, client=DTLS, curve=None, listen=FREE_DTLS_PORT, **grant):
    """An AS, an RS, and a client that is named "client"."""
    site.admin("init", "--uri", FREE_DTLS_PORT, *profile_words([], curve))
    site.start_as()
    site.admin("add-rs", AUDIENCE, "--scope", "read", "--scope", "write", "--listen", listen,
               "--out", "rs.ini", *profile_words(rs, curve), *rs_words)
    add_client(site, "client", client, curve=curve, **grant)
    site.append("rs.ini", RESOURCES)
    site.start_rs()
    return site


def hex_setting(site, name, section, key):
    return bytes.fromhex(site.setting(name, section, key))


def private_key(site, name="client.ini", section="client"):
    secret = hex_setting(site, name, section, "private_key")
    if len(hex_setting(site, name, section, "public_key")) == 32:
        return ed25519.Ed25519PrivateKey.from_private_bytes(secret)
    return ec.derive_private_key(int.from_bytes(secret, "big"), ec.SECP256R1())


def new_key():
    return ec.generate_private_key(ec.SECP256R1())


def public_cnf(key):
    encoded = dtls.spki(key)
    if isinstance(key, ed25519.Ed25519PrivateKey):
        return {COSE_KEY: {KTY: 1, CRV: 6, X: encoded[-32:]}}
    return {COSE_KEY: {KTY: 2, CRV: 1, X: encoded[-64:-32], Y: encoded[-32:]}}


def psk_cnf(kid, psk=None):
    return {COSE_KEY: {KTY: SYMMETRIC, KID: kid, **({K: psk} if psk else {})}}


def identity_of(kid):
    """Figure 9."""
    return cbor2.dumps({oscore.CNF: psk_cnf(kid)})


def mint(site, cnf, changes=None, **options):
    claims, _ = new_claims({oscore.CNF: cnf, **(changes or {})})
    return oscore.seal_token(site.token_key, claims, **options)


def token_post(token, options=()):
    return coap.request(coap.POST, "/authz-info", token, options)


def post(site, token, options=()):
    return coap.Peer(site.rs.uri).ask(token_post(token, options)).status


def open_session(site, changes=None, kid=None, socket=None):
    """A session with the RS, under a token that is made here."""
    kid, psk = kid or os.urandom(8), os.urandom(16)
    assert post(site, mint(site, psk_cnf(kid, psk), changes)) == "2.01"
    return dtls.Session(site.rs.uri, socket).with_psk(identity_of(kid), psk)


def as_by_psk(site, name="client.ini"):
    keys = [hex_setting(site, name, "as", key) for key in ("psk_identity", "psk")]
    return dtls.Session(site.auth.uri).with_psk(*keys)


def as_by_key(site, name="client.ini"):
    return dtls.Session(site.auth.uri).with_key(private_key(site, name))


def ask_token(session, parameters=None):
    return cbor2.loads(session.ask(oscore.token_request(parameters or {})).payload)
