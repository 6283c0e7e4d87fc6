"""Seeds for the harnesses of one layer each."""

import re
from pathlib import Path

from notation import (ACCEPT, BLOCK1, CONTENT, ECHO, GET, HOST, NON, OBSERVE, OSCORE, PATH, PORT,
                      POST, PROXY_SCHEME, PROXY_URI, Map, cbor, changed, message, options, path,
                      plaintext, script, step)

ALGORITHMS = [10, 10, 31, 1, 3, 4, 5, -7, 2]  # of the trusted keys, in order


def coap() -> list[bytes]:
    return [b"\x40\x00\x00\x01", message(GET, *path("/a/b"), (ACCEPT, b"\x13")),
            message(POST, (HOST, b"h" * 20), (PATH, b"a/b"), (BLOCK1, b"\x0e"), (ECHO, b"e" * 8),
                    (65000, b"x" * 270), payload=b"\xff", kind=NON)]


def oscore() -> list[bytes]:
    derive, peer_asks, peer_answers, core_asks, core_answers, unsealed, skip, discard = range(8)
    get, content = plaintext(GET, *path("/a")), plaintext(CONTENT, payload=b"1")
    many = options((HOST, b"h"), (OBSERVE, b""), (PORT, b"1"), (16, b"1"), (PROXY_SCHEME, b"c"),
                   *path("/a"))
    exchange = [step(peer_asks, 0, 0, 0, get), step(core_answers, 0, 0, 0, 0, CONTENT, b"", b"1"),
                step(core_answers, 0, 0, 0, 0, CONTENT, options((OBSERVE, b"\1")), b"2"),
                step(core_asks, 0, 0, 0, GET, many, b"p"), step(peer_answers, 0, 0, 0, content),
                step(peer_answers, 1, 0, 0, content)]
    return [script(*exchange),
            script(step(derive, 3, 0, b"", b"1234567", b"context", b"salt"), *exchange),
            script(*(step(peer_asks, number, 0, 0, get) for number in (0, 130, 2, 200, 250))),
            script(step(skip, 255, 255, 255, 255, 255), *exchange),
            script(step(discard), *exchange),
            script(step(core_asks, 0, 0, 0, GET, options((PROXY_URI, b"coap://h")))),
            script(step(unsealed, message(POST, (OSCORE, b"\x19\x01\x01xc"), payload=b"x" * 12)))]


def cose() -> list[bytes]:
    seeds = []
    for key, alg in enumerate(ALGORITHMS):
        iv = {5: b"i" * (13 if alg >= 10 else 12)} if alg in (1, 2, 3, 10, 31) else {}
        named = {4: b"k%d" % key, **iv}
        seeds += [step(key, 0, cbor({1: alg}), cbor(named), b"claims",
                       b"\xd0" + cbor([cbor({1: alg}), iv, b"c" * 20]))]
        if key < 2:
            seeds += [step(key, 2, cbor({1: alg, 2: [1, 4, 5], **named}), cbor({}), b"claims",
                           b"\xd1" + cbor([cbor({1: 4}), {6: b"1"}, b"c", b"m" * 8]))]
    headers: list[tuple[Map, Map]] = [({99: b"x" * 96}, {}), ({}, {1: 10}), ({}, {2: [1]})]
    return seeds + [step(0, 0, cbor(changed({1: 10}, safe)), cbor(changed({5: b"i" * 13}, unsafe)),
                         b"claims") for safe, unsafe in headers]


def bound_key() -> list[bytes]:
    key = {1: 4, 2: b"kid", -1: b"k" * 16}
    claims = {3: "rs", 4: 2000, 9: "read"}
    before_key = cbor(changed(claims, {8: {2: 0}}))[:-1]
    return [step(0, 0, 0, 0, 0, cbor(changed(claims, {8: {1: key}}))),
            step(0, 0, 0, 0, 0, cbor(changed(claims, {7: b"rs\1", 40: 9, 8: {1: key}}))),
            step(5, 0, 0, 0, 0, before_key, cbor(key)), step(5, 0, 0, 3, 1, before_key, cbor(key))]


def json_salt() -> list[bytes]:
    return [step(bytes(range(11, 256)), b"nonce1", b"n2"),
            *(step(*[b""] * before, b"x" * 256) for before in range(3))]


def status() -> list[bytes]:
    """Every refusal's number, with its CoAP code."""
    table = (Path(__file__).parents[2] / "core/include/acecore/status.h").read_text()
    rows = re.findall(r"X\(ACE_\w+, *(\d+), *(\d+), *(\d+),", table)
    return [b"".join(bytes([int(number), int(kind) * 32 + int(detail)])
                     for number, kind, detail in rows)]
