"""Seeds for the harnesses udp_server and udp_client."""

from notation import (BLOCK1, BLOCK2, CHANGED, CONTENT, DELETE, ECHO, FORMAT, GET, OBSERVE, POST,
                      PUT, SIZE1, TOO_LARGE, UNAUTHORIZED, Option, message, options, path,
                      plaintext, script, step)


def server() -> list[bytes]:
    unsealed, token, request, send, as_it_is, acknowledge, tick = range(7)
    same_id, with_echo, other_token = 2, 4, 8

    def ask(method: int, *more: Option, size: int = 0, how: bytes = b"") -> bytes:
        inner = plaintext(method, *path("/a"), *more)
        return script(step(request, 0, *size.to_bytes(2, "big"), inner), step(send, how))

    enter = script(step(token), step(send))
    observe: Option = (OBSERVE, b"")
    histories = [
        script(enter, ask(PUT, size=40), ask(GET), step(send, 0, same_id), ask(DELETE)),
        script(step(token, 1, 9, 0, 1), step(send, 0, 0, 1), ask(PUT, size=300, how=b"\0\0\2"),
               ask(GET, how=b"\0\0\0\0\0\1"), step(send, 0, 0, 0, 0, 0, 1, 1), step(tick, 9)),
        script(enter, ask(PUT, (BLOCK1, b"\x08"), (SIZE1, b"\x28"), size=16),
               ask(PUT, (BLOCK1, b"\x18"), size=16), ask(PUT, (BLOCK1, b"\x20"), size=8),
               ask(GET, (BLOCK2, b"\x10"))),
        script(enter, ask(PUT, (BLOCK1, b"\x08"), size=16), ask(PUT, (BLOCK1, b"\x20"), size=8),
               ask(GET), ask(PUT, size=2000, how=b"\0\0\7")),
        script(enter, ask(GET, observe), ask(PUT, size=5), step(acknowledge), ask(POST, size=9),
               step(tick, 3), ask(PUT, (FORMAT, b"\1")), *[step(tick, 40)] * 6),
        script(enter,
               *(ask(GET, observe, how=bytes([n % 2, other_token + 16 * n])) for n in range(4)),
               ask(PUT, size=99), step(acknowledge, 0, 1), ask(GET, (OBSERVE, b"\1")),
               step(tick, 255), step(tick, 9)),
        script(*(part for n in range(5) for part in (
            step(unsealed, message(POST, *path(f"/{n}"), payload=b"x" * 40)),
            step(send, 0, 0, 1, 0, 2))), step(send, 0, 1, 1, 0, 1), step(tick, 250),
            step(send, 0, 0, 1, 2)),
        script(step(unsealed, message(GET, *path("/.well-known/core"), (2048, b"x" * 1030))),
               step(send, 0, 0, 1), step(send, 0, 0, 0, 0, 0, 1), step(send, 0, 0, 0, 0, 0, 1, 1)),
        script(step(unsealed, message(GET, *path("/a"))), step(send), step(send, 0, with_echo),
               step(send, 0, 0, 0, 0, 0, 1, 2),
               step(as_it_is, 1, message(GET, *path("/.well-known/core"), (BLOCK2, b"\x10"))))]
    return [bytes([size]) + history for history in histories for size in (0, 6)]


def client() -> list[bytes]:
    answer, in_turn, as_it_is, tick, end_session, cancel, break_storage = range(7)
    separate, watched = 2, 4
    answers_all, renews, small_records, closed = 1, 2, 4, 2
    target = options(*path("/a"), (OBSERVE, b""))
    return [script(step(0, 0, 0, 0, 0, target), step(tick, 3), step(answer, 0, 0),
                   step(answer, separate + watched, CONTENT), step(answer, separate, CONTENT, 0, 5),
                   step(answer, separate + watched, CONTENT), step(as_it_is, message(CONTENT))),
            script(step(0, 0, 0, 0, 0, target),
                   step(answer, 0, UNAUTHORIZED, 0, 0, options((ECHO, b"e"))),
                   step(in_turn, CONTENT, 0, 40, 6, 1), *[step(in_turn, CONTENT, 0, 40, 6, 2)] * 4),
            script(step(0, 0, 0, 0, 0, target), *[step(in_turn, CONTENT, 7, 255)] * 2),
            script(step(0, 0, 0, 0, 0, target),
                   step(answer, 0, CONTENT, 0, 16, options((BLOCK2, b"\x08"))),
                   step(answer, 0, CONTENT, 0, 5, options((BLOCK2, b"\x20")))),
            script(step(answers_all, 1, 0, 0, 0, target), step(in_turn, UNAUTHORIZED, 0, 40, 6)),
            script(step(renews, 0, 0, 0, 0, target),
                   step(answer, 0, CONTENT, 0, 5, options((OBSERVE, b"\1"))),
                   step(answer, separate + watched, CONTENT, 0, 5, options((OBSERVE, b"\2"))),
                   step(end_session, closed), step(tick, 2),
                   step(answer, 0, CONTENT, 0, 5, options((OBSERVE, b"\3"))),
                   step(break_storage, 1), step(cancel)),
            script(step(small_records, 0, 2, 7, 0, options(*path("/a"))),
                   *[step(in_turn, CHANGED, 0, 20, 1)] * 4),
            script(step(0, 2, 2, 0, 40, target),
                   step(answer, 0, TOO_LARGE, 0, 0, options((BLOCK1, b""))),
                   *[step(in_turn, CHANGED, 0, 20, 6)] * 4)]
