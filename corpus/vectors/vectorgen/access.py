"""What a stored token allows (RFC 9200 section 5.10.2), and its update (RFC 9203 section 4.2)."""
from typing import Iterator

from .case import (CHOICE, CREATED, MUST, Case, accepted, admit, ask_hints, context, cut_off, fails,
                   refused, request, served, update)
from .configs import AS_URI, AUDIENCE
from .encoding import Map, encode
from .messages import (AUD, CLIENT_ID, CNF, CNF_KID, EXP, IAT, ID, LIFETIME, MATERIAL, NONCE1, NOW,
                       SCOPE, flipped, payload, token)

REQUESTS, AIF = "RFC 9200 5.10.2", "RFC 9237 3"
AIF_GET, AIF_PUT = 1, 4


def put(code: str) -> Map:
    return request(NOW, code, line="PUT /temp")


def requests() -> Iterator[Case]:
    for name, basis, steps in [
        ("other-method", MUST, [put("4.05")]),
        ("other-resource", MUST, [request(NOW, "4.03", line="GET /config")]),
        ("until-exp", MUST, [served(NOW + LIFETIME - 1), cut_off(NOW + LIFETIME)]),
        ("rights-are-per-client", MUST,
         [admit(NOW, {SCOPE: "admin"}, "b"), request(NOW, "2.05", "b", "GET /config"),
          request(NOW, "4.03", line="GET /config"), request(NOW, "4.03", "b")]),
        ("refused-post-changes-nothing", MUST,
         [refused(NOW, payload(token({AUD: "lamp", SCOPE: "write"})), 6), put("4.05"),
          served(NOW)]),
        ("replayed-post-cuts-nobody-off", CHOICE,
         [accepted(NOW, payload(token({})), context("new")), served(NOW), served(NOW, "new"),
          cut_off(NOW)]),
    ]:
        yield Case(name, basis, REQUESTS, "plain", [admit(NOW, {}), served(NOW), *steps])
    yield Case("no-token", MUST, REQUESTS, "plain", [ask_hints(NOW, {})])
    hints = {"as": AS_URI, "audience": AUDIENCE, "scope": "write"}
    yield Case("hints", CHOICE, "RFC 9200 5.3", "plain", [ask_hints(NOW, hints, "PUT /temp")])


def aif() -> Iterator[Case]:
    for name, methods, code in [("aif-get", AIF_GET, "4.05"),
                                ("aif-get-put", AIF_GET + AIF_PUT, "2.04")]:
        yield Case(name, CHOICE, AIF, "aif",
                   [admit(NOW, {SCOPE: encode([["/temp", methods]])}), served(NOW), put(code),
                    request(NOW, "4.03", line="GET /config")])
    yield fails(7, "aif-unknown-path", CHOICE, AIF,
                payload(token({SCOPE: encode([["/door", AIF_GET]])})), "aif")


def renewal(changes: Map) -> bytes:
    return token({IAT: NOW - 10, SCOPE: "write", CNF: {CNF_KID: MATERIAL[ID]}, **changes})


def updates() -> Iterator[Case]:
    start = [admit(NOW, {IAT: NOW - 20}), served(NOW)]
    replaced = [put("2.04"), request(NOW, "4.05")]
    older = renewal({IAT: NOW - 15, EXP: NOW + LIFETIME - 5, SCOPE: "read"})
    for name, basis, steps in [
        ("replaces-rights", MUST, [update(NOW, renewal({}), "2.01")]),
        ("ignores-nonce-and-id", MUST,
         [update(NOW, renewal({}), "2.01", {NONCE1: bytes(8), CLIENT_ID: b"\7"})]),
        ("older-token", CHOICE, [update(NOW, renewal({}), "2.01"), update(NOW, older, "4.01")]),
    ]:
        yield Case(f"update-{name}", basis, CREATED, "plain", start + steps + replaced)
    for name, bad in [
        ("not-a-token", b"\0"),
        ("altered", flipped(renewal({}))),
        ("expired", renewal({EXP: NOW - 86400})),
        ("wrong-aud", renewal({AUD: "lamp"})),
        ("unknown-scope", renewal({SCOPE: "launch"})),
        ("other-kid", renewal({CNF: {CNF_KID: b"\2"}})),
        ("no-cnf", renewal({CNF: None})),
    ]:
        yield Case(f"update-{name}", MUST, CREATED, "plain",
                   [*start, update(NOW, bad, "4.01"), put("4.05"), served(NOW)])


def cases() -> Iterator[Case]:
    for group in (requests, aif, updates):
        yield from group()
