"""CoAP messages (RFC 7252) and a socket to send them from. It shares no code with acecore."""
import itertools
import socket
from dataclasses import dataclass, field
from urllib.parse import urlsplit

CON, NON, ACK, RST = range(4)
GET, POST, PUT, DELETE, FETCH = range(1, 6)
OSCORE, URI_PATH, CONTENT_FORMAT, ACCEPT, SIZE1, ECHO = 9, 11, 12, 17, 60, 252
OBSERVE, MAX_AGE = 6, 14
ACE_CBOR = (CONTENT_FORMAT, bytes([19]))
PATIENCE = 30  # seconds; only a failing test waits this long

message_ids = itertools.cycle(range(1, 0x10000))


def extended(value):
    if value < 13:
        return value, b""
    return (13, bytes([value - 13])) if value < 269 else (14, (value - 269).to_bytes(2, "big"))


def encode_body(options, payload):
    out, previous = b"", 0
    for number, value in sorted(options, key=lambda option: option[0]):
        (delta, more_delta), (size, more_size) = extended(number - previous), extended(len(value))
        out += bytes([delta << 4 | size]) + more_delta + more_size + value
        previous = number
    return out + (b"\xff" + payload if payload else b"")


def take_extended(nibble, data):
    if nibble < 13:
        return nibble, data
    if nibble == 13:
        return data[0] + 13, data[1:]
    return int.from_bytes(data[:2], "big") + 269, data[2:]


def decode_body(data):
    options, number = [], 0
    while data and data[0] != 0xFF:
        delta, rest = take_extended(data[0] >> 4, data[1:])
        size, rest = take_extended(data[0] & 15, rest)
        number += delta
        options.append((number, rest[:size]))
        data = rest[size:]
    return options, data[1:]


@dataclass
class Message:
    code: int
    options: list = field(default_factory=list)
    payload: bytes = b""
    type: int = CON
    id: int = field(default_factory=lambda: next(message_ids))
    token: bytes = b"tk"

    @classmethod
    def decode(cls, data):
        end = 4 + (data[0] & 15)
        return cls(data[1], *decode_body(data[end:]), data[0] >> 4 & 3,
                   int.from_bytes(data[2:4], "big"), data[4:end])

    def encode(self):
        head = bytes([0x40 | self.type << 4 | len(self.token), self.code])
        return (head + self.id.to_bytes(2, "big") + self.token
                + encode_body(self.options, self.payload))

    def option(self, number):
        return next((value for found, value in self.options if found == number), None)

    @property
    def status(self):
        return f"{self.code >> 5}.{self.code & 31:02}"

    @property
    def is_protected(self):
        return self.option(OSCORE) is not None


def request(method, path, payload=b"", options=(), **header):
    segments = [(URI_PATH, part.encode()) for part in path.split("/")[1:]]
    return Message(method, segments + list(options), payload, **header)


def empty(kind, message_id):
    return Message(0, type=kind, id=message_id, token=b"")


def connect(uri):
    parts = urlsplit(uri)
    link = socket.socket(socket.AF_INET6 if ":" in parts.hostname else socket.AF_INET,
                         socket.SOCK_DGRAM)
    link.settimeout(PATIENCE)
    link.connect((parts.hostname, parts.port))
    return link


class Peer:
    """One client address. It hears only from the address that it asks."""

    def __init__(self, uri):
        self.socket = connect(uri)

    def __del__(self):
        self.socket.close()

    def ask(self, message):
        self.socket.send(message.encode())
        return self.receive()

    def receive(self):
        return Message.decode(self.socket.recv(65536))

    def responses_to(self, datagram):
        """All that a datagram draws. A ping follows it, so silence needs no timeout."""
        ping = empty(CON, int.from_bytes(datagram[2:4], "big") ^ 0x8000)
        self.socket.send(datagram)
        self.socket.send(ping.encode())
        return list(iter(lambda: self.socket.recv(65536), empty(RST, ping.id).encode()))
