"""COSE_Encrypt0, COSE_Mac0 and COSE_Sign1 (RFC 9052), with nothing drawn at random."""
import hashlib
import hmac
from dataclasses import dataclass

from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.ciphers.aead import AESCCM, AESGCM

from .encoding import Map, encode, noise, tagged

ALG, CRIT, KID, IV = 1, 2, 4, 5
ENCRYPT0, MAC0, SIGN1, CWT = 16, 17, 18, 61
ES256, A128GCM, A256GCM, HMAC_64, HMAC_256, CCM_64_128, CCM_128_256 = -7, 1, 3, 4, 5, 10, 31
P256_ORDER = 0xFFFFFFFF00000000FFFFFFFFFFFFFFFFBCE6FAADA7179E84F3B9CAC2FC632551


@dataclass(frozen=True)
class Key:
    alg: int
    secret: bytes


def iv_for(key: Key, plain: bytes) -> bytes:
    return noise(plain, 12 if key.alg in (A128GCM, A256GCM) else 13)


def ciphertext(key: Key, iv: bytes, protected: bytes, plain: bytes) -> bytes:
    aad = encode(["Encrypt0", protected, b""])
    if key.alg in (A128GCM, A256GCM):
        return AESGCM(key.secret).encrypt(iv, plain, aad)
    return AESCCM(key.secret, 8 if key.alg == CCM_64_128 else 16).encrypt(iv, plain, aad)


def encrypt0_parts(key: Key, plain: bytes, protected: Map, unprotected: Map) -> list[object]:
    header = encode(protected) if protected else b""
    return [header, unprotected, ciphertext(key, {**unprotected, **protected}[IV], header, plain)]


def encrypt0(key: Key, plain: bytes) -> bytes:
    parts = encrypt0_parts(key, plain, {ALG: key.alg}, {IV: iv_for(key, plain)})
    return tagged(ENCRYPT0, parts).data


def mac0(key: Key, payload: bytes) -> bytes:
    header = encode({ALG: key.alg})
    tag = hmac.digest(key.secret, encode(["MAC0", header, b"", payload]), "sha256")
    return tagged(MAC0, [header, {}, payload, tag[:8] if key.alg == HMAC_64 else tag]).data


def point(scalar: bytes) -> tuple[int, int]:
    private = ec.derive_private_key(int.from_bytes(scalar, "big"), ec.SECP256R1())
    numbers = private.public_key().public_numbers()
    return numbers.x, numbers.y


def pair(first: int, second: int) -> bytes:
    return first.to_bytes(32, "big") + second.to_bytes(32, "big")


def sign1(key: Key, payload: bytes) -> bytes:
    """ECDSA with k derived from the key and the message. For test keys only."""
    header = encode({ALG: ES256})
    digest = hashlib.sha256(encode(["Signature1", header, b"", payload])).digest()
    once = noise(key.secret + digest, 31)
    k, z, d = (int.from_bytes(number, "big") for number in (once, digest, key.secret))
    r = point(once)[0] % P256_ORDER
    s = pow(k, -1, P256_ORDER) * (z + r * d) % P256_ORDER
    return tagged(SIGN1, [header, {}, payload, pair(r, s)]).data
