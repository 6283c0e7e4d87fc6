"""The client-nonce (RFC 9200 section 5.3.1), from the hints to the token and back."""
import cbor2

import oscore
from coap import Peer
from deployment import read_temperature, wait_until


def cnonce_of(peer):
    return cbor2.loads(peer.ask(read_temperature()).payload)[oscore.CNONCE]


def post_with(site, cnonce, changes=None):
    claims = {oscore.CNONCE: cnonce, **(changes or {})}
    return site.post_minted(Peer(site.rs.uri), claims)[0].status


def test_client_carries_the_cnonce_into_its_token(site):
    relay = site.deploy("--cnonce", "600").relay(site.rs.uri)
    assert site.read(via=relay) == b"21.5"
    [(token,)] = site.sql("SELECT token FROM tokens")
    hinted = cbor2.loads(relay.responses[0].payload)[oscore.CNONCE]
    assert oscore.open_token(site.token_key, token)[oscore.CNONCE] == hinted


def test_only_a_cnonce_of_this_run_passes(site):
    cnonce = cnonce_of(Peer(site.deploy("--cnonce", "600").rs.uri))
    assert [post_with(site, each) for each in (None, bytes(8), cnonce)] == ["4.01", "4.01", "2.01"]
    site.restart_rs()
    assert post_with(site, cnonce) == "4.01"


def test_cnonce_goes_stale(site):
    peer = Peer(site.deploy("--cnonce", "2").rs.uri)
    cnonce = cnonce_of(peer)
    wait_until(lambda: post_with(site, cnonce) == "4.01")
    assert "stale_cnonce" in site.rs.log
    assert post_with(site, cnonce_of(peer)) == "2.01"


def test_rs_with_no_clock_times_a_dated_token_from_its_cnonce(site):
    cnonce = cnonce_of(Peer(site.deploy_with(clock="none", cnonce=600).rs.uri))
    assert post_with(site, cnonce, {oscore.IAT: 1000, oscore.EXP: 1600}) == "2.01"
    assert post_with(site, cnonce) == "4.01"
    assert site.read() == b"21.5"
