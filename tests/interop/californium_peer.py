"""Steers the Java peer in californium/. It does CoAP, DTLS and OSCORE, and the test does ACE."""
import os
import select
import subprocess
from dataclasses import dataclass
from urllib.parse import urlsplit

import cbor2

import coap

NO_FORMAT, ACE_CBOR, CWT = -1, 19, 61
JAVA_OPTIONS = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC",
                "-Dorg.slf4j.simpleLogger.defaultLogLevel=warn"]
CLOSED = ["alert", "CLOSE_NOTIFY"]
# Java's name for the kind of key, and the only group offered with it.
CURVES = {"P-256": ("EC", "secp256r1"), "Ed25519": ("Ed25519", "X25519")}


def to_word(value):
    return "x" + value.hex() if isinstance(value, bytes) else str(value)


def to_bytes(word):
    return bytes.fromhex(word[1:])


@dataclass
class Received:
    code: int
    path: str
    format: int
    payload: bytes
    suite: str | None
    peer_key: bytes  # the SubjectPublicKeyInfo, in the raw public key mode
    session: str  # differs after each handshake

    @classmethod
    def parse(cls, code, path, format, payload, suite, peer_key, session):
        return cls(int(code), path, int(format), to_bytes(payload),
                   None if suite == "null" else suite, to_bytes(peer_key), session)

    @property
    def status(self):
        return coap.Message(self.code).status

    @property
    def parameters(self):
        return cbor2.loads(self.payload)


class Californium:
    """An endpoint is named by its URI."""

    def __init__(self, folder):
        self.saw_close = False
        built = os.environ["CALIFORNIUM"]
        self.process = subprocess.Popen(
            ["java", *JAVA_OPTIONS, "-cp", f"{built}:{built}/lib/*", "Peer"],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0, cwd=folder)

    def close(self):
        with self.process:
            self.process.kill()

    def tell(self, *words):
        self.process.stdin.write(" ".join(map(to_word, words)).encode() + b"\n")

    def next_event(self):
        assert select.select([self.process.stdout], [], [], 2 * coap.PATIENCE)[0], "no event"
        event = self.process.stdout.readline().decode().split()
        assert event, "the peer has stopped"
        self.saw_close |= event == CLOSED
        return event

    def expect(self, kind):
        """The words of the next event. A close_notify, which may overtake others, is skipped."""
        while (event := self.next_event()) == CLOSED:
            pass
        assert event[0] == kind, event
        return event[1:]

    def await_close(self):
        assert self.saw_close or self.next_event() == CLOSED

    def open(self, *words):
        self.tell("open", *words)
        uri, = self.expect("opened")
        assert urlsplit(uri).hostname == "127.0.0.1"
        return uri

    def open_rpk(self, role, pair):
        return self.open("rpk", f"{role.upper()}_ONLY", *CURVES[pair.curve], pair.pkcs8(),
                         pair.spki)

    def send(self, endpoint, method, uri, payload=b"", format=NO_FORMAT, flags="none"):
        if isinstance(payload, dict):
            payload, format = cbor2.dumps(payload), ACE_CBOR
        self.tell("send", urlsplit(endpoint).port, method, uri, format, payload, flags)

    def response(self):
        return Received.parse(*self.expect("response"))

    def ask(self, *request, **options):
        self.send(*request, **options)
        return self.response()

    def refusal(self):
        """The alert that ended a handshake."""
        events = dict(self.next_event() for _ in range(2))
        assert events.keys() == {"alert", "failed"}
        return events["alert"]

    def request(self, method, path):
        """The next request to a server, which then waits for `respond`."""
        received = Received.parse(*self.expect("request"))
        assert (received.code, received.path) == (method, path)
        return received

    def respond(self, status, payload=b""):
        if isinstance(payload, dict):
            self.tell("answer", status, ACE_CBOR, cbor2.dumps(payload))
        else:
            self.tell("answer", status, NO_FORMAT, payload)

    def identity(self):
        """That of the next handshake at a server, which then waits for `give_psk`."""
        return to_bytes(*self.expect("identity"))

    def give_psk(self, key):
        self.tell("answer", key)
