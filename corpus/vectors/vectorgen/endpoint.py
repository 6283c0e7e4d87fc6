"""The workflow draft at the token endpoint: what an AS answers, and what a client accepts."""
from itertools import product
from typing import Iterator, Optional

from .case import CHOICE, MUST, MUST_REFUSE, Case
from .dtls_steps import X, Y, p256, symmetric
from .encoding import Map, changed, encode
from .messages import ACE_PROFILE, CLIENT_ID, COSE_KEY, ID1, MATERIAL, N1, N2, NONCE1, OSC
from .revocation import token_hash

TOKEN, EXPIRES_IN, REQ_CNF, CNF, RS_CNF = 1, 2, 4, 8, 41
UPLOAD, HASH, TO_RS, FROM_RS, RS_CNF2, AUDIENCE2, ANCHOR_CNF, SERIES = range(48, 56)
INVALID_REQUEST, INVALID_SCOPE, INCOMPATIBLE_PROFILES = 1, 6, 8
TABLE, RELAYING, GROUPS, ANCHORS, SERIES_ID, PROBLEMS = (
    f"workflow draft {section}" for section in ("3.1", "3.3.1", "3.4", "3.5", "3.6", "5"))

# Figure 7's values.
NONCES, ANSWER = encode({NONCE1: N1, CLIENT_ID: ID1}), encode({42: N2, 44: b"\0\0"})
CLIENT_KEY, KEYS = p256(b"client"), {name: p256(name.encode()) for name in ("rs", "rs1", "rs2")}
ASKING: dict[str, Map] = {"oscore": {TO_RS: NONCES}, "psk": {ACE_PROFILE: 1},
                          "public": {REQ_CNF: CLIENT_KEY}}
GRANTED: dict[str, Map] = {"oscore": {CNF: {OSC: MATERIAL}}, "psk": {CNF: symmetric()},
                           "public": {RS_CNF: KEYS["rs"]}}
WISHED: list[Map] = [{}, {HASH: None}, {TOKEN: None}]
OWN_SERIES = b"series"


def point(cnf: Map) -> str:
    return bytes(cnf[COSE_KEY][X] + cnf[COSE_KEY][Y]).hex()


AS: Map = {"workflow": True, "reachable": True, "client_key": point(CLIENT_KEY),
           "rs_key": point(KEYS["rs"]), "series_id": OWN_SERIES.hex()}
CONFIGS: dict[str, Map] = {
    "as": AS, "as-basic": {**AS, "workflow": False}, "as-cut-off": {**AS, "reachable": False},
    "as-group": {**AS, "members": {name: point(KEYS[name]) for name in ("rs1", "rs2")}},
    **{f"client-{mode}": {"dtls": mode != "oscore", "server": "rs2",
                          "client_key": point(CLIENT_KEY) if mode == "public" else ""}
       for mode in ASKING}}


def issue(request: Map, expect: Map, answer: Optional[bytes] = None) -> Map:
    step = {"do": "issue", "request": encode(request).hex(), "expect": expect}
    return step if answer is None else {**step, "rs_answer": answer.hex()}


def holds(present: Map, *absent: int, uploads: bool = False) -> Map:
    """A value of None stands for any."""
    values = {str(key): None if value is None else encode(value).hex()
              for key, value in present.items()}
    return {"uploads": uploads, "present": values, "absent": list(absent)}


BASIC = holds({TOKEN: None}, UPLOAD, HASH, FROM_RS)


