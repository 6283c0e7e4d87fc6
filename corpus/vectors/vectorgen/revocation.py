"""Token hashes and revocation (RFC 9770), under both profiles."""
import base64
import hashlib
from typing import Iterator

from . import cose
from .case import CHOICE, MUST, MUST_REFUSE, Case, accepted, cut_off, refused, served
from .configs import KEY
from .dtls_steps import SERVED, ended, post, psk_claims, shake
from .encoding import Map, encode, noise, tagged
from .messages import NOW, claims, flipped, payload

HASHING, HANDLING = "RFC 9770 4.2.1", "RFC 9770 11.1"
SHA_256, FULL_SET = b"\x01", 0


def token_hash(access_token: bytes) -> bytes:
    return SHA_256 + hashlib.sha256(base64.urlsafe_b64encode(access_token).rstrip(b"=")).digest()


def hashable(plain: bytes) -> bytes:
    """Section 3: both tags, and nothing unprotected."""
    protected = {cose.ALG: KEY.alg, cose.IV: cose.iv_for(KEY, plain)}
    parts = cose.encrypt0_parts(KEY, plain, protected, {})
    return tagged(cose.CWT, tagged(cose.ENCRYPT0, parts)).data


def recodings(original: bytes) -> Iterator[tuple[str, str, bytes]]:
    """Each verifies as the original does, and has another hash. The RFC names only some."""
    tags, array = original[:3], original[3:]
    header_end = 2 + array[1] - 0x40
    before, after = array[:header_end], array[header_end + 1:]
    yield "no-cwt-tag", MUST_REFUSE, b"\xd0" + array
    yield "no-cose-tag", MUST_REFUSE, b"\xd8\x3d" + array
    yield "no-tags", MUST_REFUSE, array
    yield "long-cwt-tag", MUST_REFUSE, b"\xd9\x00\x3d\xd0" + array
    yield "long-cose-tag", MUST_REFUSE, b"\xd8\x3d\xd8\x10" + array
    yield "unprotected-entry", MUST_REFUSE, tags + before + encode({99: 0}) + after
    yield "long-empty-map", MUST_REFUSE, tags + before + b"\xb8\x00" + after
    yield "long-array-head", CHOICE, tags + b"\x98\x03" + array[1:]
    yield "indefinite-array", CHOICE, tags + b"\x9f" + array[1:] + b"\xff"
    yield "long-string-head", CHOICE, tags + before + b"\xa0\x59\x00" + after[1:]


def listing(*hashes: bytes) -> Map:
    return {"at": NOW, "do": "revoke", "payload": encode({FULL_SET: list(hashes)}).hex()}


def hashes() -> Iterator[Case]:
    samples = {"cwt": hashable(claims({})), "url-alphabet": b"\xfb\xff\xbf",
               **{f"{size}-bytes": noise(b"token", size) for size in (1, 2, 3, 1024)}}
    for name, sample in samples.items():
        yield Case(f"hash-{name}", MUST, HASHING, "revocation",
                   [{"do": "hash", "token": sample.hex(),
                     "expect": {"hash": token_hash(sample).hex()}}])


def oscore_cases() -> Iterator[Case]:
    yield from hashes()
    good = hashable(claims({}))
    start, revoke = [accepted(NOW, payload(good)), served(NOW)], listing(token_hash(good))
    again = refused(NOW, payload(good), 5)
    yield Case("ends-the-context", MUST, HANDLING, "revocation", [*start, revoke, cut_off(NOW)])
    yield Case("posted-again", MUST_REFUSE, HANDLING, "revocation", [*start, revoke, again])
    yield Case("before-the-post", MUST_REFUSE, HANDLING, "revocation", [revoke, again])
    yield Case("gone-from-the-list", MUST_REFUSE, HANDLING, "revocation",
               [revoke, listing(), again])
    yield Case("another-token", MUST, HANDLING, "revocation",
               [*start, listing(token_hash(flipped(good))), served(NOW)])
    for name, basis, recoded in recodings(good):
        yield Case(name, basis, HANDLING, "revocation",
                   [revoke, refused(NOW, payload(recoded), 5)])


def dtls_cases() -> Iterator[Case]:
    good = hashable(psk_claims({}))
    revoke = listing(token_hash(b"another"), token_hash(good))
    yield Case("ends-the-session", MUST_REFUSE, HANDLING, "revocation",
               [post(good), shake(), SERVED, revoke, ended(), shake(psk=None), shake(good, None),
                post(good, 5)])
    for name, basis, recoded in recodings(good):
        yield Case(name, basis, HANDLING, "revocation",
                   [revoke, post(recoded, 5), shake(recoded, None)])
