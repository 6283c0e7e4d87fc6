"""Opens the mutator's results with cbor2 and cryptography."""
import hmac
import io
import os
import subprocess
from typing import Any, Callable, Optional

import cbor2
import pytest
from cryptography.hazmat.primitives.ciphers.aead import AESCCM, AESGCM

CLAIMS: dict[int, Any] = {1: "as", 3: "sensor", 4: 1000, 8: {4: {0: b"\1", 2: bytes(16)}},
                          9: "read"}
PLAIN = cbor2.dumps(CLAIMS)
# The sizes of key, IV and tag (RFC 9053).
SIZES = {1: (16, 12, 16), 2: (24, 12, 16), 3: (32, 12, 16), 4: (32, 0, 8), 5: (32, 0, 32),
         10: (16, 13, 8), 11: (32, 13, 8), 12: (16, 7, 8), 13: (32, 7, 8),
         30: (16, 13, 16), 31: (32, 13, 16), 32: (16, 7, 16), 33: (32, 7, 16)}
MACS = (4, 5)


def key_for(alg: int) -> bytes:
    return bytes(range(SIZES[alg][0]))


def cipher(alg: int) -> Any:
    return AESGCM(key_for(alg)) if alg <= 3 else AESCCM(key_for(alg), SIZES[alg][2])


def seal(plain: bytes, alg: int = 10, protect_iv: bool = False) -> bytes:
    """With no COSE tag."""
    iv = bytes(SIZES[alg][1])
    header = cbor2.dumps({1: alg, 5: iv} if protect_iv else {1: alg})
    if alg in MACS:
        tag = hmac.digest(key_for(alg), cbor2.dumps(["MAC0", header, b"", plain]), "sha256")
        return bytes(cbor2.dumps([header, {}, plain, tag[:SIZES[alg][2]]]))
    sealed = cipher(alg).encrypt(iv, plain, cbor2.dumps(["Encrypt0", header, b""]))
    return bytes(cbor2.dumps([header, {} if protect_iv else {5: iv}, sealed]))


def unseal(token: bytes, alg: int = 10, protect_iv: bool = False) -> bytes:
    """Also checks that nothing but the claims has changed."""
    header, _, plain = cbor2.loads(token)[:3]
    if alg not in MACS:
        aad = cbor2.dumps(["Encrypt0", header, b""])
        plain = cipher(alg).decrypt(bytes(SIZES[alg][1]), plain, aad)
    assert token == seal(plain, alg, protect_iv)
    return bytes(plain)


def run(*inputs: bytes, key: Optional[str] = key_for(10).hex(), seed: int = 1, count: int = 200,
        max_size: int = 1 << 20, feed_back: bool = False) -> "subprocess.CompletedProcess[str]":
    numbers = map(str, (seed, count, max_size, int(feed_back)))
    return subprocess.run([os.environ["MUTATE_MANY"], *numbers, *(each.hex() for each in inputs)],
                          env={} if key is None else {"ACE_MUTATOR_KEY": key},
                          capture_output=True, text=True)


def mutants(*inputs: bytes, **options: Any) -> list[bytes]:
    result = run(*inputs, **options)
    assert result.returncode == 0, result.stderr
    return [bytes.fromhex(line) for line in result.stdout.split()]


def decoded(plain: bytes) -> Any:
    """The map that `plain` holds, or None."""
    stream = io.BytesIO(plain)
    try:
        value = cbor2.CBORDecoder(stream, str_errors="replace").decode()
    except Exception:
        return None
    return value if isinstance(value, dict) and not stream.read() else None


@pytest.fixture(scope="module")
def plains() -> list[bytes]:
    return [unseal(each) for each in mutants(seal(PLAIN), count=4000)]


@pytest.mark.parametrize("alg, protect_iv", [(alg, False) for alg in SIZES] + [(10, True)])
def test_every_result_verifies(alg: int, protect_iv: bool) -> None:
    results = mutants(seal(PLAIN, alg, protect_iv), key=key_for(alg).hex())
    assert len(results) == 200
    assert len({unseal(each, alg, protect_iv) for each in results}) > 150


