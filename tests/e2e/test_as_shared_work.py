"""What the AS does once for many tokens: reading their audience, and indexing them."""
import cbor2

import oscore
from as_queries import ACTIVE, Device, introspection
from coap import Peer
from deployment import AUDIENCE
from dtls_site import as_by_key, private_key, public_cnf
from test_group_commit import ask_together, full_disk, paused, protect_all, token_requests
from test_workflow_as_groups import set_up

FILED_AT_ONCE = 1024


def answers_together(site, context, requests):
    requests = protect_all(context, requests)
    responses = ask_together(site, Peer(site.auth.uri), requests)
    return [cbor2.loads(context.verify(*pair).payload) for pair in zip(requests, responses)]


def sequences(site):
    return [number for number, in site.sql("SELECT sequence FROM tokens ORDER BY number")]


def unfiled(site):
    return site.sql("SELECT count(*) FROM tokens WHERE NOT is_filed")[0][0]


def test_each_audience_of_a_commit_keeps_its_key_lifetime_and_numbers(site):
    context = site.register().as_context()
    lifetimes = {f"rs{number}": 100 + number for number in range(18)}  # more than are remembered
    rows = [f"rs,{name},read,{lifetime}" for name, lifetime in lifetimes.items()]
    site.append("servers.csv", "\n".join(["type,name,scope,lifetime", *rows]))
    site.admin("import", "servers.csv", "--out", "servers")
    site.sql("INSERT OR IGNORE INTO grants SELECT number, server, 'read' FROM devices, scopes "
             "WHERE is_client")
    names = 2 * list(lifetimes)
    *grants, refusal = answers_together(
        site, context, [oscore.token_request({oscore.AUDIENCE: name}) for name in [*names, "rs"]])
    for name, grant in zip(names, grants, strict=True):
        key = bytes.fromhex(site.setting(f"servers/{name}.ini", "as", "token_key"))
        assert oscore.open_token(key, grant[oscore.ACCESS_TOKEN])[oscore.AUD] == name
        assert grant[oscore.EXPIRES_IN] == lifetimes[name]
    assert oscore.ERROR in refusal and sequences(site) == [1] * 18 + [2] * 18


def test_group_and_member_number_their_tokens_in_one_order_within_a_commit(site):
    set_up(site)
    site.admin("grant", "phone", "a", "read")
    session, cnf = as_by_key(site), public_cnf(private_key(site))
    audiences = ["lamps", "a", "a", "lamps", "a", "lamps"]
    with paused(site):
        for name in audiences:
            session.send(oscore.token_request({oscore.AUDIENCE: name, oscore.REQ_CNF: cnf}))
    assert {session.receive().status for _ in audiences} == {"2.01"}
    assert sequences(site) == [1, 2, 3, 4, 5, 6]


def test_nothing_is_remembered_from_an_earlier_commit_or_a_failed_one(site):
    context = site.register().as_context()
    site.fetch_token(context)
    with full_disk(site):
        refusals = ask_together(site, Peer(site.auth.uri), token_requests(context, 3))
    assert {each.status for each in refusals} == {"5.03"}
    site.fetch_token(context)
    site.admin("set", AUDIENCE, "--lifetime", 77)
    assert site.ask_token(context, {})[1][oscore.EXPIRES_IN] == 77
    assert sequences(site) == [1, 2, 3]


def test_tokens_are_indexed_in_bulk_or_when_one_is_sought(site):
    phone, rs = Device(site.register(), "client.ini"), Device(site, "rs.ini")
    tokens = [phone.fetch()]
    site.sql(f"UPDATE sqlite_sequence SET seq = {FILED_AT_ONCE - 2} WHERE name = 'tokens'")
    counts = []
    for _ in range(4):
        tokens.append(phone.fetch())
        counts.append(unfiled(site))
    assert counts == [2, 0, 1, 2]
    site.auth.kill()
    site.start_as()
    assert all(rs.introspect(each)[ACTIVE] for each in reversed(tokens))
    assert unfiled(site) == 0 and site.sql("PRAGMA integrity_check") == [("ok",)]


def test_indexing_that_was_not_committed_is_done_again(site):
    token, rs = Device(site.register(), "client.ini").fetch(), Device(site, "rs.ini")
    with full_disk(site):
        request = rs.context.protect(introspection(token))
        assert Peer(site.auth.uri).ask(request).status == "5.03"
    assert unfiled(site) == 1 and rs.introspect(token)[ACTIVE]


def test_only_the_exact_sender_id_finds_a_device(site):
    secret, salt, sender_id, recipient_id = site.register().keying()
    for prefix in (b"\0", b"\1\0\0\0"):
        alias = oscore.Context(secret, salt, prefix + sender_id, recipient_id)
        assert Peer(site.auth.uri).ask(*token_requests(alias, 1)).status == "4.01"
    assert site.auth.log.count("no_context") == 2
