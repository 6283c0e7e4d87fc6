"""Rules in spec/requirements that no other test checks on the wire."""
import cbor2
import pytest
from cryptography.exceptions import InvalidTag

import coap
import dtls
import dtls_site
import online_rs
import oscore
from as_queries import ACTIVE, TOKEN, Device, introspection
from deployment import AUDIENCE, read_temperature
from dtls_site import ACE_PROFILE, COAP_DTLS, COSE_KEY, KID, K, as_by_psk, ask_token
from online_rs import REFERENCE, PatientPeer

OCTET_STREAM = (coap.CONTENT_FORMAT, bytes([42]))
EVERY_PROFILE = ("oscore", "dtls-psk")


def deploy_references(site):
    return dtls_site.deploy(site, *REFERENCE, rs=["dtls-psk"], client=["dtls-psk"])


def test_rs_takes_a_reference_as_an_octet_stream(site):
    token = ask_token(as_by_psk(deploy_references(site)))[oscore.ACCESS_TOKEN]
    post = dtls_site.token_post(token, [OCTET_STREAM])
    assert PatientPeer(site.rs.uri).ask(post).status == "2.01"


def test_client_posts_a_reference_as_an_octet_stream(site):
    relay = deploy_references(site).relay(site.rs.uri)
    assert site.read(via=relay) == b"21.5"
    [post] = [each for each in relay.exchanges() if each.option(coap.URI_PATH) == b"authz-info"]
    assert OCTET_STREAM in post.options


def test_rs_asks_in_ace_cbor_under_oscore(site):
    token, _ = online_rs.deploy(site, *REFERENCE).fetch_token(site.phone)
    assert online_rs.post(site, token) == "2.01"
    [sent] = [each for each in site.uplink.exchanges()
              if each.is_protected and each.option(coap.OBSERVE) is None]
    own = site.as_context("rs.ini")
    nonce, aad = own.nonce_and_aad(oscore.partial_iv_of(sent))
    plain = own.sender.decrypt(nonce, sent.payload, aad)
    assert plain[0] == coap.POST
    assert coap.decode_body(plain[1:]) == ([(coap.URI_PATH, b"introspect"), coap.ACE_CBOR],
                                           cbor2.dumps({TOKEN: token}))


def test_introspection_answers_in_ace_cbor_with_the_numbers_of_table_6(site):
    dtls_site.deploy(site, *REFERENCE, "--clock", "none", "--lifetime", 77, rs=EVERY_PROFILE)
    grant = ask_token(as_by_psk(site), {oscore.SCOPE: "read", oscore.CNONCE: b"fresh"})
    answer = Device(site, "rs.ini").ask(introspection(grant[oscore.ACCESS_TOKEN]))
    assert (answer.status, answer.options) == ("2.01", [coap.ACE_CBOR])
    expected = {ACTIVE: True, oscore.AUD: AUDIENCE, oscore.SCOPE: "read", oscore.EXI: 77,
                oscore.CTI: AUDIENCE.encode() + b"\0\0\0\1", oscore.CNF: grant[oscore.CNF],
                ACE_PROFILE: COAP_DTLS, oscore.CNONCE: b"fresh"}
    assert expected.items() <= cbor2.loads(answer.payload).items()


def test_introspection_errors_have_their_codes_and_numbers(site):
    rs, peer = Device(site.register(*REFERENCE), "rs.ini"), coap.Peer(site.auth.uri)
    for refusal, status, error in (rs.ask(introspection("text")), "4.00", 1), \
                                  (peer.ask(introspection(b"x")), "4.01", 2):
        assert (refusal.status, cbor2.loads(refusal.payload)) == (status, {oscore.ERROR: error})
        assert coap.ACE_CBOR in refusal.options
    stranger = oscore.Context(bytes(16), b"", b"nobody", b"")
    assert peer.ask(stranger.protect(introspection(b"x"))).status == "4.01"


def test_replayed_dtls_record_is_not_carried_out(site):
    session = dtls_site.open_session(dtls_site.deploy(site))
    write = session.record(dtls.DATA, coap.request(coap.PUT, "/temperature", b"1").encode())
    session.socket.send(write)
    assert session.receive().status == "2.04"
    session.socket.send(write)
    # CoAP's own detection of duplicates would answer the write again, before the read.
    assert session.ask(read_temperature()).status == "2.05"


def test_no_two_devices_share_a_long_term_key(site):
    site.admin("init", "--uri", dtls_site.FREE_DTLS_PORT)
    keys = []
    for name in "a", "b":
        site.admin("add-rs", f"rs-{name}", "--scope", "on", "--derive-keys", "--revocation",
                   *dtls_site.profile_words(EVERY_PROFILE), "--out", f"rs-{name}.ini")
        keys += [site.setting(f"rs-{name}.ini", "as", key)
                 for key in ("token_key", "derivation_key", "secret")]
        for profile, key in ("oscore", "secret"), ("dtls-psk", "psk"):
            client = f"{profile}-{name}"
            site.admin("add-client", client, "--profile", profile, "--out", client)
            keys.append(site.setting(client, "as", key))
    assert len(set(keys)) == len(keys) and min(map(len, keys)) >= 32


def test_token_and_its_secret_are_for_one_rs(site):
    phone = site.register().as_context()
    site.admin("add-rs", "lamp", "--scope", "on", "--out", "lamp.ini")
    site.admin("grant", "phone", "lamp", "on")
    token, material = site.fetch_token(phone, {oscore.AUDIENCE: "lamp"})
    lamp_key = dtls_site.hex_setting(site, "lamp.ini", "as", "token_key")
    assert oscore.open_token(lamp_key, token)[oscore.AUD] == "lamp"
    with pytest.raises(InvalidTag):
        oscore.open_token(site.token_key, token)
    _, other = site.fetch_token(phone, {oscore.AUDIENCE: AUDIENCE})
    assert other[oscore.OSC_MS] != material[oscore.OSC_MS]


def test_each_derived_key_has_a_new_kid_and_a_dated_token(site):
    dtls_site.add_client(dtls_site.deploy(site, "--derive-keys"), "other", ["dtls-psk"])
    sessions = as_by_psk(site), as_by_psk(site, "other.ini")
    grants = [ask_token(session) for session in sessions * 10]
    for part in KID, K:
        assert len({grant[oscore.CNF][COSE_KEY][part] for grant in grants}) == len(grants)
    claims = oscore.open_token(site.token_key, grants[0][oscore.ACCESS_TOKEN])
    assert claims[oscore.IAT] < claims[oscore.EXP]
