"""The release's examples build on today's core, with its adapters or today's, and work."""
import select
import subprocess
from types import SimpleNamespace

import pytest

import coap
from deployment import AUDIENCE, ENVIRONMENT, FREE_PORT
from release import HERE, gcc

LIBRARIES = {"libcoap": ["-lcoap-3-gnutls", "-lgnutls"],
             "mbedtls_dtls": ["-lmbedtls", "-lmbedx509"]}


@pytest.fixture(params=["the release's adapters", "today's adapters"])
def build(request, sources, core, tmp_path):
    root = sources if request.param == "the release's adapters" else HERE.parents[1]

    def built(example, *adapters):
        folders = [root / "adapters" / name for name in adapters]
        gcc(sources / f"examples/{example}.c", *sources.glob("examples/posix/*.c"), *core,
            f"-I{sources}/examples", *(f"-I{folder}" for folder in folders),
            *(file for folder in folders for file in folder.glob("*.c")),
            *(word for name in adapters for word in LIBRARIES.get(name, [])), "-lmbedcrypto",
            "-o", tmp_path / example)
        return tmp_path / example
    return built


def deploy(site, program, *profile, addresses=1):
    """Starts the AS and the example server. Returns where that listens."""
    site.admin("init", "--uri", FREE_PORT, "--issuer", "as.example")
    site.start_as()
    site.admin("add-rs", AUDIENCE, "--scope", "read", "--out", "rs.ini", *profile)
    site.admin("add-client", "phone", "--out", "client.ini", *profile)
    site.admin("grant", "phone", AUDIENCE, "read")
    settings = {"DEVICE_CONFIG": "rs.ini", "RS_PORT": "0", "RS_DTLS_PORT": "0"}
    server = subprocess.Popen([program], env={**ENVIRONMENT, **settings}, bufsize=0,
                              cwd=site.folder, stdout=subprocess.PIPE)
    site.processes.append(server)
    assert select.select([server.stdout], [], [], coap.PATIENCE)[0]
    return [server.stdout.readline().decode().split()[-1] for _ in range(addresses)]


def assert_reads_and_may_not_write(site, uri, *words):
    site.rs = SimpleNamespace(uri=uri)
    assert site.read(*words) == b"21.5"
    assert "4.05" in site.call("put", "/temperature", "30", *words, exit_code=1).stderr


@pytest.mark.parametrize("crypto", ["mbedtls", "psa"])
def test_port_passes_the_self_test(build, crypto):
    assert subprocess.check_output([build("selftest", "selftest", crypto)]) == b"The port passed.\n"


def test_the_releases_port_passes_todays_self_test(sources, core, port, tmp_path):
    program, selftest = tmp_path / "selftest", HERE.parents[1] / "adapters/selftest"
    gcc(sources / "examples/selftest.c", *sources.glob("examples/posix/*.c"), *core, *port,
        f"-I{sources}/examples", f"-I{selftest}", *selftest.glob("*.c"), "-o", program)
    assert subprocess.run([program], capture_output=True).stdout == b"The port passed.\n"


def test_oscore_server_and_client(site, build):
    uri, = deploy(site, build("rs", "mbedtls"))
    assert_reads_and_may_not_write(site, uri)
    site.admin("add-client", "device", "--out", "device.ini")
    site.admin("grant", "device", AUDIENCE, "read")
    settings = {"DEVICE_CONFIG": "device.ini", "AS_PORT": site.auth.uri.rpartition(":")[2],
                "RS_PORT": uri.rpartition(":")[2]}
    client = build("client", "psa")
    for _ in range(2):
        assert subprocess.check_output([client], env={**ENVIRONMENT, **settings}, cwd=site.folder,
                                       timeout=coap.PATIENCE) == b"21.5\n"


def test_mbedtls_server(site, build):
    plain, = deploy(site, build("mbedtls_rs", "mbedtls", "mbedtls_dtls"), "--profile", "dtls-psk")
    assert_reads_and_may_not_write(site, plain.replace("coap:", "coaps:"))


def test_libcoap_server(site, build):
    plain, secure = deploy(site, build("libcoap_rs", "mbedtls", "libcoap"), "--profile", "dtls-psk",
                           addresses=2)
    assert_reads_and_may_not_write(site, secure, "--plain", plain)
