"""A good token and its post (RFC 9200, RFC 9203), from which each case departs."""
from . import cose
from .configs import AUDIENCE, ISSUER, KEY
from .encoding import Map, changed, encode, noise

ISS, SUB, AUD, EXP, NBF, IAT, CTI, CNF, SCOPE = range(1, 10)
ACE_PROFILE, CNONCE, EXI = 38, 39, 40
COSE_KEY, CNF_KID, OSC = 1, 3, 4
ID, VERSION, MS, HKDF, AEAD, SALT, CONTEXT_ID = range(7)
ACCESS_TOKEN, NONCE1, CLIENT_ID = 1, 40, 43

NOW = 1_700_000_000
LIFETIME = 3600

# RFC 9203 Figures 11 and 13.
N1, N2 = bytes.fromhex("018a278f7faab55a"), bytes.fromhex("25a8991cd700ac01")
INPUT_SALT = bytes.fromhex("f9af838368e353e78888e1426bd94e6f")
ID1 = bytes.fromhex("1645")


def material(number: int) -> Map:
    """The OSCORE_Input_Material of one client."""
    return {ID: bytes([number]), MS: noise(b"secret %d" % number, 16), SALT: INPUT_SALT[:4]}


MATERIAL = material(1)
CLAIMS: Map = {ISS: ISSUER, AUD: AUDIENCE, EXP: NOW + LIFETIME, CNF: {OSC: MATERIAL}, SCOPE: "read"}


def claims(changes: Map) -> bytes:
    return encode(changed(CLAIMS, changes))


def token(changes: Map) -> bytes:
    return cose.encrypt0(KEY, claims(changes))


def parameters(access_token: object) -> Map:
    return {ACCESS_TOKEN: access_token, NONCE1: N1, CLIENT_ID: ID1}


def payload(access_token: object) -> bytes:
    return encode(parameters(access_token))


def flipped(data: bytes, index: int = -1) -> bytes:
    result = bytearray(data)
    result[index] ^= 1
    return bytes(result)
