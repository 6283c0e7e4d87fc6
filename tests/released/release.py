"""The release's files, in a site that today's program runs."""
import json
import re
import shutil
import subprocess
from pathlib import Path

import coap
import oscore
from deployment import FREE_PORT, Server
from online_rs import PatientPeer

HERE = Path(__file__).parent
FACTS = json.loads((HERE / "files/facts.json").read_text())
GCC = ["gcc", "-std=c11", "-D_GNU_SOURCE", "-Wall", "-Wextra", "-Werror"]


def token(server, kind):
    return bytes.fromhex(FACTS[server][kind])


def copy_files(site):
    for file in (HERE / "files").iterdir():
        shutil.copy(file, site.folder)
        (site.folder / file.name).chmod(0o600)
    return site


def point_devices_at(site, uri):
    """The ports in the files were free once, and may be anybody's now."""
    address = uri.partition("://")[2]
    for file in site.folder.glob("*.ini"):
        file.write_text(re.sub(r"(uri = coaps?://)[^/]*", rf"\g<1>{address}", file.read_text()))


def start_as(site):
    site.start_as("--listen", FREE_PORT)
    point_devices_at(site, site.auth.uri)


def start_rs(site, name):
    site.rs = Server(site, ["rs", "--config", f"{name}.ini"])


def silence_as(site):
    """Gives the devices an AS that never answers, and returns its socket."""
    site.silent.bind(("127.0.0.1", 0))
    site.silent.settimeout(coap.PATIENCE)
    point_devices_at(site, "coap://127.0.0.1:%d" % site.silent.getsockname()[1])
    return site.silent


class Probe:
    """The client "probe", which goes on where it stopped. A restored AS uses nonces of its own."""

    def __init__(self, site):
        self.peer, self.context = PatientPeer(site.auth.uri), site.as_context("probe.ini")
        self.context.sequence = FACTS["as"]["probe_sequence"]

    def ask(self, request):
        protected = self.context.protect(request)
        return self.open(protected, self.peer.ask(protected))

    def open(self, request, response):
        nonce, aad = self.context.nonce_and_aad(oscore.partial_iv_of(request))
        if own := oscore.partial_iv_of(response):
            nonce = self.context.nonce(self.context.recipient_id, own)
        plain = self.context.recipient.decrypt(nonce, response.payload, aad)
        return coap.Message(plain[0], *coap.decode_body(plain[1:]))


def assert_resumes_the_session(request):
    """It is a GET under the phone's old context with the sensor, with a number not yet used."""
    context = oscore.Context(*map(bytes.fromhex, FACTS["client"]["keying"]))
    nonce, aad = context.nonce_and_aad(oscore.partial_iv_of(request))
    assert context.sender.decrypt(nonce, request.payload, aad)[0] == coap.GET
    assert oscore.kid_and_sequence(request)[1] > FACTS["client"]["rs_sequence"]


def gcc(*words):
    run = subprocess.run([*GCC, *words], text=True, capture_output=True)
    assert run.returncode == 0, run.stderr
