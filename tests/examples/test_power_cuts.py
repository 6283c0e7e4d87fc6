"""The power fails at every byte of a write to the firmware's flash."""
import itertools
import socket

import pytest

import coap
import oscore
from door import furnish, press_fob, start_lock

CUT, CANNOT_START = 9, 2
PAGE = 256


class Bench:
    """A lock whose AS only listens. Each start stores a record, and then asks for the list."""

    def __init__(self, site):
        self.site, self.flash = site, site.folder / "lock.flash"

    def start(self, **settings):
        """The sequence number of its first request, or None if it stopped before that."""
        with socket.socket(type=socket.SOCK_DGRAM) as ear:
            ear.bind(("127.0.0.1", 0))
            ear.settimeout(coap.PATIENCE)
            lock = start_lock(self.site, AS_PORT=str(ear.getsockname()[1]), **settings)
            if not lock.uri:
                self.status = lock.wait()
                return None
            request = coap.Message.decode(ear.recv(2048))
            lock.switch_off()
            return oscore.kid_and_sequence(request)[1]


@pytest.mark.parametrize("earlier_starts", [0, 1])
def test_the_lock_has_the_old_record_or_the_new(site, earlier_starts):
    bench = Bench(furnish(site))
    used = [bench.start() for _ in range(earlier_starts)]
    before = bench.flash.read_bytes() if used else b""
    from_old, from_new = bench.start(), bench.start()
    assert max(used, default=-1) < from_old < from_new
    found = []
    for count in itertools.count():
        bench.flash.write_bytes(before)
        if bench.start(POWER_CUT=str(count)) is not None:
            break
        assert bench.status == CUT
        found.append(bench.start())
    written = found.count(from_old)
    assert 160 < written < PAGE and found == written * [from_old] + PAGE * [from_new]


def test_cuts_in_a_row_lose_no_mark(site):
    start_lock(furnish(site)).switch_off()
    context, asked = site.as_context(), {oscore.AUD: "door"}
    used, unused = site.fetch_token(context, asked), site.fetch_token(context, asked)
    assert oscore.post_token(coap.Peer(start_lock(site).uri), *used)[0].status == "2.01"
    site.rs.switch_off()
    for count in (50, 300):
        assert start_lock(site, POWER_CUT=str(count)).wait() == CUT
    peer = coap.Peer(start_lock(site).uri)
    assert [oscore.post_token(peer, *token)[0].status
            for token in (used, unused)] == ["4.01", "2.01"]


@pytest.mark.parametrize("place", [4, 12, 15, 20, 100])
def test_a_damaged_record_stops_the_lock(site, place):
    bench = Bench(furnish(site))
    bench.start()
    bench.start()
    flash = bytearray(bench.flash.read_bytes())
    flash[PAGE + place] ^= 1
    bench.flash.write_bytes(flash)
    assert bench.start() is None and bench.status == CANNOT_START


def test_the_fob_opens_after_a_cut_at_any_byte_up_to_the_commit(site):
    start_lock(furnish(site))
    assert press_fob(site) == 0
    for count in range(24):
        assert press_fob(site, POWER_CUT=str(count)) == CUT
        assert press_fob(site) == 0
