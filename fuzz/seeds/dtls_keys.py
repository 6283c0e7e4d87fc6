"""The keys of the DTLS profile, as a cnf holds them."""

from notation import Map, changed


def psk(kid: bytes = b"1", key: bytes = b"secret") -> Map:
    """An empty kid or key is left out."""
    return {1: changed({1: 4}, {2: kid or None, -1: key or None})}


def p256(letter: bytes) -> Map:
    return {1: {1: 2, 2: letter, -1: 1, -2: letter * 32, -3: letter * 32}}


def ed25519(letter: bytes) -> Map:
    return {1: {1: 1, -1: 6, -2: letter * 32}}


UNUSABLE: list[Map] = [
    psk(b"k" * 17), psk(key=b"k" * 65), psk(b"", b""), {1: {1: 4, -1: b""}}, {1: {1: 4, -1: 1}},
    {1: {1: 2, -1: 2, -2: b"x" * 32}}, {1: {1: 2, -1: 1, -2: b"x" * 32, -3: True}}, {1: {}},
    {1: {1: 1, -1: 4, -2: b"x" * 32}}, {3: b"k" * 17}, {2: 0}, {2: [b"x" * 200]}, {2: [], 1: {}},
    {2: [], 4: {}}, {2: []}, {1: 0}, {}]
