"""Californium as the RS and the AS of our client."""
import os

import pytest

import coap
import dtls_setup as setup
import oscore as ace
from californium_peer import CWT
from coap import POST, PUT
from deployment import AUDIENCE
from dtls_site import COSE_KEY, K, KID, RS_CNF, identity_of, mint, psk_cnf
from flight_loss import FirstCopiesLost

OCTET_STREAM = 42  # how a token that is no CWT is posted (RFC 9200 5.10.1)

each_curve = pytest.mark.parametrize("curve", setup.CURVES)


def start_client(site, cf, secure, *options):
    """Starts a PUT at a Californium RS, which answers the client's first request with hints."""
    client = site.spawn("put", secure + "/temperature", "from acecore", "--config", "client.ini",
                        "--plain", cf.open("plain"), *options)
    probe = cf.request(PUT, "/temperature")
    assert (probe.suite, probe.payload) == (None, b"")
    cf.respond("4.01", {ace.AUDIENCE: AUDIENCE, ace.SCOPE: "write"})
    return client


def take_upload(cf, content_format=CWT):
    posted = cf.request(POST, "/authz-info")
    assert posted.format == content_format
    cf.respond("2.01")
    return posted.payload


def assert_prints(client, expected):
    out, err = client.communicate(timeout=coap.PATIENCE)
    assert (client.returncode, out) == (0, expected), err


def serve(cf, client):
    request = cf.request(PUT, "/temperature")
    assert request.payload == b"from acecore"
    cf.respond("2.04", b"from californium")
    assert_prints(client, b"from californium")
    return request


def cnf_in(site, token):
    return ace.open_token(site.token_key, token)[ace.CNF]


def grant(cf, token, parameters):
    asked = cf.request(POST, "/token")
    assert asked.parameters[ace.AUDIENCE] == AUDIENCE
    cf.respond("2.01", {ace.ACCESS_TOKEN: token, ace.EXPIRES_IN: 600, **parameters})
    return asked


def test_rs_in_psk_mode(site, cf):
    setup.register(site)
    client = start_client(site, cf, cf.open("psk-server"))
    key = cnf_in(site, take_upload(cf))[COSE_KEY]
    assert cf.identity() == identity_of(key[KID])
    cf.give_psk(key[K])
    assert serve(cf, client).suite == setup.PSK_SUITE


def test_rs_that_derives_the_key_from_the_token_in_the_handshake(site, cf):
    setup.register(site, "--derive-keys")
    client = start_client(site, cf, cf.open("psk-server"), "--dtls", "psk-token")
    token = cf.identity()
    assert K not in cnf_in(site, token)[COSE_KEY]
    secret = bytes.fromhex(site.setting("rs.ini", "as", "derivation_key"))
    cf.give_psk(setup.derived_key(secret, token))
    assert serve(cf, client).suite == setup.PSK_SUITE


@each_curve
def test_rs_in_raw_public_key_mode(site, cf, curve):
    setup.register(site, curve=curve)
    client = start_client(site, cf, cf.open_rpk("server", site.keys["rs"]))
    assert setup.without_kid(cnf_in(site, take_upload(cf))) == site.keys["client"].cnf
    request = serve(cf, client)
    assert (request.suite, request.peer_key) == (setup.RPK_SUITE, site.keys["client"].spki)


def test_a_handshake_survives_the_loss_of_each_flight(site, cf):
    setup.register(site, curve="P-256")
    loss = FirstCopiesLost()
    relay = site.relay(cf.open_rpk("server", site.keys["rs"]), loss)
    client = start_client(site, cf, relay.uri, "--timeout", 2 * coap.PATIENCE)
    take_upload(cf)
    serve(cf, client)
    loss.assert_each_flight_was_hit()


@each_curve
def test_our_client_refuses_an_rs_with_another_key(site, cf, curve):
    setup.register(site, curve=curve)
    client = start_client(site, cf, cf.open_rpk("server", setup.KeyPair(curve)))
    take_upload(cf)
    assert cf.expect("alert") == ["BAD_CERTIFICATE"]
    out, err = client.communicate(timeout=coap.PATIENCE)
    assert (client.returncode, out) == (1, b""), err


@pytest.mark.parametrize("mode", ["psk", "psk-token"])
def test_as_in_psk_mode_whose_kid_and_token_have_zero_bytes(site, cf, mode):
    setup.register(site)
    site.configure("client.ini", "as", uri=cf.open("psk-server") + "/token")
    client = start_client(site, cf, cf.open("psk-server"), "--dtls", mode)
    kid, key, token = b"\0\1\0", os.urandom(16), b"\0opaque\0token\0"
    identity, psk = setup.psk_with_as(site)
    assert cf.identity() == identity
    cf.give_psk(psk)
    assert grant(cf, token, {ace.CNF: psk_cnf(kid, key)}).suite == setup.PSK_SUITE
    if mode == "psk":
        assert take_upload(cf, OCTET_STREAM) == token
    assert cf.identity() == (identity_of(kid) if mode == "psk" else token)
    cf.give_psk(key)
    serve(cf, client)


@each_curve
def test_as_in_raw_public_key_mode(site, cf, curve):
    plain, secure = setup.deploy(site, curve=curve)
    own = site.keys["client"]
    site.configure("client.ini", "as", uri=cf.open_rpk("server", site.keys["as"]) + "/token")
    client = site.spawn("get", secure + "/temperature", "--config", "client.ini", "--plain", plain)
    asked = grant(cf, mint(site, own.cnf), {RS_CNF: site.keys["rs"].cnf})
    assert (asked.suite, asked.peer_key) == (setup.RPK_SUITE, own.spki)
    assert setup.without_kid(asked.parameters[ace.REQ_CNF]) == own.cnf
    assert_prints(client, b"21.5")
