"""Introspection (RFC 9200 section 5.9) and the revocation list (RFC 9770), as a device asks."""
import base64
import hashlib

import cbor2

import coap

TOKEN, ACTIVE, FULL_SET, DIFF_SET, CURSOR, MORE = 11, 10, 0, 1, 2, 3
ETAG, URI_QUERY, BLOCK2 = 4, 15, 23
TRL_FORMAT, PROBLEM_FORMAT = (262).to_bytes(2, "big"), (257).to_bytes(2, "big")
REGISTER = (coap.OBSERVE, b"")


def token_hash(token):
    return b"\1" + hashlib.sha256(base64.urlsafe_b64encode(token).rstrip(b"=")).digest()


def introspection(token):
    return coap.request(coap.POST, "/introspect", cbor2.dumps({TOKEN: token}), [coap.ACE_CBOR])


def trl_request(*queries, options=()):
    return coap.request(coap.GET, "/revoke/trl",
                        options=[(URI_QUERY, each.encode()) for each in queries] + list(options))


class Device:
    """A registered device, with its OSCORE context."""

    def __init__(self, site, config):
        self.site, self.context = site, site.as_context(config)

    def ask(self, request):
        return self.context.ask(coap.Peer(self.site.auth.uri), request)

    def fetch(self, parameters=None):
        return self.site.fetch_token(self.context, parameters)[0]

    def introspect(self, token):
        response = self.ask(introspection(token))
        assert response.status == "2.01"
        return cbor2.loads(response.payload)

    def revoked(self):
        return cbor2.loads(self.ask(trl_request()).payload)[FULL_SET]

    def updates(self, limit=0):
        return cbor2.loads(self.ask(trl_request(f"diff={limit}")).payload)[DIFF_SET]


class Watch:
    """An observation of the list."""

    def __init__(self, device, *queries):
        self.context, self.peer = device.context, coap.Peer(device.site.auth.uri)
        self.request = self.context.protect(trl_request(*queries, options=[REGISTER]))
        self.first = self.context.verify(self.request, self.peer.ask(self.request))
        assert self.first.option(coap.OBSERVE) is not None
        self.heard = {}

    def next_message(self):
        while True:
            outer = self.peer.receive()
            self.peer.socket.send(coap.empty(coap.ACK, outer.id).encode())
            if outer.id not in self.heard:
                self.heard[outer.id] = outer
                return self.context.verify(self.request, outer)

    def next(self):
        return cbor2.loads(self.next_message().payload)


def add_tokens(site, count):
    """Copies the record of the first token, each time with other bytes for the token."""
    site.sql(f"""
        WITH RECURSIVE copies(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM copies WHERE n < {count})
        INSERT INTO tokens (client, server, material_id, scope, expires, usable_until, token)
        SELECT client, server, randomblob(8), scope, expires, usable_until, randomblob(16)
        FROM copies, tokens WHERE number = 1""")
