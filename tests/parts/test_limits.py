"""A resource server with each limit of acecore/sizes.h at its lower bound, and at its upper."""
import cbor2
import pytest

import coap
import oscore
from oscore import CNF, SCOPE
from test_misuse import BOUNDS
from test_parts import CLAIMS, GET, KEY, MATERIAL, PUT, Device

PADDING = 99


@pytest.fixture(params=["LEAST", "GREATEST"])
def device(request):
    with Device(request.param, "claims") as running:
        running.limits = {name: both[request.param == "GREATEST"] for name, both in BOUNDS.items()}
        yield running


def post_bare(device, claims):
    return device.ask(coap.request(coap.POST, "/authz-info", oscore.seal_token(KEY, claims))).status


def test_oscore_flow(device):
    assert cbor2.loads(device.ask(GET).payload)[SCOPE] == "read"
    assert device.ask(coap.request(coap.GET, "/.well-known/core")).status == "2.05"
    _, context = device.post(CLAIMS)
    assert [context.ask(device, each).status for each in (GET, PUT)] == ["2.05", "4.05"]


def test_longest_token_with_a_psk(device):
    def padded(size):
        claims = {**CLAIMS, CNF: {1: {1: 4, 2: b"kid", -1: b"a shared key"}}}
        options = ({**claims, PADDING: bytes(count)} for count in range(size, -1, -1))
        return next(each for each in options if len(oscore.seal_token(KEY, each)) == size)
    longest = device.limits["TOKEN"]
    assert [post_bare(device, padded(size)) for size in (longest, longest + 1)] == ["2.01", "4.13"]


def test_derived_psk(device):
    assert post_bare(device, {**CLAIMS, CNF: {1: {1: 4, 2: bytes(16)}}}) == "2.01"


def test_longest_scope(device):
    most = (device.limits["SCOPE"] + 1) // len("read ")
    statuses = [device.post({**CLAIMS, SCOPE: " ".join(["read"] * count)})[0]
                for count in (most, most + 1)]
    assert statuses == ["2.01", "4.00"]


def test_longest_id_context(device):
    def status(size):
        claims = {**CLAIMS, CNF: {oscore.OSC: {**MATERIAL, 6: bytes(size)}}}
        return device.post(claims)[0]
    longest = device.limits["ID_CONTEXT"]
    assert [status(longest), status(longest + 1)] == ["2.01", "4.00"]
