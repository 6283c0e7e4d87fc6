"""The deployments of RFC 9200 Appendix F, and of draft-ietf-ace-oauth-authz-01 section 6."""
import cbor2
import pytest

import coap
import dtls
import dtls_site
import oscore
from deployment import AUDIENCE, read_temperature, wait_until
from online_rs import REFERENCE, PatientPeer, deploy


def cut_off_client(site):
    """From now on the client's requests to the AS are recorded, and lost."""
    relay = site.relay(site.auth.uri, lambda to_server, datagram: [])
    site.configure("client.ini", "as", uri=relay.uri + "/token")
    return relay


def test_f1_local_validation_with_raw_public_keys(site):
    dtls_site.deploy(site, rs=["dtls-rpk"], client=["dtls-rpk"])
    key = dtls_site.private_key(site)
    grant = dtls_site.ask_token(dtls_site.as_by_key(site), {
        oscore.AUDIENCE: AUDIENCE, oscore.REQ_CNF: dtls_site.public_cnf(key)})
    site.auth.stop()
    assert dtls_site.post(site, grant[oscore.ACCESS_TOKEN]) == "2.01"
    session = dtls.Session(site.rs.uri).with_key(key)
    assert session.ask(read_temperature()).payload == b"21.5"


def test_f2_introspection_with_a_psk(site):
    dtls_site.deploy(site, *REFERENCE, rs=["dtls-psk"], client=["dtls-psk"])
    grant = dtls_site.ask_token(dtls_site.as_by_psk(site), {oscore.AUDIENCE: AUDIENCE})
    token, key = grant[oscore.ACCESS_TOKEN], grant[oscore.CNF][dtls_site.COSE_KEY]
    assert len(token) <= 16
    assert PatientPeer(site.rs.uri).ask(dtls_site.token_post(token)).status == "2.01"
    session = dtls.Session(site.rs.uri).with_psk(
        dtls_site.identity_of(key[dtls_site.KID]), key[dtls_site.K])
    assert session.ask(coap.request(coap.PUT, "/temperature", b"locked")).status == "2.04"


@pytest.mark.parametrize("profile", dtls_site.DTLS)
def test_f2_our_client_updates_its_rights_and_goes_offline(site, profile):
    dtls_site.deploy(site, *REFERENCE, rs=[profile], client=[profile])
    assert site.read() == b"21.5"
    site.call("put", "/temperature", "22")
    assert site.read() == b"22"
    site.restart_rs()
    site.read()
    uplink = cut_off_client(site)
    site.restart_rs()
    assert site.read() == b"21.5" and uplink.requests == []


def test_6_1_client_and_rs_are_offline(site):
    dtls_site.deploy(site, rs=["dtls-rpk"], client=["dtls-rpk"]).read()
    site.auth.stop()
    site.restart_rs()
    assert site.read() == b"21.5"
    assert "POST /authz-info: ok" in site.rs.log


def test_6_2_an_offline_rs_checks_aif_and_expiry_itself(site):
    deploy(site, "--aif", "--lifetime", 4, scopes=["--aif", "GET /temperature"])
    token, material = site.fetch_token(site.phone)
    assert cbor2.loads(oscore.open_token(site.token_key, token)[oscore.SCOPE]) == [
        ["/temperature", 1]]
    peer = PatientPeer(site.rs.uri)
    _, context = oscore.post_token(peer, token, material)
    assert context.ask(peer, read_temperature()).payload == b"21.5"
    assert context.ask(peer, coap.request(coap.PUT, "/temperature", b"0")).status == "4.05"
    wait_until(lambda: not peer.ask(context.protect(read_temperature())).is_protected)
    assert site.uplink.requests == []


def test_6_3_an_offline_client_has_its_token_introspected(site):
    deploy(site, *REFERENCE).read()
    uplink = cut_off_client(site)
    site.restart_rs()
    site.uplink.exchanges()
    assert site.read() == b"21.5"
    assert uplink.requests == [] and len(site.uplink.exchanges()) == 1


@pytest.mark.parametrize("kind", [(), REFERENCE], ids=["cwt", "reference"])
def test_6_4_short_lived_tokens_are_renewed_while_granted(site, kind):
    site.deploy("--lifetime", 4, *kind)

    def has_renewed():
        assert site.read() == b"21.5"
        return site.rs.log.count("POST /authz-info: ok") >= 2

    wait_until(has_renewed)
    site.admin("revoke", "--grant", "phone", AUDIENCE)
    wait_until(lambda: site.spawn(*site.client_words()).wait(coap.PATIENCE) == 1)
