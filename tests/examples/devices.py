"""The example programs, as devices of a real AS."""
import os
import select
import subprocess
from pathlib import Path
from urllib.parse import urlsplit

import coap
from deployment import AUDIENCE, ENVIRONMENT, FREE_PORT

EXAMPLES = Path(os.environ["EXAMPLES"])
ROOT = Path(__file__).resolve().parents[2]


def run(name, *words, **settings):
    return subprocess.run([EXAMPLES / name, *words], env={**ENVIRONMENT, **settings}, text=True,
                          capture_output=True, timeout=2 * coap.PATIENCE)


def port_of(uri):
    return str(urlsplit(uri).port)


class Device:
    """An example server. `plain` takes CoAP, and `uri` is where it serves."""

    def __init__(self, site, name):
        settings = {"DEVICE_CONFIG": "rs.ini", "RS_PORT": "0", "RS_DTLS_PORT": "0"}
        self.process = subprocess.Popen([EXAMPLES / name], env={**ENVIRONMENT, **settings},
                                        bufsize=0, cwd=site.folder, stdout=subprocess.PIPE)
        site.processes.append(self.process)
        self.uri = self.plain = self.read_uri()
        if name.startswith("libcoap"):
            self.uri = self.read_uri()
        elif name.startswith("mbedtls_rs"):
            self.uri = self.plain.replace("coap:", "coaps:")

    def read_uri(self):
        assert select.select([self.process.stdout], [], [], coap.PATIENCE)[0]
        line = self.process.stdout.readline().decode()
        assert line.startswith("listening on ")
        return line.split()[-1]


def deploy(site, name, *rs_words, dtls=False, scopes=("read",)):
    """Starts the AS and the example, and registers it and one client."""
    profile = ["--profile", "dtls-psk"] if dtls else []
    site.admin("init", "--uri", FREE_PORT, "--issuer", "as.example")
    site.start_as()
    site.admin("add-rs", AUDIENCE, "--scope", "read", "--scope", "write", "--out", "rs.ini",
               *profile, *rs_words)
    site.admin("add-client", "phone", "--out", "client.ini", *profile)
    site.admin("grant", "phone", AUDIENCE, *scopes)
    site.rs = Device(site, name)
    return site
