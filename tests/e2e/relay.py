"""A UDP relay on loopback that records datagrams, and lets a test tamper with their delivery."""
import random
import selectors
import socket
import threading

import coap


def faithful(to_server, datagram):
    return [datagram]


class Unreliable:
    """Drops, repeats and reorders, but lets every other datagram through, so that the four
    retransmissions of RFC 7252 always suffice."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.held = {True: [], False: []}
        self.lost_last = {True: False, False: False}
        self.fates = set()

    def __call__(self, to_server, datagram):
        losses = [] if self.lost_last[to_server] else ["drop", "delay"]
        fate = self.random.choice(losses + ["pass", "repeat"])
        self.fates.add(fate)
        self.lost_last[to_server] = fate in losses
        if fate == "delay":
            self.held[to_server].append(datagram)
        if fate in losses:
            return []
        late, self.held[to_server] = self.held[to_server], []
        return [datagram] * (2 if fate == "repeat" else 1) + late


class Relay:
    """`policy(to_server, datagram)` gives the datagrams to pass on in its place."""

    def __init__(self, target, policy=faithful):
        self.target, self.policy = target, policy
        self.requests, self.responses = [], []
        self.front = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.front.bind(("127.0.0.1", 0))
        self.uri = "%s://127.0.0.1:%d" % (target.split(":")[0], self.front.getsockname()[1])
        self.links = {}
        self.stop_signal, self.stop_trigger = socket.socketpair()
        self.selector = selectors.DefaultSelector()
        for watched in self.front, self.stop_signal:
            self.selector.register(watched, selectors.EVENT_READ)
        self.thread = threading.Thread(target=self.run)
        self.thread.start()

    def run(self):
        while True:
            for key, _ in self.selector.select():
                if key.fileobj is self.stop_signal:
                    return
                try:
                    if key.fileobj is self.front:
                        self.pass_to_server(*self.front.recvfrom(65536))
                    else:
                        self.pass_to_client(key.fileobj.recv(65536), key.data)
                except ConnectionRefusedError:
                    pass  # The server is down, so the datagram is lost.

    def pass_to_server(self, datagram, client):
        if client not in self.links:
            self.links[client] = coap.connect(self.target)
            self.selector.register(self.links[client], selectors.EVENT_READ, client)
        if datagram[0] >> 6:  # CoAP, not DTLS
            self.requests.append(coap.Message.decode(datagram))
        for passed in self.policy(True, datagram):
            self.links[client].send(passed)

    def pass_to_client(self, datagram, client):
        if datagram[0] >> 6:
            self.responses.append(coap.Message.decode(datagram))
        for passed in self.policy(False, datagram):
            self.front.sendto(passed, client)

    def exchanges(self):
        """The requests since the last call, without their retransmissions."""
        requests, self.requests = self.requests, []
        return list({(each.id, each.token): each for each in requests}.values())

    def close(self):
        self.stop_trigger.close()
        self.thread.join()
        for link in self.front, self.stop_signal, self.selector, *self.links.values():
            link.close()
