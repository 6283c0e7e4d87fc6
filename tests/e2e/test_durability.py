"""Crashes, rival processes, full disks and damaged files: no nonce twice, and no replay."""
import collections
import fcntl
import random
import resource
import sqlite3
import threading

import cbor2
import pytest

import coap
import oscore
from as_queries import ACTIVE, Device, token_hash
from coap import Message, Peer
from deployment import AUDIENCE, RESOURCES, Server, wait_until
from schema_5 import turn_into_version_5


def assert_no_nonce_reused(requests):
    """For requests under one context."""
    ciphertexts = collections.defaultdict(set)
    for request in requests:
        if request.is_protected:
            ciphertexts[oscore.kid_and_sequence(request)].add((request.token, request.payload))
    assert ciphertexts and all(len(each) == 1 for each in ciphertexts.values())


def test_killed_as_answers_no_request_twice(site):
    context, rng = site.register().as_context(), random.Random(7)
    answers = collections.defaultdict(set)

    def note(datagram):
        response = Message.decode(datagram)
        if response.is_protected:
            answers[response.token].add(response.payload)

    # A kill can lose the answers of one group, between its commit and their sending. No group is
    # larger than the number of requests in flight.
    kills, in_flight = 6, 3
    requests, at_risk = [], set()
    for _ in range(kills):
        burst = [context.protect(oscore.token_request({})) for _ in range(12)]
        for request in burst:
            request.token = request.id.to_bytes(2, "big")
        peer = Peer(site.auth.uri)
        sent = burst[:rng.randrange(in_flight + 1, len(burst))]
        for number, request in enumerate(sent):
            if number >= in_flight:
                note(peer.socket.recv(65536))
            peer.socket.send(request.encode())
        site.auth.kill()
        site.start_as()
        at_risk |= {request.token for request in sent[-in_flight:]}
        requests += burst
        replayer = Peer(site.auth.uri)
        for request in requests:
            note(replayer.ask(request).encode())
        # What the killed server had sent is still queued, ahead of the answer to a ping.
        for datagram in peer.responses_to(b""):
            note(datagram)
    assert all(len(each) == 1 for each in answers.values())
    assert len(requests) - kills * in_flight <= len(answers) <= len(requests)
    assert {request.token for request in requests} - answers.keys() <= at_risk
    assert len(site.sql("SELECT * FROM tokens")) == len(requests)


def test_protected_refusal_is_not_answered_again_after_a_kill(site):
    context = site.register().as_context()
    requests = [context.protect(oscore.token_request({oscore.SCOPE: "write"})),
                context.protect(coap.request(coap.GET, "/elsewhere"))]
    assert all(Peer(site.auth.uri).ask(each).is_protected for each in requests)
    site.auth.kill()
    site.start_as()
    assert not any(Peer(site.auth.uri).ask(each).is_protected for each in requests)


def test_client_asks_again_when_the_as_dies_with_its_answer(site):
    restarted = threading.Event()
    relay = site.deploy().relay_as(
        lambda to_server, datagram: [datagram] if to_server or restarted.is_set() else [])
    client = site.spawn(*site.client_words(), "--ack-timeout", "0.5")
    wait_until(lambda: relay.responses)
    site.auth.kill()
    site.start_as()
    restarted.set()
    assert client.communicate() == (b"21.5", b"")
    assert "replay" in site.auth.log
    assert_no_nonce_reused(relay.requests)


def test_unreadable_registration_gives_5_03(site):
    site.register().sql("UPDATE devices SET salt = substr(salt, 2) WHERE is_client")
    salt = site.keying()[1].hex()
    assert_refused_then_served(site, lambda: site.sql(f"UPDATE devices SET salt = x'{salt}'"))
    assert "damaged" in site.auth.log


