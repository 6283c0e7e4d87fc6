"""Counters never pass the clock, and go on from it after lost files, links and backups."""
import os
import shutil
import time

import cbor2
import pytest

import oscore
from as_queries import Device, Watch
from coap import Peer
from deployment import AUDIENCE, FREE_PORT, RESOURCES, wait_until
from mock_as import as_side
from online_rs import FOLLOWING, REFERENCE, await_log, post
from online_rs import deploy as deploy_online
from test_exi import NO_CLOCK
from test_workflow_rs import first_token, join


def clock():
    return time.time_ns() // 10**6 - 1672531200000


def numbers_sent(relay):
    return [oscore.kid_and_sequence(each)[1] for each in relay.exchanges() if each.is_protected]


def assert_rising(numbers, count):
    assert numbers == sorted(set(numbers)) and len(numbers) >= count


def own_number(response):
    return int.from_bytes(oscore.partial_iv_of(response), "big")


def token_number(site, token):
    cti = oscore.open_token(site.token_key, token)[oscore.CTI]
    return int.from_bytes(cti[len(AUDIENCE):], "big")


def import_rows(site, out, columns, row):
    (site.folder / "in.csv").write_text(f"type,name,{columns}\n{row}\n")
    site.admin("import", "in.csv", "--out", out)


def restore(site, name):
    site.auth.stop()
    shutil.copy(site.folder / name, site.folder / "as.db")
    site.start_as()


def start_a_new_database(site):
    site.auth.stop()
    (site.folder / "as.db").unlink()
    site.admin("init", "--uri", FREE_PORT)
    site.start_as()


def test_secret_that_is_imported_again_gives_new_keys(site):
    site.register().admin("backup", "--out", "copy.db")
    keys, given = [], f"{os.urandom(16).hex()},{os.urandom(8).hex()}"
    for turn, forget in enumerate([lambda: site.admin("remove", "meter"),
                                   lambda: restore(site, "copy.db"),
                                   lambda: start_a_new_database(site), lambda: None]):
        import_rows(site, f"out{turn}", "secret,salt", f"client,meter,{given}")
        meter = Device(site, f"out{turn}/meter.ini")
        assert Watch(meter).first.status == "2.05"
        keys += [meter.context.sender_key, meter.context.recipient_key]
        forget()
    assert len(set(keys)) == 8


