"""Seeds for the harness as."""

from notation import (FORMAT, GET, OSCORE, POST, cbor, message, path, plaintext, script, step)

CONFIGURE, REQUEST, UNSEALED, TICK, RESTART = range(5)
REQ_CNF, AUDIENCE, SCOPE, CLIENT_ID, GRANT_TYPE, PROFILE, CNONCE = 4, 5, 9, 24, 33, 38, 39


def ask(payload: bytes, device: int = 0, key_of: int = 0) -> bytes:
    return step(REQUEST, device, 0, 0, 0, 0, 0, key_of,
                plaintext(POST, *path("/token"), (FORMAT, b"\x13"), payload=payload))


def seeds() -> list[bytes]:
    full = cbor({AUDIENCE: "rs", SCOPE: "read other", CLIENT_ID: "c0", GRANT_TYPE: 2, PROFILE: None,
                 CNONCE: b"cnonce"})
    aif = cbor({SCOPE: cbor([["/a", 7], ["/c", 1]]), PROFILE: 2})
    update = cbor({REQ_CNF: {3: 0}})[:-1]
    long = b"x" * 300
    return [script(ask(full), step(RESTART), step(TICK, 1), ask(aif)),
            script(ask(cbor({})), ask(update, key_of=1), ask(cbor({}), device=1),
                   ask(update, device=1, key_of=1)),
            script(ask(cbor({REQ_CNF: {1: {1: 2, -1: 1}}})), ask(cbor({REQ_CNF: {2: [], 4: {}}}))),
            script(ask(cbor({REQ_CNF: {1: {1: 4}}})), ask(cbor({REQ_CNF: {3: b"k" * 17}})),
                   ask(cbor({CNONCE: b"c" * 65})), ask(cbor({REQ_CNF: {4: {}}}))),
            script(step(CONFIGURE, 0, 0x57, 3, b"rs", b"as", b"kid"), ask(cbor({}))),
            script(step(CONFIGURE, 0, 0, 0, long), ask(cbor({})),
                   step(CONFIGURE, 0, 0, 0, b"", long * 4), ask(cbor({})),
                   step(CONFIGURE, 0, 4, 0, b"", b"", long), ask(cbor({})),
                   step(CONFIGURE, 0, 0, 0, b"", b"", b"", long * 2), ask(cbor({}))),
            script(step(UNSEALED, 0, message(GET, *path("/.well-known/core"))),
                   step(UNSEALED, 0, message(POST, *path("/token"))),
                   step(UNSEALED, 0, message(POST, (OSCORE, b"\x09\0c0"), payload=b"x" * 12)))]
