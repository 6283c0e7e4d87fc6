"""The soak's bad network: a relay that loses datagrams, and a stranger who overhears it."""
import random
import select
import socket
import time
from collections import Counter, deque
from dataclasses import dataclass
from urllib.parse import urlsplit

LOSS = 0.05
CREATED, CONTINUE = 65, 95
OSCORE_OPTION = 9
MOST_LINKS = 200
AMPLIFICATION_LIMIT = 136


def connect(uri: str) -> socket.socket:
    link = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    link.connect(("127.0.0.1", urlsplit(uri).port))
    return link


def is_coap(datagram: bytes) -> bool:
    return len(datagram) >= 4 and datagram[0] >> 6 == 1


def is_token_post(datagram: bytes) -> bool:
    return is_coap(datagram) and b"authz-info" in datagram


def after_token(datagram: bytes) -> bytes:
    return datagram[4 + datagram[0] % 16:]


@dataclass
class Overheard:
    time: float
    datagram: bytes


class Relay:
    """Stands before one server, and remembers what it has delivered to it."""

    def __init__(self, target: str, seed: int) -> None:
        self.target, self.rng, self.lost = target, random.Random(seed), 0
        self.front = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.front.bind(("127.0.0.1", 0))
        self.authority = f"127.0.0.1:{self.front.getsockname()[1]}"
        self.links: dict[tuple[str, int], socket.socket] = {}
        self.requests: deque[Overheard] = deque(maxlen=5000)
        self.posts: deque[Overheard] = deque(maxlen=100)
        self.responses: set[bytes] = set()

    def loses(self) -> bool:
        lost = self.rng.random() < LOSS
        self.lost += lost
        return lost

    def forward(self) -> None:
        datagram, client = self.front.recvfrom(65536)
        link = self.links.pop(client) if client in self.links else connect(self.target)
        self.links[client] = link
        if len(self.links) > MOST_LINKS:
            self.links.pop(next(iter(self.links))).close()
        if not self.loses():
            link.send(datagram)
            kept = self.posts if is_token_post(datagram) else self.requests
            kept.append(Overheard(time.monotonic(), datagram))

    def step(self) -> None:
        clients = {link: client for client, link in self.links.items()}
        ready = select.select([self.front, *clients], [], [], 0.1)[0]
        for link in clients.keys() & ready:
            datagram = link.recv(65536)
            if is_coap(datagram):
                self.responses.add(after_token(datagram))
            if not self.loses():
                self.front.sendto(datagram, clients[link])
        if self.front in ready:
            self.forward()


class Stranger:
    """Has no key. All that it may get is a refusal, a 2.01 for a token that is still live, or a
    short ciphertext that has crossed the relay before."""

    def __init__(self, relay: Relay, lifetime: int, seed: int) -> None:
        self.relay, self.lifetime, self.rng = relay, lifetime, random.Random(seed)
        self.link = connect(relay.target)
        self.link.setblocking(False)
        self.counts: Counter[str] = Counter()
        self.successes: list[bytes] = []

    def damaged(self, datagram: bytes) -> bytes:
        changed = bytearray(datagram)
        changed[self.rng.randrange(len(changed))] ^= 1 << self.rng.randrange(8)
        return bytes(changed[:self.rng.choice([len(changed), self.rng.randrange(len(changed))])])

    def repost(self) -> tuple[str, bytes]:
        """The CoAP token says whether a 2.01 would be right."""
        post = self.relay.posts[self.rng.randrange(len(self.relay.posts))]
        is_expired = time.monotonic() - post.time > self.lifetime + 1
        head = bytes([0x44, post.datagram[1]]) + self.rng.randbytes(2)
        rest = after_token(post.datagram)
        return "replayed tokens", head + (b"dead" if is_expired else b"live") + rest

    def compose(self) -> tuple[str, bytes]:
        requests, choice = self.relay.requests, self.rng.random()
        if choice < 0.05 and self.relay.posts:
            return self.repost()
        if choice < 0.3 or not requests:
            start = self.rng.choice([b"", b"\x40\x01", b"\x42\x02", b"\x16\xfe\xfd"])
            return "junk", start + self.rng.randbytes(self.rng.randrange(1200))
        datagram = requests[self.rng.randrange(len(requests))].datagram
        if choice < 0.6:
            return "replayed requests", datagram
        return "junk", self.damaged(datagram)

    def judge(self, answer: bytes) -> None:
        """A protected response has a success code outside, whatever it holds."""
        if not is_coap(answer) or answer[1] >> 5 != 2 or answer[1] == CONTINUE:
            self.counts["refusals"] += 1
        elif answer[1] == CREATED and answer[4:8] == b"live":
            self.counts["live tokens admitted again"] += 1
        else:
            self.successes.append(answer)

    def is_repeat(self, answer: bytes) -> bool:
        """A client whose port has changed gets the response to its last unsafe request again, and
        no server can tell it from a stranger. The first option is OSCORE's."""
        rest = after_token(answer)
        return (len(answer) <= AMPLIFICATION_LIMIT and rest in self.relay.responses
                and rest[:1] != b"" and rest[0] >> 4 == OSCORE_OPTION)

    @property
    def wrongly_allowed(self) -> list[str]:
        return [answer.hex() for answer in self.successes if not self.is_repeat(answer)]

    def step(self) -> None:
        for _ in range(10):
            kind, datagram = self.compose()
            self.link.send(datagram)
            self.counts[kind] += 1
        time.sleep(0.01)
        try:
            while True:
                self.judge(self.link.recv(65536))
        except BlockingIOError:
            pass
