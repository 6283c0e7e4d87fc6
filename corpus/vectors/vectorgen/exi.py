"""Tokens that expire `exi` seconds after they first arrive (RFC 9200 section 5.10.3)."""
from typing import Iterator

from .case import CHOICE, MUST, Case, admit, bound_to, cut_off, refused, restart, served, update
from .configs import AUDIENCE
from .encoding import Map
from .messages import AUD, CNF, CNF_KID, CTI, EXI, EXP, ID, MATERIAL, NOW, SCOPE, payload, token

SOURCE = "RFC 9200 5.10.3"
Row = tuple[str, str, list[Map]]


def numbered(suffix: bytes, seconds: int = 100) -> Map:
    return {EXP: None, EXI: seconds, CTI: AUDIENCE.encode() + suffix}


def timed(number: int, seconds: int = 100) -> Map:
    return numbered(number.to_bytes(4, "big"), seconds)


def use(at: int, changes: Map, name: str = "a") -> list[Map]:
    return [admit(at, changes, name), served(at, name)]


def spent(at: int, changes: Map, name: str = "a", check: int = 5) -> Map:
    return refused(at, payload(token({**changes, **bound_to(name)})), check)


def timers() -> list[Row]:
    first = use(0, timed(5))
    renewal = token({**timed(6), CNF: {CNF_KID: MATERIAL[ID]}})
    return [
        ("lives-exi-seconds", MUST, [*first, served(99), cut_off(101)]),
        ("counts-from-arrival", MUST, [*use(5000, timed(5)), served(5099), cut_off(5101)]),
        ("repost-keeps-timer", MUST, [*first, *use(90, timed(5)), cut_off(101)]),
        ("repost-after-expiry", MUST, [*first, spent(101, timed(5))]),
        ("unused-token-expires", MUST, [admit(0, timed(5)), spent(101, timed(5))]),
        ("lower-number-after-expiry", MUST, [*first, spent(101, timed(4), "b")]),
        ("higher-number-after-expiry", MUST, [*first, *use(101, timed(6), "b")]),
        ("lower-number-before-expiry", MUST, [*first, *use(10, timed(4), "b")]),
        ("lower-number-ends-with-higher", MUST,
         [*use(0, timed(4, 1000)), *use(0, timed(5), "b"), cut_off(101)]),
        ("higher-number-outlives-lower", MUST,
         [*first, *use(50, timed(6), "b"), cut_off(101), served(149, "b"), cut_off(151, "b")]),
        ("mark-never-falls", MUST,
         [*use(0, timed(9, 10)), *use(0, timed(3, 20), "b"), spent(30, timed(6), "c")]),
        ("evicted-token-stays-expired", MUST,
         [*first, *use(1, timed(6, 900), "b"), *use(2, timed(7, 900), "c"), spent(101, timed(5))]),
        ("replaced-token-stays-expired", MUST,
         [*first, *use(50, timed(6)), spent(101, timed(5)), served(101)]),
        ("refused-token-leaves-no-mark", CHOICE,
         [spent(0, {**timed(9), SCOPE: "launch"}, check=7), *use(200, timed(5))]),
        ("update-has-own-timer", MUST,
         [*first, update(50, renewal, "2.01"), served(149), cut_off(151)]),
        ("update-repeated-keeps-timer", CHOICE,
         [*first, update(50, renewal, "2.01"), update(140, renewal, "2.01"), cut_off(151)]),
    ]


def restarts() -> list[Row]:
    first = use(0, timed(5))
    return [
        ("restart-after-expiry", CHOICE, [*first, cut_off(101), restart(0), spent(0, timed(5))]),
        ("restart-before-expiry", CHOICE, [*first, restart(0), cut_off(1), spent(1, timed(5))]),
        ("restart-before-first-use", CHOICE, [admit(0, timed(5)), restart(0), spent(0, timed(5))]),
        ("restart-then-lower-number", CHOICE, [*first, restart(0), spent(0, timed(4), "b")]),
        ("restart-then-higher-number", MUST, [*first, restart(0), *use(0, timed(6)), cut_off(101)]),
        ("restart-twice", CHOICE, [*first, restart(0), restart(0), spent(0, timed(5))]),
        ("restart-keeps-highest", CHOICE,
         [*use(0, timed(9)), *use(0, timed(3), "b"), restart(0), spent(0, timed(6), "c")]),
    ]


def numbers() -> list[Row]:
    return [
        ("number-zero", CHOICE, [*use(0, timed(0)), spent(101, timed(0))]),
        ("number-past-255", CHOICE,
         [*use(0, timed(255)), *use(101, timed(256)), spent(202, timed(255))]),
        ("number-of-1-byte", CHOICE, [*use(0, numbered(b"\5")), spent(101, timed(5))]),
        ("number-of-8-bytes", CHOICE,
         [*use(0, numbered((2**32).to_bytes(8, "big"))), spent(101, timed(2**32 - 1))]),
        ("number-of-9-bytes", CHOICE, [spent(0, numbered(bytes(8) + b"\1"))]),
        ("number-absent", CHOICE, [spent(0, numbered(b""))]),
        ("cti-absent", CHOICE, [spent(0, {**timed(5), CTI: None})]),
        ("cti-of-other-server", CHOICE, [spent(0, {**timed(5), CTI: b"heater\0\0\0\5"})]),
        ("exi-zero", CHOICE, [spent(0, timed(5, 0))]),
        ("exi-negative", CHOICE, [spent(0, timed(5, -1), check=3)]),
        ("spent-before-aud", CHOICE, [*use(0, timed(5)), spent(101, {**timed(5), AUD: "lamp"})]),
        ("exp-alone", CHOICE, [spent(0, {})]),
    ]


def other_configurations() -> Iterator[Case]:
    yield Case("decimal", CHOICE, SOURCE, "clockless-decimal",
               [*use(0, numbered(b"9")), *use(101, numbered(b"10")), spent(202, numbered(b"009"))])
    yield Case("decimal-not-digits", CHOICE, SOURCE, "clockless-decimal",
               [spent(0, numbered(b"1x"))])
    for name, exp, exi in [("exi-ends-before-exp", 1000, 100), ("exp-ends-before-exi", 100, 1000)]:
        steps = [*use(NOW, {**timed(5, exi), EXP: NOW + exp}), served(NOW + 99), cut_off(NOW + 101)]
        yield Case(name, MUST, SOURCE, "plain", steps)


def cases() -> Iterator[Case]:
    for name, basis, steps in timers() + restarts() + numbers():
        yield Case(name, basis, SOURCE, "clockless", steps)
    yield from other_configurations()
