"""`acecore rs` follows the token revocation list (RFC 9770 section 11)."""
import struct
import zlib

import cbor2
import pytest

import coap
import dtls
import dtls_site
import oscore
from as_queries import token_hash
from coap import Peer
from deployment import AUDIENCE, is_served, wait_until
from online_rs import (FOLLOWING, REFERENCE, REVOCATION, STORED, PatientPeer, await_log, deploy,
                       join, lost, post)

CLOSE_NOTIFY = 0
BOTH_KINDS = pytest.mark.parametrize("kind", [(), REFERENCE], ids=["cwt", "reference"])


def revoke(site, token):
    site.admin("revoke", "--token", token_hash(token).hex())


@BOTH_KINDS
def test_a_notification_ends_the_context_and_its_observation(site, kind):
    deploy(site, REVOCATION, *kind)
    (token, _, context), (_, _, other) = join(site), join(site)
    peer = Peer(site.rs.uri)
    context.ask(peer, coap.request(coap.GET, "/temperature", options=[(coap.OBSERVE, b"")]))
    revoke(site, token)
    assert peer.receive().status == "4.01"
    assert not is_served(context, Peer(site.rs.uri)) and is_served(other, Peer(site.rs.uri))
    assert post(site, token) == "4.01"
    wait_until(lambda: any(each.type == coap.CON for each in site.uplink.responses))


@BOTH_KINDS
def test_a_dtls_session_ends_with_its_token(site, kind):
    await_log(dtls_site.deploy(site, REVOCATION, *kind).rs, FOLLOWING)
    grant = dtls_site.ask_token(dtls_site.as_by_psk(site))
    key = grant[oscore.CNF][dtls_site.COSE_KEY]
    upload = dtls_site.token_post(grant[oscore.ACCESS_TOKEN])
    assert PatientPeer(site.rs.uri).ask(upload).status == "2.01"
    session = dtls.Session(site.rs.uri).with_psk(dtls_site.identity_of(key[dtls_site.KID]),
                                                 key[dtls_site.K])
    observer = site.spawn(*site.client_words("observe"))
    assert observer.stdout.readline() == b"21.5\n"
    site.admin("revoke", "--client", "client")
    assert dtls.alert_from(session.receive) == CLOSE_NOTIFY
    assert observer.wait(coap.PATIENCE) == 1
    assert "an observation of /temperature ends" in site.rs.log
    site.call("get", "/temperature", exit_code=1)


def test_no_encoding_is_admitted_again_even_after_a_restart_without_the_as(site):
    token, _, _ = join(deploy(site, REVOCATION))
    good, _ = site.fetch_token(site.phone)
    revoke(site, token)
    await_log(site.rs, STORED)
    site.auth.stop()
    site.restart_rs()
    header, _, sealed = cbor2.loads(token[3:])
    forms = [token, token[2:], token[3:], b"\xd9\0\x3d" + token[2:],
             token[:3] + b"\x9f" + token[4:] + b"\xff",
             token[:3] + cbor2.dumps([header, {99: 0}, sealed])]
    assert [post(site, each) for each in forms] == ["4.01"] * len(forms)
    assert site.rs.log.count(": revoked") == 1 and site.rs.log.count(": recoded") == 5
    assert post(site, good) == "2.01"


def test_a_long_list_comes_in_blocks_by_notification_and_at_start(site):
    token, _, context = join(deploy(site, REVOCATION))
    tokens = [token] + [site.fetch_token(site.phone)[0] for _ in range(69)]
    site.admin("revoke", "--client", "phone")
    await_log(site.rs, f"{STORED}: 70")
    assert not is_served(context, Peer(site.rs.uri))
    assert {post(site, each) for each in tokens} == {"4.01"}

    site.rs.stop()
    site.admin("grant", "phone", AUDIENCE, "read")
    late, _ = site.fetch_token(site.phone)
    revoke(site, late)
    site.auth.stop()
    site.start_as("--block-size", 64)
    site.start_rs()
    await_log(site.rs, f"{STORED}: 71")
    assert post(site, late) == "4.01"


def test_it_registers_again_after_the_as_was_killed(site):
    deploy(site, REVOCATION)
    (first, _, context), (second, _, _) = join(site), join(site)
    site.auth.kill()
    revoke(site, first)
    assert is_served(context, Peer(site.rs.uri)), "silence is no revocation"
    site.start_as()
    await_log(site.rs, f"{STORED}: 1")
    assert not is_served(context, Peer(site.rs.uri))
    site.uplink.responses.clear()
    revoke(site, second)
    await_log(site.rs, f"{STORED}: 2")
    assert any(each.type == coap.CON for each in site.uplink.responses)


def test_a_revocation_holds_although_it_cannot_be_stored_yet(site):
    token, _, context = join(deploy(site, REVOCATION))
    obstacle = site.folder / "rs.state.new"
    obstacle.mkdir()
    revoke(site, token)
    await_log(site.rs, "are not stored")
    assert not is_served(context, Peer(site.rs.uri)) and post(site, token) == "4.01"
    obstacle.rmdir()
    revoke(site, site.fetch_token(site.phone)[0])
    await_log(site.rs, f"{STORED}: 2")


def test_the_state_file_keeps_all_three_parts_and_damage_is_refused(site):
    deploy(site, REVOCATION, "--clock", "none")
    token, _ = site.fetch_token(site.phone)
    revoke(site, token)
    await_log(site.rs, STORED)
    site.uplink.policy = lost
    join(site)
    site.rs.stop()
    path = site.folder / "rs.state"
    content = path.read_bytes()
    magic, version, mark, bound, high, low, checksum = struct.unpack(">4sIQQIII", content)
    assert (magic, version, mark, checksum) == (b"ACEr", 2, 3, zlib.crc32(content[:-4]))
    assert (high << 30) + low == int.from_bytes(token_hash(token)[1:8], "big") + 1
    assert all(oscore.kid_and_sequence(each)[1] < bound
               for each in site.uplink.requests if each.is_protected)
    for damaged in content[:20], content[:-8], content[:25] + b"\xff" + content[26:]:
        path.write_bytes(damaged)
        assert "damaged" in site.run("rs", "--config", "rs.ini", exit_code=2).stderr
        assert path.read_bytes() == damaged
