"""What the release stored opens whole: the AS's database, its backup, and the state files."""
import hmac
import json

import cbor2
import pytest

import coap
import oscore
from as_queries import (ACTIVE, DIFF_SET, FULL_SET, REGISTER, introspection, token_hash,
                        trl_request)
from online_rs import STORED, await_log, post
from release import (FACTS, Probe, assert_resumes_the_session, silence_as, start_as, start_rs,
                     token)
from shapes import covers


@pytest.fixture(params=["as.db", "backup.db"])
def database(request, old):
    """The name that the site's database had."""
    (old.folder / request.param).replace(old.folder / "as.db")
    start_as(old)
    return request.param


def fetch(probe, audience):
    response = probe.ask(oscore.token_request({oscore.AUDIENCE: audience}))
    assert response.status == "2.01"
    return cbor2.loads(response.payload)[oscore.ACCESS_TOKEN]


def claims_of(site, name, sealed, section="as"):
    return oscore.open_token(bytes.fromhex(site.setting(name, section, "token_key")), sealed)


def test_database_lists_all_that_it_did(old, database):
    assert covers(json.loads(old.admin("list", "--json").stdout), FACTS["as"]["listed"][database])


def test_old_clients_get_into_old_servers(old, database):
    for client, server in [("phone", "sensor"), ("phone", "state1"), ("phone", "reference"),
                           ("phone", "aif"), ("fob", "psk")]:
        start_rs(old, server)
        assert old.read(config=f"{client}.ini") == b"21.5"
    start_rs(old, "member")
    assert old.read("--audience", "lamps", "--server", "member", config="remote.ini") == b"21.5"


def test_withdrawn_grants_stay_withdrawn(old, database):
    start_rs(old, "sensor")
    refused = old.call("get", "/temperature", config="banned.ini", exit_code=1)
    assert "invalid_scope" in refused.stderr


def test_as_knows_which_tokens_are_revoked(old, database):
    probe = Probe(old)
    for kind, active in ("revoked", False), ("live", True):
        answer = probe.ask(introspection(token("state2", kind)))
        assert cbor2.loads(answer.payload)[ACTIVE] is active
    revoked = {bytes.fromhex(each["hash"]) for each in FACTS["as"]["listed"][database]["tokens"]
               if (each["client"], each["state"]) == ("probe", "revoked")}
    assert token_hash(token("state2", "revoked")) in revoked
    assert set(cbor2.loads(probe.ask(trl_request()).payload)[FULL_SET]) == revoked
    updates = cbor2.loads(probe.ask(trl_request("diff=0")).payload)[DIFF_SET]
    assert {each for _, added in updates for each in added} == revoked


def test_token_numbers_go_on(old, database):
    last, new = (claims_of(old, "state1.ini", each)[oscore.CTI].removeprefix(b"state1")
                 for each in (token("as", "last_exi_token"), fetch(Probe(old), "state1")))
    assert int.from_bytes(new, "big") > int.from_bytes(last, "big")


def test_as_sends_no_sequence_number_again(old, database):
    probe = Probe(old)
    doomed = token_hash(fetch(probe, "sensor"))
    request = probe.context.protect(trl_request(options=[REGISTER]))
    probe.peer.ask(request)
    old.admin("revoke", "--token", doomed.hex())
    notification = probe.peer.receive()
    assert doomed in probe.open(request, notification).payload
    assert oscore.kid_and_sequence(notification)[1] > FACTS["as"]["as_sequence"]


def test_as_answers_no_request_again(old):
    start_as(old)
    answer = coap.Peer(old.auth.uri).ask(coap.Message.decode(token("as", "last_request")))
    assert (answer.status, answer.is_protected) == ("4.01", False)


def test_waiting_key_can_be_activated(old, database):
    old.admin("rollover", "sensor", "--activate")
    claims = claims_of(old, "next-key.ini", fetch(Probe(old), "sensor"), "key 2")
    assert claims[oscore.AUD] == "sensor"


@pytest.mark.parametrize("version", [1, 2, 3])
def test_rs_keeps_its_mark_and_revocations(old, version):
    """The second start reads what today's program made of the file."""
    name = f"state{version}"
    assert (old.folder / f"{name}.state").read_bytes()[:8] == b"ACEr" + version.to_bytes(4, "big")
    silence_as(old)
    for last in False, True:
        start_rs(old, name)
        assert post(old, token(name, "spent")) == "4.01" and "expired" in old.rs.log
        if version > 1:
            assert post(old, token(name, "revoked")) == "4.01" and ": revoked" in old.rs.log
        assert not last or post(old, token(name, "live")) == "2.01"
        old.rs.stop()


@pytest.mark.parametrize("name", ["state2", "state3"])
def test_rs_sends_no_sequence_number_again(old, name):
    auth = silence_as(old)
    start_rs(old, name)
    first = coap.Message.decode(auth.recv(2048))
    assert oscore.kid_and_sequence(first)[1] > FACTS[name]["sequence"]


def test_rs_follows_the_list_again(old, database):
    start_rs(old, "state2")
    old.admin("revoke", "--token", token_hash(token("state2", "live")).hex())
    await_log(old.rs, STORED)
    assert post(old, token("state2", "live")) == "4.01"


def test_rs_takes_new_uploads_and_not_the_old_one(old, database):
    start_rs(old, "state3")
    answer = coap.Peer(old.rs.uri).ask(coap.Message.decode(token("state3", "upload")))
    assert (answer.status, answer.is_protected) == ("4.01", False)
    old.admin("set", "state3", "--uri", old.rs.uri)
    assert old.read(config="uploader.ini") == b"21.5"
    assert "ok (uploaded)" in old.rs.log


def move_session(site, uri):
    """As if the RS had always had this port. In format 1 a session's digest covers its peer."""
    with site.database("phone.state") as state:
        assert state.execute("PRAGMA user_version").fetchone() == (1,)
        peer, saved = state.execute("SELECT peer, saved FROM sessions").fetchone()
        peer = peer.rpartition(":")[0] + ":" + uri.rpartition(":")[2]
        state.execute("UPDATE sessions SET peer = ?, digest = ?",
                      (peer, hmac.digest(peer.encode(), saved, "sha256")))


def test_client_keeps_its_context_and_token(old):
    silence_as(old)
    start_rs(old, "sensor")
    relay = old.relay(old.rs.uri)
    move_session(old, relay.uri)
    assert old.read(config="phone.ini", via=relay) == b"21.5"
    resumed, posted, _ = relay.exchanges()
    assert_resumes_the_session(resumed)
    assert cbor2.loads(posted.payload)[oscore.ACCESS_TOKEN] == token("client", "token")


def test_client_sends_its_as_no_sequence_number_again(old):
    start_as(old)
    start_rs(old, "aif")
    relay = old.relay(old.auth.uri)
    old.configure("phone.ini", "as", uri=relay.uri + "/token")
    assert old.read(config="phone.ini") == b"21.5"
    assert min(oscore.kid_and_sequence(each)[1] for each in relay.exchanges()
               if each.is_protected) > FACTS["client"]["as_sequence"]
