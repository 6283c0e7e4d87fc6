"""Seeds for the harness client_dtls."""

from dtls_keys import ed25519, p256, psk
from notation import (BAD_REQUEST, CONTENT, CREATED, ECHO, FORBIDDEN, GET, OBSERVE, TOO_MANY,
                      UNAUTHORIZED, Map, Option, cbor, changed, options, path, plaintext, script,
                      step)

CONFIGURE, BEGIN, ANSWER, DISCONNECT, TICK, RESTART, NOTIFY = range(7)
TOKEN_IDENTITY, NAME_PROFILE, AS_OSCORE = 1, 2, 4
CNF, PROFILE, RS_CNF = 8, 38, 41


def answer(code: int, payload: object = None, *more: Option) -> bytes:
    return step(ANSWER, 0, 0,
                plaintext(code, *more, payload=b"" if payload is None else cbor(payload)))


def hints(scope: str = "read") -> bytes:
    return answer(UNAUTHORIZED, {1: "coaps://as", 5: "rs", 9: scope})


def grant(changes: Map) -> bytes:
    return answer(CREATED, changed({1: b"token", 2: 100, CNF: psk(), PROFILE: 1}, changes))


def news(number: int) -> bytes:
    return plaintext(CONTENT, (OBSERVE, number.to_bytes(3, "big")), payload=b"1")


ACCEPT, DONE, LOST = answer(CREATED), answer(CONTENT, 21), step(DISCONNECT)
FLOW = [hints(), grant({}), ACCEPT, DONE]
WIDEN = [answer(FORBIDDEN), hints("write")]
UPDATE = grant({1: b"update", CNF: None})


def secrets() -> list[bytes]:
    identity = [step(CONFIGURE, TOKEN_IDENTITY), hints(), grant({})]
    return [script(*FLOW, step(RESTART), DONE, *WIDEN, UPDATE, ACCEPT, DONE, step(RESTART), LOST,
                   *FLOW),
            script(step(CONFIGURE, NAME_PROFILE | AS_OSCORE), *FLOW, LOST, ACCEPT, LOST, *FLOW[:3],
                   LOST, ACCEPT, LOST),
            script(*identity, DONE, LOST, DONE, *WIDEN, UPDATE, ACCEPT, DONE, step(RESTART), DONE),
            script(*identity, LOST, LOST),
            script(hints(), grant({CNF: psk(b"")}), ACCEPT, DONE, *WIDEN, grant({}), ACCEPT, DONE),
            script(*FLOW, answer(UNAUTHORIZED), ACCEPT, answer(UNAUTHORIZED, None, (ECHO, b"e")),
                   DONE, step(TICK, 95), hints(), UPDATE, answer(BAD_REQUEST), DONE),
            script(hints(), grant({}), answer(UNAUTHORIZED), hints(), grant({}), answer(TOO_MANY)),
            *(script(hints(), grant(changes)) for changes in
              list[Map]([{CNF: psk(key=b"")}, {CNF: p256(b"c")}, {PROFILE: 2}]))]


def public_keys() -> list[bytes]:
    bindings = [None, p256(b"c"), ed25519(b"c"), {3: b"c"}, {3: b"d"}, p256(b"d")]
    return [*(script(step(CONFIGURE, TOKEN_IDENTITY, kind), hints(),
                     grant({CNF: cnf, RS_CNF: p256(b"r")}), ACCEPT, DONE, step(RESTART), *WIDEN,
                     grant({CNF: None, RS_CNF: ed25519(b"r")}), ACCEPT, DONE)
              for kind in (1, 2) for cnf in bindings),
            script(step(CONFIGURE, 0, 1), hints(), grant({CNF: None}))]


def seeds() -> list[bytes]:
    observe = [step(BEGIN, GET, options((OBSERVE, b""), *path("/a"))), hints(), grant({2: 900}),
               ACCEPT, step(ANSWER, 0, 0, news(5))]
    return [*secrets(), *public_keys(),
            script(*observe, *(step(NOTIFY, news(n)) for n in (6, 4, 0xFFFFFF)), step(TICK, 200),
                   step(NOTIFY, news(1)), step(NOTIFY, plaintext(UNAUTHORIZED)))]
