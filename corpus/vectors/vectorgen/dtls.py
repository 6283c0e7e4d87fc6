"""The resource server of the DTLS profile (RFC 9202)."""
from typing import Iterator

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDF
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

from . import cose
from .case import CHOICE, MUST, MUST_REFUSE, VERIFYING, Case
from .configs import DERIVATION_KEY, HMAC_64_KEY, KEY, OTHER_ISSUER, OTHER_KEY, UNTRUSTED_KEY
from .dtls_steps import (CRV, FIGURE_KID, KTY, OKP, SERVED, X, answered, ended, identity, p256,
                         post, psk_claims, psk_token, request, shake, shake_with, symmetric)
from .encoding import Map, Raw, cut_short, encode, noise
from .messages import (ACE_PROFILE, AUD, CNF, CNF_KID, COSE_KEY, EXP, IAT, ISS, LIFETIME, NOW,
                       SCOPE, flipped, token)

PUBLIC, DERIVING, SETUP = "RFC 9202 3.2.2", "RFC 9202 3.3.1", "RFC 9202 3.3.2"
ACCESS, UPDATING, EXPIRY = "RFC 9202 3.4", "RFC 9202 4", "RFC 9202 5"
ENCRYPTED_COSE_KEY = 2
GOOD = psk_token({})
OTHER_PSK = noise(b"other psk", 16)
START = [post(GOOD), shake()]
FAULTY = [("not-a-token", 1, b"\x01"),
          ("untrusted-key", 2, cose.encrypt0(UNTRUSTED_KEY, psk_claims({}))),
          ("tag-flipped", 2, flipped(GOOD)),
          ("claims-cut-short", 3, cose.encrypt0(KEY, cut_short(psk_claims({})))),
          ("iss-other", 4, psk_token({ISS: OTHER_ISSUER})),
          ("exp-past", 5, psk_token({EXP: NOW - 1})),
          ("aud-unknown", 6, psk_token({AUD: "lamp"})),
          ("scope-unknown", 7, psk_token({SCOPE: "launch"}))]


def posts() -> Iterator[Case]:
    for name, basis, number in [("cwt", MUST, 61), ("ace", CHOICE, 19), ("none", CHOICE, None)]:
        yield Case(f"format-{name}", basis, SETUP, "dtls",
                   [post(GOOD, format=number), shake(), SERVED])
    for name, check, body in FAULTY:
        yield Case(name, MUST, VERIFYING, "dtls", [post(body, check), shake(psk=None)])
    for name, changes in dict[str, Map]({
            "cnf-absent": {CNF: None}, "cnf-unknown-kid": {CNF: {CNF_KID: FIGURE_KID}},
            "cnf-without-key": {CNF: symmetric(key=None)}, "other-profile": {ACE_PROFILE: 2},
    }).items():
        yield Case(name, CHOICE, SETUP, "dtls", [post(psk_token(changes), 9), shake(psk=None)])
    yield Case("oscore-material", CHOICE, SETUP, "dtls", [post(token({}), 9)])
    yield Case("psk-in-clear", MUST_REFUSE, DERIVING, "dtls",
               [post(cose.mac0(HMAC_64_KEY, psk_claims({})), 9), shake(psk=None)])
    wrapped = Raw(cose.encrypt0(KEY, encode(symmetric()[COSE_KEY])))
    body = cose.mac0(HMAC_64_KEY, psk_claims({CNF: {ENCRYPTED_COSE_KEY: wrapped}}))
    yield Case("encrypted-cose-key", CHOICE, "RFC 8747 3.3", "dtls", [post(body), shake(), SERVED])


def identities() -> Iterator[Case]:
    def case(name: str, steps: list[Map], basis: str = MUST) -> Case:
        return Case(name, basis, SETUP, "dtls", steps)

    zeros = b"\0a\0"
    rival = psk_claims({ISS: OTHER_ISSUER, CNF: symmetric(key=OTHER_PSK), SCOPE: "write"})
    yield case("figure-9", [shake(psk=None), *START, SERVED])
    yield case("unknown-kid", [post(GOOD), shake(identity(flipped(FIGURE_KID)), None)])
    yield case("bare-kid", [post(GOOD), shake(FIGURE_KID, None)], CHOICE)
    yield case("zero-bytes", [post(psk_token({CNF: symmetric(zeros)})),
                              shake(identity(b"\0"), None), shake(identity(zeros)), SERVED])
    yield case("two-kids", [post(GOOD), post(psk_token({CNF: symmetric(b"b", OTHER_PSK)})), shake(),
                            shake(identity(b"b"), OTHER_PSK)])
    yield case("kid-of-two-issuers", [*START, post(cose.encrypt0(OTHER_KEY, rival)), SERVED,
                                      shake(psk=OTHER_PSK, session="b"),
                                      request("4.05", session="b")], CHOICE)
    yield case("kid-of-expired-token", [post(psk_token({EXP: NOW + 5})),
                                        shake(psk=None, at=NOW + 6)])
    yield case("token", [shake(GOOD), SERVED])
    for name, _, body in FAULTY:
        yield case(f"token-{name}", [shake(body, None)])


