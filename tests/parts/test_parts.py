"""The switches of acecore/parts.h. What needs a part must work with it, and only with it."""
import hmac
import os
import re
import subprocess
from pathlib import Path

import cbor2
import pytest

import coap
import oscore
from oscore import AUD, CNF, CNF_KID, CTI, EXI, EXP, OSC, OSC_ID, OSC_MS, SCOPE

HEADER = Path(__file__).parents[2] / "core/include/acecore/parts.h"
PARTS = re.findall(r"#define ACE_WITH_(\w+)", HEADER.read_text())
BUILDS = Path(os.environ["PART_BUILDS"])
KEY, CWT = b"0123456789abcdef", bytes([61])
MATERIAL = {OSC_ID: b"1", OSC_MS: b"a master secret."}
CLAIMS = {AUD: "sensor", EXP: 1_700_000_060, SCOPE: "read", CNF: {OSC: MATERIAL}}
GET, PUT = coap.request(coap.GET, "/temp"), coap.request(coap.PUT, "/temp")

pytestmark = pytest.mark.parametrize("part", ["NONE", "BASIC", *PARTS])


class Device:
    """device.c, in the place of a coap.Peer."""

    def __init__(self, part, *settings):
        self.process = subprocess.Popen([BUILDS / part / "device", *settings], text=True,
                                        stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.status, self.sender = self.process.stdout.readline().strip(), "c"

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.communicate(timeout=coap.PATIENCE)
        assert self.process.returncode == 0

    def ask(self, request):
        print(self.sender + request.encode().hex(), file=self.process.stdin, flush=True)
        response = bytes.fromhex(self.process.stdout.readline())
        return coap.Message.decode(response) if response else coap.Message(0, [], b"")

    def post(self, claims):
        """The code, and the context if there is one."""
        response, context = oscore.post_token(self, oscore.seal_token(KEY, claims), MATERIAL)
        return response.status, context


def with_mac(claims):
    header, payload = cbor2.dumps({1: 5}), cbor2.dumps(claims)
    tag = hmac.digest(KEY * 2, cbor2.dumps(["MAC0", header, b"", payload]), "sha256")
    return cbor2.dumps(cbor2.CBORTag(17, [header, {}, payload, tag]))


def assert_post(device, claims, passes, refusal):
    status, context = device.post(claims)
    assert status == ("2.01" if passes else refusal)
    if passes:
        assert context.ask(device, GET).status == "2.05"


def test_as_client_and_rs_agree_on_a_token(part):
    lines = subprocess.check_output([BUILDS / part / "roles"], text=True).splitlines()
    assert lines[1:] == ["issue ok", "start ok", "admit ok", "get ok", "put wrong_method",
                         "late no_token"]


def test_oscore_flow(part):
    with Device(part) as device:
        hints = device.ask(GET)
        assert (hints.status, cbor2.loads(hints.payload)[SCOPE]) == ("4.01", "read")
        _, context = device.post(CLAIMS)
        assert [context.ask(device, each).status for each in (GET, PUT)] == ["2.05", "4.05"]
        update = oscore.seal_token(KEY, {**CLAIMS, CNF: {CNF_KID: MATERIAL[OSC_ID]}})
        assert context.ask(device, oscore.update_request(update)).status == "2.01"


@pytest.mark.parametrize("setting, needed", [
    ("permissions", "AIF"), ("clockless", "CLOCKLESS"), ("cnonce", "CLOCKLESS"),
    ("revoked", "REVOCATION"), ("introspection", "REVOCATION"),
    ("max_lifetime", "PEERS"), ("subtree", "SUBTREES"), ("claims", "CLAIMS"),
    ("index", "INDEX")])
def test_setting_needs_its_part(part, setting, needed):
    with Device(part, setting) as device:
        assert device.status == ("ok" if part == needed else "bad_setup")


def test_subtree_needs_its_part(part):
    with Device(part, *["subtree"] * (part == "SUBTREES")) as device:
        _, context = device.post(CLAIMS)
        status = context.ask(device, coap.request(coap.GET, "/temp/3")).status
        assert status == ("2.05" if part == "SUBTREES" else "4.03")


@pytest.mark.parametrize("has_exp", [False, True])
def test_exi_needs_its_part(part, has_exp):
    claims = {**CLAIMS, EXI: 30, CTI: b"sensor\1"}
    if not has_exp:
        del claims[EXP]
    with Device(part) as device:
        assert_post(device, claims, part == "CLOCKLESS", "4.01")


@pytest.mark.parametrize("scope", [cbor2.dumps([["/temp", 1]]), b"read"], ids=["aif", "name"])
def test_binary_scope_needs_its_part_and_is_never_read_as_text(part, scope):
    with Device(part, *["permissions"] * (part == "AIF")) as device:
        assert_post(device, {**CLAIMS, SCOPE: scope}, part == "AIF" and scope != b"read", "4.00")


def test_mac_needs_its_part(part):
    """A token in the clear can hold no secret, so this one is an update."""
    update = oscore.update_request(with_mac({**CLAIMS, CNF: {CNF_KID: MATERIAL[OSC_ID]}}))
    with Device(part) as device:
        _, context = device.post(CLAIMS)
        assert context.ask(device, update).status == ("2.01" if part == "SIGNED" else "4.01")


@pytest.mark.parametrize("options, refusal",
                         [([], "4.00"), ([(coap.CONTENT_FORMAT, CWT)], "4.15")])
def test_bare_token_needs_its_part(part, options, refusal):
    token = oscore.seal_token(KEY, {**CLAIMS, CNF: {1: {1: 4, 2: b"kid", -1: b"a shared key"}}})
    with Device(part) as device:
        response = device.ask(coap.request(coap.POST, "/authz-info", token, options))
        assert response.status == ("2.01" if part == "DTLS" else refusal)


def test_upload_needs_its_part(part):
    with Device(part) as device:
        device.sender = "a"
        assert device.post(CLAIMS)[0] == ("2.01" if part == "WORKFLOW" else "0.00")


def test_milliseconds_need_their_part(part):
    with Device(part, "milliseconds") as device:
        status = device.post({**CLAIMS, EXP: CLAIMS[EXP] * 1000})[0]
        assert status == ("2.01" if part == "PEERS" else "4.01")


@pytest.mark.parametrize("extra", [b"\x9f\x01\xff", b"\xbf\xff", b"\x81\x9f\xff"])
def test_only_basic_cbor_refuses_an_indefinite_length(part, extra):
    encoded = cbor2.dumps({**CLAIMS, 999: None})[:-1] + extra
    with Device(part) as device:
        status = oscore.post_token(device, oscore.seal_bytes(KEY, encoded), MATERIAL)[0].status
        assert status == ("4.00" if part == "BASIC" else "2.01")


def test_only_basic_cbor_refuses_a_time_that_is_a_float(part):
    with Device(part) as device:
        assert_post(device, {**CLAIMS, EXP: CLAIMS[EXP] + 0.5}, part != "BASIC", "4.00")
