"""Checks 3 to 7: the claims decode, and iss, the times, aud and scope hold."""
from typing import Iterator

from .case import CHOICE, MUST, MUST_REFUSE, VERIFYING, Case, fails, passes
from .configs import AUDIENCE, ISSUER, KEY, OTHER_ISSUER, OTHER_KEY
from .cose import encrypt0
from .encoding import Map, Raw, cut_short, encode, indefinite, raw, tagged, with_entry
from .messages import AUD, CLAIMS, CTI, EXP, ISS, NBF, NOW, SCOPE, claims, payload, token

CWT_CLAIMS, EXPIRY = "RFC 8392 3", "RFC 9200 5.10.3"
PASSES = 0
LONG_AGO = 86400

# Name, basis, source, the check that fails, and the changes to the good claims.
CHANGES: list[tuple[str, str, str, int, Map]] = [
    ("unknown-claims", MUST, CWT_CLAIMS, PASSES, {-70000: [{1: [2]}, 1.5], "name": b"x"}),
    ("iss-is-number", MUST_REFUSE, CWT_CLAIMS, 3, {ISS: 1}),
    ("aud-is-bytes", MUST_REFUSE, CWT_CLAIMS, 3, {AUD: AUDIENCE.encode()}),
    ("aud-array-holds-number", CHOICE, CWT_CLAIMS, 3, {AUD: [AUDIENCE, 1]}),
    ("aud-in-chunks", CHOICE, CWT_CLAIMS, 3, {AUD: Raw(b"\x7f" + encode(AUDIENCE) + b"\xff")}),
    ("exp-is-text", MUST_REFUSE, CWT_CLAIMS, 3, {EXP: "never"}),
    ("exp-is-nan", CHOICE, CWT_CLAIMS, 3, {EXP: raw("f97e00")}),
    ("exp-is-infinite", CHOICE, CWT_CLAIMS, 3, {EXP: raw("f97c00")}),
    ("exp-has-tag-1", CHOICE, "RFC 8392 2", 3, {EXP: tagged(1, NOW + 60)}),
    ("cti-is-text", CHOICE, CWT_CLAIMS, 3, {CTI: "one"}),
    ("scope-is-number", MUST, VERIFYING, 3, {SCOPE: 1}),
    ("iss-absent", MUST, VERIFYING, PASSES, {ISS: None}),
    ("iss-unknown", MUST, VERIFYING, 4, {ISS: OTHER_ISSUER}),
    ("iss-empty", MUST, VERIFYING, 4, {ISS: ""}),
    ("iss-prefix", MUST, VERIFYING, 4, {ISS: ISSUER[:-1]}),
    ("iss-longer", MUST, VERIFYING, 4, {ISS: ISSUER + "\0"}),
    ("exp-next-second", MUST, VERIFYING, PASSES, {EXP: NOW + 1}),
    ("exp-float", MUST, "RFC 8392 2", PASSES, {EXP: NOW + 60.5}),
    ("exp-over-32-bits", MUST, VERIFYING, PASSES, {EXP: 2**32 + 1}),
    ("exp-not-shortest", CHOICE, CWT_CLAIMS, PASSES, {EXP: raw(f"1b{NOW + 60:016x}")}),
    ("exp-now", MUST, VERIFYING, 5, {EXP: NOW}),
    ("exp-past", MUST, VERIFYING, 5, {EXP: NOW - LONG_AGO}),
    ("exp-float-past", MUST, VERIFYING, 5, {EXP: NOW - LONG_AGO + 0.5}),
    ("exp-zero", MUST, VERIFYING, 5, {EXP: 0}),
    ("exp-negative", MUST_REFUSE, VERIFYING, 5, {EXP: -1}),
    ("exp-absent", CHOICE, EXPIRY, 5, {EXP: None}),
    ("nbf-now", MUST, EXPIRY, PASSES, {NBF: NOW}),
    ("nbf-next-second", CHOICE, EXPIRY, 5, {NBF: NOW + 1}),
    ("nbf-far-ahead", MUST_REFUSE, EXPIRY, 5, {NBF: NOW + 1800}),
    ("aud-second-name", MUST, VERIFYING, PASSES, {AUD: "building"}),
    ("aud-array", MUST, "RFC 8392 3.1.3", PASSES, {AUD: ["lamp", AUDIENCE]}),
    ("aud-array-indefinite", CHOICE, CWT_CLAIMS, PASSES,
     {AUD: Raw(b"\x9f" + encode(AUDIENCE) + b"\xff")}),
    ("aud-unknown", MUST, VERIFYING, 6, {AUD: "lamp"}),
    ("aud-prefix", MUST, VERIFYING, 6, {AUD: AUDIENCE[:-1]}),
    ("aud-longer", MUST, VERIFYING, 6, {AUD: AUDIENCE + "2"}),
    ("aud-other-case", MUST, VERIFYING, 6, {AUD: AUDIENCE.upper()}),
    ("aud-array-of-others", MUST, VERIFYING, 6, {AUD: ["lamp", "door"]}),
    ("aud-array-empty", MUST, VERIFYING, 6, {AUD: []}),
    ("aud-absent", CHOICE, VERIFYING, 6, {AUD: None}),
    ("scope-of-two", MUST, VERIFYING, PASSES, {SCOPE: "write read"}),
    ("scope-unknown", MUST, VERIFYING, 7, {SCOPE: "launch"}),
    ("scope-prefix", MUST, VERIFYING, 7, {SCOPE: "rea"}),
    ("scope-longer", MUST, VERIFYING, 7, {SCOPE: "reader"}),
    ("scope-other-case", MUST, VERIFYING, 7, {SCOPE: "READ"}),
    ("scope-partly-unknown", CHOICE, VERIFYING, 7, {SCOPE: "read launch"}),
    ("scope-empty", CHOICE, VERIFYING, 7, {SCOPE: ""}),
    ("scope-absent", CHOICE, VERIFYING, 7, {SCOPE: None}),
    ("scope-unknown-bytes", MUST, VERIFYING, 7, {SCOPE: b"\xff"}),
]


