"""Californium as the client of our AS and RS."""
import os

import pytest

import dtls_setup as setup
import oscore as ace
from californium_peer import CWT
from coap import GET, POST, PUT
from deployment import AUDIENCE
from dtls_site import ACE_PROFILE, COAP_DTLS, COSE_KEY, K, KID, RS_CNF, identity_of, mint
from flight_loss import FirstCopiesLost

each_curve = pytest.mark.parametrize("curve", setup.CURVES)


def fetch(cf, site, to_as, scope, req_cnf=None, **options):
    asked = {ace.AUDIENCE: AUDIENCE, ace.SCOPE: scope}
    if req_cnf:
        asked[ace.REQ_CNF] = req_cnf
    return cf.ask(to_as, POST, site.auth.uri + "/token", asked, **options)


def upload(cf, uri, token, endpoint=None):
    posted = cf.ask(endpoint or cf.open("plain"), POST, uri + "/authz-info", token, CWT)
    assert posted.status == "2.01"


def read_then_update(cf, to_rs, uri, update):
    """Uses one session under a token to read, and then under `update`, which is to write."""
    responses = [cf.ask(to_rs, GET, uri + "/secret/door"),
                 cf.ask(to_rs, PUT, uri + "/temperature", b"22"),
                 cf.ask(to_rs, GET, uri + "/temperature")]
    upload(cf, uri, update.parameters[ace.ACCESS_TOKEN], to_rs)
    responses += [cf.ask(to_rs, PUT, uri + "/temperature", b"22"),
                  cf.ask(to_rs, GET, uri + "/temperature")]
    assert [each.status for each in responses] == ["4.03", "4.05", "2.05", "2.04", "4.05"]
    assert responses[2].payload == b"21.5"
    assert len({each.session for each in responses}) == 1
    return responses[-1]


@pytest.mark.parametrize("rs_options", [[], ["--derive-keys"]], ids=["sent", "derived"])
@pytest.mark.parametrize("identity", ["kid", "token"])
def test_psk_mode(site, cf, identity, rs_options):
    plain, secure = setup.deploy(site, *rs_options)
    to_as = cf.open("psk-client", *setup.psk_with_as(site))
    granted = fetch(cf, site, to_as, "read")
    assert (granted.status, granted.suite) == ("2.01", setup.PSK_SUITE)
    assert granted.parameters[ACE_PROFILE] == COAP_DTLS
    token, key = granted.parameters[ace.ACCESS_TOKEN], granted.parameters[ace.CNF][COSE_KEY]
    if identity == "kid":
        upload(cf, plain, token)
    named = identity_of(key[KID]) if identity == "kid" else token
    update = fetch(cf, site, to_as, "write", {ace.CNF_KID: key[KID]})
    last = read_then_update(cf, cf.open("psk-client", named, key[K]), secure, update)
    assert last.suite == setup.PSK_SUITE


@each_curve
def test_raw_public_key_mode(site, cf, curve):
    plain, secure = setup.deploy(site, curve=curve)
    own = site.keys["client"]
    endpoint = cf.open_rpk("client", own)
    granted = fetch(cf, site, endpoint, "read", own.cnf)
    assert (granted.status, granted.suite) == ("2.01", setup.RPK_SUITE)
    assert granted.peer_key == site.keys["as"].spki
    assert setup.without_kid(granted.parameters[RS_CNF]) == site.keys["rs"].cnf
    upload(cf, plain, granted.parameters[ace.ACCESS_TOKEN])
    last = read_then_update(cf, endpoint, secure, fetch(cf, site, endpoint, "write", own.cnf))
    assert (last.suite, last.peer_key) == (setup.RPK_SUITE, site.keys["rs"].spki)


@each_curve
def test_a_public_key_gets_no_token_or_session_of_another(site, cf, curve):
    plain, secure = setup.deploy(site, curve=curve)
    own, other = site.keys["client"], setup.KeyPair(curve)
    refused = fetch(cf, site, cf.open_rpk("client", own), "read", other.cnf)
    assert (refused.status, refused.parameters) == ("4.00", {ace.ERROR: 7})
    upload(cf, plain, mint(site, own.cnf))
    for uri in secure + "/temperature", site.auth.uri + "/token":
        cf.send(cf.open_rpk("client", other), GET, uri)
        assert cf.refusal() == "ILLEGAL_PARAMETER"


