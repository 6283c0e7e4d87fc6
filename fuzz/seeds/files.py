"""Seeds for the harnesses of what the host reads from files, and of its printer."""

from client import NONCE2, RESPONSE
from notation import cbor, changed, script, step

KEY = "000102030405060708090a0b0c0d0e0f"
CONTEXT = f"secret = {KEY}\nsalt = 0102\nsender_id = 01\nrecipient_id = 00\n"
RESOURCE = "[resource t]\npath = /t\nvalue = 21.5 ; degrees\nget = read\nput = write admin\n"

SMALL_RS = f"[rs]\naudience = rs\n[as]\nuri = coap://127.0.0.1/token\ntoken_key = {KEY}\n{RESOURCE}"
FULL_RS = f"""\ufeff# Every key
[rs]
audience = rs group
listen = coap://127.0.0.1:5683 coap://[::1]:0
state = rs.state
scopes = read more
hints = aif
absent_salt = omit
max_clients = 4
max_observers = 4
token_rate = 0
pending_lifetime = 9
clock = none
cnonce = 30
exi_sequence = decimal
exi_window = 2
allow_no_expiry = true
block_size = 64
[as]
uri = coap://localhost:5690/token
issuer = as
{CONTEXT}[key signing]
token_alg = ES256
token_kid = 01
shared_key = true
token_key = 04{KEY * 4}
{RESOURCE}post = write
delete = admin
aif = false
"""
CLIENT = f"""[client]
id = phone
state = client.state
audience = rs
scope = read
default_lifetime = 60
absent_salt = empty
[as]
uri = coap://127.0.0.1:5690/token
{CONTEXT}"""


def config_rs() -> list[bytes]:
    resources = "".join(f"[resource {n}]\npath=/{n}\nget=a{n} b{n} c{n} d{n}\n" for n in range(15))
    return [text.encode() for text in (SMALL_RS, FULL_RS, SMALL_RS + resources,
                                       SMALL_RS + f"post = {'s' * 190} {'t' * 30}\r\n")]


def config_client() -> list[bytes]:
    return [CLIENT.encode(), CLIENT.replace("phone", "p" * 250).encode()]


def uri() -> list[bytes]:
    return [b"coap://localhost:5683/a/%20b?c=1&d", b"coap://[::1%25lo]/", b"coap://127.0.0.1"]


def diagnostic() -> list[bytes]:
    return [b"\0" + cbor(RESPONSE),
            b"\1" + cbor({1: "as\n", 4: 1.5, 7: b"c" * 99, -1: [None, True]})]


def state_mark() -> list[bytes]:
    return [bytes(7) + b"\5", bytes(16) + b"\3", bytes(8) + b"\5"]


def state_session() -> list[bytes]:
    saved = {0: 1, 1: b"c", 2: cbor(RESPONSE), 3: 2000, 4: b"read", 5: b"nonce__1", 6: cbor(NONCE2),
             7: 5}
    return [cbor(saved), cbor(changed(saved, {8: 900, 9: True, 10: False, 11: True})),
            cbor(changed(saved, {2: b"g" * 1800})), cbor(changed(saved, {4: b"s" * 513}))]


def database() -> list[bytes]:
    set_column, empty_table, overwrite, cut_short = range(4)
    return [b"", step(empty_table, 0), step(overwrite, 0, 0, 63, b"\1"), step(cut_short, 0, 32, 0),
            *(script(step(set_column, column, 0, 255), step(set_column, column + 1, 1, b"value"))
              for column in range(0, 40, 2))]
