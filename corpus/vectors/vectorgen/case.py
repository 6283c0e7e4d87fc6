"""A case, and the steps that it is made of. ../README.md describes them."""
from dataclasses import dataclass
from typing import Optional

from . import cose
from .configs import KEY
from .encoding import Map, encode, hole, template
from .messages import (ACCESS_TOKEN, AEAD, CNF, CONTEXT_ID, ID1, MATERIAL, MS, N1, NOW, OSC, SALT,
                       claims, material, payload, token)

MUST, MUST_REFUSE, CHOICE = "must", "must-refuse", "choice"

VERIFYING = "RFC 9200 5.10.1.1"
CREATED = "RFC 9203 4.2"

# The checks in their order, and the code of each.
CODES = {1: "4.00", 2: "4.01", 3: "4.00", 4: "4.01", 5: "4.01", 6: "4.03", 7: "4.00", 8: "4.01",
         9: "4.00"}


@dataclass
class Case:
    name: str
    basis: str
    source: str
    config: str
    steps: list[Map]


def context(name: str = "a", osc: Map = MATERIAL, nonce1: bytes = N1, id1: bytes = ID1) -> Map:
    """What the client derives its context from (RFC 9203 section 4.3)."""
    salt = b"".join(map(encode, (osc.get(SALT, b""), nonce1, hole("nonce2"))))
    inputs = {"name": name, "alg": osc.get(AEAD, cose.CCM_64_128), "master_secret": osc[MS].hex(),
              "master_salt": template(salt), "client_id": id1.hex()}
    return {**inputs, "id_context": osc[CONTEXT_ID].hex()} if CONTEXT_ID in osc else inputs


def accepted(at: int, body: bytes, inputs: Optional[Map] = None) -> Map:
    return {"at": at, "do": "post", "payload": template(body),
            "expect": {"code": "2.01", "context": inputs or context()}}


def refused(at: int, body: bytes, check: int) -> Map:
    return {"at": at, "do": "post", "payload": template(body),
            "expect": {"code": CODES[check], "check": check}}


def sealed_late(step: Map, changes: Map) -> Map:
    """Adds the recipe for the {token} of a post whose claims have a hole."""
    plain = claims(changes)
    return {**step, "token": {"key": KEY.secret.hex(), "iv": cose.iv_for(KEY, plain).hex(),
                              "claims": template(plain)}}


def request(at: int, code: str, name: str = "a", line: str = "GET /temp") -> Map:
    method, path = line.split()
    return {"at": at, "do": "request", "context": name, "method": method, "path": path,
            "expect": {"code": code, "protected": True}}


def served(at: int, name: str = "a") -> Map:
    return request(at, "2.05", name)


def cut_off(at: int, name: str = "a") -> Map:
    """RFC 9203 section 4.3: a context whose token has gone draws an unprotected 4.01."""
    return {**request(at, "4.01", name), "expect": {"code": "4.01", "protected": False}}


def ask_hints(at: int, expected: Map, line: str = "GET /temp") -> Map:
    method, path = line.split()
    return {"at": at, "do": "hints", "method": method, "path": path,
            "expect": {"code": "4.01", **expected}}


def update(at: int, access_token: bytes, code: str, extra: Optional[Map] = None) -> Map:
    body = encode({ACCESS_TOKEN: access_token, **(extra or {})})
    return {"at": at, "do": "update", "context": "a", "payload": body.hex(),
            "expect": {"code": code, "protected": True}}


def restart(at: int) -> Map:
    return {"at": at, "do": "restart"}


def bound_to(name: str) -> Map:
    """The cnf of the client whose context has this one-letter name."""
    return {CNF: {OSC: material(ord(name) - ord("a") + 1)}}


def admit(at: int, changes: Map, name: str = "a") -> Map:
    cnf = bound_to(name)
    return accepted(at, payload(token({**changes, **cnf})), context(name, cnf[CNF][OSC]))


def passes(name: str, basis: str, source: str, body: bytes, config: str = "plain") -> Case:
    return Case(name, basis, source, config, [accepted(NOW, body), served(NOW)])


def fails(check: int, name: str, basis: str, source: str, body: bytes,
          config: str = "plain") -> Case:
    return Case(name, basis, source, config, [refused(NOW, body, check)])
