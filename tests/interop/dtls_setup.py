"""What the DTLS peers need beyond tests/e2e: key pairs made here, and a site that uses them."""
import os
import time

import cbor2
from cryptography.hazmat.primitives.asymmetric import ec, ed25519
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDF
from cryptography.hazmat.primitives.serialization import (Encoding, NoEncryption, PrivateFormat,
                                                          PublicFormat)

import oscore as ace
from deployment import AUDIENCE, FREE_PORT, RESOURCES
from dtls_site import COSE_KEY, FREE_DTLS_PORT, KID, mint, psk_cnf, public_cnf

CURVES = ["P-256", "Ed25519"]
PSK_SUITE = "TLS_PSK_WITH_AES_128_CCM_8"
RPK_SUITE = "TLS_ECDHE_ECDSA_WITH_AES_128_CCM_8"


class KeyPair:
    def __init__(self, curve):
        self.curve = curve
        self.private = (ec.generate_private_key(ec.SECP256R1()) if curve == "P-256"
                        else ed25519.Ed25519PrivateKey.generate())
        self.spki = self.private.public_key().public_bytes(Encoding.DER,
                                                           PublicFormat.SubjectPublicKeyInfo)
        self.cnf = public_cnf(self.private)

    def pkcs8(self, encoding=Encoding.DER):
        return self.private.private_bytes(encoding, PrivateFormat.PKCS8, NoEncryption())


def without_kid(cnf):
    return {COSE_KEY: {label: value for label, value in cnf[COSE_KEY].items() if label != KID}}


def derived_key(derivation_key, token):
    """RFC 9202 section 3.3.1."""
    info = cbor2.dumps(["ACE-CoAP-DTLS-key-derivation", 16, token])
    return HKDF(SHA256(), 16, b"", info).derive(derivation_key)


def lasting(seconds):
    return {ace.EXP: int(time.time()) + seconds}


def mint_psk(site, kid, lifetime=600):
    key = os.urandom(16)
    return mint(site, psk_cnf(kid, key), {ace.SCOPE: "read", **lasting(lifetime)}), key


def register(site, *rs_options, curve=None):
    """Starts the AS, and registers an RS and the client "phone", who may read and write. With a
    curve, each of the three has a key pair, which is in `site.keys`."""
    site.keys = {name: KeyPair(curve) for name in ("as", "rs", "client")} if curve else {}
    for name, pair in site.keys.items():
        (site.folder / f"{name}.pem").write_bytes(pair.pkcs8(Encoding.PEM))

    def key(name):
        return ["--key", f"{name}.pem"] if curve else []

    profile = ["--profile", "dtls-rpk" if curve else "dtls-psk"]
    site.admin("init", "--uri", FREE_DTLS_PORT, *key("as"))
    site.start_as()
    site.admin("add-rs", AUDIENCE, "--scope", "read", "--scope", "write", "--out", "rs.ini",
               "--listen", f"{FREE_PORT} {FREE_DTLS_PORT}", *profile, *key("rs"), *rs_options)
    site.admin("add-client", "phone", "--out", "client.ini", *profile, *key("client"))
    site.admin("grant", "phone", AUDIENCE, "read", "write")
    site.append("rs.ini", RESOURCES)


def deploy(site, *rs_options, curve=None):
    """Starts the RS too. Returns its coap:// and coaps:// URIs."""
    register(site, *rs_options, curve=curve)
    site.start_rs()
    return site.rs.uris


def psk_with_as(site):
    return [bytes.fromhex(site.setting("client.ini", "as", key)) for key in ("psk_identity", "psk")]