def test_two_as_processes_answer_a_request_once(site):
    context = site.register().as_context()
    twin = Server(site, ["as", "serve", "--db", "as.db", "--listen", "coap://127.0.0.1:0"])
    peers = Peer(site.auth.uri), Peer(twin.uri)
    for _ in range(20):
        datagram = context.protect(oscore.token_request({})).encode()
        for peer in peers:
            peer.socket.send(datagram)
        assert sum(Message.decode(peer.socket.recv(65536)).is_protected for peer in peers) == 1


class Assassin:
    """Kills a client at the moment when its datagram number `fatal` arrives, and delivers it."""

    def __init__(self, fatal):
        self.remaining, self.victim, self.armed = fatal, None, threading.Event()

    def __call__(self, to_server, datagram):
        self.remaining -= to_server
        if to_server and self.remaining == 0:
            self.armed.wait()
            self.victim.kill()
            self.victim.wait()
        return [datagram]


@pytest.mark.parametrize("fatal", [1, 2, 3, 4])
def test_killed_client_reuses_no_nonce(site, fatal):
    assassin = Assassin(fatal)
    to_rs, to_as = site.deploy().relay(site.rs.uri, assassin), site.relay_as(assassin)
    assassin.victim = site.spawn(*site.client_words(via=to_rs))
    assassin.armed.set()
    assert assassin.victim.wait(coap.PATIENCE) == -9
    for _ in range(2):
        assert site.read(via=to_rs) == b"21.5"
    assert_no_nonce_reused(to_as.requests)
    assert_no_nonce_reused(to_rs.requests)
    assert "replay" not in site.auth.log + site.rs.log


def test_client_processes_share_one_state_file(site):
    relays = [site.deploy().relay(site.rs.uri), site.relay(site.rs.uri)]
    to_as = site.relay_as()
    clients = [site.spawn(*site.client_words(via=relay)) for relay in relays * 4]
    assert [client.communicate() for client in clients] == [(b"21.5", b"")] * 8
    for relay in *relays, to_as:
        assert_no_nonce_reused(relay.requests)
    assert len(to_as.exchanges()) == 2


def test_client_gives_up_on_a_state_file_that_stays_locked(site):
    assert site.deploy().read() == b"21.5"
    with site.database("client.state") as rival:
        rival.execute("BEGIN IMMEDIATE")
        assert "in use" in site.call("get", "/temperature", "--timeout", "0.1", exit_code=2).stderr


def test_client_holds_sqlites_own_lock_for_its_whole_call_and_no_other(site):
    relay = site.deploy().relay_as(lambda to_server, datagram: [])
    site.spawn(*site.client_words())
    wait_until(lambda: relay.requests)
    with site.database("client.state") as rival, pytest.raises(sqlite3.Error, match="locked"):
        rival.execute("PRAGMA busy_timeout = 0").execute("SELECT * FROM sessions")
    with open(site.folder / "client.state") as state:
        fcntl.flock(state, fcntl.LOCK_EX | fcntl.LOCK_NB)


def assert_refused_then_served(site, repair):
    context, peer = site.as_context(), Peer(site.auth.uri)
    request = context.protect(oscore.token_request({}))
    refusal = peer.ask(request)
    assert (refusal.status, refusal.is_protected, refusal.payload) == ("5.03", False, b"")
    assert site.sql("SELECT * FROM tokens") == []
    repair()
    grant = cbor2.loads(context.verify(request, peer.ask(request)).payload)
    assert site.sql("SELECT token FROM tokens") == [(grant[oscore.ACCESS_TOKEN],)]


def test_locked_database_gives_5_03_and_loses_nothing(site):
    with site.register().database() as rival:
        rival.execute("BEGIN IMMEDIATE")
        assert_refused_then_served(site, lambda: rival.execute("ROLLBACK"))
    assert "locked" in site.auth.log


def test_full_disk_gives_5_03_and_loses_nothing(site):
    pid = site.register().auth.process.pid
    before = resource.prlimit(pid, resource.RLIMIT_FSIZE)
    resource.prlimit(pid, resource.RLIMIT_FSIZE, (1000, before[1]))
    assert_refused_then_served(site, lambda: resource.prlimit(pid, resource.RLIMIT_FSIZE, before))


