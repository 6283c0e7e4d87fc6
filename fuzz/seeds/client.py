"""Seeds for the harness client."""

from notation import (BAD_REQUEST, CONTENT, CREATED, ECHO, FORBIDDEN, GET, HOST, OBSERVE, PUT,
                      QUERY, TOO_MANY, UNAUTHORIZED, Map, Option, cbor, changed, options, path,
                      plaintext, script, step)

CONFIGURE, BEGIN, ANSWER, SILENCE, TICK, RESTART, NOTIFY = range(7)
UNPROTECTED, NUMBERED = 1, 4


def answer(code: int, payload: object = None, *more: Option, form: int = 0) -> bytes:
    return step(ANSWER, form, 0, 0, 0,
                plaintext(code, *more, payload=b"" if payload is None else cbor(payload)))


def hints(scope: object = "read") -> bytes:
    return answer(UNAUTHORIZED, {1: "coap://as", 5: "rs", 9: scope, 39: b"cnonce"})


RESPONSE: Map = {1: b"token", 2: 100, 8: {4: {0: b"id", 2: b"secret", 5: b"salt"}}, 34: 2, 38: 2}
NONCE2 = {42: b"nonce__2", 44: b"s"}
GRANT, UPDATE = answer(CREATED, RESPONSE), answer(CREATED, {1: b"update", 2: 100})
AGREE, DONE, ACCEPT = answer(CREATED, NONCE2), answer(CONTENT, 21), answer(CREATED)
FLOW = [hints(), GRANT, AGREE, DONE]


def widening(first: object, second: object) -> bytes:
    return script(hints(first), GRANT, AGREE, DONE, answer(FORBIDDEN), hints(second), UPDATE,
                  ACCEPT, DONE, step(RESTART), DONE)


def seeds() -> list[bytes]:
    observe: Option = (OBSERVE, b"")
    news = plaintext(CONTENT, observe, payload=b"1")
    echo = answer(UNAUTHORIZED, None, (ECHO, b"echo"))
    lost = answer(UNAUTHORIZED, form=UNPROTECTED)
    return [script(*FLOW, step(RESTART), DONE, step(RESTART, 1), AGREE, DONE),
            script(step(CONFIGURE, 2, 9, b"c", b"me", b"rs", b"read", b"/t"),
                   step(BEGIN, PUT, options((HOST, b"h"), *path("/a"), (QUERY, b"q")), b"1"),
                   hints(), answer(CONTENT, {1: b"t", 8: {4: {0: b"", 2: b"s", 4: 31, 6: b"c"}}}),
                   AGREE, DONE, answer(FORBIDDEN)),
            widening("read", "read write"),
            widening(cbor([["/a", 1]]), cbor([["/a", 1], ["/b", 2]])),
            widening("r" * 300, "w" * 300),
            script(*FLOW, step(TICK, 0, 1), hints(), answer(BAD_REQUEST, {30: 1}), GRANT, AGREE),
            script(*FLOW, step(TICK, 0, 1), step(SILENCE), DONE, step(TICK, 200), hints()),
            script(*FLOW, answer(FORBIDDEN), hints(), UPDATE, DONE, step(TICK, 0, 1), hints(),
                   UPDATE, echo, answer(UNAUTHORIZED)),
            script(*FLOW, lost, AGREE, lost), script(hints(), lost, *[echo] * 15, GRANT),
            script(hints(), GRANT, answer(UNAUTHORIZED), hints(), GRANT, answer(TOO_MANY)),
            script(step(BEGIN, GET, options(observe, *path("/a"))), *FLOW[:3],
                   step(ANSWER, 0, 0, 0, 0, news), step(NOTIFY, NUMBERED, 0, news),
                   step(NOTIFY, NUMBERED, 1, news), step(NOTIFY, UNPROTECTED, 0, b"\x81")),
            *(script(hints(), GRANT, answer(CREATED, {42: nonce, 44: name}))
              for nonce, name in [(b"", b"s"), (b"n" * 65, b"s"), (b"n", b"s" * 8), (b"n", b"")]),
            script(*FLOW, answer(FORBIDDEN), hints("write"), GRANT, AGREE, DONE),
            script(answer(UNAUTHORIZED, {1: "a" * 1030}),
                   answer(CREATED, changed(RESPONSE, {9: "s" * 520})), AGREE),
            script(hints(), answer(CREATED, changed(RESPONSE, {1: b"t" * 1025}))),
            script(hints(), answer(CREATED, changed(RESPONSE, {99: b"x" * 1800})))]