def as_table() -> Iterator[Case]:
    for (mode, asking), wish in product(ASKING.items(), range(3)):
        request, relays = {UPLOAD: wish, **asking}, mode == "oscore"
        present: Map = {UPLOAD: 0, **WISHED[wish], **({FROM_RS: ANSWER} if relays else {})}
        absent = (key for key in (TOKEN, HASH, FROM_RS) if key not in present)
        yield Case(f"{mode}-{wish}-uploaded", MUST, TABLE, "as",
                   [issue(request, holds(present, *absent, uploads=True),
                          ANSWER if relays else b"")])
        yield Case(f"{mode}-{wish}-failed", MUST, TABLE, "as",
                   [issue(request, holds({UPLOAD: 1, TOKEN: None}, HASH, FROM_RS, uploads=True))])
        yield Case(f"{mode}-{wish}-not-tried", MUST, TABLE, "as-cut-off", [issue(request, BASIC)])
    for mode, asking in ASKING.items():
        yield Case(f"{mode}-not-asked", MUST, TABLE, "as",
                   [issue(changed(asking, {TO_RS: None}), BASIC)])
    yield Case("oscore-without-to-rs", CHOICE, RELAYING, "as", [issue({UPLOAD: 0}, BASIC)])
    yield Case("client-not-registered", CHOICE, TABLE, "as-basic",
               [issue({UPLOAD: 0, TO_RS: NONCES}, BASIC)])


def as_refusals() -> Iterator[Case]:
    public = ASKING["public"]
    invalid: list[tuple[str, str, Map]] = [
        ("upload-3", TABLE, {UPLOAD: 3}), ("upload-negative", TABLE, {UPLOAD: -1}),
        ("to-rs-alone", RELAYING, {TO_RS: NONCES}),
        ("to-rs-no-id", RELAYING, {UPLOAD: 0, TO_RS: encode({NONCE1: N1})}),
        ("series-unknown", SERIES_ID, {**public, SERIES: b"other"}),
        ("series-with-oscore", SERIES_ID, {SERIES: OWN_SERIES}),
        ("series-with-psk", SERIES_ID, {ACE_PROFILE: 1, SERIES: OWN_SERIES})]
    for name, source, request in invalid:
        yield Case(name, CHOICE, source, "as", [issue(request, {"problem": INVALID_REQUEST})])
    yield Case("problem-details", MUST, PROBLEMS, "as",
               [issue({9: "launch"}, {"problem": INVALID_SCOPE})])
    yield Case("basic-error", CHOICE, PROBLEMS, "as-basic",
               [issue({9: "launch"}, {"error": INVALID_SCOPE})])
    for profile, mode in enumerate(["psk", "oscore"], 1):
        yield Case(f"group-{mode}", MUST_REFUSE, "RFC 9200 6.1", "as-group",
                   [issue({ACE_PROFILE: profile}, {"problem": INCOMPATIBLE_PROFILES})])


def as_cases() -> Iterator[Case]:
    yield from as_table()
    yield from as_refusals()
    public = ASKING["public"]
    yield Case("series-started", CHOICE, SERIES_ID, "as",
               [issue(public, holds({SERIES: None}, RS_CNF2))])
    yield Case("series-continued", MUST, SERIES_ID, "as",
               [issue({**public, SERIES: OWN_SERIES}, holds({TOKEN: None}, SERIES))])
    yield Case("no-series-id-for-secrets", MUST, SERIES_ID, "as",
               [issue({ACE_PROFILE: profile}, holds({CNF: None}, SERIES)) for profile in (1, 2)])
    members = {AUDIENCE2: ["rs1", "rs2"], RS_CNF2: [KEYS["rs1"], KEYS["rs2"]]}
    yield Case("group", CHOICE, GROUPS, "as-group", [issue(public, holds(members, CNF, RS_CNF))])


def read(response: Map, expect: Map, wish: Optional[int] = None) -> Map:
    payload = encode(changed({TOKEN: b"token", EXPIRES_IN: 60}, response))
    return {"do": "read", "token_upload": wish, "payload": payload.hex(), "expect": expect}


