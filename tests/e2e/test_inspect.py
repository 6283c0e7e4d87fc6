"""`acecore inspect`: what it reads, what it hides, and that its verdict is the running RS's."""
import base64
import hashlib
import random
import re

import cbor2
import pytest

import coap
import oscore
from deployment import AUDIENCE, FREE_PORT, RESOURCES, new_claims
from oscore import AUD, CNF, EXP, OSC, SCOPE

ISS, NBF, IAT, CTI, CNONCE, EXI = 1, 5, 6, 7, 39, 40
KEY, SECRET = bytes(range(16)), bytes(range(100, 116))
OSC_CNF, PSK_CNF = {OSC: {0: b"id", 2: SECRET}}, {1: {1: 4, 2: b"id", -1: SECRET}}
DTLS = {"listen": "coaps://127.0.0.1:0"}


def write_config(site, **settings):
    site.append("rs.ini", f"[rs]\naudience = {AUDIENCE}\nlisten = {FREE_PORT}\n[as]\n"
                f"uri = coap://127.0.0.1/token\nissuer = as\ntoken_key = {KEY.hex()}\n{RESOURCES}")
    site.configure("rs.ini", "rs", **settings)


def token(changes=None, key=KEY):
    return oscore.seal_token(key, new_claims({CNF: OSC_CNF, **(changes or {})})[0])


def inspect(site, data, *words, exit_code=0):
    (site.folder / "input").write_bytes(data)
    with open(site.folder / "input") as file:
        return site.run("inspect", *words, stdin=file, exit_code=exit_code).stdout.decode()


def checks(site, data, exit_code=0):
    """Each check's result, and the whole report."""
    report = inspect(site, data, "--config", "rs.ini", exit_code=exit_code)
    rows = re.findall(r"(?m)^ +\d+ (\w+) +(\w+(?: reached)?) +RFC \d+ section", report)
    return dict(rows), report


def test_every_encoding_gives_the_same_report(site):
    data = oscore.seal_token(KEY, {1: "x" * 99})
    text = base64.urlsafe_b64encode(data).rstrip(b"=")
    expected = inspect(site, data).split("\n", 1)[1]
    assert f": 01{hashlib.sha256(text).hexdigest()}\n" in expected
    assert "/ protected / << {" in expected and "/ alg / 1: 10" in expected
    for form in (text, base64.encodebytes(data), data.hex(":").upper().encode() + b"\r\n",
                 f"h'{data.hex()}'".encode(), data.hex(" ").encode("utf-16"),
                 ", ".join(f"0x{byte:02x}" for byte in data).encode()):
        assert inspect(site, form).split("\n", 1)[1] == expected
    assert site.run("inspect", "input").stdout.decode().endswith(expected)


@pytest.mark.parametrize("message, title, line", [
    ({1: "coap://as", 5: "a"}, "Creation Hints", '/ as / 1: "coap://as"'),
    ({5: "a", 9: cbor2.dumps([["/t", 1]])}, "token request", '/ path / "/t"'),
    ({1: b"ref", 2: 60}, "token response", "/ expires_in / 2: 60"),
    ({30: 6}, "error response", "/ error / 30: 6"),
    ({1: b"ref", 40: b"\1", 43: b""}, "post to", "/ nonce1 / 40: h'01'"),
    ({42: b"\2", 44: b""}, "response from", "/ nonce2 / 42: h'02'"),
    ({11: b"\3"}, "introspection request", "/ token / 11: h'03'"),
    ({10: False}, "introspection response", "/ active / 10: false"),
    ({0: [b"\1\2"]}, "revocation list", "/ full_set / 0: [h'0102']"),
    ({8: {1: {1: 4, 2: b"\5"}}}, "PSK identity", "/ kid / 2: h'05'"),
])
def test_messages_are_recognised(site, message, title, line):
    first, rest = inspect(site, cbor2.dumps(message)).split("\n", 1)
    assert title in first and line in rest


def test_keys_are_hidden_unless_asked_for(site):
    write_config(site)
    maced = cbor2.dumps(cbor2.CBORTag(17, [b"", {}, cbor2.dumps({CNF: PSK_CNF}), bytes(8)]))
    messages = [{1: b"ref", CNF: OSC_CNF}, {1: maced}, {1: maced[:-1]}, {99: SECRET}, PSK_CNF[1]]
    cases = [(cbor2.dumps(each), []) for each in messages] + [(token(), ["--config", "rs.ini"])]
    for data, words in cases:
        assert SECRET.hex() not in inspect(site, data, *words)
        assert SECRET.hex() in inspect(site, data, *words, "--show-keys")


