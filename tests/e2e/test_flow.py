"""The commands, as a user runs them."""
import os
import pty
import re
import signal
import socket
import time

import pytest

import coap
from deployment import AUDIENCE, ENVIRONMENT, FREE_PORT, RESOURCES, Server, wait_until

BIG_ALG = "AES-CCM-16-128-256"


def has_ipv6():
    try:
        with socket.socket(socket.AF_INET6, socket.SOCK_DGRAM) as probe:
            probe.bind(("::1", 0))
        return True
    except OSError:
        return False


def test_documented_sequence_reads_a_resource(site):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        uri = "coap://127.0.0.1:%d" % probe.getsockname()[1]
    site.admin("init", "--uri", uri)
    site.admin("add-rs", AUDIENCE, "--scope", "read", "--scope", "write", "--out", "rs.ini")
    site.admin("add-client", "phone", "--out", "client.ini")
    site.admin("grant", "phone", AUDIENCE, "read")
    assert site.setting("rs.ini", "rs", "listen") == "coap://127.0.0.1:5683"
    site.configure("rs.ini", "rs", listen=FREE_PORT)
    site.append("rs.ini", RESOURCES)
    site.start_as()
    site.start_rs()
    assert site.auth.uri == uri
    assert site.read() == b"21.5"
    for name in "as.db", "as.db-wal", "rs.ini", "client.ini", "client.state":
        assert (site.folder / name).stat().st_mode & 0o777 == 0o600, name


def test_second_call_costs_one_exchange(site):
    to_rs, to_as = site.deploy().relay(site.rs.uri), site.relay_as()
    assert site.read(via=to_rs) == b"21.5"
    assert (len(to_rs.exchanges()), len(to_as.exchanges())) == (3, 1)
    assert site.read(via=to_rs) == b"21.5"
    assert [each.is_protected for each in to_rs.exchanges()] == [True]
    assert to_as.exchanges() == []


def test_methods_change_the_value_and_no_payload_travels_bare(site):
    relay = site.deploy(scopes=["read", "write"]).relay(site.rs.uri)
    binary = bytes(range(256)) * 4
    (site.folder / "value.bin").write_bytes(binary)
    for words, value in [(["put", "/temperature", "--payload", "confidential"], b"confidential"),
                         (["post", "/temperature", "-5"], b"-5"),
                         (["put", "/temperature", "--file", "value.bin"], binary),
                         (["delete", "/temperature"], b"")]:
        assert site.call(*words, via=relay).stdout == b""
        assert site.read(via=relay) == value
    assert not any(b"confidential" in each.encode() for each in relay.requests)


def test_refusals_exit_with_1_and_change_nothing(site):
    site.deploy()
    assert "invalid_scope" in site.call("put", "/temperature", "99", exit_code=1).stderr
    assert site.read() == b"21.5"
    assert "4.05" in site.call("put", "/temperature", "99", exit_code=1).stderr
    assert site.call("get", "/secret/door", exit_code=1).stdout == b""
    assert site.read() == b"21.5"


def test_too_long_a_value_is_refused(site):
    site.deploy(scopes=["read", "write"])
    assert "larger" in site.call("put", "/temperature", "x" * 65537, exit_code=2).stderr
    assert site.read() == b"21.5"


def test_changes_take_effect_in_a_running_as(site):
    site.deploy().admin("add-client", "tablet", "--out", "tablet.ini")
    site.read(config="tablet.ini", exit_code=1)
    site.admin("grant", "tablet", AUDIENCE, "read")
    assert site.read(config="tablet.ini") == b"21.5"


@pytest.mark.parametrize("options", [
    ["--token-alg", BIG_ALG], ["--oscore-alg", BIG_ALG], ["--no-salt"], ["--token-form", "rfc9770"],
    ["--token-alg", "A128GCM"], ["--token-alg", "A192GCM"], ["--token-alg", "A256GCM"],
    ["--token-alg", "A128GCM", "--token-form", "rfc9770"], ["--clock", "none"], ["--cnonce", "60"],
    ["--clock", "none", "--cnonce", "60"]
], ids=" ".join)
def test_every_kind_of_registration_works(site, options):
    assert site.deploy(*options).read() == b"21.5"


def test_rs_knows_a_registered_scope_that_no_resource_uses(site):
    site.deploy(scopes=["read", "unused"]).configure("client.ini", "client", scope="read unused")
    assert site.read() == b"21.5"
    assert site.sql("SELECT scope FROM tokens") == [("read unused",)]


def test_each_rs_gets_a_session_and_an_id_of_its_own(site):
    first, second = site.deploy().relay(site.rs.uri), site.relay(site.rs.uri)
    traces = [site.call("get", "/temperature", "-v", via=via).stderr for via in (first, second)]
    ids = {re.search(r"client_recipient_id / 43: h'(\w*)'", trace)[1] for trace in traces}
    assert len(ids | {site.setting("client.ini", "as", "recipient_id")}) == 3
    first.exchanges()
    assert site.read(via=first) == b"21.5"
    assert len(first.exchanges()) == 1


