"""Seeds for the harness as."""

from dtls_keys import ed25519, p256
from notation import (FORMAT, GET, OSCORE, POST, QUERY, cbor, message, path, plaintext, script,
                      step)

CONFIGURE, REQUEST, UNSEALED, TICK, RESTART, EQUIP, IN_SESSION, REVOKE = range(8)
DTLS, NO_OSCORE, NO_PSK, DERIVES, REFERENCE = 1, 2, 4, 8, 16
NOT_A_CLIENT, LATEST_TOKEN = 32, 3
REQ_CNF, AUDIENCE, SCOPE, CLIENT_ID, GRANT_TYPE, PROFILE, CNONCE = 4, 5, 9, 24, 33, 38, 39


def ask(payload: bytes, device: int = 0, key_of: int = 0) -> bytes:
    return step(REQUEST, device, 0, 0, 0, 0, 0, key_of,
                plaintext(POST, *path("/token"), (FORMAT, b"\x13"), payload=payload))


def in_session(body: bytes, device: int = 0, ending: int = 0, failing: int = 0) -> bytes:
    return step(IN_SESSION, device, 0, 0, failing, 0, 0, ending, body)


def dtls() -> list[bytes]:
    def token(payload: bytes, ending: int = 0, failing: int = 0) -> bytes:
        return in_session(plaintext(POST, *path("/token"), payload=payload), 0, ending, failing)

    fresh, update = cbor({PROFILE: 1}), cbor({REQ_CNF: {3: 0}})[:-1]
    keys = [p256(b"c"), p256(b"d"), ed25519(b"c"), {3: b"c"}, {3: b"d"}]
    return [*(script(step(EQUIP, flags), token(fresh), token(update, 1), ask(cbor({})),
                     token(update, 1), token(cbor({PROFILE: None})), token(cbor({PROFILE: 2})),
                     token(fresh, failing=2), token(fresh, failing=3))
              for flags in (0, DTLS, DTLS | NO_OSCORE | DERIVES, DTLS | NO_PSK, DTLS | REFERENCE)),
            *(script(step(EQUIP, DTLS, own, other), *(token(cbor({REQ_CNF: key})) for key in keys))
              for own, other in [(1, 1), (2, 2), (1, 2), (0, 0)]),
            script(step(EQUIP, DTLS), token(fresh), step(EQUIP, DTLS | NO_PSK), token(update, 1))]


def records() -> list[bytes]:
    """Introspection and the revocation list."""
    about = plaintext(POST, *path("/introspect"), payload=cbor({11: 0})[:-1])
    own, other = (in_session(about, device, LATEST_TOKEN) for device in range(2))
    queries = [b"other", b"diff=0", b"diff=1", b"diff", b"diff=x", b"diff=-1", b"diffs=1", b"d",
               b"diff=" + b"9" * 12]
    return [script(step(EQUIP, REFERENCE), own, ask(cbor({})), own, other,
                   in_session(about + b"\x41x"), step(REQUEST, *[0] * 6, LATEST_TOKEN, about),
                   step(REVOKE), own),
            script(ask(cbor({})), step(CONFIGURE, 0, NOT_A_CLIENT), own, other, step(REVOKE, 0, 1),
                   own, step(TICK, *[0] * 7, 60), own),
            script(*[ask(cbor({})), step(REVOKE)] * 2,
                   *(in_session(plaintext(GET, *path("/revoke/trl"), (QUERY, query)))
                     for query in queries),
                   in_session(plaintext(POST, *path("/revoke/trl"))), in_session(plaintext(0)),
                   step(UNSEALED, 0, message(GET, *path("/revoke/trl"))))]


def oscore() -> list[bytes]:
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


def seeds() -> list[bytes]:
    return oscore() + dtls() + records()
