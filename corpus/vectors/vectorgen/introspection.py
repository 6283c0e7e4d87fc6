"""What a resource server makes of the AS's answers (RFC 9200 section 5.9), under both profiles."""
from typing import Iterator

from .case import CHOICE, MUST, VERIFYING, Case, accepted, cut_off, refused, served
from .configs import OTHER_ISSUER
from .dtls_steps import SERVED, answered, ended, post, psk_claims, shake
from .encoding import Map, cut_short, encode, noise
from .messages import AUD, CNF, EXP, ISS, NOW, SCOPE, claims, payload

ANSWERING = "RFC 9200 5.9.2"
ACTIVE = 10
REFERENCE = encode(noise(b"reference", 13))
INACTIVE = encode({ACTIVE: False})
FAULTY: list[tuple[str, str, int, Map]] = [
    ("iss-other", MUST, 4, {ISS: OTHER_ISSUER}), ("exp-past", MUST, 5, {EXP: NOW - 1}),
    ("aud-unknown", MUST, 6, {AUD: "lamp"}), ("scope-unknown", MUST, 7, {SCOPE: "launch"}),
    ("cnf-absent", CHOICE, 9, {CNF: None})]


def told(step: Map, answer: bytes) -> Map:
    return {**step, "answer": answer.hex()}


def recheck(answer: bytes) -> Map:
    return told({"at": NOW, "do": "recheck", "token": REFERENCE.hex()}, answer)


def oscore_cases() -> Iterator[Case]:
    def case(name: str, basis: str, source: str, *steps: Map) -> Case:
        return Case(name, basis, source, "introspection", list(steps))

    body, active = payload(REFERENCE), claims({ACTIVE: True})
    start = [told(accepted(NOW, body), active), served(NOW)]
    yield case("active", MUST, ANSWERING, *start)
    yield case("without-exp", CHOICE, ANSWERING,
               told(accepted(NOW, body), claims({ACTIVE: True, EXP: None})), served(NOW))
    for name, basis, answer, code in [("inactive", MUST, INACTIVE, "4.01"),
                                      ("inactive-claims", MUST, claims({ACTIVE: False}), "4.01"),
                                      ("no-answer", MUST, b"", "4.00"),
                                      ("malformed", MUST, cut_short(active), "4.00"),
                                      ("active-absent", CHOICE, claims({}), "4.00"),
                                      ("active-a-number", CHOICE, claims({ACTIVE: 1}), "4.00")]:
        yield case(name, basis, VERIFYING, told(answered(accepted(NOW, body), code), answer))
    for name, basis, check, changes in FAULTY:
        yield case(name, basis, VERIFYING,
                   told(refused(NOW, body, check), claims({ACTIVE: True, **changes})))
    yield case("recheck-active", CHOICE, ANSWERING, *start, recheck(active), served(NOW))
    yield case("recheck-inactive", CHOICE, ANSWERING, *start, recheck(INACTIVE), cut_off(NOW))
    yield case("recheck-unanswered", CHOICE, ANSWERING, *start, recheck(b""), cut_off(NOW))


def dtls_cases() -> Iterator[Case]:
    def case(name: str, basis: str, source: str, *steps: Map) -> Case:
        return Case(name, basis, source, "introspection", list(steps))

    start = [told(post(REFERENCE), psk_claims({ACTIVE: True})), shake(), SERVED]
    yield case("active", MUST, ANSWERING, *start)
    yield case("inactive", MUST, VERIFYING, told(answered(post(REFERENCE), "4.01"), INACTIVE),
               shake(psk=None))
    for name, basis, check, changes in FAULTY:
        yield case(name, basis, VERIFYING,
                   told(post(REFERENCE, check), psk_claims({ACTIVE: True, **changes})))
    yield case("recheck-inactive", CHOICE, ANSWERING, *start, recheck(INACTIVE), ended())
    yield case("as-identity", CHOICE, "RFC 9202 3.3.2", shake(REFERENCE, None))
