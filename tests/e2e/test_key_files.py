"""--key takes every encoding of a key, and configurations and COSE_Keys take compressed points."""
import base64

import pytest
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, x25519
from cryptography.hazmat.primitives.serialization import Encoding, PrivateFormat, PublicFormat

EC_KEY, P256, ED25519, PRIME_FIELD = map(
    bytes.fromhex, ["06072a8648ce3d0201", "06082a8648ce3d030107", "06032b6570",
                    "06072a8648ce3d0101"])
PRIME = 2**256 - 2**224 + 2**192 + 2**96 - 1
ORDER = 0xffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551
SHORT, HIGH = 0x5eed << 230 | 1, ORDER - 0x5eed  # scalars with a leading zero, and a top bit
SEED = bytes(range(32))
ED_PUBLIC = ed25519.Ed25519PrivateKey.from_private_bytes(SEED).public_key().public_bytes(
    Encoding.Raw, PublicFormat.Raw)


def element(tag, *parts):
    content = b"".join(parts)
    size = len(content)
    length = [size] if size < 0x80 else [0x81, size] if size < 0x100 else [0x82, *divmod(size, 256)]
    return bytes([tag, *length]) + content


def integer(number):
    return element(2, number.to_bytes(number.bit_length() // 8 + 1, "big"))


def point(scalar, form="whole"):
    whole = ec.derive_private_key(scalar, ec.SECP256R1()).public_key().public_bytes(
        Encoding.X962, PublicFormat.UncompressedPoint)
    return {"whole": whole, "compressed": bytes([2 + whole[-1] % 2]) + whole[1:33],
            "hybrid": bytes([6 + whole[-1] % 2]) + whole[1:]}[form]


def explicit(base=point(1)):
    x, y = (int.from_bytes(point(1)[at:at + 32], "big") for at in (1, 33))
    coefficients = (element(4, (each % PRIME).to_bytes(32, "big"))
                    for each in (-3, y * y - x**3 + 3 * x))
    return element(0x30, integer(1), element(0x30, PRIME_FIELD, integer(PRIME)),
                   element(0x30, *coefficients), element(4, base), integer(ORDER), integer(1))


def sec1(scalar, curve=None, public=None, size=32):
    return element(0x30, integer(1), element(4, scalar.to_bytes(size, "big")),
                   element(0xa0, curve) if curve else b"",
                   element(0xa1, element(3, b"\0", public)) if public else b"")


def pkcs8(key, algorithm=EC_KEY + P256, more=b""):
    return element(0x30, integer(1 if more else 0), element(0x30, algorithm), element(4, key), more)


def spki(public, algorithm=EC_KEY + P256):
    return element(0x30, element(0x30, algorithm), element(3, b"\0", public))


def pem(label, der):
    return f"-----BEGIN {label}-----\n{base64.encodebytes(der).decode()}-----END {label}-----\n"


def encodings():
    """Each is a PEM label, DER, the public key and the private key."""
    for scalar, size in (SHORT, 31), (HIGH, 33):
        keys = point(scalar)[1:], scalar.to_bytes(32, "big")
        compressed = point(scalar, "compressed")
        for der in (pkcs8(sec1(scalar)), pkcs8(sec1(scalar, P256, compressed, size)),
                    pkcs8(sec1(scalar, None, point(scalar)), EC_KEY + explicit()),
                    pkcs8(sec1(scalar), more=element(0xa0) + element(0x81, b"\0", compressed))):
            yield "PRIVATE KEY", der, *keys
        for der in (sec1(scalar, P256, size=size), sec1(scalar, None, point(scalar)),
                    sec1(scalar, explicit(point(1, "compressed")), point(scalar, "hybrid"))):
            yield "EC PRIVATE KEY", der, *keys
        yield "PUBLIC KEY", spki(compressed), keys[0], None
        yield "PUBLIC KEY", spki(point(scalar), EC_KEY + explicit()), keys[0], None
    plain = pkcs8(element(4, SEED), ED25519)
    with_public = pkcs8(element(4, SEED), ED25519, element(0xa0) + element(0x81, b"\0", ED_PUBLIC))
    for der in plain, with_public, b"\x30\x80" + plain[2:] + bytes(2):
        yield "PRIVATE KEY", der, ED_PUBLIC, SEED
    yield "PUBLIC KEY", spki(ED_PUBLIC, ED25519), ED_PUBLIC, None


def add_client(site, content, **options):
    (site.folder / "key").write_bytes(content.encode() if isinstance(content, str) else content)
    return site.admin("add-client", "c", "--profile", "dtls-rpk", "--key", "key", "--out", "c.ini",
                      **options)


def assert_reads(site, content, public, secret):
    add_client(site, content)
    text = (site.folder / "c.ini").read_text()
    assert f"\npublic_key = {public.hex()}\n" in text, content
    assert f"\nprivate_key = {secret.hex()}\n" in text if secret else "\nprivate_key" not in text
    site.admin("remove", "c")
    (site.folder / "c.ini").unlink()


@pytest.mark.parametrize("form", ["PEM", "DER"])
def test_every_encoding_gives_the_same_key(site, form):
    site.admin("init")
    for label, der, public, secret in encodings():
        assert_reads(site, pem(label, der) if form == "PEM" else der, public, secret)


def test_text_is_read_as_people_save_it(site):
    site.admin("init")
    der = pkcs8(sec1(HIGH))
    text, other = pem("PRIVATE KEY", der), pem("PUBLIC KEY", spki(point(7)))
    for content in (
            text.replace("\n", "\r\n").encode("utf-16"), text.encode("utf-8-sig"),
            text.replace("\n", "\r"), text.replace("\n", ""), text.replace("\n", " \n\n    "),
            '"' + text.replace("\n", "\\n") + '"', "> " + text.replace("\n", "\n> "),
            ("0 Bag Attributes: Küche\n" + text).encode("latin-1"), other + text,
            pem("CERTIFICATE", bytes(20000)) + text, base64.b64encode(der), der.hex(":"),
            pem("EC PARAMETERS", P256) + pem("EC PRIVATE KEY", sec1(HIGH))):
        assert_reads(site, content, point(HIGH)[1:], HIGH.to_bytes(32, "big"))


def test_refusal_names_the_true_cause(site):
    site.admin("init")
    p256, hidden = ec.generate_private_key(ec.SECP256R1()), serialization.BestAvailableEncryption

    def saved(key, form=PrivateFormat.PKCS8, cipher=serialization.NoEncryption()):
        return key.private_bytes(Encoding.PEM, form, cipher)

    for content, cause in [
            (saved(p256, cipher=hidden(b"x")), "is encrypted"),
            (saved(p256, PrivateFormat.TraditionalOpenSSL, hidden(b"x")), "is encrypted"),
            (saved(p256, PrivateFormat.OpenSSH), "OpenSSH"),
            (saved(ec.generate_private_key(ec.SECP384R1())), "is for P-384"),
            (saved(ec.generate_private_key(ec.SECP256K1())), "is for secp256k1"),
            (saved(x25519.X25519PrivateKey.generate()), "is for X25519"),
            (sec1(7, explicit(point(2))), "another curve"), (sec1(7), "does not name its curve"),
            (sec1(0, P256), "out of range"), (sec1(ORDER, P256), "out of range"),
            (sec1(2**256 + 7, P256, size=33), "out of range"),
            (sec1(7, P256, point(ORDER - 7, "compressed")), "does not belong"),
            (pkcs8(element(4, SEED), ED25519, element(0x81, bytes(33))), "does not belong"),
            (spki(b"\2" + (1).to_bytes(32, "big")), "no point"),
            (spki(point(7)[:-1] + b"\0"), "no point"), (pem("CERTIFICATE", b"0"), "certificate"),
            (pem("PRIVATE KEY", pkcs8(sec1(7)))[:60], "cut short"), ("", "holds no key")]:
        assert cause in add_client(site, content, exit_code=2).stderr, content
    assert site.sql("SELECT * FROM devices") == []


def test_key_that_is_cut_anywhere_is_refused(site):
    site.admin("init")
    der = b"\x30\x80" + pkcs8(element(4, SEED), ED25519)[2:] + bytes(2)
    for size in range(1, len(der), 2):
        add_client(site, der[:size], exit_code=2)


@pytest.mark.parametrize("scalar", [HIGH, ORDER - HIGH], ids=["one sign", "the other"])
def test_devices_with_such_keys_and_compressed_points_work(site, scalar):
    for name, number in ("as", scalar), ("rs", SHORT), ("c", 7):
        (site.folder / f"{name}.key").write_text(pem("PRIVATE KEY", pkcs8(sec1(number))))
    site.admin("init", "--uri", "coap://127.0.0.1:0", "--key", "as.key")
    site.start_as()
    site.admin("add-rs", "lamp", "--scope", "on", "--profile", "dtls-rpk", "--key", "rs.key",
               "--listen", "coaps://127.0.0.1:0", "--out", "rs.ini")
    site.admin("add-client", "c", "--profile", "dtls-rpk", "--key", "c.key", "--out", "c.ini")
    site.admin("grant", "c", "lamp", "on")
    site.append("rs.ini", "[resource a]\npath = /a\nvalue = 1\nget = on\n")
    site.configure("rs.ini", "rs", public_key=point(SHORT, "compressed").hex())
    text = (site.folder / "c.ini").read_text().replace(point(7)[1:].hex(), point(7).hex())
    assert point(scalar)[1:].hex() in text
    (site.folder / "c.ini").write_text(
        text.replace(point(scalar)[1:].hex(), point(scalar, "compressed").hex()))
    site.start_rs()
    assert site.run("get", site.rs.uri + "/a", "--config", "c.ini").stdout == b"1"
