"""Another AS, as an RS meets it: it has no cursor, no diff and no Observe, and may ask for Echo."""
import hashlib
import os
from dataclasses import replace

import cbor2

import coap
import oscore
from as_queries import BLOCK2, ETAG, FULL_SET
from mock_as import CREATED, MockAs

CHANGED, CONTENT, UNAUTHORIZED = 0x44, 0x45, 0x81


class MockListAs(MockAs):
    """`body` is its list, and `claims` its answer to any introspection. Each request must repeat a
    new challenge at each of the layers in `challenges`: "outer", "inner", or both."""

    def __init__(self, site, hashes=(), challenges=(), exponent=6):
        self.body, self.claims = cbor2.dumps({FULL_SET: list(hashes)}), {}
        self.challenges, self.exponent = challenges, exponent
        self.issued, self.numbers = {"outer": set(), "inner": set()}, set()
        super().__init__(site, None, "rs.ini")

    def challenge(self, layer, request):
        if layer not in self.challenges or request.option(coap.ECHO) in self.issued[layer]:
            return None
        value = os.urandom(40)
        self.issued[layer].add(value)
        return coap.Message(UNAUTHORIZED, [(coap.ECHO, value)])

    def block(self, request):
        number = int.from_bytes(request.option(BLOCK2) or b"", "big") >> 4
        body, size = self.body, 16 << self.exponent
        more = len(body) > (number + 1) * size
        option = (number << 4 | more << 3 | self.exponent).to_bytes(3, "big").lstrip(b"\0")
        return coap.Message(CONTENT, [(BLOCK2, option), (ETAG, hashlib.sha256(body).digest()[:4])],
                            body[number * size:][:size])

    def serve(self, request):
        if request.code == coap.GET:
            return self.block(request)
        return coap.Message(CREATED, [coap.ACE_CBOR], cbor2.dumps(self.claims))

    def respond(self, request):
        partial_iv = oscore.partial_iv_of(request)
        assert partial_iv not in self.numbers, "a replay"
        self.numbers.add(partial_iv)
        response = self.challenge("outer", request)
        if not response:
            nonce, aad = self.device.nonce_and_aad(partial_iv)
            plain = self.device.sender.decrypt(nonce, request.payload, aad)
            asked = coap.Message(plain[0], *coap.decode_body(plain[1:]))
            inner = self.challenge("inner", asked) or self.serve(asked)
            plain = bytes([inner.code]) + coap.encode_body(inner.options, inner.payload)
            response = coap.Message(CHANGED, [(coap.OSCORE, b"")],
                                    self.context.sender.encrypt(nonce, plain, aad))
        return [replace(response, type=coap.ACK, id=request.id, token=request.token)]
