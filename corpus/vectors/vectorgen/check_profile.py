"""Check 9: cnf and the OSCORE profile's parameters."""
from typing import Iterator

from .case import CHOICE, CREATED, MUST, Case, fails, passes
from .encoding import Map, changed, encode
from .messages import (ACE_PROFILE, AEAD, CLIENT_ID, CNF, CNF_KID, COSE_KEY, HKDF, ID, MATERIAL, MS,
                       NONCE1, OSC, SALT, VERSION, parameters, payload, token)

INPUT_MATERIAL = "RFC 9203 3.2.1"
COAP_DTLS, COAP_OSCORE = 1, 2


def osc(changes: Map) -> bytes:
    return payload(token({CNF: {OSC: changed(MATERIAL, changes)}}))


def posted(changes: Map) -> bytes:
    return encode(changed(parameters(token({})), changes))


def usable() -> Iterator[Case]:
    yield passes("osc-version-1", MUST, INPUT_MATERIAL, osc({VERSION: 1}))
    yield passes("osc-alg-10", MUST, INPUT_MATERIAL, osc({AEAD: 10}))
    yield passes("osc-hkdf-5", MUST, INPUT_MATERIAL, osc({HKDF: 5}))
    yield passes("osc-hkdf-minus-10", CHOICE, INPUT_MATERIAL, osc({HKDF: -10}))
    yield passes("profile-oscore", MUST, "RFC 9200 5.10",
                 payload(token({ACE_PROFILE: COAP_OSCORE})))


def unusable() -> Iterator[Case]:
    for name, basis, body in [
        ("cnf-absent", MUST, payload(token({CNF: None}))),
        ("cnf-empty", MUST, payload(token({CNF: {}}))),
        ("cnf-is-text", MUST, payload(token({CNF: "key"}))),
        ("cnf-kid-alone", MUST, payload(token({CNF: {CNF_KID: MATERIAL[ID]}}))),
        ("cnf-cose-key", MUST, payload(token({CNF: {COSE_KEY: {1: 4, -1: MATERIAL[MS]}}}))),
        ("osc-without-ms", MUST, osc({MS: None})),
        ("osc-without-id", MUST, osc({ID: None})),
        ("osc-ms-is-text", MUST, osc({MS: "secret"})),
        ("osc-unknown-parameter", MUST, osc({99: 0})),
        ("osc-version-2", MUST, osc({VERSION: 2})),
        ("osc-alg-not-aead", MUST, osc({AEAD: -7})),
        ("osc-hkdf-not-hmac", MUST, osc({HKDF: 10})),
        ("osc-salt-of-65-bytes", CHOICE, osc({SALT: bytes(65)})),
        ("profile-dtls", CHOICE, payload(token({ACE_PROFILE: COAP_DTLS}))),
        ("nonce1-absent", MUST, posted({NONCE1: None})),
        ("nonce1-of-65-bytes", CHOICE, posted({NONCE1: bytes(65)})),
        ("client-id-absent", MUST, posted({CLIENT_ID: None})),
        ("client-id-of-8-bytes", CHOICE, posted({CLIENT_ID: bytes(8)})),
    ]:
        yield fails(9, name, basis, CREATED, body)


def cases() -> Iterator[Case]:
    yield from usable()
    yield from unusable()
