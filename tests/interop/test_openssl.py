"""OpenSSL's s_client against our AS and RS, in the PSK mode. It takes its identity from the command
line, so none here has a zero byte."""
import re
import select
import subprocess
from urllib.parse import urlsplit

import cbor2
import pytest

import coap
import dtls_setup as setup
import oscore as ace
from deployment import AUDIENCE, read_temperature
from dtls_site import identity_of

SUITE = "PSK-AES128-CCM8"
KID = bytes.fromhex("3d027833fc6267ce")


class SClient:
    """Each write to its input becomes one record."""

    def __init__(self, site, uri, identity, key, ciphers=SUITE, version="-dtls1_2"):
        self.process = subprocess.Popen(
            ["openssl", "s_client", "-connect", urlsplit(uri).netloc, "-bind", "127.0.0.1:0",
             version, "-cipher", ciphers + ":@SECLEVEL=0", "-psk_identity", identity,
             "-psk", key.hex(), "-brief", "-nocommands"],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE, bufsize=0)
        site.processes.append(self.process)

    def ask(self, request):
        self.process.stdin.write(request.encode())
        assert select.select([self.process.stdout], [], [], coap.PATIENCE)[0]
        response = self.process.stdout.read(65536)
        assert response, self.finish()
        return coap.Message.decode(response)

    def finish(self):
        return self.process.communicate(timeout=coap.PATIENCE)[1].decode(errors="replace")

    def assert_negotiated(self):
        report = self.finish()
        assert "Protocol version: DTLSv1.2\n" in report and f"Ciphersuite: {SUITE}\n" in report

    def alert(self):
        report = self.finish()
        assert self.process.returncode != 0
        return re.findall(r"SSL alert number (\d+)", report)


def upload(uri, token):
    assert coap.Peer(uri).ask(coap.request(coap.POST, "/authz-info", token)).status == "2.01"


def mint_without_zero(site, **options):
    while True:
        token, key = setup.mint_psk(site, KID, **options)
        if 0 not in token:
            return token, key


@pytest.mark.parametrize("ciphers", [SUITE, "PSK-NULL-SHA256:PSK-AES128-CBC-SHA:" + SUITE])
def test_figure_9_selects_an_uploaded_token(site, ciphers):
    plain, secure = setup.deploy(site)
    token, key = setup.mint_psk(site, KID)
    upload(plain, token)
    client = SClient(site, secure, bytes.fromhex("a108a101a2010402483d027833fc6267ce"), key,
                     ciphers)
    assert client.ask(coap.request(coap.PUT, "/temperature", b"22")).status == "4.05"
    assert client.ask(read_temperature()).payload == b"21.5"
    client.assert_negotiated()


def test_the_token_as_identity(site):
    _, secure = setup.deploy(site)
    client = SClient(site, secure, *mint_without_zero(site))
    assert client.ask(read_temperature()).payload == b"21.5"
    client.assert_negotiated()


def test_the_as_grants_a_token(site):
    setup.register(site)
    client = SClient(site, site.auth.uri, *setup.psk_with_as(site))
    granted = client.ask(ace.token_request({ace.AUDIENCE: AUDIENCE}))
    assert granted.status == "2.01"
    grant = cbor2.loads(granted.payload)
    assert ace.open_token(site.token_key, grant[ace.ACCESS_TOKEN])[ace.CNF] == grant[ace.CNF]
    client.assert_negotiated()


def test_an_identity_without_a_valid_token_gets_illegal_parameter(site):
    _, secure = setup.deploy(site)
    expired, key = mint_without_zero(site, lifetime=-600)
    for identity in identity_of(KID), expired, b"Client_identity":
        assert SClient(site, secure, identity, key).alert() == ["47"]


@pytest.mark.parametrize("offer, alert", [
    ({"ciphers": "PSK-NULL-SHA256"}, "40"),
    ({"ciphers": "PSK-AES128-CBC-SHA", "version": "-dtls1"}, "70")], ids=["no cipher", "DTLS 1.0"])
def test_a_weak_offer_is_refused(site, offer, alert):
    _, secure = setup.deploy(site)
    assert SClient(site, secure, *mint_without_zero(site), **offer).alert() == [alert]
