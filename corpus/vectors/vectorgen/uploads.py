"""The workflow draft at the resource server: uploads, series, problem details and signed tokens."""
from typing import Iterator

from . import cose
from .access import put, renewal
from .case import CHOICE, MUST, MUST_REFUSE, Case, admit, cut_off, refused, restart, served
from .configs import SIGNING_KEY
from .dtls_steps import (FIGURE_KID, KID, SERVED, answered, p256, post, psk_token, request, shake,
                         shake_with)
from .encoding import Map, Raw, encode, tagged
from .messages import (ACCESS_TOKEN, AUD, CNF, CNF_KID, COSE_KEY, EXP, IAT, LIFETIME, NOW, SCOPE,
                       claims, payload, token)
from .revocation import listing, token_hash

UPLOADING, KEY_USE, SERIES, PROBLEMS, LOST = (f"workflow draft {section}"
                                              for section in ("2", "3.4", "3.6", "5", "B.1.1"))
SERIES_CLAIM, KEY_ALG, KEY_OPS = 42, 3, 4
CLIENT_KID = b"\xc1\x1e"
KEY = p256(b"client")
WRITTEN, UNWRITTEN = request("2.04", "PUT /temp"), request("4.05", "PUT /temp")


def by_as(step: Map) -> Map:
    return {**step, "do": "upload"}


def key_with(parameters: Map) -> Map:
    return {COSE_KEY: {**KEY[COSE_KEY], **parameters}}


def oscore_cases() -> Iterator[Case]:
    def update(changes: Map, code: str) -> Map:
        body = encode({ACCESS_TOKEN: renewal(changes)})
        return {"at": NOW, "do": "upload", "payload": body.hex(), "expect": {"code": code}}

    start = [by_as(admit(NOW, {IAT: NOW - 20})), served(NOW)]
    yield Case("first-token", MUST, "workflow draft 3.3.1", "workflow", [*start, put("4.05")])
    yield Case("update", CHOICE, LOST, "workflow", [*start, update({}, "2.01"), put("2.04")])
    yield Case("update-of-unknown-series", CHOICE, LOST, "workflow",
               [*start, update({CNF: {CNF_KID: b"\2"}}, "4.01"), put("4.05")])
    yield Case("update-of-lost-series", CHOICE, LOST, "workflow",
               [*start, restart(NOW), update({}, "4.01"), cut_off(NOW)])
    faults: list[tuple[str, Map, int, int]] = [
        ("expired", {EXP: NOW - 1}, 5, 1), ("aud-unknown", {AUD: "lamp"}, 6, 1),
        ("scope-unknown", {SCOPE: "launch"}, 7, 6), ("no-cnf", {CNF: None}, 9, 7)]
    for name, changes, check, error in faults:
        step = refused(NOW, payload(token(changes)), check)
        yield Case(name, MUST_REFUSE, UPLOADING, "workflow", [by_as(step)])
        yield Case(f"problem-{name}", CHOICE, PROBLEMS, "workflow",
                   [{**step, "expect": {**step["expect"], "problem": error}}])


def series() -> Iterator[Case]:
    def later(name: bytes) -> bytes:
        return token({CNF: {CNF_KID: CLIENT_KID}, SERIES_CLAIM: name, SCOPE: "write"})

    def marked(name: bytes) -> Map:
        return by_as(post(token({CNF: key, SERIES_CLAIM: name, SCOPE: "write"}),
                          query="updated_rights"))

    key = key_with({KID: CLIENT_KID})
    first = token({CNF: key, SERIES_CLAIM: b"one"})
    start = [by_as(post(first)), shake_with(KEY, True), UNWRITTEN]
    yield Case("series-continued", MUST, SERIES, "workflow",
               [*start, by_as(post(later(b"one"))), WRITTEN])
    yield Case("series-of-another-id", CHOICE, SERIES, "workflow",
               [*start, answered(by_as(post(later(b"two"))), "4.01"), UNWRITTEN])
    yield Case("series-lost", CHOICE, LOST, "workflow",
               [*start, restart(NOW), by_as(post(later(b"one"), 9)), shake_with(KEY, False)])
    yield Case("updated-rights", CHOICE, LOST, "workflow", [*start, marked(b"one"), WRITTEN])
    yield Case("updated-rights-of-another-series", CHOICE, LOST, "workflow",
               [*start, answered(marked(b"two"), "4.01"), UNWRITTEN])
    yield Case("updated-rights-of-lost-series", CHOICE, LOST, "workflow",
               [*start, restart(NOW), answered(marked(b"one"), "4.01"), shake_with(KEY, False)])
    yield Case("series-id-with-psk", CHOICE, SERIES, "workflow",
               [by_as(post(psk_token({SERIES_CLAIM: b"one"}), 9)), shake(psk=None)])


def signed() -> Iterator[Case]:
    """ECDSA's (r, s) verifies whenever (r, n - s) does."""
    sign1 = cose.sign1(SIGNING_KEY, claims({CNF: KEY, AUD: "building"}))
    cwt = tagged(cose.CWT, Raw(sign1)).data
    s = int.from_bytes(cwt[-32:], "big")
    lower, higher = (cwt[:-32] + each.to_bytes(32, "big")
                     for each in sorted([s, cose.P256_ORDER - s]))
    yield Case("group-token", MUST, "RFC 9200 6.9", "algorithms",
               [post(higher), shake_with(KEY, True), SERVED])
    for name, own, twin in ("lower", lower, higher), ("higher", higher, lower):
        yield Case(f"signed-with-{name}-s", MUST, "RFC 9053 2.1", "signed-revocation",
                   [post(own), shake_with(KEY, True), SERVED])
        yield Case(f"twin-with-{name}-s-revoked", CHOICE, "RFC 9770 11.1", "signed-revocation",
                   [post(twin), listing(token_hash(own)), shake_with(KEY, False), post(twin, 5)])
    yield Case("signed-and-revoked", MUST_REFUSE, "RFC 9770 11.1", "signed-revocation",
               [listing(token_hash(lower)), post(lower, 5), post(higher, 5),
                shake_with(KEY, False)])


def dtls_cases() -> Iterator[Case]:
    first = by_as(post(psk_token({})))
    update = psk_token({CNF: {CNF_KID: FIGURE_KID}, SCOPE: "write"})
    yield Case("first-token", MUST, UPLOADING, "workflow", [first, shake(), SERVED])
    yield Case("waits-for-its-holder", CHOICE, UPLOADING, "workflow",
               [first, shake(at=NOW + LIFETIME - 1)])
    yield Case("update", CHOICE, LOST, "workflow", [first, shake(), by_as(post(update)), WRITTEN])
    yield Case("update-of-lost-series", CHOICE, LOST, "workflow",
               [first, restart(NOW), by_as(post(update, 9)), shake(psk=None)])
    uses: list[tuple[str, Map, bool]] = [
        ("es256", {KEY_ALG: cose.ES256}, True), ("verifying", {KEY_OPS: [2]}, True),
        ("ecdh", {KEY_ALG: -25}, False), ("deriving", {KEY_OPS: [7]}, False)]
    for name, parameters, usable in uses:
        yield Case(f"key-for-{name}", MUST, KEY_USE, "workflow",
                   [post(token({CNF: key_with(parameters)}), None if usable else 9),
                    shake_with(KEY, usable)])
    yield from series()
    yield from signed()