def ask_in_bursts(site, context, count):
    """The AS's Partial IVs and token numbers for requests that come as fast as it takes them."""
    peer, nonces, tokens = Peer(site.auth.uri), [], []
    context.is_answered_under_own_nonces = True
    for _ in range(count // 20):
        burst = [context.protect(oscore.token_request({})) for _ in range(20)]
        for request in burst:
            peer.socket.send(request.encode())
        for request, response in [(each, peer.receive()) for each in burst]:
            nonces.append(own_number(response))
            grant = cbor2.loads(context.verify(request, response).payload)
            tokens.append(token_number(site, grant[oscore.ACCESS_TOKEN]))
    return nonces, tokens


@pytest.mark.parametrize("stored", [0, 2**39], ids=["behind the clock", "far ahead of it"])
def test_backups_of_backups_are_restored_again_and_again(site, stored):
    context = site.register(*NO_CLOCK).as_context()
    site.sql(f"UPDATE devices SET sequence = {stored}")
    site.admin("backup", "--out", "first.db")
    nonces, tokens = [], []
    for name, count in [("first.db", 600), ("second.db", 20), ("second.db", 20), ("first.db", 20)]:
        restore(site, name)
        if not nonces:
            site.admin("backup", "--out", "second.db")
        more_nonces, more_tokens = ask_in_bursts(site, context, count)
        nonces, tokens = nonces + more_nonces, tokens + more_tokens
        assert stored < nonces[-1] < stored + clock()
    assert_rising(nonces, 660)
    assert_rising(tokens, 660)


def test_as_waits_for_the_clock_to_pass_its_number(site):
    context = site.register().as_context()
    site.admin("backup", "--out", "copy.db")
    restore(site, "copy.db")
    site.sql(f"UPDATE devices SET sequence = {clock() + 700}")
    assert own_number(Peer(site.auth.uri).ask(context.protect(oscore.token_request({})))) < clock()


def test_token_numbers_for_ace_java_fit_in_31_bits_after_a_restoration(site):
    site.register(*NO_CLOCK, "--peer", "ace-java").admin("backup", "--out", "copy.db")
    restore(site, "copy.db")
    site.admin("add-rs", "new", "--scope", "on", *NO_CLOCK, "--peer", "ace-java",
               "--out", "new.ini")
    [(first,), (later,)] = site.sql("SELECT last_sequence FROM servers")
    assert 2**24 < first <= later + 1 < 2**31


def register_rs_again(site, *options):
    site.rs.stop()
    (site.folder / "rs.ini").unlink()
    site.admin("add-rs", AUDIENCE, "--scope", "read", "--listen", site.rs.uri, "--out", "rs.ini",
               *options)
    site.admin("grant", "phone", AUDIENCE, "read")
    site.append("rs.ini", RESOURCES)
    site.start_rs()


@pytest.mark.parametrize("is_restored", [False, True])
def test_rs_with_new_keys_and_its_old_state_takes_tokens_and_uploads(site, is_restored):
    relay = site.relay(FREE_PORT)
    options = *NO_CLOCK, "--workflow", "--uri", relay.uri
    site.register(*options).admin("set", "phone", "--workflow")
    site.configure("client.ini", "client", workflow="true")
    site.admin("backup", "--out", "copy.db")
    site.start_rs()
    relay.target = site.rs.uri
    for _ in range(4):
        assert site.read() == b"21.5"
        site.restart_rs()
    if is_restored:
        restore(site, "copy.db")
    site.admin("remove", AUDIENCE)
    register_rs_again(site, *options)
    assert site.read() == b"21.5"
    assert "ok (uploaded)" in site.rs.log and "expired" not in site.rs.log


def test_given_token_key_is_numbered_above_what_another_database_issued(site):
    site.register()
    row = f"rs,lamp,read,none,{os.urandom(16).hex()}"
    import_rows(site, "first", "scope,clock,token_key", row)
    [(before,)] = site.sql("SELECT max(last_sequence) FROM servers")
    start_a_new_database(site)
    import_rows(site, "second", "scope,clock,token_key", row)
    assert site.sql("SELECT last_sequence FROM servers")[0][0] > before + 1000 > 2**32


@pytest.mark.parametrize("fate", ["lost", "old", "version 1"])
def test_client_needs_no_current_state_file(site, fate):
    to_as, to_rs = site.deploy().relay_as(), site.relay(site.rs.uri)
    state = site.folder / "client.state"
    site.read(via=to_rs)
    if fate == "version 1":
        site.sql("ALTER TABLE sessions DROP origin", state.name)
        site.sql("PRAGMA user_version = 1", state.name)
    old = state.read_bytes()
    for _ in range(3):
        site.call("put", "/temperature", via=to_rs, exit_code=1)
        state.unlink() if fate == "lost" else state.write_bytes(old)
    assert site.read(via=to_rs) == b"21.5"
    assert "replay" not in site.auth.log + site.rs.log
    assert_rising(numbers_sent(to_as), 4)
    if fate != "lost":
        assert_rising(numbers_sent(to_rs), 5)
        assert site.rs.log.count("POST /authz-info: ok") == 1


def test_partial_ivs_with_an_rs_count_from_the_start_of_the_context(site):
    relay, start = site.deploy().relay(site.rs.uri), clock()
    for _ in range(2):
        site.read(via=relay)
    first, second = numbers_sent(relay)
    assert first == 0 < second < clock() - start


@pytest.mark.parametrize("lead, waits", [(700, True), (10**9, False)])
def test_client_whose_number_is_ahead_of_the_clock_goes_on_from_it(site, lead, waits):
    relay = site.deploy().relay_as()
    site.read()
    relay.exchanges()
    stored = clock() + lead
    site.sql(f"UPDATE as_context SET sequence = {stored}, complement = ~{stored}", "client.state")
    site.call("put", "/temperature", exit_code=1)
    [number] = numbers_sent(relay)
    assert number >= stored and (number < clock()) == waits


@pytest.mark.parametrize("settings, follows_clock", [
    ({}, True), ({"sequence_numbers": "stored"}, False), ({"recipient_id": "33"}, False),
    ({"recipient_id": "33", "sequence_numbers": "clock"}, True)])
def test_another_as_gets_short_partial_ivs_by_default(site, settings, follows_clock):
    relay = site.deploy().relay_as()
    site.configure("client.ini", "as", **settings)
    site.sql(f"UPDATE devices SET as_id = x'{settings.get('recipient_id', '00')}'")
    assert site.read() == b"21.5"
    assert [number >= 2**32 for number in numbers_sent(relay)] == [follows_clock]


def test_rs_can_keep_its_partial_ivs_short(site):
    relay = site.register("--revocation").relay(site.auth.uri)
    site.configure("rs.ini", "as", uri=relay.uri + "/token", sequence_numbers="stored")
    site.start_rs()
    await_log(site.rs, FOLLOWING)
    assert numbers_sent(relay)[0] == 0


def test_link_to_a_configuration_leads_to_its_state_file(site):
    site.deploy().configure("client.ini", "as", sequence_numbers="stored")
    site.read()
    elsewhere = site.folder / "elsewhere"
    elsewhere.mkdir()
    (elsewhere / "hop.ini").symlink_to("../client.ini")
    (elsewhere / "client.ini").symlink_to("hop.ini")
    assert site.read(config="elsewhere/client.ini") == b"21.5"
    assert sorted(os.listdir(elsewhere)) == ["client.ini", "hop.ini"]
    # This is where the last release would have kept it.
    (site.folder / "client.state").rename(elsewhere / "client.state")
    assert site.read(config="elsewhere/client.ini") == b"21.5"
    assert not (site.folder / "client.state").exists()
    assert len(site.sql("SELECT * FROM tokens")) == 1


def test_clients_with_one_key_take_turns_whatever_their_state_files(site):
    relay = site.deploy().relay_as()
    for number in range(6):
        shutil.copy(site.folder / "client.ini", site.folder / f"{number}.ini")
        site.configure(f"{number}.ini", "client", state=f"{number}.state")
    clients = [site.spawn(*site.client_words(config=f"{number}.ini")) for number in range(6)]
    assert [client.communicate() for client in clients] == [(b"21.5", b"")] * 6
    assert_rising(numbers_sent(relay), 6)


def test_client_keeps_its_turn_when_its_state_file_is_deleted(site):
    relay = site.deploy().relay_as(lambda to_server, datagram: [])
    site.spawn(*site.client_words())
    wait_until(lambda: relay.requests)
    (site.folder / "client.state").unlink()
    assert "in use" in site.call("get", "/temperature", "--timeout", "0.1", exit_code=2).stderr


@pytest.mark.parametrize("deleted", [["rs.state.lock"], ["rs.state.lock", "rs.state"]])
def test_deleting_files_lets_no_second_rs_start(site, deleted):
    site.deploy(*NO_CLOCK)
    for name in deleted:
        (site.folder / name).unlink()
    (site.folder / "here").symlink_to(".")
    for config in "rs.ini", "here/rs.ini":
        assert "in use" in site.run("rs", "--config", config, exit_code=2).stderr


def test_second_rs_cannot_use_the_keys_of_the_first(site):
    site.deploy("--revocation").configure("rs.ini", "rs", state="other.state")
    assert "in use" in site.run("rs", "--config", "rs.ini", exit_code=2).stderr


@pytest.mark.parametrize("fate", ["lost", "old", "kept"])
def test_rs_needs_no_current_state_file_to_ask_the_as(site, fate):
    state = deploy_online(site, *REFERENCE).folder / "rs.state"
    old, numbers = state.read_bytes(), []
    for _ in range(4):
        assert post(site, site.fetch_token(site.phone)[0]) == "2.01"
        numbers += numbers_sent(site.uplink)
        assert numbers[-1] < clock()
        site.rs.kill()
        if fate != "kept":
            state.unlink() if fate == "lost" else state.write_bytes(old)
        site.start_rs()
    assert_rising(numbers, 4)


def test_upload_that_is_replayed_after_a_loss_of_state_gets_another_nonce(site):
    auth = as_side(site.deploy("--workflow"), "rs.ini")
    join(site, auth)
    sealed, numbers = auth.protect(first_token(site)[0]), []
    for _ in range(3):
        response = Peer(site.rs.uri).ask(sealed)
        assert auth.verify(sealed, response).status == "2.01"
        numbers.append(own_number(response))
        (site.folder / "rs.state").unlink()
        site.restart_rs()
    assert_rising(numbers, 3)