@pytest.mark.skipif(not has_ipv6(), reason="this machine has no IPv6 loopback")
def test_ipv6_beside_ipv4(site):
    site.deploy(uri="coap://[::1]:0", listen=f"coap://[::1]:0 {FREE_PORT} coap://127.0.0.2:0")
    assert site.auth.uri.startswith("coap://[::1]:")
    for uri in site.rs.uris:
        assert site.run("get", uri + "/temperature", "--config", "client.ini").stdout == b"21.5"


def test_host_names_and_encoded_paths(site):
    site.register().append("rs.ini", "[resource odd]\npath = /a b/ü\nvalue = odd\nget = read\n")
    site.start_rs()
    uri = site.rs.uri.replace("127.0.0.1", "LocalHost") + "/a%20b/%C3%BC"
    assert site.run("get", uri, "--config", "client.ini").stdout == b"odd"


def test_listen_overrides_the_stored_uri(site):
    site.register()
    other = Server(site, ["as", "serve", "--db", "as.db", "--listen", "coap://127.0.0.2:0"])
    assert other.uri.startswith("coap://127.0.0.2:")
    assert site.sql("SELECT uri FROM settings") == [(site.auth.uri,)]


def test_client_gets_a_new_token_once_the_old_one_has_expired(site):
    assert site.deploy("--lifetime", "4").read() == b"21.5"
    [(expires,)] = site.sql("SELECT expires FROM tokens")
    wait_until(lambda: time.time() >= expires)
    assert site.read() == b"21.5"
    assert len(site.sql("SELECT * FROM tokens")) == 2
    assert "no_context" not in site.rs.log


def test_client_recovers_when_the_rs_restarts(site):
    assert site.deploy().read() == b"21.5"
    site.restart_rs()
    assert site.read() == b"21.5"


def test_silence_exits_with_3(site):
    relay = site.deploy().relay(site.rs.uri, lambda to_server, datagram: [])
    result = site.call("get", "/temperature", "--ack-timeout", "0.01", via=relay, exit_code=3)
    assert "no answer" in result.stderr
    wait_until(lambda: len(relay.requests) == 5)
    assert len(relay.exchanges()) == 1
    site.read("--timeout", "0.1", "--ack-timeout", "600", via=relay, exit_code=3)


def test_terminal_gets_control_characters_escaped(site):
    site.deploy(scopes=["read", "write"]).call("put", "/temperature", "\x1b[2J21 °C\x9b")
    assert site.read() == "\x1b[2J21 °C\x9b".encode()
    screen, terminal = pty.openpty()
    site.read(stdout=terminal)
    os.close(terminal)
    with open(screen, "rb") as shown:
        assert shown.readline() == "\\x1b[2J21 °C\\xc2\\x9b\r\n".encode()


def test_logs_and_traces_show_no_key_and_no_raw_peer_text(site):
    trace = site.deploy().call("get", "/temperature", "-v").stderr
    assert "/ ms / 2: <16 bytes, hidden>" in trace
    coap.Peer(site.rs.uri).ask(coap.request(coap.GET, "/a\n\x1b[31m"))
    assert r"/a\x0a\x1b[31m" in site.rs.log
    assert 'phone gets "read"' in site.auth.log
    for secret in site.setting("rs.ini", "as", "token_key"), site.keying()[0].hex():
        assert secret not in trace + site.rs.log + site.auth.log


def test_servers_stop_cleanly_on_sigint(site):
    site.deploy()
    for server in site.auth, site.rs:
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(coap.PATIENCE) == 0


def test_demo_shows_each_step_and_leaves_nothing_behind(site):
    shown = site.run("demo", env={**ENVIRONMENT, "TMPDIR": str(site.folder)}).stdout.decode()
    for expected in ('/ audience / 5: "tempSensor4711"', "/ access_token / 1: h'", "/ nonce2 / 42",
                     "/ exp / 4", "bytes, OSCORE)", "\n21.5\n", "refused: 4.05",
                     "/ req_cnf / 4", "under the same keys", "\n22.0\n", "/ rs_cnf / 41",
                     "<- TLS_PSK_WITH_AES_128_CCM_8", "<- TLS_ECDHE_ECDSA_WITH_AES_128_CCM_8"):
        assert expected in shown
    assert set(re.findall(r"/ ms / 2: (.*hidden>|.*)", shown)) == {"<16 bytes, hidden>"}
    assert set(re.findall(r"/ crv_or_k / -1: (.*hidden>|[^,\n]*)", shown)) == {
        "<16 bytes, hidden>", "1"}
    assert list(site.folder.iterdir()) == []


def test_demo_fails_when_a_step_does(site):
    result = site.run("demo", env={**ENVIRONMENT, "TMPDIR": str(site.folder / "absent")},
                      exit_code=1)
    assert "cannot make a folder" in result.stderr
