"""Seeds for the harnesses text, hex, inspect and csv."""

from base64 import b64encode, urlsafe_b64encode

from client import NONCE2, RESPONSE
from dtls_keys import p256, psk
from notation import POST, cbor, message, path
from resource_server import CNF, EXP, SCOPE, claims, exi

SEALED, POSTED, NO_CONFIG, SHOW_KEYS = 1, 2, 4, 8


def text() -> list[bytes]:
    sample = "[rs]\r\nname = \u00e9\u20ac\U0001f511\rend\n"
    return [*((mark + sample).encode(encoding) for mark in ("", "\ufeff")
              for encoding in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le")),
            b"a\xe9\n", b"\xff\xfe\x00\xd8a\x00", b"\xff\xfea"]


def hex_digits() -> list[bytes]:
    return [b"00aF", b"0x01, 0X02:03-04\n", b"h'01 02'", b"012", b"0x"]


def inspect() -> list[bytes]:
    tokens = [claims({}), claims({CNF: psk()}), claims({CNF: p256(b"c")}), claims(exi(1)),
              claims({EXP: 5, SCOPE: cbor([["/a", 1]])})]
    response = cbor(RESPONSE)
    files = [response, response.hex().encode(), b64encode(response), urlsafe_b64encode(response),
             response.hex().encode("utf-16"), cbor(NONCE2), cbor({0: [b"\1" * 33]}),
             cbor({30: 1}), cbor({11: b"token"}), cbor({10: True}), cbor({8: psk(key=b"")}),
             message(POST, *path("/token"), payload=cbor({5: "rs"}))]
    return [*(bytes([flags, 0, 0, 0]) + token for token in tokens
              for flags in (SEALED, SEALED | POSTED | SHOW_KEYS)),
            *(bytes([SEALED | NO_CONFIG, key, 0, 0]) + tokens[0] for key in (0, 5, 7)),
            *(bytes(4) + file for file in files)]


def csv() -> list[bytes]:
    return [b'# devices\nkind,name\n\nclient, "a ""b""\nc" ,\xc2\xa0x\xc2\xa0,,\n', b"sep=|\na|b\n",
            b"a ; b\n;;\n", b"a\tb\n", b'"open', b'"a"b', b"a," * 65]
