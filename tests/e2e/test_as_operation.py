"""Listing, changing, removing, key rollover, backups and the log, all with the AS running."""
import json

import cbor2

import coap
import dtls_site
import oscore
from as_queries import (ACTIVE, BLOCK2, CURSOR, FULL_SET, REGISTER, Device, Watch, introspection,
                        token_hash, trl_request)
from deployment import AUDIENCE


def listed(site, *words):
    return json.loads(site.admin("list", "--json", *words).stdout)


def test_list_shows_everything_but_keys(site):
    token = Device(site.register("--lifetime", 90), "client.ini").fetch()
    site.admin("grant", "phone", AUDIENCE, "--aif", 'PUT /"é\\')
    whole, text = listed(site), site.admin("list").stdout.decode()
    assert whole["clients"] == [{"name": "phone", "profiles": "oscore", "workflow": "off"}]
    assert [(rs["lifetime"], rs["scopes"]) for rs in whole["servers"]] == [
        (90, "read unused write")]
    assert [grant["scope"] for grant in whole["grants"]] == ['PUT /"é\\', "read"]
    assert [(each["state"], each["hash"]) for each in whole["tokens"]] == [
        ("live", token_hash(token).hex())]
    assert listed(site, "tokens") == {"tokens": whole["tokens"]} and token_hash(token).hex() in text
    for secret in site.token_key, site.keying()[0], token:
        assert secret.hex() not in (text + json.dumps(whole)).lower()
    assert "choose" in site.admin("list", "keys", exit_code=2).stderr


def test_settings_apply_to_the_next_token(site):
    context = site.register().as_context()
    site.admin("set", AUDIENCE, "--lifetime", 77, "--token-form", "rfc9770")
    grant = site.ask_token(context, {})[1]
    assert (grant[oscore.EXPIRES_IN], grant[oscore.ACCESS_TOKEN][:2]) == (77, b"\xd8\x3d")
    assert "no resource server" in site.admin("set", "phone", "--lifetime", 1, exit_code=2).stderr


def test_removed_client_is_unknown_and_its_tokens_stay_listed(site):
    phone, rs = Device(site.register("--revocation"), "client.ini"), Device(site, "rs.ini")
    token, watch = phone.fetch(), Watch(rs)
    site.admin("remove", "phone")
    assert watch.next() == {FULL_SET: [token_hash(token)], CURSOR: 0}
    request = phone.context.protect(oscore.token_request({}))
    assert coap.Peer(site.auth.uri).ask(request).status == "4.01"
    site.admin("add-client", "phone", "--out", "again.ini")
    assert Device(site, "again.ini").revoked() == [] and rs.introspect(token) == {ACTIVE: False}
    site.admin("remove", AUDIENCE)
    assert [len(rows) for rows in listed(site).values()] == [1, 0, 0, 0, 0]
    assert "no device" in site.admin("remove", AUDIENCE, exit_code=2).stderr


def test_dtls_session_introspects_and_observes_until_its_client_is_removed(site):
    session = dtls_site.as_by_psk(dtls_site.deploy(site))
    tokens = [dtls_site.ask_token(session)[oscore.ACCESS_TOKEN] for _ in range(2)]
    assert cbor2.loads(session.ask(introspection(tokens[0])).payload)[ACTIVE]
    session.ask(trl_request(options=[REGISTER, (BLOCK2, b"\2")]))
    site.admin("revoke", "--client", "client")
    first = session.receive()
    session.send(coap.empty(coap.ACK, first.id))
    rest = session.ask(trl_request(options=[(BLOCK2, b"\x12")]))
    assert cbor2.loads(first.payload + rest.payload) == {
        FULL_SET: list(map(token_hash, tokens)), CURSOR: 0}
    site.admin("remove", "client")
    assert session.receive().status == "4.01"
    assert session.ask(trl_request()).status == "4.01"


def test_rollover_refuses_no_token_on_the_way(site):
    context = site.deploy("--token-alg", "A256GCM").as_context()

    def post(grant):
        return oscore.post_token(coap.Peer(site.rs.uri), *grant)[0].status

    assert "waiting" in site.admin("rollover", AUDIENCE, "--activate", exit_code=2).stderr
    site.admin("rollover", AUDIENCE, "--out", "next.ini")
    old = site.fetch_token(context)
    assert post(old) == "2.01" and listed(site)["servers"][0]["rollover"] == "waiting"
    site.append("rs.ini", (site.folder / "next.ini").read_text())
    site.restart_rs()
    site.admin("rollover", AUDIENCE, "--activate")
    new = site.fetch_token(context)
    assert (post(old), post(new)) == ("2.01", "2.01")
    config = site.folder / "rs.ini"
    config.write_text(config.read_text().replace(site.token_key.hex(), "00" * 32))
    site.restart_rs()
    assert (post(old), post(new)) == ("4.01", "2.01")


def test_restored_backup_serves_on_and_reuses_no_number(site):
    context = site.deploy("--clock", "none").as_context()
    site.admin("backup", "--out", "copy.db")
    assert "exists" in site.admin("backup", "--out", "as.db", exit_code=2).stderr
    assert (site.folder / "copy.db").stat().st_mode & 0o777 == 0o600
    context.sequence = 5
    request = context.protect(oscore.token_request({}))
    assert oscore.partial_iv_of(coap.Peer(site.auth.uri).ask(request)) == b""
    site.auth.stop()
    (site.folder / "copy.db").replace(site.folder / "as.db")
    site.start_as()
    assert len(oscore.partial_iv_of(coap.Peer(site.auth.uri).ask(request))) == 5
    assert site.read() == b"21.5" and "was a backup" in site.auth.log
    assert site.sql("SELECT min(sequence) > 1000000 FROM tokens") == [(1,)]


def test_json_log_has_one_object_for_each_decision(site):
    site.register().auth.stop()
    site.start_as("--json")
    phone = Device(site, "client.ini")
    phone.introspect(phone.fetch())
    site.ask_token(phone.context, {oscore.SCOPE: "write"})
    coap.Peer(site.auth.uri).ask(coap.Message(coap.GET, [(coap.URI_PATH, b'"\n\x1b\xff\\')]))
    lines = [json.loads(line) for line in site.auth.log.splitlines()]
    assert [tuple(map(line.get, ("who", "path", "verdict", "reason"))) for line in lines] == [
        ("phone", "/token", "ok", None), ("phone", "/introspect", "ok", None),
        ("phone", "/token", "refused", "invalid_scope"),
        (None, '/"\n\x1b\ufffd\\', "refused", "not_found")]
    assert site.auth.log.isascii() and "\x1b" not in site.auth.log
