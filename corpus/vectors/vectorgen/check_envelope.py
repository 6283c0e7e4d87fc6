"""Checks 1 and 2: the payload is a token, and its protection verifies."""
from typing import Iterator

from . import configs, cose
from .case import CHOICE, CREATED, MUST, MUST_REFUSE, VERIFYING, Case, fails, passes
from .configs import KEY
from .cose import ALG, CRIT, ENCRYPT0, IV, KID, Key, encrypt0, encrypt0_parts
from .encoding import Map, Raw, cut_short, encode, indefinite, tagged, with_entry
from .messages import ACCESS_TOKEN, NOW, claims, flipped, parameters, payload, token

PARSING, HEADERS, VALIDATING = "RFC 9200 5.10.1", "RFC 9052 3.1", "RFC 8392 7.2"
PLAIN, TOKEN = claims({}), token({})
NONCE = cose.iv_for(KEY, PLAIN)
HEADER = encode({ALG: KEY.alg})
SEALED = cose.ciphertext(KEY, NONCE, HEADER, PLAIN)


def from_parts(*parts: object) -> bytes:
    return payload(tagged(ENCRYPT0, list(parts)).data)


def with_headers(protected: Map, unprotected: Map, key: Key = KEY) -> bytes:
    return from_parts(*encrypt0_parts(key, PLAIN, protected, unprotected))


def not_tokens() -> Iterator[Case]:
    good = payload(TOKEN)
    for name, basis, body in [
        ("empty-payload", MUST, b""),
        ("payload-not-cbor", MUST, b"\xff\xff"),
        ("payload-is-array", MUST, encode([TOKEN])),
        ("payload-cut-short", MUST, cut_short(good)),
        ("payload-with-trailing-byte", CHOICE, good + b"\0"),
        ("bare-token", MUST, TOKEN),
        ("no-access-token", MUST, encode({k: v for k, v in parameters(b"").items() if k != 1})),
        ("access-token-is-number", MUST, payload(7)),
        ("access-token-twice", CHOICE, with_entry(good, ACCESS_TOKEN, TOKEN)),
        ("access-token-in-chunks", CHOICE, payload(Raw(b"\x5f" + encode(TOKEN) + b"\xff"))),
        ("access-token-of-huge-length", MUST, b"\xa1\x01\x5b" + b"\xff" * 8),
        ("empty-token", MUST, payload(b"")),
        ("token-cut-short", MUST, payload(TOKEN[:-1])),
        ("token-with-trailing-byte", CHOICE, payload(TOKEN + b"\0")),
        ("token-is-bare-claims", MUST_REFUSE, payload(PLAIN)),
        ("token-of-two-elements", MUST_REFUSE, from_parts(HEADER, {IV: NONCE})),
    ]:
        yield fails(1, name, basis, PARSING, body)
    too_large = {"at": NOW, "do": "post", "payload": payload(token({-70000: bytes(1024)})).hex(),
                 "expect": {"code": "4.13"}}
    yield Case("token-over-1024-bytes", CHOICE, "RFC 7252 5.9.2.9", "plain", [too_large])


def good_forms() -> Iterator[Case]:
    both = {ALG: KEY.alg, IV: NONCE}
    for name, basis, source, body in [
        ("valid", MUST, CREATED, payload(TOKEN)),
        ("parameters-reversed", MUST, CREATED, encode(dict(reversed(parameters(TOKEN).items())))),
        ("parameters-indefinite", CHOICE, CREATED, indefinite(parameters(TOKEN)).data),
        ("unknown-parameter", CHOICE, CREATED, with_entry(payload(TOKEN), -70000, [1, {2: 3}])),
        ("no-cose-tag", CHOICE, VALIDATING, payload(TOKEN[1:])),
        ("cwt-tag", MUST, VALIDATING, payload(tagged(cose.CWT, Raw(TOKEN)).data)),
        ("iv-protected", CHOICE, HEADERS, with_headers(both, {})),
        ("kid-present", CHOICE, HEADERS, with_headers({ALG: KEY.alg}, {KID: b"k", IV: NONCE})),
        ("unknown-header", CHOICE, HEADERS, with_headers({ALG: KEY.alg}, {IV: NONCE, -70000: 0})),
    ]:
        yield passes(name, basis, source, body)


