"""What the client sends to a mock AS, and what it makes of odd answers."""
import cbor2
import pytest

import coap
import oscore
from deployment import AUDIENCE, new_claims, wait_until
from dtls_site import new_key, psk_cnf, public_cnf
from mock_as import (ACE_ERROR, ANCHOR_CNF, AUDIENCE2, DETAIL, ERROR_DESCRIPTION, FROM_RS, PROBLEM,
                     RS_CNF2, SERIES_ID, TITLE, TO_RS, TOKEN_HASH, TOKEN_UPLOAD, X5CHAIN, MockAs,
                     created, refused)

NONCES = cbor2.dumps({oscore.NONCE2: bytes(8), oscore.SERVER_RECIPIENT_ID: b"id"})


def grant(site, changes=None, claims=None):
    """A token response. A parameter changed to None is left out."""
    claims, material = new_claims(claims)
    parameters = {oscore.ACCESS_TOKEN: oscore.seal_token(site.token_key, claims),
                  oscore.EXPIRES_IN: 600, oscore.CNF: {oscore.OSC: material}, **(changes or {})}
    return created({key: value for key, value in parameters.items() if value is not None})


def failure(site, *words):
    return site.call("get", "/temperature", *words, exit_code=1).stderr


def test_separate_response_from_an_as_that_ignores_the_wish(site):
    site.deploy().configure("client.ini", "client", workflow="true", token_upload=1)
    auth = MockAs(site, lambda asked: grant(site), separate=True)
    assert site.read() == b"21.5"
    wait_until(lambda: auth.acknowledged == [True])
    [asked] = auth.requests
    assert asked[TOKEN_UPLOAD] == 1
    assert set(cbor2.loads(asked[TO_RS])) == {oscore.NONCE1, oscore.CLIENT_RECIPIENT_ID}


def test_without_the_workflow_no_upload_is_asked_for(site):
    site.deploy().configure("client.ini", "client", workflow="false", token_upload=1,
                            scope="read,  write; admin", audience="other")
    auth = MockAs(site, lambda asked: grant(site))
    assert site.read("--audience", AUDIENCE) == b"21.5"
    assert auth.requests == [{oscore.AUDIENCE: AUDIENCE, oscore.SCOPE: "read write admin",
                              oscore.CLIENT_ID: "phone"}]


@pytest.mark.parametrize("wanted, changes", [
    (0, {TOKEN_UPLOAD: 0, FROM_RS: NONCES}),
    (0, {TOKEN_UPLOAD: 0, oscore.ACCESS_TOKEN: None}),
    (0, {TOKEN_UPLOAD: 1, oscore.ACCESS_TOKEN: None}),
    (0, {TOKEN_UPLOAD: 2}),
    (1, {TOKEN_UPLOAD: 0, FROM_RS: NONCES, oscore.ACCESS_TOKEN: None}),
    (1, {TOKEN_UPLOAD: 1, TOKEN_HASH: bytes(33)}),
    (2, {TOKEN_UPLOAD: 0, FROM_RS: NONCES, oscore.ACCESS_TOKEN: None})])
def test_response_that_breaks_the_table_is_refused(site, wanted, changes):
    site.deploy().configure("client.ini", "client", workflow="true", token_upload=wanted)
    MockAs(site, lambda asked: grant(site, changes))
    assert "bad_response" in failure(site)
    assert "authz-info" not in site.rs.log


def test_both_error_forms_from_the_as_are_shown_as_text(site):
    auth = MockAs(site.deploy(), None)
    for refusal, shown in [
            (refused({oscore.ERROR: 6}), "invalid_scope: "),
            (refused({oscore.ERROR: 6, ERROR_DESCRIPTION: "a\nb"}), r'invalid_scope ("a\x0ab"): '),
            (refused({ACE_ERROR: {0: 8}, TITLE: "T", DETAIL: "\x1b"}, PROBLEM),
             r'incompatible_ace_profiles ("T", "\x1b"): '),
            (refused({ACE_ERROR: {0: 99}, TITLE: b"", DETAIL: "x" * 900}, PROBLEM),
             f'as_refused (error 99, "{"x" * 128}..."): ')]:
        auth.answer = lambda asked: refusal
        assert shown in failure(site)
    assert "/ error_code / 0: 99" in failure(site, "-v")


