"""Finds the key and nonce of every OSCORE message that was recorded, by decrypting it."""
import collections
import contextlib

import cbor2
from cryptography.exceptions import InvalidTag

import coap
import oscore


def decrypt(cipher, nonce, message, aad):
    with contextlib.suppress(InvalidTag):
        return coap.decode_body(cipher.decrypt(nonce, message.payload, aad)[1:])[1]


def as_map(payload):
    with contextlib.suppress(cbor2.CBORDecodeError, ValueError):
        decoded = cbor2.loads(payload)
        if isinstance(decoded, dict):
            return decoded
    return {}


class Ledger:
    """A relay's policy. It learns a client's keys with an RS from the messages that set them up."""

    def __init__(self):
        self.datagrams, self.contexts = [], collections.defaultdict(list)
        self.materials, self.handshakes, self.tokens = {}, set(), set()
        self.asked, self.sealed = collections.defaultdict(list), collections.defaultdict(set)

    def __call__(self, to_server, datagram):
        self.datagrams.append((to_server, datagram))
        return [datagram]

    def know(self, secret, salt, one_id, other_id):
        for sender, recipient in (one_id, other_id), (other_id, one_id):
            self.contexts[sender].append(oscore.Context(secret, salt, sender, recipient))

    def know_session(self, material, handshake):
        nonce1, nonce2, *ids = handshake
        self.know(material[oscore.OSC_MS], oscore.master_salt(material, nonce1, nonce2), *ids)

    def learn(self, request, response):
        self.tokens |= {each[oscore.ACCESS_TOKEN] for each in (request, response)
                        if isinstance(each.get(oscore.ACCESS_TOKEN), bytes)}
        material = response.get(oscore.CNF, {}).get(oscore.OSC)
        if material and material[oscore.OSC_MS] not in self.materials:
            self.materials[material[oscore.OSC_MS]] = material
            for handshake in self.handshakes:
                self.know_session(material, handshake)
        if oscore.NONCE1 in request and oscore.NONCE2 in response:
            handshake = (request[oscore.NONCE1], response[oscore.NONCE2],
                         request[oscore.CLIENT_RECIPIENT_ID], response[oscore.SERVER_RECIPIENT_ID])
            self.handshakes.add(handshake)
            for material in self.materials.values():
                self.know_session(material, handshake)

    def read_request(self, message):
        if not message.is_protected:
            self.asked[message.token].append((None, None, as_map(message.payload)))
            return
        asked = []  # Two contexts can have one key in common.
        for context in self.contexts[oscore.kid_and_sequence(message)[0]]:
            nonce, aad = context.nonce_and_aad(oscore.partial_iv_of(message))
            payload = decrypt(context.sender, nonce, message, aad)
            if payload is not None:
                self.sealed[context.sender_key, nonce].add(message.payload)
                asked.append((context, (nonce, aad), as_map(payload)))
        assert asked, f"no known key opens {message}"
        self.asked[message.token] += asked

    def read_response(self, message):
        for context, binding, request in self.asked[message.token]:
            if not message.is_protected:
                self.learn(request, as_map(message.payload))
            elif context:
                own = oscore.partial_iv_of(message)
                nonce = context.nonce(context.recipient_id, own) if own else binding[0]
                payload = decrypt(context.recipient, nonce, message, binding[1])
                if payload is not None:
                    self.sealed[context.recipient_key, nonce].add(message.payload)
                    return self.learn(request, as_map(payload))
        assert not message.is_protected, f"no known key opens {message}"

    def repeats(self):
        """The nonces under which one key has sealed different messages. Call it once."""
        for to_server, datagram in list(self.datagrams):
            message = coap.Message.decode(datagram)
            if message.code != 0:
                (self.read_request if to_server else self.read_response)(message)
        return [nonce.hex() for (_, nonce), texts in self.sealed.items() if len(texts) > 1]
