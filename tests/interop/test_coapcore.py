"""Our AS and client against a resource server on coapcore, which coapcore/ builds."""
import os
import select
import subprocess

import cbor2
import pytest

import coap
import oscore
from deployment import AUDIENCE, FREE_PORT, wait_until

PEER = ["--peer", "coapcore"]
LIFETIME = 3600
HINT_AS = 1
MAX_CONTEXTS = 4


class Coapcore:
    def __init__(self, site, hints):
        self.clock = site.folder / "clock"
        self.run_ahead(0)
        words = [os.environ["COAPCORE"], site.token_key.hex(), cbor2.dumps(hints).hex(), self.clock]
        self.process = subprocess.Popen(words, stdout=subprocess.PIPE, text=True)
        site.processes.append(self.process)
        assert select.select([self.process.stdout], [], [], coap.PATIENCE)[0]
        self.uri = self.process.stdout.readline().split()[-1]

    def run_ahead(self, seconds):
        self.clock.write_text(str(seconds))


def add_client(site, name, *permissions, audience=AUDIENCE):
    site.admin("add-client", name, "--out", f"{name}.ini")
    site.admin("grant", name, audience, *(word for each in permissions for word in ("--aif", each)))


def deploy(site, *permissions, options=PEER):
    site.admin("init", "--uri", FREE_PORT)
    site.start_as()
    site.admin("add-rs", AUDIENCE, "--lifetime", LIFETIME, "--out", "rs.ini", *options)
    add_client(site, "client", *permissions or ["GET /temperature"])
    site.rs = Coapcore(site, {HINT_AS: site.auth.uri + "/token", oscore.AUDIENCE: AUDIENCE})
    return site


def refusal(site, method="get", path="/temperature", *words, **options):
    refused = site.call(method, path, *words, exit_code=1, **options)
    assert refused.stdout == b""
    return refused.stderr


def test_the_client_follows_the_hints_and_then_keeps_its_context(site):
    deploy(site, "GET,PUT /temperature", "GET /a/b")
    relay = site.relay(site.rs.uri)
    assert site.read(via=relay) == b"21.5"
    assert [each.is_protected for each in relay.exchanges()] == [False, False, True]
    site.call("put", "/temperature", "thirty", via=relay)
    assert site.call("get", "/a/b", via=relay).stdout == b"thirty"
    later = relay.exchanges()
    assert [each.is_protected for each in later] == [True, True]
    assert not any(b"thirty" in each.encode() for each in later + relay.responses)


@pytest.mark.parametrize("request_words", [
    ["put", "/temperature", "30"], ["delete", "/temperature"], ["get", "/humidity"],
    ["get", "/temperature/below"]], ids=" ".join)
def test_what_was_not_granted_is_refused(site, request_words):
    assert deploy(site).read() == b"21.5"
    assert "4.01" in refusal(site, *request_words)
    assert site.read() == b"21.5"


def test_an_expired_token_is_refused(site):
    assert deploy(site).read() == b"21.5"
    site.rs.run_ahead(LIFETIME - 600)
    assert site.read() == b"21.5"
    site.rs.run_ahead(LIFETIME)
    assert "4.00" in refusal(site)
    site.admin("set", AUDIENCE, "--lifetime", 2 * LIFETIME)
    add_client(site, "later", "GET /temperature")
    assert site.read(config="later.ini") == b"21.5"


def test_a_renewal_falls_back_to_a_new_context(site):
    """coapcore takes no update of access rights."""
    deploy(site).admin("set", AUDIENCE, "--lifetime", 10)
    to_as, to_rs = site.relay_as(), site.relay(site.rs.uri)

    def has_posted_twice():
        assert site.read(via=to_rs) == b"21.5"
        return len({each.payload for each in to_rs.requests
                    if each.option(coap.URI_PATH) == b"authz-info"}) == 2

    wait_until(has_posted_twice)
    assert len(to_as.exchanges()) == 3  # the first token, the update, and the token in its place


def test_a_later_grant_is_used(site):
    assert deploy(site).read() == b"21.5"
    site.admin("grant", "client", AUDIENCE, "--aif", "PUT /temperature")
    site.call("put", "/temperature", "30")
    assert site.read() == b"30"


def test_a_token_for_another_audience_is_refused(site):
    """coapcore does not read the audience: only the key tells it that a token is its own."""
    deploy(site).admin("add-rs", "other", "--out", "other.ini", *PEER)
    add_client(site, "stranger", "GET /temperature", audience="other")
    assert "4.00" in refusal(site, "get", "/temperature", "--audience", "other",
                             config="stranger.ini")


def test_an_evicted_client_posts_its_token_again(site):
    assert deploy(site).read() == b"21.5"
    for number in range(MAX_CONTEXTS):
        add_client(site, f"other{number}", "GET /temperature")
        assert site.read(config=f"other{number}.ini") == b"21.5"
    assert site.read() == b"21.5"


def test_a_scope_may_have_64_bytes(site):
    path = "/" + "a" * 58
    assert len(cbor2.dumps([[path, 1]])) == 64
    assert deploy(site, f"GET {path}").call("get", path).stdout == b"21.5"
    add_client(site, "greedy", f"GET {path}a")
    assert "4.00" in refusal(site, "get", path + "a", config="greedy.ini")


def test_a_path_that_needs_percent_encoding_is_never_matched(site):
    """coapcore compares an AIF path undecoded, against RFC 9237 section 2.1."""
    assert "4.01" in refusal(deploy(site, "GET /k%C3%BCche"), "get", "/k%C3%BCche")


@pytest.mark.parametrize("options, code", [
    (["--token-alg", "AES-CCM-16-128-256"], "4.01"),
    (["--token-alg", "A256GCM", "--no-salt"], "4.00"),
    (["--token-alg", "AES-CCM-16-128-256", "--no-salt", "--token-form", "rfc9770"], "4.00"),
    (["--token-alg", "AES-CCM-16-128-256", "--no-salt", "--clock", "none"], "4.00"),
    (["--token-alg", "AES-CCM-16-128-256", "--no-salt", "--oscore-alg", "AES-CCM-16-128-256"],
     "4.01"),
], ids=["a salt", "another algorithm", "tag 61", "exi", "another OSCORE algorithm"])
def test_each_setting_of_the_peer_is_needed(site, options, code):
    assert code in refusal(deploy(site, options=["--aif", *options]))
