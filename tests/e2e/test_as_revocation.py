"""The AS's side of introspection and revocation."""
import resource
import time

import cbor2
import pytest

import coap
import oscore
from as_queries import (ACTIVE, BLOCK2, CURSOR, DIFF_SET, ETAG, FULL_SET, MORE, PROBLEM_FORMAT,
                        TRL_FORMAT, Device, Watch, introspection, token_hash, trl_request)
from deployment import AUDIENCE, wait_until

INACTIVE = {ACTIVE: False}


def register(site, *words):
    site.register("--revocation", *words, scopes=["read", "write"])
    return Device(site, "client.ini"), Device(site, "rs.ini")


def add_neighbours(site):
    site.admin("add-rs", "lock", "--scope", "open", "--out", "lock.ini")
    site.admin("add-client", "fob", "--out", "fob.ini")
    site.admin("grant", "fob", "lock", "open")
    return Device(site, "fob.ini"), Device(site, "lock.ini")


def revoke(site, token):
    return site.admin("revoke", "--token", token_hash(token).hex())


def test_reference_is_explained_only_to_its_own_parties(site):
    phone, rs = register(site, "--tokens", "reference")
    token, material = site.fetch_token(phone.context, {oscore.SCOPE: "read"})
    claims = rs.introspect(token)
    assert len(token) <= 16 and claims == phone.introspect(token)
    assert (claims[ACTIVE], claims[oscore.AUD], claims[oscore.SCOPE]) == (True, AUDIENCE, "read")
    assert claims[oscore.CNF] == {oscore.OSC: material}
    for stranger in add_neighbours(site):
        refusal = stranger.ask(introspection(token))
        assert (refusal.status, refusal.payload) == ("4.03", b"")
    for request in introspection(token), trl_request():
        assert coap.Peer(site.auth.uri).ask(request).status == "4.01"
    assert [site.setting("rs.ini", "rs", key) for key in ("introspect", "revocation")] == [
        "60", "true"]


def test_unknown_expired_and_revoked_tokens_are_inactive(site):
    phone, rs = register(site)
    expired, revoked, live = (phone.fetch() for _ in range(3))
    site.sql("UPDATE tokens SET expires = 1 WHERE number = 1")
    assert site.admin("revoke", "--token", 2).stdout == b"revoked 1 token\n"
    for token in expired, revoked, b"' OR 1 --", bytes(1100):
        assert rs.introspect(token) == INACTIVE
    assert rs.introspect(live)[ACTIVE] and live.startswith(b"\xd8\x3d\xd0")
    assert rs.ask(introspection(7)).status == "4.00"


def test_revoking_an_update_revokes_its_first_token_and_the_key(site):
    phone, rs = register(site)
    first, material = site.fetch_token(phone.context, {oscore.SCOPE: "read"})
    update, other = site.fetch_update(phone.context, material, "write"), phone.fetch()
    revoke(site, update)
    assert rs.revoked() == [token_hash(first), token_hash(update)]
    assert rs.introspect(other)[ACTIVE]
    again = {oscore.REQ_CNF: {oscore.CNF_KID: material[oscore.OSC_ID]}}
    assert site.ask_token(phone.context, again)[0] == "4.00"
    assert revoke(site, first).stdout == b"revoked 0 tokens\n" and len(rs.updates()) == 1


def test_each_device_sees_its_own_part(site):
    phone, rs = register(site)
    fob, lock = add_neighbours(site)
    ours, theirs, watch = token_hash(phone.fetch()), token_hash(fob.fetch()), Watch(rs)
    assert watch.first.option(coap.CONTENT_FORMAT) == TRL_FORMAT
    assert "until they expire" in site.admin("revoke", "--client", "fob").stderr
    assert site.admin("revoke", "--client", "phone").stderr == ""
    assert watch.next() == {FULL_SET: [ours], CURSOR: 0}
    for device, own in (phone, ours), (rs, ours), (fob, theirs), (lock, theirs):
        assert (device.revoked(), device.updates()) == ([own], [[[], [own]]])
    assert site.ask_token(phone.context, {oscore.AUDIENCE: AUDIENCE})[0] == "4.00"


def test_revoked_grant_leaves_the_others(site):
    phone, rs = register(site)
    add_neighbours(site)
    site.admin("grant", "phone", "lock", "open")
    here, there = (phone.fetch({oscore.AUDIENCE: each}) for each in (AUDIENCE, "lock"))
    site.admin("revoke", "--grant", "phone", AUDIENCE, "write")
    assert phone.revoked() == [token_hash(here)] and phone.introspect(there)[ACTIVE]
    assert rs.introspect(phone.fetch({oscore.AUDIENCE: AUDIENCE}))[oscore.SCOPE] == "read"
    site.admin("revoke", "--grant", "phone", AUDIENCE)
    assert site.sql("SELECT DISTINCT scope FROM grants") == [("open",)]


