"""The Master Salt and the rest of the security context (RFC 9203 section 4.3)."""
import base64
from typing import Iterator

from .case import CHOICE, CREATED, MUST, Case, accepted, admit, context, served
from .cose import CCM_128_256
from .encoding import Map, Raw, changed, encode, hole, noise, template
from .messages import (AEAD, CLIENT_ID, CNF, CONTEXT_ID, ID1, INPUT_SALT, MATERIAL, N1, N2, NONCE1,
                       NOW, OSC, SALT, parameters, payload, token)

SETUP = "RFC 9203 4.3"
# As printed in Figures 13 and 14.
FIGURES = {"cbor": "50f9af838368e353e78888e1426bd94e6f48018a278f7faab55a4825a8991cd700ac01",
           "json": "EPmvg4No41PniIjhQmvZTm8IAYonj3+qtVoIJaiZHNcArAE="}


def both_forms(*parts: bytes) -> Map:
    sized = b"".join(bytes([len(part)]) + part for part in parts)
    return {"cbor": b"".join(map(encode, parts)).hex(), "json": base64.b64encode(sized).decode()}


def computed(name: str, parts: list[bytes], expected: Map) -> Case:
    inputs = dict(zip(("salt", "nonce1", "nonce2"), (part.hex() for part in parts)))
    return Case(name, MUST, SETUP, "plain", [{"do": "salt", **inputs, "expect": expected}])


def fixed_nonces() -> Iterator[Case]:
    yield computed("figures-13-and-14", [INPUT_SALT, N1, N2], FIGURES)
    for sizes in [(0, 8, 8), (1, 8, 8), (2, 8, 8), (23, 23, 23), (24, 8, 8), (8, 24, 8), (8, 8, 24),
                  (64, 64, 64)]:
        parts = [noise(bytes([index]), size) for index, size in enumerate(sizes)]
        yield computed("sizes-%d-%d-%d" % sizes, parts, both_forms(*parts))


def in_use(name: str, basis: str, changes: Map, nonce1: bytes = N1, id1: bytes = ID1) -> Case:
    osc = changed(MATERIAL, changes)
    body = encode({**parameters(token({CNF: {OSC: osc}})), NONCE1: nonce1, CLIENT_ID: id1})
    steps = [accepted(NOW, body, context("a", osc, nonce1, id1)), served(NOW)]
    return Case(name, basis, SETUP, "plain", steps)


def drawn_nonces() -> Iterator[Case]:
    for size in (0, 16, 23, 24, 64):
        yield in_use(f"salt-of-{size}-bytes", MUST, {SALT: noise(b"salt", size)})
    for size in (1, 23, 24, 64):
        yield in_use(f"nonce1-of-{size}-bytes", CHOICE, {}, nonce1=noise(b"nonce", size))
    for id1 in (b"", b"\0", b"\0\0", b"\1", bytes(range(7))):
        yield in_use(f"client-id-{id1.hex() or 'empty'}", MUST, {}, id1=id1)
    yield in_use("salt-absent", CHOICE, {SALT: None})
    yield in_use("id-context", MUST, {CONTEXT_ID: b"\x37\xcb\xf3\x21"})
    yield in_use("aes-ccm-16-128-256", CHOICE, {AEAD: CCM_128_256})


def special() -> Iterator[Case]:
    unsalted = payload(token({CNF: {OSC: changed(MATERIAL, {SALT: None})}}))
    omitted = {**context(), "master_salt": template(encode(N1) + encode(hole("nonce2")))}
    yield Case("salt-absent-omitted", CHOICE, SETUP, "omit-salt",
               [accepted(NOW, unsalted, omitted), served(NOW)])
    wide = encode({**parameters(token({})), NONCE1: Raw(b"\x58\x08" + N1)})
    yield Case("nonce1-not-shortest", CHOICE, SETUP, "plain", [accepted(NOW, wide), served(NOW)])
    again = accepted(NOW, payload(token({})), context("again"))
    yield Case("repost-draws-new-nonce2", MUST, CREATED, "plain",
               [admit(NOW, {}), served(NOW), again, served(NOW, "again")])
    yield Case("two-clients-with-one-id1", CHOICE, CREATED, "plain",
               [admit(NOW, {}), admit(NOW, {}, "b"), served(NOW), served(NOW, "b")])


def cases() -> Iterator[Case]:
    for group in (fixed_nonces, drawn_nonces, special):
        yield from group()
