"""Every pair of failing checks: the earlier one decides."""
from dataclasses import dataclass, field
from itertools import combinations
from typing import Iterator

from .case import CHOICE, CODES, MUST, VERIFYING, Case, fails
from .configs import KEY, OTHER_ISSUER, UNTRUSTED_KEY
from .cose import encrypt0
from .encoding import Map, changed, cut_short, encode
from .messages import AUD, CNF, EXP, ISS, NBF, NONCE1, NOW, SCOPE, claims, parameters


@dataclass
class Fault:
    check: int
    name: str
    claims: Map = field(default_factory=dict)
    parameters: Map = field(default_factory=dict)
    ranked: bool = True  # RFC 9200 gives it a place in the order


FAULTS = [
    Fault(1, "payload"),
    Fault(2, "protection"),
    Fault(3, "claims"),
    Fault(4, "iss", {ISS: OTHER_ISSUER}),
    Fault(5, "exp", {EXP: NOW - 86400}),
    Fault(5, "nbf", {NBF: NOW + 1800}, ranked=False),
    Fault(6, "aud", {AUD: "lamp"}),
    Fault(7, "scope", {SCOPE: "launch"}),
    Fault(8, "cnonce", ranked=False),
    Fault(9, "cnf", {CNF: None}, ranked=False),
    Fault(9, "nonce1", parameters={NONCE1: None}, ranked=False),
]


def body_with(first: Fault, second: Fault) -> bytes:
    failing = {first.check, second.check}
    plain = claims({**first.claims, **second.claims})
    sealed = encrypt0(UNTRUSTED_KEY if 2 in failing else KEY,
                      cut_short(plain) if 3 in failing else plain)
    body = encode(changed(parameters(sealed), {**first.parameters, **second.parameters}))
    return cut_short(body) if 1 in failing else body


def basis_of(first: Fault, second: Fault) -> str:
    """The standards fix the code if they rank both, or if the order cannot matter."""
    hides_the_claims = first.check <= 3 and not second.parameters
    same_code = CODES[first.check] == CODES[second.check] and "nbf" not in (first.name, second.name)
    return MUST if hides_the_claims or same_code or first.ranked and second.ranked else CHOICE


def cases() -> Iterator[Case]:
    for first, second in combinations(FAULTS, 2):
        if first.check != second.check:
            config = "cnonce" if 8 in (first.check, second.check) else "plain"
            yield fails(first.check, f"{first.name}-before-{second.name}", basis_of(first, second),
                        VERIFYING, body_with(first, second), config)