def test_problem_details_from_the_rs_are_shown_as_text(site):
    MockAs(site.deploy("--workflow"), lambda asked: grant(site, claims={oscore.SCOPE: "fly"}))
    assert "rs_refused (invalid_scope)" in failure(site)


def test_plain_error_from_the_rs_is_shown_as_text(site):
    def add_error(to_server, datagram):
        error = cbor2.dumps({oscore.ERROR: 6, ERROR_DESCRIPTION: "no wings"})
        is_refusal = not to_server and coap.Message.decode(datagram).status == "4.00"
        return [datagram + b"\xff" + error if is_refusal else datagram]

    MockAs(site.deploy(), lambda asked: grant(site, claims={oscore.SCOPE: "fly"}))
    result = site.call("get", "/temperature", via=site.relay(site.rs.uri, add_error), exit_code=1)
    assert 'rs_refused (invalid_scope, "no wings")' in result.stderr


@pytest.mark.parametrize("settings, words, cause", [
    ({"workflow": "true", "token_upload": 3}, [], "token_upload"),
    ({"token_upload": 0}, [], "needs workflow = true"),
    ({"scope": "read, " * 103}, [], "scope is longer than 512"),
    ({}, ["--server", ""], "--server"),
    ({}, ["--audience", "x" * 256], "--audience")])
def test_bad_settings_are_refused(site, settings, words, cause):
    site.deploy().configure("client.ini", "client", **settings)
    assert cause in site.call("get", "/temperature", *words, exit_code=2).stderr


SECRET = b"\xaa" * 16


@pytest.mark.parametrize("message, expected", [
    ({TOKEN_UPLOAD: 0, TO_RS: cbor2.dumps({oscore.NONCE1: b"\1", oscore.CLIENT_RECIPIENT_ID: b""}),
      SERIES_ID: b"\2"},
     ["a token request", "/ token_upload / 48: 0", "/ to_rs / 50: <<", "/ nonce1 / 40: h'01'",
      "/ token_series_id / 55: h'02'"]),
    ({oscore.EXPIRES_IN: 9, oscore.CNF: {oscore.OSC: {oscore.OSC_MS: SECRET}}, TOKEN_UPLOAD: 0,
      TOKEN_HASH: b"\3", FROM_RS: NONCES},
     ["a token response", "/ token_hash / 49: h'03'", "/ from_rs / 51: <<", "/ nonce2 / 42: h'00"]),
    ({oscore.ACCESS_TOKEN: b"t", AUDIENCE2: ["a"],
      RS_CNF2: [public_cnf(new_key()), psk_cnf(b"k", SECRET), SECRET],
      ANCHOR_CNF: [{X5CHAIN: b"\4"}, {X5CHAIN: [b"\5"]}, psk_cnf(b"k", SECRET)]},
     ['/ audience2 / 53: ["a"]', "/ rs_cnf2 / 52", "/ x / -2: h'", "/ anchor_cnf / 54",
      "/ x5chain / 24: h'04'", "/ x5chain / 24: [h'05']"]),
    ({oscore.AUD: "a", 42: b"\6", oscore.CNF: psk_cnf(b"k", SECRET)},
     ["a token's claims", "/ token_series_id / 42: h'06'"]),
    ({TITLE: "T", ACE_ERROR: {0: 8}, 7: SECRET},
     ["problem details", '/ title / -1: "T"', "/ ace_error / 2", "/ error_code / 0: 8"])])
def test_inspect_names_the_new_fields_and_hides_keys(site, message, expected):
    (site.folder / "message").write_bytes(cbor2.dumps(message))
    shown = site.run("inspect", "message").stdout.decode()
    assert [each for each in expected if each not in shown] == []
    assert SECRET.hex() not in shown
