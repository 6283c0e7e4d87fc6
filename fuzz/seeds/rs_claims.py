"""Scripts for harnesses/rs_claims.c."""

import cbor2

POST, ASK, RECONFIGURE = b"\0", b"\1", b"\2"
SCOPES = ["read", "write admin", cbor2.dumps([["/A", 1], ["/h", 5]])]


def script(scope: object, change: bytes) -> bytes:
    claims = {2: "alice", 3: "rs", 4: 2000, 7: b"id", 8: {4: {0: b"1", 2: b"a master secret."}},
              9: scope}
    return b"\n#".join([POST + bytes(3) + cbor2.dumps(claims), ASK + bytes([39]),
                        RECONFIGURE + change, ASK + bytes([39])])


def seeds() -> list[bytes]:
    """Each changes one byte of the configuration."""
    changes = [bytes(at) + b"\1" for at in range(7)]
    changes += [bytes(at) + bytes([kind]) for at in (1, 7) for kind in range(2, 10)]
    return [script(scope, change) for scope in SCOPES for change in changes]