@pytest.mark.parametrize("tags", [b"", b"\xd0", b"\xd8\x3d\xd0"])
@pytest.mark.parametrize("datagram", [b"", b"\x40\x02\x83\x84\xbaauthz-info\xff"])
def test_what_surrounds_the_token_is_kept(tags: bytes, datagram: bytes) -> None:
    post = {40: b"\x83nonce", 1: tags + seal(PLAIN), 43: b"id"}
    sizes = set()
    for result in mutants(datagram + cbor2.dumps(post)):
        token = cbor2.loads(result[len(datagram):])[1]
        assert result == datagram + cbor2.dumps({**post, 1: token}) and token.startswith(tags)
        sizes.add(len(unseal(token[len(tags):])))
    assert min(sizes) < len(PLAIN) and max(sizes) > 255


def test_a_size_that_looks_like_a_tag() -> None:
    token = next(each for each in (seal(cbor2.dumps(bytes(size))) for size in range(255))
                 if len(each) == 0xD0)
    assert len({unseal(cbor2.loads(each)) for each in mutants(cbor2.dumps(token))}) > 100


def test_most_claims_stay_a_map_and_some_do_not(plains: list[bytes]) -> None:
    assert 0.7 < sum(decoded(each) is not None for each in plains) / len(plains) < 0.95


KINDS: dict[str, Callable[[dict[int, object], bytes], bool]] = {
    "claim removed": lambda claims, _: claims == {k: v for k, v in CLAIMS.items() if k != 4},
    "exi added": lambda claims, _: 40 in claims and claims == {**CLAIMS, 40: claims[40]},
    "claim repeated": lambda claims, plain: claims == CLAIMS and plain.count(b"\x09dread") == 2,
    "exp nudged": lambda claims, _: claims in ({**CLAIMS, 4: 999}, {**CLAIMS, 4: 1001}),
    "exp a float": lambda claims, _: isinstance(claims.get(4), float),
    "aud an array": lambda claims, _: claims == {**CLAIMS, 3: ["sensor"]},
    "scope bytes": lambda claims, _: claims == {**CLAIMS, 9: b"read"},
    "scope a list": lambda claims, _: str(claims.get(9)).startswith("read read"),
    "secret removed": lambda claims, _: claims == {**CLAIMS, 8: {4: {0: b"\1"}}},
    "indefinite": lambda claims, plain: claims == CLAIMS and plain[0] == 0xBF,
    "wide head": lambda claims, plain: claims == CLAIMS and b"dread" not in plain,
}


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_edit_occurs(kind: str, plains: list[bytes]) -> None:
    assert any(KINDS[kind](decoded(plain) or {}, plain) for plain in plains)


def test_items_come_from_the_other_input() -> None:
    results = mutants(seal(PLAIN), seal(cbor2.dumps({2: "donated"})))
    assert any(b"donated" in unseal(each) for each in results)


def test_the_seed_decides_the_results() -> None:
    assert mutants(seal(PLAIN)) == mutants(seal(PLAIN)) != mutants(seal(PLAIN), seed=2)


def test_results_fit_the_limit() -> None:
    assert max(map(len, mutants(seal(PLAIN), max_size=len(seal(PLAIN))))) == len(seal(PLAIN))


@pytest.mark.parametrize("plain", [
    PLAIN, b"", b"\xff", b"\x81" * 3000, b"\x9f" + bytes(600) + b"\xff", b"\xbb" + b"\xff" * 8,
    cbor2.dumps({1: bytes(4050)}),
], ids=["claims", "empty", "break", "deep", "many", "huge-count", "nearly-full"])
def test_generations_of_odd_claims_still_verify(plain: bytes) -> None:
    results = mutants(seal(plain), count=1000, feed_back=True)
    assert len({unseal(each) for each in results}) > 100


@pytest.mark.parametrize("alg", [10, 4])
def test_a_damaged_token_is_skipped(alg: int) -> None:
    token = seal(PLAIN, alg)
    for damaged in [token[:size] for size in range(0, len(token), 5)] + [token[:-1] + b"?"]:
        assert not mutants(damaged, key=key_for(alg).hex(), count=1)


@pytest.mark.parametrize("key", ["ff" * 16, "ff" * 5])
def test_a_wrong_key_is_reported_once(key: str) -> None:
    result = run(seal(PLAIN), key=key)
    assert not result.stdout.strip() and result.stderr.count("no token has opened") == 1


@pytest.mark.parametrize("key", [None, "", "abc", "0x00"])
def test_a_missing_or_malformed_key_stops_it(key: Optional[str]) -> None:
    result = run(seal(PLAIN), key=key)
    assert result.returncode == 2 and "ACE_MUTATOR_KEY" in result.stderr