def public_keys() -> Iterator[Case]:
    def ed25519(seed: bytes) -> Map:
        public = Ed25519PrivateKey.from_private_bytes(noise(seed, 32)).public_key()
        x = public.public_bytes(Encoding.Raw, PublicFormat.Raw)
        return {COSE_KEY: {KTY: OKP, CRV: 6, X: x}}

    for name, own, other in [("p256", p256(b"a"), p256(b"b")),
                             ("ed25519", ed25519(b"a"), ed25519(b"b"))]:
        yield Case(name, MUST, PUBLIC, "dtls",
                   [shake_with(own, False), post(token({CNF: own})), shake_with(other, False),
                    shake_with(own, True), SERVED])
        yield Case(f"{name}-update", CHOICE, UPDATING, "dtls",
                   [post(token({CNF: own})), shake_with(own, True),
                    post(token({CNF: own, SCOPE: "write"})), request("2.04", "PUT /temp")])


def derive(access_token: bytes) -> bytes:
    info = encode(["ACE-CoAP-DTLS-key-derivation", 16, access_token])
    return bytes(HKDF(SHA256(), 16, b"", info).derive(DERIVATION_KEY))


def derived_keys() -> Iterator[Case]:
    """The RFC leaves the algorithm and the key's length to the deployment."""
    kid_only: Map = {CNF: symmetric(key=None)}
    sealed, signed = psk_token(kid_only), cose.mac0(HMAC_64_KEY, psk_claims(kid_only))
    for name, steps in {
            "posted": [post(sealed), shake(psk=derive(sealed)), SERVED],
            "as-identity": [shake(sealed, derive(sealed)), SERVED],
            "mac0": [post(signed), shake(psk=derive(signed)), SERVED],
            "given-key-wins": [*START, SERVED],
            "update-keeps-key": [shake(sealed, derive(sealed)),
                                 post(psk_token({**kid_only, SCOPE: "write"})),
                                 request("2.04", "PUT /temp"), shake(psk=derive(sealed))]}.items():
        yield Case(name, CHOICE, DERIVING, "dtls-deriving", steps)


def sessions() -> Iterator[Case]:
    by_kid: Map = {CNF: {CNF_KID: FIGURE_KID}, SCOPE: "write"}
    foreign = cose.encrypt0(OTHER_KEY, psk_claims({**by_kid, ISS: OTHER_ISSUER}))
    written, unwritten = request("2.04", "PUT /temp"), request("4.05", "PUT /temp")
    yield Case("refusals-keep-it-open", MUST, ACCESS, "dtls",
               [*START, unwritten, request("4.03", "GET /config"), SERVED])
    yield Case("expiry", MUST, EXPIRY, "dtls",
               [*START, request("2.05", at=NOW + LIFETIME - 1), ended(NOW + LIFETIME + 1)])
    yield Case("update-by-kid", MUST, UPDATING, "dtls",
               [*START, post(psk_token(by_kid), session="a"), written])
    yield Case("update-replaces", CHOICE, UPDATING, "dtls",
               [*START, post(psk_token(by_kid), session="a"), request("4.05")])
    yield Case("update-unprotected", CHOICE, UPDATING, "dtls",
               [*START, post(psk_token({SCOPE: "write"})), written])
    yield Case("update-of-another-key", MUST, UPDATING, "dtls",
               [*START, post(psk_token({CNF: symmetric(b"b", OTHER_PSK), SCOPE: "write"})),
                unwritten, SERVED])
    yield Case("update-by-another-issuer", CHOICE, UPDATING, "dtls",
               [*START, post(foreign, 9), unwritten])
    yield Case("update-refused", MUST, VERIFYING, "dtls",
               [*START, post(psk_token({**by_kid, AUD: "lamp"}), 6, session="a"), SERVED])
    yield Case("update-older", CHOICE, UPDATING, "dtls",
               [post(psk_token({IAT: NOW})), shake(),
                answered(post(psk_token({**by_kid, IAT: NOW - 9})), "4.01"), unwritten])