def test_bad_revocation_changes_nothing(site):
    register(site)[0].fetch()
    for words, cause in [([], "one of"), (["--token", "1", "--client", "phone"], "one of"),
                         (["--token", "2"], "no such token"), (["--token", "01" * 33], "no such"),
                         (["--token", "x"], "number or hash"), (["--grant", "phone"], "AUDIENCE"),
                         (["--client", AUDIENCE], "no client"), (["--token", 1, 2], "unexpected"),
                         (["--grant", "phone", AUDIENCE, ""], "empty"),
                         (["--grant", "phone", AUDIENCE, "read", "unused"], "no grant")]:
        assert cause in site.admin("revoke", *words, exit_code=2).stderr
    assert (site.sql("SELECT * FROM trl"), len(site.sql("SELECT * FROM grants"))) == ([], 2)


def test_diff_keeps_the_latest_updates_newest_first(site):
    phone, rs = register(site)
    tokens = [phone.fetch() for _ in range(18)]
    for token in tokens:
        revoke(site, token)
    expected = [[[], [token_hash(token)]] for token in reversed(tokens)]
    assert (rs.updates(), rs.updates(99), rs.updates(3)) == (expected[:16], expected[:16],
                                                             expected[:3])
    assert len(site.sql("SELECT * FROM trl_updates")) == 2 * 16
    refusal = rs.ask(trl_request("diff=-1"))
    assert (refusal.status, refusal.option(coap.CONTENT_FORMAT)) == ("4.00", PROBLEM_FORMAT)
    assert list(cbor2.loads(refusal.payload).values()) == [{0: 0}]
    assert len(cbor2.loads(rs.ask(trl_request("cursors=1", "x")).payload)[FULL_SET]) == 18
    assert rs.ask(trl_request(options=[(coap.ACCEPT, b"")])).status == "4.06"


def test_expired_token_leaves_the_list_and_then_the_database(site):
    phone, rs = register(site)
    token, live, watch = phone.fetch(), phone.fetch(), Watch(rs, "diff=1")
    revoke(site, token)
    assert watch.next() == {DIFF_SET: [[[], [token_hash(token)]]], CURSOR: 0, MORE: False}
    for table in "trl", "tokens":
        site.sql(f"UPDATE {table} SET usable_until = usable_until - 7200 WHERE number = 1")
    assert watch.next() == {DIFF_SET: [[[token_hash(token)], []]], CURSOR: 1, MORE: False}
    assert (rs.revoked(), site.sql("SELECT token FROM tokens")) == ([], [(live,)])


def test_exi_token_is_revocable_and_listed_past_its_lifetime(site):
    phone, rs = register(site, "--clock", "none", "--lifetime", 1)
    token = phone.fetch()
    wait_until(lambda: rs.introspect(token) == INACTIVE)
    revoke(site, token)
    assert site.sql("SELECT usable_until FROM trl") == [(2**63 - 1,)]
    phone.fetch()
    [(end,)] = site.sql("SELECT usable_until FROM trl")
    assert 6 < (end - time.time()) / 86400 < 8 and rs.revoked() == [token_hash(token)]


@pytest.mark.parametrize("exponent", [2, 6])
def test_long_list_comes_in_blocks(site, exponent):
    phone, rs = register(site)
    hashes, watch = [token_hash(phone.fetch()) for _ in range(70)], Watch(rs)
    site.admin("revoke", "--client", "phone")
    first = watch.next_message()
    assert (first.option(BLOCK2), len(first.payload)) == (b"\x0e", 1024)
    body, more = first.payload, True
    while more:
        number = len(body) >> exponent + 4
        block = rs.ask(trl_request(options=[(BLOCK2, (number << 4 | exponent).to_bytes(2, "big"))]))
        assert block.option(ETAG) == first.option(ETAG)
        body, more = body + block.payload, block.option(BLOCK2)[-1] & 8
    assert cbor2.loads(body) == {FULL_SET: hashes, CURSOR: 0}
    assert rs.ask(trl_request(options=[(BLOCK2, b"\xf6")])).status == "4.00"


def test_notifications_reuse_no_nonce_after_a_kill(site):
    phone, rs = register(site)
    numbers = []
    for _ in range(3):
        watch = Watch(rs)
        revoke(site, phone.fetch())
        assert len(watch.next()[FULL_SET]) == len(numbers) + 1
        numbers += map(oscore.partial_iv_of, watch.heard.values())
        site.auth.kill()
        site.start_as()
    assert len(set(numbers)) == 3 and all(numbers)


def test_device_that_restarts_often_can_still_observe(site):
    phone, rs = register(site)
    watches = [Watch(rs) for _ in range(20)]
    revoke(site, phone.fetch())
    assert len(watches[-1].next()[FULL_SET]) == 1
    assert watches[0].next_message().status == "4.29"


def test_full_disk_delays_a_notification(site):
    phone, rs = register(site)
    token, watch, pid = phone.fetch(), Watch(rs), site.auth.process.pid
    before = resource.prlimit(pid, resource.RLIMIT_FSIZE)
    resource.prlimit(pid, resource.RLIMIT_FSIZE, (4000, before[1]))
    revoke(site, token)
    wait_until(lambda: "notification: not_stored" in site.auth.log)
    assert coap.Peer(site.auth.uri).ask(rs.context.protect(introspection(token))).status == "5.03"
    resource.prlimit(pid, resource.RLIMIT_FSIZE, before)
    assert watch.next() == {FULL_SET: [token_hash(token)], CURSOR: 0}