def algorithms() -> Iterator[Case]:
    for name, sealed in [
        ("aes-ccm-16-128-256", encrypt0(configs.CCM_256_KEY, PLAIN)),
        ("a128gcm", encrypt0(configs.GCM_128_KEY, PLAIN)),
        ("a256gcm", encrypt0(configs.GCM_256_KEY, PLAIN)),
    ]:
        yield passes(name, CHOICE, "RFC 9052 5.3", payload(sealed), "algorithms")
        yield fails(2, f"{name}-altered", MUST, VERIFYING, payload(flipped(sealed)), "algorithms")
    for name, inner in [
        ("hmac-64", cose.mac0(configs.HMAC_64_KEY, PLAIN)),
        ("hmac-256", cose.mac0(configs.HMAC_256_KEY, PLAIN)),
        ("es256", cose.sign1(configs.SIGNING_KEY, PLAIN)),
    ]:
        good, bad = (payload(encrypt0(KEY, each)) for each in (inner, flipped(inner)))
        yield passes(f"nested-{name}", CHOICE, VALIDATING, good, "algorithms")
        yield fails(2, f"nested-{name}-altered", MUST_REFUSE, VALIDATING, bad, "algorithms")
        yield fails(9, f"secret-in-clear-under-{name}", CHOICE, "RFC 9203 3.2", payload(inner),
                    "algorithms")


def bad_protection() -> Iterator[Case]:
    alg: Map = {ALG: KEY.alg}
    iv: Map = {IV: NONCE}
    as_gcm = Key(cose.A128GCM, KEY.secret)
    for name, basis, source, body in [
        ("untrusted-key", MUST, VERIFYING, payload(encrypt0(configs.UNTRUSTED_KEY, PLAIN))),
        ("tag-altered", MUST, VERIFYING, payload(flipped(TOKEN))),
        ("ciphertext-altered", MUST, VERIFYING, from_parts(HEADER, iv, flipped(SEALED, 0))),
        ("iv-altered", MUST, VERIFYING, from_parts(HEADER, {IV: flipped(NONCE)}, SEALED)),
        ("header-altered", MUST, VERIFYING, from_parts(encode({**alg, KID: b"k"}), iv, SEALED)),
        ("tag-shortened", MUST, VERIFYING, from_parts(HEADER, iv, SEALED[:-4])),
        ("ciphertext-shorter-than-tag", MUST_REFUSE, VERIFYING, from_parts(HEADER, iv, SEALED[:7])),
        ("iv-absent", MUST_REFUSE, VERIFYING, from_parts(HEADER, {}, SEALED)),
        ("iv-of-12-bytes", MUST_REFUSE, "RFC 9053 4.2", with_headers(alg, {IV: NONCE[:12]})),
        ("alg-absent", CHOICE, HEADERS, with_headers({}, iv)),
        ("alg-unprotected", CHOICE, HEADERS, with_headers({}, {**alg, **iv})),
        ("alg-misnamed", MUST_REFUSE, VERIFYING, with_headers({ALG: cose.CCM_128_256}, iv)),
        ("key-used-with-other-alg", CHOICE, VERIFYING, payload(encrypt0(as_gcm, PLAIN))),
        ("crit-unknown", MUST_REFUSE, HEADERS, with_headers({**alg, CRIT: [99], 99: 0}, iv)),
        ("crit-unprotected", CHOICE, HEADERS, with_headers(alg, {**iv, CRIT: [99], 99: 0})),
    ]:
        yield fails(2, name, basis, source, body)


def cases() -> Iterator[Case]:
    for group in (good_forms, not_tokens, bad_protection, algorithms):
        yield from group()
