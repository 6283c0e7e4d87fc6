"""No character that reorders or hides text reaches a terminal or a log as it is."""
import os
import pty
import unicodedata

import cbor2

import coap
import oscore
from deployment import AUDIENCE
from mock_as import ERROR_DESCRIPTION, MockAs, refused

FORMATS = "".join(each for each in map(chr, range(0x80, 0x110000))
                  if unicodedata.category(each) in ("Cc", "Cf", "Zl", "Zp"))
HARMFUL = FORMATS + "\u034f\u115f\u3164\uffa0\ufe00\U000e0100"
SAMPLE, PLAIN = "a\u202eb\u2066\u200b\u061c\u2028\U000e0041", "Küche 21,5\xa0°C שלום \u2764\ufe0f"


def assert_escaped(shown):
    text = shown.decode() if isinstance(shown, bytes) else shown
    assert not set(text) & set(HARMFUL)
    assert r"a\xe2\x80\xaeb" in text or r"a\u202eb" in text


def test_payloads_are_escaped_but_not_in_a_pipe(site):
    value = (SAMPLE + HARMFUL + PLAIN).encode()
    site.deploy(scopes=["read", "write"]).call("put", "/temperature", value.decode())
    assert site.read() == value
    near, far = pty.openpty()
    with os.fdopen(near, "rb", 0) as terminal:
        site.spawn(*site.client_words(), stdout=far)
        on_terminal = terminal.readline()
    os.close(far)
    for shown in on_terminal, site.call("observe", "/temperature", "--count", 1).stdout:
        assert_escaped(shown)
        assert PLAIN.encode() in shown
    assert_escaped(site.call("put", "/temperature", SAMPLE, "-v").stderr)


def test_logs_lists_and_errors(site):
    site.deploy("--aif", scopes=["--aif", "GET /" + SAMPLE])
    site.ask_token(site.as_context(), {})
    coap.Peer(site.rs.uri).ask(coap.request(coap.GET, "/" + SAMPLE))
    for shown in (site.admin("list").stdout, site.admin("list", "--json").stdout,
                  site.admin("grant", SAMPLE, AUDIENCE, "read", exit_code=2).stderr,
                  site.run("rs", "--config", SAMPLE, exit_code=2).stderr,
                  site.run(SAMPLE, exit_code=2).stderr):
        assert_escaped(shown)
    for server in site.auth, site.rs:
        server.stop()
        assert_escaped(server.log)


def test_error_of_a_peer_and_its_trace(site):
    MockAs(site.deploy(), lambda asked: refused({oscore.ERROR: 1, ERROR_DESCRIPTION: SAMPLE}))
    for words in [], ["-v"]:
        assert_escaped(site.call("get", "/temperature", *words, exit_code=1).stderr)


def test_inspect(site):
    (site.folder / "in").write_bytes(cbor2.dumps({oscore.AUD: SAMPLE + HARMFUL}))
    assert_escaped(site.run("inspect", "in").stdout)
