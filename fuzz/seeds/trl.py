"""Seeds for the harnesses trl_reader and trl_follower."""

from notation import cbor

FULL_SET, DIFF_SET, CURSOR, MORE = range(4)
WATCH, CHANGES, LIST, NOTIFICATION = range(4)
CONTENT, BAD_REQUEST = 0x45, 0x80
A, B = b"\1" + b"a" * 32, b"\1" + b"b" * 32


def diff(cursor: int | None, *added: bytes, more: bool = False) -> bytes:
    return cbor({DIFF_SET: [[[A], [each]] for each in added], CURSOR: cursor, MORE: more})


def reader() -> list[bytes]:
    chunked = b"\xbf\x00\x9f\x5f" + cbor(A[:5]) + cbor(A[5:]) + b"\xff\xff\xff"
    return [b"\x0f" + body for body in (
        cbor({FULL_SET: [A, B, b"\2"], CURSOR: None}), diff(7, A, B, more=True), chunked,
        cbor({"x": [{1: [1.5]}, "y"], FULL_SET: [A]}), b"\xd9\xd9\xf7\xa2\x04\x9f\xc1\0\xff\0\x80")]


def step(query: int, payload: bytes, options: bytes = b"", pause: int = 0,
         code: int = CONTENT) -> bytes:
    return b"\n#" + bytes([query, pause, code]) + options + b"\n|" + payload


def block(number: int, body: bytes, etag: bytes = b"e") -> bytes:
    more = len(body) > 64 * (number + 1)
    return step(LIST, body[64 * number:][:64],
                b"\x41" + etag + b"\xd1\x06" + bytes([number << 4 | more << 3 | 2]))


def follower() -> list[bytes]:
    full = cbor({CURSOR: 0, FULL_SET: [A, B]})
    start = step(WATCH, diff(0, A), b"\x61\1") + block(0, full)
    following = start + block(1, full)
    gap = following + step(NOTIFICATION, diff(5, B), b"\x61\2")
    return [b"\x05" + script for script in (
        following + step(NOTIFICATION, diff(1, B, A)) + step(WATCH, diff(1, B, A), pause=40),
        gap + step(CHANGES, diff(3, A, more=True)) + step(CHANGES, diff(5, B)),
        gap + step(CHANGES, diff(None, more=True)), gap + step(CHANGES, b"", code=BAD_REQUEST),
        start + block(1, full, b"f") + block(0, full) + step(LIST, b"", code=0),
        step(WATCH, cbor({FULL_SET: []})) + step(LIST, cbor({FULL_SET: [b"\2"]})),
        step(WATCH, diff(None)) + step(LIST, cbor({FULL_SET: [], CURSOR: 1})))]
