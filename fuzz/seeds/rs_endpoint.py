"""Seeds for the harness rs_endpoint."""

from notation import (BAD_REQUEST, BLOCK1, BLOCK2, CONTENT, CONTINUE, CREATED, ECHO, FETCH, GET,
                      OBSERVE, POST, PUT, SIZE1, TOO_LARGE, TOO_MANY, UNAUTHORIZED, Option, cbor,
                      message, path, plaintext, script, step)

(TOKEN, REQUEST, AGAIN, CHANGE, TICK, BREAK, RESTART, REVOKE, SETTLE, TRULY, FREELY,
 FROM_AS, SHRINK) = range(13)
REVOKES, INTROSPECTS, TAKES_PARTS, GATHERS, GRACE, CLOCKLESS, TINY, RATE = (
    1 << n for n in range(8))
IN_CLEAR, PROTECTED, UPLOADED = range(3)
WRITE, EXI, REFERENCE, UPDATE = 1, 2, 4, 8
PIGGYBACKED, SEPARATE, NOTIFICATION, UNPROTECTED, EMPTY_ACK, RESET = range(6)
WATCH: Option = (OBSERVE, b"")


def post(form: int = WRITE, route: int = IN_CLEAR, holder: int = 0, blocks: int = 0) -> bytes:
    return step(TOKEN, holder, route, 0, form, 0, blocks)


def ask(method: int = GET, *more: Option, target: str = "/a", holder: int = 0, size: int = 0,
        token: int = 0, blocks: int = 0) -> bytes:
    return step(REQUEST, holder, 0, size, token, 0, blocks, plaintext(method, *path(target), *more))


def reply(form: int, code: int, *more: Option, payload: bytes = b"") -> bytes:
    return step(FREELY, 0, form, 0, plaintext(code, *more, payload=payload))


def serving() -> list[bytes]:
    upload = [ask(PUT, (BLOCK1, bytes([n << 4 | (n < 2) << 3])), (SIZE1, b"\x30"), size=16)
              for n in range(3)]
    logs = [ask(target=name) for name in ("/log", "/log/1", "/log/key", "/logs", "/log/../a",
                                          "/log/./1", "/log/old/", "/log/old/2", "/log//")]
    own = [ask(POST, (BLOCK1, block), target="/authz-info", size=16)
           for block in (b"\x08", b"\x10")]
    return [script(post(), *own, ask(GET, (BLOCK2, b"\x00"), target="/.well-known/core")),
            script(post(), *upload, ask(POST, size=90, blocks=2), step(AGAIN), step(AGAIN, 0, 1)),
            script(post(), *logs, ask(FETCH, WATCH), ask(GET, WATCH, target="/log/" + "x" * 30)),
            script(post(), step(CHANGE, 99, 7), ask(), ask(GET, (BLOCK2, b"\x12")),
                   ask(GET, (BLOCK2, b"\xf2")), step(CHANGE, 250, 0), ask(), step(CHANGE, 0, 8),
                   ask()),
            script(post(), ask(GET, WATCH, target="/log/1"), ask(GET, WATCH, token=1),
                   step(CHANGE, 1, 4), step(AGAIN, 0, 0, 1), step(CHANGE, 60, 5),
                   step(AGAIN, 0, 0, 2), step(TICK, 255), ask(GET, (OBSERVE, b"\1"), token=1)),
            script(post(), ask(GET, WATCH), post(UPDATE, PROTECTED), post(UPDATE | EXI, UPLOADED),
                   step(BREAK, 1), post(EXI, holder=1), post(EXI, UPLOADED, 1), ask(holder=1),
                   step(RESTART, 1), post(EXI, blocks=2), step(RESTART, 9), step(RESTART, 200)),
            script(step(BREAK, 1), post(route=UPLOADED), post(route=UPLOADED), step(RESTART),
                   step(TOKEN, 0, UPLOADED, 0, 0, 1), step(FROM_AS, 0, plaintext(GET, *path("/a"))),
                   step(FROM_AS, 0, plaintext(POST, *path("/authz-info"), (BLOCK1, b"\x08"),
                                              payload=b"x" * 16)),
                   step(AGAIN, 1, 0, 3, message(GET, *path("/.well-known/core"))))]


def introspection() -> list[bytes]:
    waiting = post(WRITE | REFERENCE)
    return [script(waiting, step(TRULY), step(AGAIN, 0, 0, 1), ask(), step(TICK, 31), step(TRULY),
                   post(UPDATE | REFERENCE, PROTECTED), step(TRULY), step(REVOKE), step(SETTLE),
                   ask()),
            script(waiting, step(TRULY, 0, EMPTY_ACK), step(TRULY, 0, SEPARATE), step(TICK, 200),
                   ask()),
            script(*(post(REFERENCE, holder=n // 3) for n in range(5)), step(TICK, 99)),
            script(post(REFERENCE | EXI), step(TRULY, 0, 0, 1), *[step(TRULY)] * 4, ask(),
                   post(REFERENCE, UPLOADED), step(TRULY)),
            script(waiting, reply(UNPROTECTED, UNAUTHORIZED, (ECHO, b"e")),
                   reply(PIGGYBACKED, UNAUTHORIZED, (ECHO, b"f")), step(TRULY, 0, RESET), waiting,
                   reply(UNPROTECTED, TOO_LARGE, (BLOCK1, b"")),
                   *[reply(UNPROTECTED, CONTINUE, (BLOCK1, bytes([n << 4 | 8]))) for n in range(3)],
                   waiting, reply(PIGGYBACKED, CREATED, payload=b"\xff"), waiting,
                   reply(UNPROTECTED, TOO_MANY), step(BREAK, 9), step(RESTART), waiting)]


def revocation() -> list[bytes]:
    many = [part for n in range(6) for part in (post(holder=n % 2), step(REVOKE))]
    return [script(step(SETTLE), post(), ask(GET, WATCH), step(REVOKE), step(SETTLE), ask(),
                   step(RESTART), post()),
            script(step(TRULY), step(TRULY), post(EXI), ask(), step(REVOKE),
                   step(TRULY, 1, NOTIFICATION), ask(), step(TRULY, 1, NOTIFICATION),
                   step(TICK, 40)),
            script(step(TRULY), step(TRULY), *many, step(TRULY, 1, NOTIFICATION), step(SETTLE),
                   post()),
            script(reply(PIGGYBACKED, BAD_REQUEST), step(TICK, 9), step(TRULY),
                   reply(SEPARATE, CONTENT, payload=cbor({0: [b"\2"]})), step(TICK, 255))]


def seeds() -> list[bytes]:
    kinds = [(serving(), (0, TAKES_PARTS | TINY | RATE, CLOCKLESS)),
             (introspection(), (INTROSPECTS, INTROSPECTS | GATHERS, INTROSPECTS | REVOKES)),
             (revocation(), (REVOKES, REVOKES | GRACE | TINY, REVOKES | GATHERS))]
    cramped = [bytes([INTROSPECTS | REVOKES]) + script(
        step(SHRINK, part, size), post(WRITE | REFERENCE), step(TRULY), ask(GET, WATCH),
        ask(PUT, size=40, blocks=1), step(CHANGE, 30), step(TICK, 40))
        for part in range(1, 30) for size in (0, 1, 24, 60)]
    return cramped + [bytes([features]) + history for histories, devices in kinds
                      for history in histories for features in devices]