def test_client_sends_nothing_that_it_cannot_record(site):
    relay = site.deploy().relay(site.rs.uri)
    assert site.read(via=relay) == b"21.5"
    relay.exchanges()
    site.read(via=relay, exit_code=2,
              preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)))
    assert site.read(via=relay) == b"21.5"
    assert len(relay.exchanges()) == 1


def test_lost_state_file_is_named_as_a_cause(site):
    site.deploy().configure("client.ini", "as", sequence_numbers="stored")
    for _ in range(2):
        site.call("put", "/temperature", exit_code=1)
    (site.folder / "client.state").unlink()
    assert "state file was lost" in site.call("get", "/temperature", exit_code=1).stderr


def test_damaged_state_file_is_reported_and_left_alone(site):
    relay = site.deploy().relay(site.rs.uri)
    assert site.read(via=relay) == b"21.5"
    relay.exchanges()
    state = site.folder / "client.state"
    good = state.read_bytes()
    [(saved,)] = site.sql("SELECT saved FROM sessions", "client.state")
    rewound = good.replace(saved, saved[:-1] + b"\0")
    for damage, cause in [(b"", "damaged"), (b"junk" * 300, "damaged"),
                          (good[:len(good) // 2], "damaged"), (rewound, "damaged"),
                          ("UPDATE as_context SET sequence = 0", "damaged"),
                          ("DELETE FROM as_context", "damaged"),
                          ("PRAGMA user_version = 3", "version 3, newer")]:
        state.write_bytes(good if isinstance(damage, str) else damage)
        if isinstance(damage, str):
            site.sql(damage, "client.state")
        damaged = state.read_bytes()
        message = site.call("get", "/temperature", via=relay, exit_code=2).stderr
        assert "client.state" in message and cause in message
        assert state.read_bytes() == damaged
    assert relay.exchanges() == []


@pytest.mark.parametrize("change, cause", [("PRAGMA user_version = 7", "version 7, newer"),
                                           ("PRAGMA application_id = 7", "not an acecore AS")])
def test_newer_or_foreign_database_is_refused_by_name(site, change, cause):
    site.admin("init", "--uri", "coap://127.0.0.1:0")
    site.sql(change)
    before = (site.folder / "as.db").read_bytes()
    for words in ["serve"], ["add-client", "phone", "--out", "client.ini"]:
        message = site.admin(*words, exit_code=2).stderr
        assert "as.db" in message and cause in message
    assert (site.folder / "as.db").read_bytes() == before


def turn_into_version_4(site):
    turn_into_version_5(site)
    with site.database() as database:
        database.executescript("""
            DROP TABLE members; DROP TABLE server_groups; DROP INDEX tokens_by_series;
            DROP INDEX tokens_by_value; CREATE INDEX tokens_by_value ON tokens (token);
            DROP INDEX tokens_by_material; CREATE INDEX tokens_by_material ON tokens (material_id);
            ALTER TABLE tokens DROP is_filed;
            ALTER TABLE tokens DROP series_id; ALTER TABLE devices DROP workflow;
            ALTER TABLE servers DROP uri; ALTER TABLE servers DROP uses_cnonce;
            PRAGMA user_version = 4""")


def turn_into_version_3(site):
    turn_into_version_4(site)
    with site.database() as database:
        database.executescript("""
            DROP TABLE trl; DROP TABLE trl_updates; DROP INDEX tokens_by_value;
            DROP INDEX devices_by_secret;
            DROP INDEX tokens_by_end; ALTER TABLE settings DROP trl_serial;
            ALTER TABLE settings DROP is_backup; ALTER TABLE devices DROP was_restored;
            ALTER TABLE servers DROP by_reference; ALTER TABLE servers DROP key_number;
            ALTER TABLE servers DROP next_token_key; ALTER TABLE servers DROP next_derivation_key;
            ALTER TABLE tokens DROP claims; ALTER TABLE tokens DROP revoked_in;
            ALTER TABLE tokens DROP usable_until; PRAGMA user_version = 3""")


def test_token_from_version_3_can_be_introspected_and_revoked(site):
    phone, rs = Device(site.register(), "client.ini"), Device(site, "rs.ini")
    token = phone.fetch()
    turn_into_version_3(site)
    site.start_as()
    assert rs.introspect(token) == {ACTIVE: True}
    site.admin("revoke", "--client", "phone")
    assert rs.revoked() == [token_hash(token)]


def turn_into_version_2(site):
    turn_into_version_3(site)
    with site.database() as database:
        database.executescript("""
            DROP INDEX devices_by_key; ALTER TABLE devices DROP public_key;
            ALTER TABLE devices DROP psk; ALTER TABLE devices DROP profiles;
            ALTER TABLE settings DROP public_key; ALTER TABLE settings DROP private_key;
            ALTER TABLE servers DROP derivation_key; ALTER TABLE tokens DROP is_dtls;
            PRAGMA user_version = 2""")


def turn_into_version_1(site):
    turn_into_version_2(site)
    with site.database() as database:
        database.executescript("""
            DROP TABLE permissions; DROP INDEX tokens_by_sequence; DROP INDEX tokens_by_material;
            ALTER TABLE tokens DROP sequence; ALTER TABLE servers DROP use_exi;
            ALTER TABLE servers DROP last_sequence; PRAGMA user_version = 1""")


def test_version_1_database_is_upgraded_once_and_loses_nothing(site):
    assert site.deploy().read() == b"21.5"
    devices = site.sql("SELECT * FROM devices")
    turn_into_version_1(site)
    rivals = [site.spawn("as", "grant", "phone", AUDIENCE, "write", "--db", "as.db")
              for _ in range(4)]
    assert [each.wait(coap.PATIENCE) for each in rivals] == [0] * 4
    assert (site.sql("PRAGMA user_version"), site.sql("SELECT * FROM devices")) == ([(6,)], devices)
    site.start_as()
    site.call("put", "/temperature", "22")
    assert "as an update" in site.auth.log
    assert site.sql("SELECT sequence FROM tokens ORDER BY number") == [(None,), (1,)]


@pytest.mark.parametrize("serves_first", [True, False])
def test_version_2_database_keeps_its_clients_and_gains_dtls(site, serves_first):
    assert site.deploy(scopes=["read", "write"]).read() == b"21.5"
    site.sql("UPDATE tokens SET claims = x'a0', is_filed = 1")  # as an upgrade leaves them
    before = [site.sql(f"SELECT * FROM {table}") for table in ("devices", "servers", "tokens")]
    turn_into_version_2(site)
    if serves_first:
        site.start_as()
    site.admin("add-client", "hub", "--profile", "dtls-rpk", "--out", "hub.ini")
    after = [site.sql(f"SELECT * FROM {table}") for table in ("devices", "servers", "tokens")]
    assert [after[0][:-1], *after[1:]] == before
    if not serves_first:
        site.start_as()
    site.call("put", "/temperature", "22")
    assert "as an update" in site.auth.log
    site.admin("add-rs", "lock", "--scope", "read", "--profile", "dtls-rpk", "--out", "lock.ini",
               "--listen", "coaps://127.0.0.1:0")
    site.admin("grant", "hub", "lock", "read")
    site.append("lock.ini", RESOURCES)
    assert site.read(via=Server(site, ["rs", "--config", "lock.ini"]), config="hub.ini") == b"21.5"


def test_failed_upgrade_changes_nothing(site):
    turn_into_version_1(site.register())
    site.sql("CREATE TABLE permissions (in_the_way)")
    before = (site.folder / "as.db").read_bytes()
    assert "as.db" in site.admin("serve", exit_code=2).stderr
    assert (site.folder / "as.db").read_bytes() == before