def test_text_stays_text(site):
    report = inspect(site, cbor2.dumps({30: 1, 31: '\x1b[2J\n"\\\u202e\x9b°'}))
    assert r'"\u001b[2J\u000a\"\\\u202e\u009b°"' in report


def test_verdict_is_that_of_the_running_rs(site):
    write_config(site, state="rs.state")
    site.start_rs()
    state = (site.folder / "rs.state").read_bytes()
    for failed, data in [("form", b"\x80"), ("protection", token(key=SECRET)),
                         ("claims", token({EXP: "soon"})), ("issuer", token({ISS: "other"})),
                         ("validity", token({EXP: 1, AUD: "other"})),
                         ("validity", token({NBF: 2 ** 62})), ("audience", token({AUD: "other"})),
                         ("scope", token({SCOPE: "fly"})), ("key", token({CNF: PSK_CNF}))]:
        results, report = checks(site, cbor2.dumps({1: data, 40: bytes(8), 43: b"\1"}), 1)
        response = oscore.post_token(coap.Peer(site.rs.uri), data, OSC_CNF[OSC])[0]
        assert results[failed] == "FAILED" and results["storage"] == "not reached"
        assert f"refused with {response.status} " in report
    exi = token({EXP: None, EXI: 60, CTI: AUDIENCE.encode() + b"\7"})
    assert checks(site, exi)[0]["validity"] == "unknown"
    assert (site.folder / "rs.state").read_bytes() == state


@pytest.mark.parametrize("settings, changes, check, result, words", [
    ({}, {}, "key", "passed", "for the OSCORE profile"),
    ({}, {CNF: {3: b"id"}}, "key", "unknown", "for an update"),
    ({}, {CNF: {3: b"id"}, AUD: "other"}, "audience", "FAILED", "with 4.01"),
    ({}, {CNF: PSK_CNF}, "form", "FAILED", "no coaps://"),
    ({}, {EXI: 9, CTI: AUDIENCE.encode() + b"\1"}, "storage", "FAILED", "with 5.03"),
    (DTLS, {CNF: PSK_CNF}, "key", "passed", "for the DTLS profile"),
    (DTLS, {CNF: {1: {1: 4, 2: b"id"}}}, "key", "unknown", "RFC 9202"),
    (DTLS, {CNF: {1: {1: 2, -1: 1}}}, "key", "FAILED", "bad_cnf"),
    ({"cnonce": 9}, {}, "cnonce", "FAILED", "stale_cnonce"),
    ({"cnonce": 9, "clock": "none", "state": "s"}, {CNONCE: b"12345678", IAT: 1, EXP: 99},
     "cnonce", "unknown", "accepted"),
])
def test_profiles_and_what_cannot_be_known(site, settings, changes, check, result, words):
    write_config(site, **settings)
    results, report = checks(site, token(changes), exit_code=int(result == "FAILED"))
    assert results[check] == result and words in report
    assert sorted(path.name for path in site.folder.iterdir()) == ["input", "rs.ini"]


def test_revocation_and_introspection_count(site):
    write_config(site, state="s", revocation="true", introspect=60)
    site.configure("rs.ini", "as", secret=SECRET.hex(), sender_id="01", recipient_id="00")
    results, report = checks(site, token(), 1)
    assert results["validity"] == "FAILED" and "(recoded)" in report
    assert "Verdict: unknown" in checks(site, cbor2.dumps({1: b"\x01reference", 2: 60}))[1]


@pytest.mark.parametrize("data, cause", [
    (b"", "empty"), (b"a1 01 0", "not in pairs"), (b"{1: 2}", "neither hex nor base64"),
    (b"\xa1\x01", "not one whole"), (b"\x81" * 9999, "not one whole"),
    (bytes(2 ** 20 + 1), "larger than"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_bad_input_is_named(site, data, cause):
    (site.folder / "input").write_bytes(data)
    assert cause in site.run("inspect", "input", exit_code=2).stderr


def test_damaged_messages_do_no_harm(site):
    write_config(site, **DTLS)
    chance, whole = random.Random(1), cbor2.dumps({1: token(), 2: 60, CNF: OSC_CNF})
    for _ in range(25):
        data = bytearray(whole)
        data[chance.randrange(32)] = chance.randrange(256)
        (site.folder / "input").write_bytes(data)
        process = site.spawn("inspect", "input", "--config", "rs.ini")
        report = process.communicate()[0].decode()
        assert process.returncode in (0, 1, 2) and report.replace("\n", "").isprintable()
