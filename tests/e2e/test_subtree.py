"""`subtree = true` on a resource of `acecore rs`."""
import pytest

import coap
from coap import ACK, GET, OBSERVE, PUT, Peer

RESOURCES = """
[resource log]
path = /log
subtree = true
value = entries
get = read
put = write

[resource keys]
path = /log/keys
value = secret
get = write

[resource sealed]
path = /log/sealed
subtree = true
value = secret

[resource star]
path = /all/*
value = star
get = read
"""


@pytest.fixture
def served(site):
    site.register(scopes=("read", "write"))
    with open(site.folder / "rs.ini", "a") as file:
        file.write(RESOURCES)
    site.start_rs()
    return site


def context_with(site, scope):
    return site.post_minted(Peer(site.rs.uri), {9: scope})[1]


def test_covers_whole_segments_and_the_most_specific_resource_decides(served):
    reader, peer = context_with(served, "read"), Peer(served.rs.uri)
    expected = {"/log": "2.05", "/log/3": "2.05", "/log/keys/3": "2.05", "/logs": "4.03",
                "/log/keys": "4.03", "/log/sealed": "4.03", "/log/sealed/3": "4.03",
                "/log/../temperature": "4.03", "/all/*": "2.05", "/all/3": "4.03"}
    responses = {path: reader.ask(peer, coap.request(GET, path)) for path in expected}
    assert {path: each.status for path, each in responses.items()} == expected
    assert responses["/log/keys/3"].payload == b"entries"
    assert "the * in /all/* stands only for itself" in served.rs.log


def test_an_observer_below_the_resource_is_notified(served):
    reader, peer = context_with(served, "read"), Peer(served.rs.uri)
    request = reader.protect(coap.request(GET, "/log/3", options=[(OBSERVE, b"")], token=b"ob"))
    assert reader.verify(request, peer.ask(request)).payload == b"entries"
    writer = context_with(served, "write")
    assert writer.ask(Peer(served.rs.uri), coap.request(PUT, "/log/4", b"more")).status == "2.04"
    notification = peer.receive()
    peer.socket.send(coap.empty(ACK, notification.id).encode())
    assert reader.verify(request, notification).payload == b"more"