def table_rows(mode: str, wish: Optional[int], outcome: Optional[int]) -> Iterator[Map]:
    """Each choice of access_token, token_hash and, for OSCORE, from_rs."""
    uploaded, relays = outcome == 0, mode == "oscore"
    due = (wish == 2, wish == 1, relays) if uploaded else (True, False, False)
    possible = outcome is None or (wish is not None and outcome < 2)
    for given in product([False, True], [False, True], [False, True][:1 + relays]):
        values = zip((TOKEN, HASH, FROM_RS), (b"token", token_hash(b"token"), ANSWER), given)
        response = {key: value if there else None for key, value, there in values}
        expect = ({"accepted": True, "uploaded": uploaded} if possible and given == due
                  else {"accepted": False})
        yield read({**response, UPLOAD: outcome, **GRANTED[mode]}, expect, wish)


def client_cases() -> Iterator[Case]:
    for mode, wish in product(["oscore", "psk"], [None, 0, 1, 2]):
        rows = [row for outcome in (None, 0, 1, 2) for row in table_rows(mode, wish, outcome)]
        name = f"{mode}-{'basic' if wish is None else wish}"
        for verdict, basis, accepted in ("takes", MUST, True), ("refuses", CHOICE, False):
            yield Case(f"{name}-{verdict}", basis, TABLE, f"client-{mode}",
                       [row for row in rows if row["expect"]["accepted"] == accepted])
    yield from client_keys()


def client_keys() -> Iterator[Case]:
    keys, anchors = [KEYS["rs1"], KEYS["rs2"]], [p256(b"anchor"), {24: b"certificate"}]
    for_ecdh = {COSE_KEY: {**KEYS["rs2"][COSE_KEY], 3: -25}}
    cases: list[tuple[str, str, str, Map, Optional[str]]] = [
        ("own-member", MUST, GROUPS, {AUDIENCE2: ["rs1", "rs2"], RS_CNF2: keys}, point(keys[1])),
        ("no-member", MUST, GROUPS, {AUDIENCE2: ["rs1", "rs3"], RS_CNF2: keys}, None),
        ("keys-without-names", CHOICE, GROUPS, {RS_CNF2: keys}, None),
        ("fewer-names", CHOICE, GROUPS, {AUDIENCE2: ["rs2"], RS_CNF2: keys}, None),
        ("key-for-ecdh", MUST, GROUPS, {AUDIENCE2: ["rs2"], RS_CNF2: [for_ecdh]}, None),
        ("anchors", CHOICE, ANCHORS, {ANCHOR_CNF: anchors}, ""),
        ("anchors-and-member", CHOICE, ANCHORS, {ANCHOR_CNF: anchors, AUDIENCE2: ["rs2"]}, ""),
        ("anchors-and-no-member", MUST, ANCHORS, {ANCHOR_CNF: anchors, AUDIENCE2: ["rs1"]}, None),
        ("no-anchors", CHOICE, ANCHORS, {ANCHOR_CNF: []}, None),
        ("series", MUST, SERIES_ID, {RS_CNF: KEYS["rs"], SERIES: b"s"}, point(KEYS["rs"]))]
    for name, basis, source, response, key in cases:
        expect: Map = {"accepted": False} if key is None else {"accepted": True, "rs_key": key}
        yield Case(name, basis, source, "client-public", [read(response, expect)])
    misplaced: list[tuple[str, str, Map]] = [("anchors", ANCHORS, {ANCHOR_CNF: anchors}),
                                             ("series", SERIES_ID, {SERIES: b"s"})]
    for mode, (name, source, more) in product(["oscore", "psk"], misplaced):
        yield Case(f"{name}-with-{mode}", CHOICE, source, f"client-{mode}",
                   [read({**GRANTED[mode], **more}, {"accepted": False})])
    problem = {-1: "Incompatible ACE profile", 2: {0: INCOMPATIBLE_PROFILES}}
    yield Case("errors", MUST, PROBLEMS, "client-oscore",
               [{"do": "error", "payload": encode(form).hex(),
                 "expect": {"error": INCOMPATIBLE_PROFILES}}
                for form in (problem, {30: INCOMPATIBLE_PROFILES})])
