"""CBOR, also in the forms that a careful encoder avoids."""
import hashlib
import re
from dataclasses import dataclass
from typing import Any

import cbor2

Map = dict[Any, Any]


@dataclass(frozen=True)
class Raw:
    """Bytes that go into the encoding as they are."""
    data: bytes


def raw(digits: str) -> Raw:
    return Raw(bytes.fromhex(digits))


def encode(value: object) -> bytes:
    return bytes(cbor2.dumps(value, default=lambda encoder, item: encoder.write(item.data)))


def tagged(tag: int, value: object) -> Raw:
    return Raw(encode(cbor2.CBORTag(tag, value)))


def changed(base: Map, changes: Map) -> Map:
    """A change to None removes the entry."""
    return {key: value for key, value in {**base, **changes}.items() if value is not None}


def cut_short(encoded_map: bytes) -> bytes:
    """A small map that announces one entry more than it has."""
    return bytes([encoded_map[0] + 1]) + encoded_map[1:]


def with_entry(encoded_map: bytes, key: object, value: object) -> bytes:
    """Adds an entry, even if the key is there already."""
    return cut_short(encoded_map) + encode(key) + encode(value)


def indefinite(entries: Map) -> Raw:
    return Raw(b"\xbf" + encode(entries)[1:] + b"\xff")


def hole(name: str) -> Raw:
    """Stands for a byte string that is known only when the case runs."""
    return Raw(f"<<<{name}>>>".encode())


def template(data: bytes) -> str:
    """Hex, with {name} for each hole."""
    parts = re.split(rb"<<<([\w.]+)>>>", data)
    return "".join(f"{{{part.decode()}}}" if i % 2 else part.hex() for i, part in enumerate(parts))


def noise(seed: bytes, size: int) -> bytes:
    return hashlib.shake_128(seed).digest(size)