def test_identities_count_past_a_zero_byte(site, cf):
    plain, secure = setup.deploy(site)
    keys = {}
    for kid in b"\0\0", b"\0\1":
        token, keys[kid] = setup.mint_psk(site, kid)
        upload(cf, plain, token)
    for kid, key in keys.items():
        endpoint = cf.open("psk-client", identity_of(kid), key)
        assert cf.ask(endpoint, GET, secure + "/temperature").payload == b"21.5"


def test_an_identity_without_a_valid_token_gets_illegal_parameter(site, cf):
    _, secure = setup.deploy(site)
    expired, key = setup.mint_psk(site, b"k", lifetime=-1)
    for identity in identity_of(b"\0"), expired, b"Client_identity":
        cf.send(cf.open("psk-client", identity, key), GET, secure + "/temperature")
        assert cf.refusal() == "ILLEGAL_PARAMETER"


def test_at_expiry_an_observer_gets_4_01_and_the_session_ends(site, cf):
    _, secure = setup.deploy(site)
    token, key = setup.mint_psk(site, b"k")
    endpoint = cf.open("psk-client", token, key)
    first = cf.ask(endpoint, GET, secure + "/temperature", flags="observe")
    assert first.payload == b"21.5"
    brief = mint(site, {ace.CNF_KID: b"k"}, setup.lasting(5))
    upload(cf, secure, brief, endpoint)
    last = cf.response()
    assert (last.status, last.session) == ("4.01", first.session)
    cf.await_close()


@pytest.mark.parametrize("curve", [None, "P-256"], ids=["PSK", "P-256"])
def test_a_handshake_survives_the_loss_of_each_flight(site, cf, curve):
    plain, secure = setup.deploy(site, curve=curve)
    if curve:
        upload(cf, plain, mint(site, site.keys["client"].cnf))
        endpoint = cf.open_rpk("client", site.keys["client"])
    else:
        endpoint = cf.open("psk-client", *setup.mint_psk(site, b"k"))
    loss = FirstCopiesLost()
    assert cf.ask(endpoint, GET, site.relay(secure, loss).uri + "/temperature").payload == b"21.5"
    loss.assert_each_flight_was_hit()


def test_oscore_profile(site, cf):
    site.deploy(scopes=["read", "write"])
    site.auth, rs = site.relay(site.auth.uri), site.relay(site.rs.uri)
    to_as = cf.open("oscore", site.auth.uri, *site.keying())
    grant = fetch(cf, site, to_as, "read write", flags="oscore").parameters
    material, nonce1, own_id = grant[ace.CNF][ace.OSC], os.urandom(8), b"cf"
    answer = cf.ask(cf.open("plain"), POST, rs.uri + "/authz-info", {
        ace.ACCESS_TOKEN: grant[ace.ACCESS_TOKEN], ace.NONCE1: nonce1,
        ace.CLIENT_RECIPIENT_ID: own_id}).parameters
    to_rs = cf.open("oscore", rs.uri, material[ace.OSC_MS],
                    ace.master_salt(material, nonce1, answer[ace.NONCE2]),
                    answer[ace.SERVER_RECIPIENT_ID], own_id)
    rs.requests.clear()
    rs.responses.clear()

    def ask(method, path, payload=b""):
        return cf.ask(to_rs, method, rs.uri + path, payload, flags="oscore")

    # Past 255, where the Partial IV grows to two bytes.
    for value in (b"value %d" % number for number in range(130)):
        assert ask(PUT, "/temperature", value).status == "2.04"
        assert ask(GET, "/temperature").payload == value
    assert ask(GET, "/secret/door").status == "4.03"
    seen = rs.requests + rs.responses + site.auth.requests + site.auth.responses
    assert all(each.is_protected and b"value " not in each.payload for each in seen if each.code)
