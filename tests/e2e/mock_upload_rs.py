"""A resource server's end of an upload, which a test drives step by step."""
import select
import socket
from dataclasses import replace

import cbor2

import coap
import oscore

CREATED, CHANGED, CONTINUE, UNAUTHORIZED = 0x41, 0x44, 0x5F, 0x81
BLOCK1 = 27


class MockRs:
    """Set `context` to that of the RS with its AS."""

    def __init__(self):
        self.socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.socket.bind(("127.0.0.1", 0))
        self.socket.settimeout(coap.PATIENCE)
        self.uri = "coap://127.0.0.1:%d" % self.socket.getsockname()[1]
        self.heard, self.numbers = set(), []

    def __del__(self):
        self.socket.close()

    @property
    def is_idle(self):
        return not select.select([self.socket], [], [], 0)[0]

    def receive(self):
        """The next message that is no retransmission."""
        while True:
            datagram, self.sender = self.socket.recvfrom(65536)
            if datagram not in self.heard:
                self.heard.add(datagram)
                return coap.Message.decode(datagram)

    def send(self, message):
        self.socket.sendto(message.encode(), self.sender)

    def reply(self, code, options=(), payload=b"", **header):
        header = {"type": coap.ACK, **header}
        self.send(replace(self.outer, code=code, options=list(options), payload=payload, **header))

    def nonce_and_aad(self):
        kid, partial_iv = self.context.recipient_id, oscore.partial_iv_of(self.outer)
        external = cbor2.dumps([1, [oscore.AES_CCM_16_64_128], kid, partial_iv, b""])
        return self.context.nonce(kid, partial_iv), cbor2.dumps(["Encrypt0", b"", external])

    def take(self):
        """The next upload, whole and decrypted."""
        self.blocks = []
        while True:
            self.outer = self.receive()
            self.blocks.append(self.outer.payload)
            block = self.outer.option(BLOCK1)
            if not (block and block[-1] & 8):
                break
            self.reply(CONTINUE, [(BLOCK1, block)])
        self.numbers.append(oscore.kid_and_sequence(self.outer)[1])
        nonce, aad = self.nonce_and_aad()
        plain = self.context.recipient.decrypt(nonce, b"".join(self.blocks), aad)
        upload = coap.Message(plain[0], *coap.decode_body(plain[1:]))
        assert (upload.code, upload.option(coap.URI_PATH)) == (coap.POST, b"authz-info")
        return upload

    def answer(self, code=CREATED, payload=b"", options=(), **header):
        nonce, aad = self.nonce_and_aad()
        plain = bytes([code]) + coap.encode_body(options, payload)
        self.reply(CHANGED, [(coap.OSCORE, b"")], self.context.sender.encrypt(nonce, plain, aad),
                   **header)
