"""A policy for the relay that makes both ends repeat every flight of a DTLS handshake."""
from dtls import CHANGE_CIPHER_SPEC, HANDSHAKE


class FirstCopiesLost:
    def __init__(self):
        self.lost = set()

    def __call__(self, to_server, datagram):
        kind, epoch = datagram[0], datagram[3:5]
        if kind not in (HANDSHAKE, CHANGE_CIPHER_SPEC):
            return [datagram]
        readable = kind == HANDSHAKE and epoch == b"\0\0"
        message_seq = datagram[17:19] if readable else None
        name = to_server, kind, message_seq
        is_repeat = name in self.lost
        self.lost.add(name)
        return [datagram] if is_repeat else []

    def assert_each_flight_was_hit(self):
        """With a cookie, each end sends three (RFC 6347 section 4.2.4)."""
        directions = [to_server for to_server, _, _ in self.lost]
        assert directions.count(True) >= 3 and directions.count(False) >= 3
