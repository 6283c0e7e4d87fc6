"""An AS on loopback that answers under OSCORE as a test tells it to."""
import selectors
import socket
import threading
from dataclasses import replace

import cbor2

import coap
import oscore

# Appendix C of the workflow draft.
TOKEN_UPLOAD, TOKEN_HASH, TO_RS, FROM_RS, RS_CNF2, AUDIENCE2, ANCHOR_CNF, SERIES_ID = range(48, 56)
X5CHAIN, ACE_ERROR, TITLE, DETAIL, ERROR_DESCRIPTION = 24, 2, -1, -2, 31
PROBLEM = (coap.CONTENT_FORMAT, (257).to_bytes(2, "big"))
CREATED, BAD_REQUEST = 0x41, 0x80


def as_side(site, name):
    """The AS's end of its context with the device that has this file."""
    secret, salt, device_id, as_id = site.keying(name)
    context = oscore.Context(secret, salt, as_id, device_id)
    context.is_answered_under_own_nonces = True
    return context


def created(parameters):
    return coap.Message(CREATED, [coap.ACE_CBOR], cbor2.dumps(parameters))


def refused(parameters, form=coap.ACE_CBOR):
    return coap.Message(BAD_REQUEST, [form], cbor2.dumps(parameters))


class MockAs:
    """It becomes the AS in the file `name`. `answer(parameters)` gives each response."""

    def __init__(self, site, answer, name="client.ini", separate=False):
        self.answer, self.separate = answer, separate
        self.device, self.context = site.as_context(name), as_side(site, name)
        self.requests, self.acknowledged, self.sent = [], [], {}
        self.socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.socket.bind(("127.0.0.1", 0))
        site.configure(name, "as", uri="coap://127.0.0.1:%d/token" % self.socket.getsockname()[1])
        self.stop_signal, self.stop_trigger = socket.socketpair()
        self.thread = threading.Thread(target=self.run)
        self.thread.start()
        site.relays.append(self)

    def run(self):
        with selectors.DefaultSelector() as selector:
            for watched in self.socket, self.stop_signal:
                selector.register(watched, selectors.EVENT_READ)
            while all(key.fileobj is self.socket for key, _ in selector.select()):
                datagram, sender = self.socket.recvfrom(65536)
                if datagram not in self.sent:
                    self.sent[datagram] = self.respond(coap.Message.decode(datagram))
                for message in self.sent[datagram]:
                    self.socket.sendto(message.encode(), sender)

    def respond(self, request):
        if request.code == 0:
            self.acknowledged.append(request.type == coap.ACK)
            return []
        nonce, aad = self.device.nonce_and_aad(oscore.partial_iv_of(request))
        _, payload = coap.decode_body(self.device.sender.decrypt(nonce, request.payload, aad)[1:])
        self.requests.append(cbor2.loads(payload) if payload else None)
        inner = self.answer(self.requests[-1])
        plain = bytes([inner.code]) + coap.encode_body(inner.options, inner.payload)
        response = coap.Message(0x44, [(coap.OSCORE, b"")],
                                self.context.sender.encrypt(nonce, plain, aad), token=request.token)
        if self.separate:
            return [coap.empty(coap.ACK, request.id), response]
        return [replace(response, type=coap.ACK, id=request.id)]

    def close(self):
        self.stop_trigger.close()
        self.thread.join()
        self.socket.close()
        self.stop_signal.close()
