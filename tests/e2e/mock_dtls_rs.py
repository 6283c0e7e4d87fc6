"""The server's end of one DTLS session with a PSK, which names a record_size_limit (RFC 8449)."""
import hashlib
import socket

from cryptography.hazmat.primitives.ciphers.aead import AESCCM

import coap
import dtls
from dtls import prf, sized

RECORD_SIZE_LIMIT = b"\0\x1c"


class ServerSession(dtls.Session):
    def __init__(self):
        listener = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        listener.bind(("127.0.0.1", 0))
        listener.settimeout(coap.PATIENCE)
        super().__init__(None, listener)
        self.uri = "coaps://127.0.0.1:%d" % listener.getsockname()[1]

    def accept(self, psk_of, limit):
        self.unread, client = self.socket.recvfrom(65536)
        self.socket.connect(client)
        theirs = self.read_messages(dtls.CLIENT_HELLO)[dtls.CLIENT_HELLO][2:34]
        extensions = sized(2, RECORD_SIZE_LIMIT + sized(2, limit.to_bytes(2, "big")))
        hello = dtls.VERSION + self.random + b"\0" + dtls.PSK_CCM_8 + b"\0" + extensions
        self.socket.send(self.message(dtls.SERVER_HELLO, hello)
                         + self.message(dtls.HELLO_DONE, b""))
        psk = psk_of(self.read_messages(dtls.CLIENT_KEY)[dtls.CLIENT_KEY][2:])
        master = prf(sized(2, bytes(len(psk))) + sized(2, psk),
                     b"master secret" + theirs + self.random, 48)
        keys = prf(master, b"key expansion" + self.random + theirs, 40)
        self.reader, self.writer = AESCCM(keys[:16], 8), AESCCM(keys[16:32], 8)
        self.read_iv, self.write_iv = keys[32:36], keys[36:]
        self.read_messages(dtls.FINISHED)
        flight = self.record(dtls.CHANGE_CIPHER_SPEC, b"\1")
        self.epoch, self.record_number = 1, 0
        proof = prf(master, b"server finished" + hashlib.sha256(self.transcript).digest(), 12)
        self.socket.send(flight + self.message(dtls.FINISHED, proof))