def sealed(plain: bytes) -> bytes:
    return payload(encrypt0(KEY, plain))


def encodings() -> Iterator[Case]:
    good = claims({})
    yield passes("claims-reversed", MUST, CWT_CLAIMS,
                 sealed(encode(dict(reversed(CLAIMS.items())))))
    yield passes("claims-indefinite", CHOICE, CWT_CLAIMS, sealed(indefinite(CLAIMS).data))
    for name, basis, plain in [
        ("claims-empty", MUST, b""),
        ("claims-not-cbor", MUST, b"\xff"),
        ("claims-are-array", MUST, encode([ISS, ISSUER])),
        ("claims-cut-short", MUST, cut_short(good)),
        ("claims-of-huge-count", MUST, b"\xbb\x80" + bytes(6) + bytes([len(CLAIMS)]) + good[1:]),
        ("claims-with-trailing-byte", CHOICE, good + b"\0"),
        ("scope-twice", CHOICE, with_entry(good, SCOPE, "admin")),
        ("exp-twice-in-two-widths", CHOICE, with_entry(good, raw("1804"), NOW + 60)),
    ]:
        yield fails(3, name, basis, VERIFYING, sealed(plain))


def other_configurations() -> Iterator[Case]:
    from_other = payload(encrypt0(OTHER_KEY, claims({ISS: OTHER_ISSUER})))
    yield passes("iss-second-as", MUST, VERIFYING, from_other, "two-issuers")
    yield fails(4, "iss-trusted-but-not-the-sealer", MUST, VERIFYING,
                payload(token({ISS: OTHER_ISSUER})), "two-issuers")
    yield passes("exp-absent-allowed", CHOICE, EXPIRY, payload(token({EXP: None})), "no-expiry")
    yield fails(5, "exp-past-though-optional", MUST, VERIFYING,
                payload(token({EXP: NOW - LONG_AGO})), "no-expiry")
    yield passes("aud-absent-under-own-key", CHOICE, VERIFYING, payload(token({AUD: None})),
                 "exclusive-key")
    yield fails(6, "aud-unknown-under-own-key", MUST, VERIFYING, payload(token({AUD: "lamp"})),
                "exclusive-key")


def cases() -> Iterator[Case]:
    yield from encodings()
    for name, basis, source, check, changes in CHANGES:
        body = payload(token(changes))
        if check == PASSES:
            yield passes(name, basis, source, body)
        else:
            yield fails(check, name, basis, source, body)
    yield from other_configurations()
