"""Tokens and steps of the DTLS profile (RFC 9202)."""
from typing import Optional

from . import cose
from .case import CODES
from .encoding import Map, encode, noise
from .messages import CNF, COSE_KEY, NOW, claims, token

KTY, KID, K, CRV, X, Y = 1, 2, -1, -1, -2, -3
OKP, EC2, SYMMETRIC = 1, 2, 4
CWT_FORMAT = 61

# Figure 9.
FIGURE_KID = bytes.fromhex("3d027833fc6267ce")
FIGURE_IDENTITY = bytes.fromhex("a108a101a2010402483d027833fc6267ce")
PSK = noise(b"psk", 16)


def symmetric(kid: bytes = FIGURE_KID, key: Optional[bytes] = PSK) -> Map:
    return {COSE_KEY: {KTY: SYMMETRIC, KID: kid, **({K: key} if key else {})}}


def p256(seed: bytes) -> Map:
    x, y = (number.to_bytes(32, "big") for number in cose.point(noise(seed, 31)))
    return {COSE_KEY: {KTY: EC2, CRV: 1, X: x, Y: y}}


def psk_claims(changes: Map) -> bytes:
    return claims({CNF: symmetric(), **changes})


def psk_token(changes: Map) -> bytes:
    return token({CNF: symmetric(), **changes})


def identity(kid: bytes) -> bytes:
    return encode({CNF: symmetric(kid, None)})


def post(body: bytes, check: Optional[int] = None, at: int = NOW, **more: object) -> Map:
    """`check` is the one that fails."""
    expect: Map = {"code": CODES[check], "check": check} if check else {"code": "2.01"}
    return {"at": at, "do": "post", "payload": body.hex(), "format": CWT_FORMAT, **more,
            "expect": expect}


def answered(step: Map, code: str) -> Map:
    """For a refusal that is none of the nine checks."""
    return {**step, "expect": {"code": code}}


def shake(name: bytes = FIGURE_IDENTITY, psk: Optional[bytes] = PSK, at: int = NOW,
          session: str = "a") -> Map:
    """With no `psk`, the handshake must fail."""
    return {"at": at, "do": "handshake", "session": session, "identity": name.hex(),
            "expect": {"accepted": True, "psk": psk.hex()} if psk else {"accepted": False}}


def shake_with(cnf: Map, accepted: bool) -> Map:
    key = cnf[COSE_KEY]
    public = {"crv": key[CRV], "x": key[X].hex(), "y": key.get(Y, b"").hex()}
    return {"at": NOW, "do": "handshake", "session": "a", "public_key": public,
            "expect": {"accepted": accepted}}


def request(code: str, line: str = "GET /temp", at: int = NOW, session: str = "a") -> Map:
    method, path = line.split()
    return {"at": at, "do": "request", "session": session, "method": method, "path": path,
            "expect": {"code": code}}


SERVED = request("2.05")


def ended(at: int = NOW, session: str = "a") -> Map:
    return {"at": at, "do": "ended", "session": session}
