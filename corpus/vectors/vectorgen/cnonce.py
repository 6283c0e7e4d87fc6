"""Check 8: the client-nonce (RFC 9200 section 5.3.1)."""
from typing import Iterator

from .case import (CHOICE, MUST, Case, accepted, ask_hints, cut_off, refused, restart, sealed_late,
                   served)
from .configs import CNONCE_LIFETIME
from .encoding import Map, hole
from .exi import timed
from .messages import AUD, CNF, CNONCE, EXP, IAT, NOW, SCOPE, payload, token

SOURCE = "RFC 9200 5.3.1"
STALE = CNONCE_LIFETIME + 1


def draw(at: int, name: str = "c") -> Map:
    return ask_hints(at, {"cnonce": name})


def fresh(at: int, changes: Map, name: str = "c") -> Map:
    return sealed_late(accepted(at, payload(hole("token"))), {**changes, CNONCE: hole(name)})


def failing(check: int, at: int, changes: Map, name: str = "c") -> Map:
    return sealed_late(refused(at, payload(hole("token")), check), {**changes, CNONCE: hole(name)})


def invented(at: int, value: bytes) -> Map:
    return refused(at, payload(token({CNONCE: value})), 8)


def with_clock() -> Iterator[Case]:
    flood = [draw(NOW + second, "later") for second in range(1, 41, 2)]
    for name, basis, steps in [
        ("fresh", MUST, [fresh(NOW + 1, {}), served(NOW + 1)]),
        ("last-second", CHOICE, [fresh(NOW + CNONCE_LIFETIME - 1, {})]),
        ("stale", MUST, [failing(8, NOW + STALE, {})]),
        ("absent", MUST, [refused(NOW, payload(token({})), 8)]),
        ("empty", MUST, [invented(NOW, b"")]),
        ("invented", MUST, [invented(NOW, b"invented")]),
        ("bit-flipped", MUST, [failing(8, NOW, {}, "c.flipped")]),
        ("shortened", MUST, [failing(8, NOW, {}, "c.shorter")]),
        ("lengthened", MUST, [failing(8, NOW, {}, "c.longer")]),
        ("used-twice", CHOICE, [fresh(NOW, {}), fresh(NOW + 1, {}), served(NOW + 1)]),
        ("token-outlives-it", CHOICE, [fresh(NOW, {}), served(NOW), served(NOW + 2 * STALE)]),
        ("survives-many-requests", CHOICE, [*flood, fresh(NOW + 41, {})]),
        ("asking-again-does-not-renew", CHOICE,
         [draw(NOW + 50, "d"), failing(8, NOW + STALE, {}), fresh(NOW + STALE, {}, "d")]),
        ("new-after-stale", MUST,
         [draw(NOW + STALE, "d"), failing(8, NOW + STALE, {}), fresh(NOW + STALE, {}, "d")]),
        ("lost-in-restart", CHOICE,
         [restart(NOW + 1), draw(NOW + 1, "d"), failing(8, NOW + 1, {}), fresh(NOW + 1, {}, "d")]),
        ("fresh-but-expired", MUST, [failing(5, NOW, {EXP: NOW - 86400})]),
        ("fresh-but-wrong-aud", MUST, [failing(6, NOW, {AUD: "lamp"})]),
        ("fresh-but-unknown-scope", MUST, [failing(7, NOW, {SCOPE: "launch"})]),
        ("fresh-but-no-cnf", MUST, [failing(9, NOW, {CNF: None})]),
    ]:
        yield Case(name, basis, SOURCE, "cnonce", [draw(NOW), *steps])
    yield Case("zeros-before-any-is-issued", MUST, SOURCE, "cnonce", [invented(NOW, bytes(8))])
    yield Case("ignored-when-off", CHOICE, SOURCE, "plain",
               [accepted(NOW, payload(token({CNONCE: b"invented"}))), served(NOW)])


def without_clock() -> Iterator[Case]:
    dated = {IAT: NOW, EXP: NOW + 100}
    for name, basis, steps in [
        ("exp-counts-from-issue", CHOICE,
         [fresh(40, dated), served(40), served(109), cut_off(111)]),
        ("exp-without-iat", CHOICE, [failing(5, 10, {})]),
        ("exp-over-before-post", CHOICE, [failing(5, 40, {IAT: NOW, EXP: NOW + 20})]),
        ("exp-before-iat", CHOICE, [failing(5, 10, {IAT: NOW, EXP: NOW - 1})]),
        ("exi-counts-from-post", MUST,
         [fresh(40, timed(1)), served(40), served(139), cut_off(141)]),
        ("exi-held-back", MUST, [failing(8, 10 + STALE, timed(1))]),
        ("restart-with-same-uptime", CHOICE, [restart(0), draw(10, "d"), failing(8, 10, timed(1))]),
    ]:
        yield Case(f"clockless-{name}", basis, SOURCE, "clockless-cnonce", [draw(10), *steps])
    yield Case("clockless-zeros-at-start", MUST, SOURCE, "clockless-cnonce",
               [refused(0, payload(token({**timed(1), CNONCE: bytes(8)})), 8)])


def cases() -> Iterator[Case]:
    yield from with_clock()
    yield from without_clock()
