"""rs.c and client.c, at packet level."""
import time

import pytest

import coap
import oscore
from deployment import is_served, read_temperature, wait_until
from devices import ROOT, Device, deploy, port_of, run

everywhere = pytest.mark.parametrize("name", ["rs", "psa_rs"])


def run_client(site):
    return run("client", DEVICE_CONFIG=str(site.folder / "client.ini"),
               AS_PORT=port_of(site.auth.uri), RS_PORT=port_of(site.rs.uri))


@everywhere
def test_a_client_gets_what_it_was_granted(site, name):
    deploy(site, name)
    assert coap.Peer(site.rs.uri).ask(read_temperature()).status == "4.01"
    assert site.read() == b"21.5"
    assert "4.05" in site.call("put", "/temperature", "30", exit_code=1).stderr
    site.admin("grant", "phone", "tempSensor4711", "write")
    site.configure("client.ini", "client", scope="read write")
    site.call("put", "/temperature", "30")
    assert "4.00" in site.call("put", "/temperature", "9" * 17,
                               exit_code=1).stderr
    assert site.read() == b"30"


@everywhere
def test_an_expired_token_is_refused(site, name):
    peer = coap.Peer(deploy(site, name, "--lifetime", "3").rs.uri)
    token, material = site.fetch_token(site.as_context())
    response, context = oscore.post_token(peer, token, material)
    assert response.status == "2.01"
    assert context.ask(peer, read_temperature()).payload == b"21.5"
    wait_until(lambda: not is_served(context, peer))
    assert time.time() >= oscore.open_token(site.token_key, token)[oscore.EXP] - 1
    assert oscore.post_token(peer, token, material)[0].status == "4.01"


@everywhere
def test_a_changed_token_is_refused(site, name):
    peer = coap.Peer(deploy(site, name).rs.uri)
    token, material = site.fetch_token(site.as_context())
    changed = token[:-1] + bytes([token[-1] ^ 1])
    assert oscore.post_token(peer, changed, material)[0].status == "4.01"
    assert oscore.post_token(peer, token, material)[0].status == "2.01"


def test_a_value_that_does_not_fit_gets_an_error(site):
    assert "5.00" in deploy(site, "rs_long").call("get", "/temperature", exit_code=1).stderr


def test_a_retransmission_gets_the_same_answer(site):
    peer = coap.Peer(deploy(site, "rs").rs.uri)
    request = site.post_minted(peer)[1].protect(read_temperature())
    first = peer.ask(request)
    assert first.is_protected and peer.ask(request) == first


@everywhere
def test_the_mark_outlives_a_restart(site, name):
    deploy(site, name, "--clock", "none")
    token, material = site.fetch_token(site.as_context())
    assert oscore.post_token(coap.Peer(site.rs.uri), token, material)[0].status == "2.01"
    restarted = coap.Peer(Device(site, name).uri)
    assert oscore.post_token(restarted, token, material)[0].status == "4.01"


def test_the_client_reads_from_the_commands_rs_again_after_a_restart(site):
    site.deploy()
    for _ in range(2):
        result = run_client(site)
        assert (result.stdout, result.returncode) == ("21.5\n", 0), result.stderr


def test_the_client_says_why_it_was_refused(site):
    result = run_client(site.deploy(scopes=["unused"]))
    assert result.returncode == 1 and "Nothing in the requested scope" in result.stdout


@pytest.mark.parametrize("stored", ["", "7\n", "acecore example 2: " + "0" * 20 + "\n"])
def test_a_damaged_number_stops_the_client(site, stored):
    (site.deploy().folder / "client.ini.number").write_text(stored)
    result = run_client(site)
    assert result.returncode == 2 and "damaged" in result.stderr


@pytest.mark.parametrize("files", [["rs.c", "policy.h", "temperature.h"], ["client.c"]])
def test_each_is_under_100_lines(files):
    assert sum((ROOT / "examples" / name).read_text().count("\n") for name in files) < 100
