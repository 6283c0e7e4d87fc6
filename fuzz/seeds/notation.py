"""Scripts, CBOR and CoAP, as the seeds spell them."""

from typing import Union

import cbor2

Option = tuple[int, bytes]
Map = dict[int, object]

GET, POST, PUT, DELETE, FETCH = 1, 2, 3, 4, 5
CREATED, CHANGED, CONTENT, CONTINUE = 65, 68, 69, 95
BAD_REQUEST, UNAUTHORIZED, FORBIDDEN, TOO_LARGE, TOO_MANY = 128, 129, 131, 141, 157
HOST, ETAG, OBSERVE, PORT, OSCORE, PATH, FORMAT, QUERY, ACCEPT = 3, 4, 6, 7, 9, 11, 12, 15, 17
BLOCK2, BLOCK1, SIZE2, PROXY_URI, PROXY_SCHEME, SIZE1, ECHO = 23, 27, 28, 35, 39, 60, 252
CON, NON, ACK, RST = range(4)


def cbor(value: object) -> bytes:
    return bytes(cbor2.dumps(value))


def changed(base: Map, changes: Map) -> Map:
    """None leaves an entry out."""
    return {key: value for key, value in {**base, **changes}.items() if value is not None}


def fields(*parts: bytes) -> bytes:
    return b"\n|".join(parts)


def step(*parts: Union[int, bytes]) -> bytes:
    """Numbers are single bytes, the first of them the operation. Byte strings are fields."""
    return (bytes(part for part in parts if isinstance(part, int))
            + fields(*(part for part in parts if isinstance(part, bytes))))


def script(*steps: bytes) -> bytes:
    return b"\n#".join(steps)


def extended(value: int) -> tuple[int, bytes]:
    if value < 13:
        return value, b""
    return (13, bytes([value - 13])) if value < 269 else (14, (value - 269).to_bytes(2, "big"))


def options(*given: Option) -> bytes:
    out, last = b"", 0
    for number, value in sorted(given, key=lambda option: option[0]):
        (delta, more), (length, longer) = extended(number - last), extended(len(value))
        out += bytes([delta * 16 + length]) + more + longer + value
        last = number
    return out


def path(text: str) -> list[Option]:
    return [(PATH, segment.encode()) for segment in text.split("/")[1:]]


def plaintext(code: int, *given: Option, payload: bytes = b"") -> bytes:
    return bytes([code]) + options(*given) + (b"\xff" + payload if payload else b"")


def message(code: int, *given: Option, payload: bytes = b"", kind: int = CON,
            number: int = 1) -> bytes:
    body = plaintext(code, *given, payload=payload)[1:]
    return bytes([0x41 + 16 * kind, code]) + number.to_bytes(2, "big") + b"T" + body
