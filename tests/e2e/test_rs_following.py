"""The RS keeps up with long lists, other ASs, restored ones and a changing network."""
import random
import shutil
import socket

import cbor2
import pytest

import coap
import oscore
from as_queries import ACTIVE, FULL_SET, add_tokens, token_hash
from coap import Peer
from deployment import AUDIENCE, is_served, new_claims, wait_until
from mock_list_as import MockListAs
from online_rs import (FOLLOWING, REFERENCE, REVOCATION, STORED, PatientPeer, await_log, deploy,
                       join, lost, post)
from own_network import runs_in_own_network, set_loopback_address
from relay import faithful

UNLISTED_KEPT = 4096


def revoke(site, token):
    return site.admin("revoke", "--token", token_hash(token).hex()).stderr


def stored(site, count):
    await_log(site.rs, f"{STORED}: {count}\n")


def register_with_token(site, *words):
    site.register(REVOCATION, *words)
    site.phone = site.as_context()
    return site.fetch_token(site.phone)[0]


def random_hashes(count):
    source = random.Random(count)
    return [b"\1" + source.randbytes(32) for _ in range(count)]


def test_a_long_list_is_fetched_once_and_holds_after_a_restart(site):
    first, _, _ = join(deploy(site, REVOCATION))
    add_tokens(site, 4999)
    site.admin("revoke", "--client", "phone")
    stored(site, 5000)
    site.admin("grant", "phone", AUDIENCE, "read")
    site.uplink.exchanges()
    token, _, context = join(site)
    revoke(site, token)
    stored(site, 5001)
    assert not is_served(context, Peer(site.rs.uri)) and len(site.uplink.exchanges()) < 10
    wait_until(lambda: b" current " in site.admin("list", "servers").stdout)
    good, _ = site.fetch_token(site.phone)
    site.auth.stop()
    site.restart_rs()
    assert [post(site, each) for each in (first, token, good)] == ["4.01", "4.01", "2.01"]


def test_a_list_arrives_although_it_changes_between_all_its_blocks(site):
    def revoking(to_server, datagram):
        if len(datagram) > 1024 and coap.Message.decode(datagram).type == coap.ACK:
            hashed = token_hash(site.fetch_token(site.phone)[0])
            site.spawn("as", "revoke", "--db", "as.db", "--token", hashed.hex())
            wait_until(lambda: (hashed,) in site.sql("SELECT hash FROM trl"))
        return [datagram]

    register_with_token(site)
    add_tokens(site, 200)
    last, _ = site.fetch_token(site.phone)
    site.admin("revoke", "--client", "phone")
    site.admin("grant", "phone", AUDIENCE, "read")
    uplink = site.relay(site.auth.uri, revoking)
    site.configure("rs.ini", "as", uri=uplink.uri + "/token")
    site.start_rs()
    await_log(site.rs, FOLLOWING)
    uplink.policy = faithful
    assert post(site, last) == "4.01" and "keeps changing" not in site.rs.log


def test_the_room_shrinks_with_the_list_but_keeps_the_latest(site):
    join(deploy(site, REVOCATION))
    site.admin("add-client", "fob", "--out", "fob.ini")
    site.admin("grant", "fob", AUDIENCE, "read")
    early, _ = site.fetch_token(site.as_context("fob.ini"))
    revoke(site, early)
    add_tokens(site, 9000)
    site.admin("revoke", "--grant", "phone", AUDIENCE)
    stored(site, 9002)
    site.admin("grant", "phone", AUDIENCE, "read")
    latest, _ = site.fetch_token(site.phone)
    revoke(site, latest)
    site.sql("UPDATE trl SET usable_until = 1 WHERE number <> 2")
    stored(site, 1 + UNLISTED_KEPT)
    assert (post(site, early), post(site, latest)) == ("4.01", "4.01")
    assert (site.folder / "rs.state").stat().st_size < 9 * UNLISTED_KEPT


def test_a_restored_as_that_reuses_its_cursors_hides_nothing(site):
    deploy(site, REVOCATION)
    tokens = [site.fetch_token(site.phone)[0] for _ in range(12)]
    site.admin("backup", "--out", "copy.db")
    for token in tokens[:6]:
        assert revoke(site, token) == ""
    site.auth.stop()
    shutil.copy(site.folder / "copy.db", site.folder / "as.db")
    site.sql("UPDATE trl_followers SET is_prompt = 0")  # so that `as revoke` does not wait
    for token in tokens[6:]:
        revoke(site, token)
    site.start_as()
    stored(site, 12)
    assert {post(site, each) for each in tokens} == {"4.01"}


