"""What the AS does for those who follow its list: the cursor, snapshots, and their progress."""
import json

import cbor2
import pytest

import coap
from as_queries import (BLOCK2, CURSOR, DIFF_SET, ETAG, FULL_SET, MORE, PROBLEM_FORMAT, Device,
                        Watch, add_tokens, token_hash, trl_request)
from deployment import AUDIENCE, wait_until
from schema_5 import turn_into_version_5

ERROR_ID, ERROR_CURSOR, MAX_N, MAX_INDEX = 0, 1, 16, 2**63 - 1


def register(site):
    site.register("--revocation")
    return Device(site, "client.ini"), Device(site, "rs.ini")


def revoke_new(site, phone):
    hashed = token_hash(phone.fetch())
    site.admin("revoke", "--token", hashed.hex())
    return hashed


def ask(device, *queries):
    response = device.ask(trl_request(*queries))
    assert response.status == "2.05"
    return cbor2.loads(response.payload)


def refusal(device, *queries):
    response = device.ask(trl_request(*queries))
    assert (response.status, response.option(coap.CONTENT_FORMAT)) == ("4.00", PROBLEM_FORMAT)
    return cbor2.loads(response.payload)[1]


def diff(hashes, cursor, more=False):
    return {DIFF_SET: [[[], [each]] for each in reversed(hashes)], CURSOR: cursor, MORE: more}


def standing(site):
    [server] = json.loads(site.admin("list", "servers", "--json").stdout)["servers"]
    return server["list"]


def test_cursor_leads_through_the_updates_that_are_kept(site):
    phone, rs = register(site)
    assert ask(rs) == {FULL_SET: [], CURSOR: None}
    assert ask(rs, "diff=0") == ask(rs, "diff=0", "cursor=7") == diff([], None)
    assert refusal(rs, "diff=0", "cursor=x") == {ERROR_ID: 0, ERROR_CURSOR: None}
    hashes = [revoke_new(site, phone) for _ in range(MAX_N + 2)]
    assert ask(rs) == {FULL_SET: hashes, CURSOR: 17}
    for cursor in 1, 2, 16, 17:
        assert ask(rs, "diff=0", f"cursor={cursor}") == diff(hashes[cursor + 1:], 17)
    assert ask(rs, "cursor=5", "diff=2") == diff(hashes[-2:], 17)
    assert ask(rs, "diff=0", "cursor=0") == diff([], None, more=True)
    assert refusal(rs, "cursor=1") == {ERROR_ID: 1}
    assert refusal(rs, "diff=x", "cursor=x") == {ERROR_ID: 0}
    for cursor in 18, MAX_INDEX:
        assert refusal(rs, "diff=0", f"cursor={cursor}") == {ERROR_ID: 2}
    for cursor in -1, "", MAX_INDEX + 1:
        assert refusal(rs, "diff=0", f"cursor={cursor}") == {ERROR_ID: 0, ERROR_CURSOR: 17}


def test_updates_of_a_version_5_database_get_their_indexes(site):
    phone, rs = register(site)
    hashes = [revoke_new(site, phone) for _ in range(3)]
    turn_into_version_5(site)
    site.start_as()
    hashes.append(revoke_new(site, phone))
    assert ask(rs, "diff=0", "cursor=0") == diff(hashes[1:], 3)


@pytest.mark.parametrize("queries", [(), ("diff=0",)])
def test_a_transfer_keeps_its_snapshot_while_the_list_changes(site, queries):
    def block(number):
        return rs.ask(trl_request(*queries, options=[(BLOCK2, bytes([number << 4 | 6]))]))

    phone, rs = register(site)
    phone.fetch()
    add_tokens(site, 99)
    site.admin("revoke", "--client", "phone")
    site.admin("grant", "phone", AUDIENCE, "read")
    watch, blocks = Watch(rs, *queries), [block(0), block(1)]
    for number in 2, 3:
        revoke_new(site, phone)
        assert watch.next_message().option(ETAG) != blocks[0].option(ETAG)
        blocks.append(block(number))
    whole = cbor2.loads(b"".join(each.payload for each in blocks))
    assert len({each.option(ETAG) for each in blocks}) == 1 and whole[CURSOR] == 0
    assert len(whole[DIFF_SET][0][1] if queries else whole[FULL_SET]) == 100
    assert site.auth.log.count("reads a") == 1
    assert block(0).option(ETAG) != blocks[0].option(ETAG)


def test_regular_notifications_and_renewals_cost_no_line_and_the_former_no_write(site):
    _, rs = register(site)
    Watch(rs)
    watch = Watch(rs, "diff=1", "c.pmax=1")
    log = site.auth.log
    assert log.count("/revoke/trl") == 1
    with site.database() as database:
        before = database.execute("PRAGMA data_version").fetchall()
        assert watch.next() == diff([], None)
        assert database.execute("PRAGMA data_version").fetchall() == before
    assert site.auth.log == log


def test_listing_and_revoke_tell_how_far_a_server_has_followed(site):
    def revoke():
        return site.admin("revoke", "--token", token_hash(phone.fetch()).hex()).stderr

    phone, rs = register(site)
    assert standing(site) == "never" and f'"{AUDIENCE}" is not following' in revoke()
    rs.updates(0)
    assert standing(site) == "current"
    assert (revoke(), revoke(), standing(site)) == ("", "", "behind")
    rs.updates(1)
    assert standing(site) == "behind", "it has missed one"
    watch = Watch(rs, "diff=2", "c.pmax=60")
    assert standing(site) == "current"
    assert "has not confirmed" in revoke() and standing(site) == "behind"
    watch.next()
    wait_until(lambda: standing(site) == "current")
    heading, row = site.admin("list", "servers").stdout.decode().splitlines()[1:]
    assert row[heading.index(" list "):].split()[0] == "current"
    site.auth.stop()
    site.sql("UPDATE trl_followers SET heard_at = heard_at - 600")
    assert standing(site) == "silent"
    site.start_as()
    assert "last heard 10 minutes ago" in revoke()
    phone.fetch()
    assert "last heard 10 minutes ago" in site.admin("remove", "phone").stderr
    site.admin("remove", AUDIENCE)
    site.admin("add-rs", "lock", "--scope", "open", "--out", "lock.ini")
    assert standing(site) == "off"
