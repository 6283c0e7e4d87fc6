"""An OSCORE client (RFC 8613) that does the steps of RFC 9203 one by one."""
import os
from dataclasses import replace

import cbor2
from cryptography.hazmat.primitives.ciphers.aead import AESCCM
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.kdf.hkdf import HKDF

import coap

# Written out from the RFCs, so that a wrong number in spec/ shows.
ACCESS_TOKEN, EXPIRES_IN, AUDIENCE, CNF, SCOPE, CLIENT_ID, ERROR = 1, 2, 5, 8, 9, 24, 30
NONCE1, NONCE2, CLIENT_RECIPIENT_ID, SERVER_RECIPIENT_ID = 40, 42, 43, 44
REQ_CNF, CNONCE, CNF_KID = 4, 39, 3
ISS, AUD, EXP, IAT, CTI, EXI = 1, 3, 4, 6, 7, 40
OSC, OSC_ID, OSC_MS, OSC_ALG, OSC_SALT = 4, 0, 2, 4, 5
AES_CCM_16_64_128 = 10
OSC_CONTEXT_ID = 6


def kid_and_sequence(request):
    option = request.option(coap.OSCORE)
    end = 1 + (option[0] & 7)
    return option[end:], int.from_bytes(option[1:end], "big")


def partial_iv_of(message):
    option = message.option(coap.OSCORE)
    return option[1:1 + (option[0] & 7)] if option else b""


class Context:
    is_answered_under_own_nonces = False

    def __init__(self, secret, salt, sender_id, recipient_id, id_context=None):
        def derive(identifier, kind, size):
            info = cbor2.dumps([identifier, id_context, AES_CCM_16_64_128, kind, size])
            return HKDF(SHA256(), size, salt, info).derive(secret)

        self.sender_id, self.recipient_id, self.sequence = sender_id, recipient_id, 0
        self.sender_key = derive(sender_id, "Key", 16)
        self.recipient_key = derive(recipient_id, "Key", 16)
        self.sender, self.recipient = AESCCM(self.sender_key, 8), AESCCM(self.recipient_key, 8)
        self.common_iv = derive(b"", "IV", 13)

    def nonce(self, maker, partial_iv):
        padded = bytes([len(maker)]) + maker.rjust(7, b"\0") + partial_iv.rjust(5, b"\0")
        return bytes(a ^ b for a, b in zip(padded, self.common_iv))

    def nonce_and_aad(self, partial_iv):
        external = cbor2.dumps([1, [AES_CCM_16_64_128], self.sender_id, partial_iv, b""])
        return self.nonce(self.sender_id, partial_iv), cbor2.dumps(["Encrypt0", b"", external])

    def protect(self, request):
        partial_iv = self.sequence.to_bytes(5, "big").lstrip(b"\0") or b"\0"
        self.sequence += 1
        nonce, aad = self.nonce_and_aad(partial_iv)
        plain = bytes([request.code]) + coap.encode_body(request.options, request.payload)
        option = bytes([8 | len(partial_iv)]) + partial_iv + self.sender_id
        observe = [each for each in request.options if each[0] == coap.OBSERVE]
        return replace(request, code=coap.FETCH if observe else coap.POST,
                       options=observe + [(coap.OSCORE, option)],
                       payload=self.sender.encrypt(nonce, plain, aad))

    def verify(self, request, response):
        assert response.is_protected, f"not protected: {response}"
        nonce, aad = self.nonce_and_aad(partial_iv_of(request))
        if self.is_answered_under_own_nonces:
            assert partial_iv_of(response), "the request's nonce may have been used before"
        elif partial_iv_of(response):
            assert request.option(coap.OBSERVE) is not None, "only a notification needs one"
        if partial_iv_of(response):
            nonce = self.nonce(self.recipient_id, partial_iv_of(response))
        plain = self.recipient.decrypt(nonce, response.payload, aad)
        options, payload = coap.decode_body(plain[1:])
        return replace(response, code=plain[0], options=options, payload=payload)

    def ask(self, peer, request):
        protected = self.protect(request)
        return self.verify(protected, peer.ask(protected))


def token_request(parameters):
    return coap.request(coap.POST, "/token", cbor2.dumps(parameters), [coap.ACE_CBOR])


def seal_token(key, claims, unprotected=None):
    """A CWT in COSE_Encrypt0, as another AS would make it."""
    return seal_bytes(key, cbor2.dumps(claims), unprotected)


def seal_bytes(key, plain, unprotected=None):
    header, iv = cbor2.dumps({1: AES_CCM_16_64_128}), os.urandom(13)
    sealed = AESCCM(key, 8).encrypt(iv, plain, cbor2.dumps(["Encrypt0", header, b""]))
    return cbor2.dumps(cbor2.CBORTag(16, [header, {5: iv, **(unprotected or {})}, sealed]))


def open_token(key, token):
    content = cbor2.loads(token).value
    header, unprotected, sealed = getattr(content, "value", content)  # RFC 9770's form has two tags
    aad = cbor2.dumps(["Encrypt0", header, b""])
    iv = {**cbor2.loads(header), **unprotected}[5]
    return cbor2.loads(AESCCM(key, 8).decrypt(iv, sealed, aad))


def update_request(token):
    """RFC 9203 section 4.1, to be sent protected."""
    return coap.request(coap.POST, "/authz-info", cbor2.dumps({ACCESS_TOKEN: token}),
                        [coap.ACE_CBOR])


def master_salt(material, nonce1, nonce2):
    """RFC 9203 section 4.3."""
    return b"".join(map(cbor2.dumps, (material.get(OSC_SALT, b""), nonce1, nonce2)))


def post_token(peer, token, material, salt_of=master_salt):
    """The response, and the new context if there is one."""
    nonce1, recipient_id = os.urandom(8), b"c1"
    payload = cbor2.dumps({ACCESS_TOKEN: token, NONCE1: nonce1, CLIENT_RECIPIENT_ID: recipient_id})
    response = peer.ask(coap.request(coap.POST, "/authz-info", payload, [coap.ACE_CBOR]))
    if response.status != "2.01":
        return response, None
    answer = cbor2.loads(response.payload)
    return response, Context(material[OSC_MS], salt_of(material, nonce1, answer[NONCE2]),
                             answer[SERVER_RECIPIENT_ID], recipient_id,
                             material.get(OSC_CONTEXT_ID))
