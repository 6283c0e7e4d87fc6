"""A DTLS 1.2 client (RFC 6347) with the two suites of RFC 9202. It shares no code with acecore or
GnuTLS, and expects a link that loses nothing."""
import hashlib
import hmac
import os

from cryptography.hazmat.primitives.asymmetric import ec, ed25519
from cryptography.hazmat.primitives.ciphers.aead import AESCCM
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

import coap

CHANGE_CIPHER_SPEC, ALERT, HANDSHAKE, DATA = range(20, 24)
CLIENT_HELLO, SERVER_HELLO, HELLO_VERIFY, CERTIFICATE, SERVER_KEY = 1, 2, 3, 11, 12
HELLO_DONE, CERTIFICATE_VERIFY, CLIENT_KEY, FINISHED = 14, 15, 16, 20
CLOSE_NOTIFY, HANDSHAKE_FAILURE, ILLEGAL_PARAMETER, NO_RENEGOTIATION = 0, 40, 47, 100
PSK_CCM_8, ECDSA_CCM_8 = b"\xc0\xa8", b"\xc0\xae"
VERSION = b"\xfe\xfd"
# The group secp256r1; ECDSA and Ed25519 signatures; raw public keys both ways (RFC 7250).
RAW_KEY_EXTENSIONS = bytes.fromhex("000a000400020017 000d0006000404030807"
                                   "001300020102 001400020102")


class Alert(Exception):
    pass


def sized(width, data):
    return len(data).to_bytes(width, "big") + data


def prf(secret, seed, size):
    out, chain = b"", seed
    while len(out) < size:
        chain = hmac.digest(secret, chain, "sha256")
        out += hmac.digest(secret, chain + seed, "sha256")
    return out[:size]


def spki(private_key):
    return private_key.public_key().public_bytes(Encoding.DER, PublicFormat.SubjectPublicKeyInfo)


def sign(key, data):
    if isinstance(key, ed25519.Ed25519PrivateKey):
        return b"\x08\x07" + sized(2, key.sign(data))
    return b"\x04\x03" + sized(2, key.sign(data, ec.ECDSA(SHA256())))


class Session:
    """Once it has shaken hands, it serves as a coap.Peer. Any alert is raised."""

    def __init__(self, uri, socket=None):
        self.socket = socket or coap.connect(uri)
        self.random, self.transcript, self.unread = os.urandom(32), b"", b""
        self.epoch = self.record_number = self.message_number = 0

    def __del__(self):
        self.socket.close()

    def record(self, kind, body):
        number = self.epoch.to_bytes(2, "big") + self.record_number.to_bytes(6, "big")
        self.record_number += 1
        if self.epoch:
            aad = number + bytes([kind]) + VERSION + len(body).to_bytes(2, "big")
            body = number + self.writer.encrypt(self.write_iv + number, body, aad)
        return bytes([kind]) + VERSION + number + sized(2, body)

    def read_record(self):
        data = self.unread or self.socket.recv(65536)
        end = 13 + int.from_bytes(data[11:13], "big")
        kind, body, self.unread = data[0], data[13:end], data[end:]
        if data[4]:
            aad = data[3:11] + data[:3] + (len(body) - 16).to_bytes(2, "big")
            body = self.reader.decrypt(self.read_iv + body[:8], body[8:], aad)
        if kind == ALERT:
            raise Alert(body[1])
        return kind, body

    def message(self, kind, body):
        whole = (bytes([kind]) + len(body).to_bytes(3, "big")
                 + self.message_number.to_bytes(2, "big") + bytes(3) + sized(3, body))
        self.message_number += 1
        self.transcript += whole
        return self.record(HANDSHAKE, whole)

    def read_messages(self, last):
        """A server that we keep waiting repeats its flight."""
        found = {}
        while last not in found:
            kind, whole = self.read_record()
            if kind == HANDSHAKE and whole not in self.transcript:
                self.transcript += whole
                found[whole[0]] = whole[12:]
        return found

    def hello(self, suite, cookie=b"", session_id=b"", version=VERSION, extensions=b""):
        self.transcript = b""
        extensions = (RAW_KEY_EXTENSIONS if suite == ECDSA_CCM_8 else b"") + extensions
        extensions = sized(2, extensions) if extensions else b""
        return self.message(CLIENT_HELLO, version + self.random + sized(1, session_id)
                            + sized(1, cookie) + sized(2, suite) + b"\1\0" + extensions)

    def greet(self, suite, **options):
        self.socket.send(self.hello(suite, **options))
        cookie = self.read_messages(HELLO_VERIFY)[HELLO_VERIFY][3:]
        self.socket.send(self.hello(suite, cookie, **options))
        flight = self.read_messages(HELLO_DONE)
        hello = flight[SERVER_HELLO]
        self.server_random, self.id = hello[2:34], hello[35:35 + hello[34]]
        assert hello[35 + hello[34]:][:2] == suite
        return flight

    def finish(self, flight, premaster):
        master = prf(premaster, b"master secret" + self.random + self.server_random, 48)
        keys = prf(master, b"key expansion" + self.server_random + self.random, 40)
        self.writer, self.reader = AESCCM(keys[:16], 8), AESCCM(keys[16:32], 8)
        self.write_iv, self.read_iv = keys[32:36], keys[36:]

        def proof(label):
            return prf(master, label + hashlib.sha256(self.transcript).digest(), 12)

        flight += self.record(CHANGE_CIPHER_SPEC, b"\1")
        self.epoch, self.record_number = 1, 0
        self.socket.send(flight + self.message(FINISHED, proof(b"client finished")))
        expected = proof(b"server finished")
        assert self.read_messages(FINISHED)[FINISHED] == expected
        return self

    def with_psk(self, identity, psk, **options):
        self.greet(PSK_CCM_8, **options)
        return self.finish(self.message(CLIENT_KEY, sized(2, identity)),
                           sized(2, bytes(len(psk))) + sized(2, psk))

    def with_key(self, key, signer=None):
        theirs = self.greet(ECDSA_CCM_8)
        self.server_key = theirs[CERTIFICATE][3:]
        point = ec.EllipticCurvePublicKey.from_encoded_point(ec.SECP256R1(),
                                                             theirs[SERVER_KEY][4:69])
        share = ec.generate_private_key(ec.SECP256R1())
        flight = self.message(CERTIFICATE, sized(3, spki(key)))
        flight += self.message(CLIENT_KEY, sized(1, spki(share)[-65:]))
        flight += self.message(CERTIFICATE_VERIFY, sign(signer or key, self.transcript))
        return self.finish(flight, share.exchange(ec.ECDH(), point))

    def send(self, message):
        self.socket.send(self.record(DATA, message.encode()))

    def receive(self):
        kind, body = self.read_record()
        return coap.Message.decode(body) if kind == DATA else self.receive()

    def ask(self, message):
        self.send(message)
        return self.receive()


def alert_from(action, *arguments, **options):
    try:
        action(*arguments, **options)
    except Alert as alert:
        return alert.args[0]