def test_revoke_tells_of_an_rs_that_does_not_confirm(site):
    deploy(site, REVOCATION)
    (first, _, context), (second, _, _) = join(site), join(site)
    assert revoke(site, first) == "" and not is_served(context, Peer(site.rs.uri))
    site.rs.kill()
    assert f'"{AUDIENCE}" has not confirmed' in revoke(site, second)


def test_access_ends_after_the_grace_and_comes_back_with_the_list(site):
    token, _, context = join(deploy(site, REVOCATION, revocation_grace=3))
    revoked, _ = site.fetch_token(site.phone)
    site.uplink.exchanges()
    wait_until(lambda: len(site.uplink.requests) > 4)
    assert is_served(context, Peer(site.rs.uri)), "the grace has been renewed"
    site.uplink.policy = lost
    revoke(site, revoked)
    await_log(site.rs, "refusing access")
    assert not is_served(context, Peer(site.rs.uri)) and post(site, token) == "5.03"
    site.uplink.policy = faithful
    await_log(site.rs, "giving access again")
    assert (post(site, token), post(site, revoked)) == ("2.01", "4.01")


@pytest.mark.parametrize("words, grace", [((), 5), ((REVOCATION,), 0), ((REVOCATION,), 2**31)])
def test_a_useless_grace_is_refused(site, words, grace):
    site.register(*words).configure("rs.ini", "rs", revocation_grace=grace)
    assert "revocation_grace" in site.run("rs", "--config", "rs.ini", exit_code=2).stderr


@pytest.mark.parametrize("challenges", [["outer"], ["inner"], ["outer", "inner"]], ids=" ".join)
def test_each_request_answers_an_echo_challenge(site, challenges):
    reference = register_with_token(site, *REFERENCE)
    other = MockListAs(site, random_hashes(70) + [token_hash(b"revoked")], challenges)
    other.claims = {ACTIVE: True, **new_claims()[0]}
    site.configure("rs.ini", "rs", introspect=1)
    site.start_rs()
    stored(site, 71)
    response, context = oscore.post_token(PatientPeer(site.rs.uri), reference,
                                          other.claims[oscore.CNF][oscore.OSC])
    assert (response.status, post(site, b"revoked")) == ("2.01", "4.01")
    asked = len(other.numbers)
    wait_until(lambda: len(other.numbers) > asked + 1 + len(challenges))
    assert is_served(context, Peer(site.rs.uri)), "a recheck has passed"
    assert "cannot get" not in site.rs.log


def test_another_as_may_use_any_encoding_and_any_hashes(site):
    token = register_with_token(site)
    crowded = [b"\1" + number.to_bytes(3, "big") + bytes(29) for number in range(200)]
    other, hashed = MockListAs(site, exponent=2), token_hash(token)
    other.body = (b"\xbf" + cbor2.dumps("note") + cbor2.dumps({FULL_SET: [1.5]}) + b"\x18\0\x9f"
                  + b"".join(map(cbor2.dumps, crowded))
                  + b"\x5f" + cbor2.dumps(hashed[:9]) + cbor2.dumps(hashed[9:]) + b"\xff\xff\xff")
    site.start_rs()
    stored(site, 201)
    assert (post(site, token), post(site, site.fetch_token(site.phone)[0])) == ("4.01", "2.01")


def test_the_rs_and_the_client_go_on_from_a_new_address(site, request):
    if not runs_in_own_network(request):
        return
    set_loopback_address("127.0.0.1", "255.0.0.0")
    lasting = "coap://127.200.0.1:0"
    site.deploy(REVOCATION, uri=lasting, listen=lasting)
    await_log(site.rs, FOLLOWING)
    token, _ = site.fetch_token(site.as_context("client.ini"))
    site.admin("add-client", "fob", "--out", "fob.ini")
    site.admin("grant", "fob", AUDIENCE, "read")
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as silent:
        silent.bind(("127.200.0.1", 0))
        silent.settimeout(coap.PATIENCE)
        site.spawn("get", "coap://%s:%d/temperature" % silent.getsockname(), "--config", "fob.ini")
        assert silent.recvfrom(2048)[1][0] == "127.0.0.1"
        set_loopback_address("127.128.0.1", "255.128.0.0")
        assert silent.recvfrom(2048)[1][0] == "127.128.0.1"
    revoke(site, token)
    stored(site, 1)
    assert post(site, token) == "4.01"
