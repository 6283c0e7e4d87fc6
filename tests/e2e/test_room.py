"""Scarce room at the RS: the rate of posts, and tokens that nobody uses."""
import time

import pytest

import coap
from coap import Message, Peer
from deployment import AUDIENCE, is_served, wait_until

TOO_MANY = 4 << 5 | 29


def junk_post():
    return coap.request(coap.POST, "/authz-info", b"\0", [coap.ACE_CBOR])


def test_posts_beyond_the_rate_get_4_29_with_max_age(site):
    peer = Peer(site.deploy_with(token_rate=1).rs.uri)
    answers = [peer.ask(junk_post()) for _ in range(20)]
    assert answers[0].status == "4.00"
    assert {each.option(coap.MAX_AGE) for each in answers if each.status == "4.29"} == {b"\1"}
    assert site.read() == b"21.5"


def test_rate_is_limited_unless_it_is_0(site):
    def statuses():
        return {peer.ask(junk_post()).status for _ in range(1000)}

    peer = Peer(site.deploy().rs.uri)
    wait_until(lambda: statuses() == {"4.00", "4.29"})
    site.configure("rs.ini", "rs", token_rate=0)
    site.restart_rs()
    assert statuses() == {"4.00"}


def refusing_posts(times, max_age):
    """A relay's policy, which turns the first answers to posts into 4.29."""
    remaining = [times]

    def policy(to_server, datagram):
        answer = Message.decode(datagram)
        if to_server or answer.status != "2.01" or remaining[0] == 0:
            return [datagram]
        remaining[0] -= 1
        answer.code, answer.options, answer.payload = TOO_MANY, [(coap.MAX_AGE, max_age)], b""
        return [answer.encode()]
    return policy


def test_client_waits_and_posts_the_same_token_again(site):
    relay = site.deploy().relay(site.rs.uri, refusing_posts(1, b"\1"))
    assert site.read(via=relay) == b"21.5"
    assert site.rs.log.count("POST /authz-info: ok") == 2
    assert len(site.sql("SELECT * FROM tokens")) == 1


def test_client_does_not_wait_beyond_its_timeout(site):
    relay = site.deploy().relay(site.rs.uri, refusing_posts(1, b"\xff\xff\xff\xff"))
    assert "4.29" in site.call("get", "/temperature", via=relay, exit_code=1).stderr


def test_client_gives_up_on_a_server_that_is_always_busy(site):
    relay = site.deploy().relay(site.rs.uri, refusing_posts(1000, b""))
    result = site.call("get", "/temperature", "--timeout", "600", via=relay, exit_code=1)
    assert "too_many" in result.stderr
    assert site.rs.log.count("POST /authz-info: ok") == 11


def test_token_that_is_never_used_is_dropped(site):
    peer = Peer(site.deploy_with(pending_lifetime=4).rs.uri)
    used = site.post_minted(peer)[1]
    assert is_served(used, peer)
    idle = site.post_minted(peer)[1]
    posted = time.time()
    wait_until(lambda: time.time() >= int(posted) + 4)
    assert (is_served(used, peer), is_served(idle, peer)) == (True, False)


@pytest.mark.parametrize("options", [[], ["--clock", "none", "--cnonce", "600"]], ids=str)
def test_two_clients_take_turns_in_one_slot(site, options):
    site.deploy_with(*options, max_clients=1).admin("add-client", "tablet", "--out", "tablet.ini")
    site.admin("grant", "tablet", AUDIENCE, "read")
    for config in ["client.ini", "tablet.ini"] * 3:
        assert site.read(config=config) == b"21.5"
    assert site.rs.log.count("POST /authz-info: ok") == 6
    assert len(site.sql("SELECT * FROM tokens")) == 2
