"""Writes files/ and sources.tar.gz with the released program. See README.md."""
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from shapes import evidence_shape

HERE = Path(__file__).resolve().parent
RELEASE = Path(sys.argv[1]).resolve()
os.environ["ACECORE"] = str(RELEASE / "build/acecore")
sys.path.insert(0, str(RELEASE / "tests/e2e"))

import cbor2  # noqa: E402

import coap  # noqa: E402
import oscore  # noqa: E402
from as_queries import Device, Watch, token_hash  # noqa: E402
from deployment import FREE_PORT, RESOURCES, Server, Site  # noqa: E402
from online_rs import STORED, PatientPeer, await_log, token_post  # noqa: E402

LIFETIME = ["--lifetime", 2**31 - 1]  # 68 years
CLOCKLESS = ["--clock", "none"]
COAPS = ["--listen", "coaps://127.0.0.1:0"]
SERVERS = {
    "sensor": [],
    "state1": CLOCKLESS,
    "state2": [*CLOCKLESS, "--revocation"],
    "state3": [*CLOCKLESS, "--revocation", "--workflow"],
    "reference": ["--tokens", "reference"],
    "aif": ["--aif"],
    "psk": ["--profile", "dtls-psk", "--derive-keys", *COAPS],
    "member": ["--profile", "dtls-rpk", "--group", "lamps", *COAPS],
}
CLIENTS = {"phone": [], "probe": [], "banned": [], "uploader": ["--workflow"],
           "fob": ["--profile", "dtls-psk"], "remote": ["--profile", "dtls-rpk"]}
GRANTS = {"phone": ["sensor", "state1", "reference"], "banned": ["sensor"], "uploader": ["state3"],
          "probe": ["sensor", "state1", "state2", "state3"], "fob": ["psk"], "remote": ["lamps"]}
ARCHIVED = ["core/include", "examples", "docs/cli.md", "docs/configuration.md",
            *(f"adapters/{name}" for name in "mbedtls psa selftest libcoap mbedtls_dtls".split()),
            "corpus/vectors/*.json"]


def register(site):
    site.admin("init", "--uri", FREE_PORT, "--issuer", "as.example")
    site.start_as()
    site.admin("add-group", "lamps", "--scope", "read", "--anchor", "certificate", *LIFETIME)
    for name, words in SERVERS.items():
        listen = [] if "--listen" in words else ["--listen", FREE_PORT]
        site.admin("add-rs", name, "--scope", "read", "--out", f"{name}.ini", *LIFETIME, *listen,
                   *words)
        site.append(f"{name}.ini", RESOURCES)
    for name, words in CLIENTS.items():
        site.admin("add-client", name, "--out", f"{name}.ini", *words)
        for audience in GRANTS[name]:
            site.admin("grant", name, audience, "read")
    site.admin("grant", "phone", "aif", "--aif", "GET /temperature")
    site.admin("rollover", "sensor", "--out", "next-key.ini")


def start(site, name):
    site.rs = Server(site, ["rs", "--config", f"{name}.ini"])


def highest_sequence(requests):
    return max(oscore.kid_and_sequence(each)[1] for each in requests if each.is_protected)


def upload(site):
    relay = site.relay(site.rs.uri)
    site.admin("set", "state3", "--uri", relay.uri)
    assert site.read(config="uploader.ini") == b"21.5"
    return relay.exchanges()[-1].encode().hex()


def fill_state(site, probe, name):
    """The RS accepts one token and hears that a second is revoked. It never sees the third."""
    uplink = site.relay(site.auth.uri)
    site.configure(f"{name}.ini", "as", uri=uplink.uri + "/token")
    start(site, name)
    facts = {"upload": upload(site)} if name == "state3" else {}
    tokens = {kind: probe.fetch({oscore.AUDIENCE: name}) for kind in ("spent", "revoked", "live")}
    assert PatientPeer(site.rs.uri).ask(token_post(tokens["spent"])).status == "2.01"
    if name != "state1":
        site.admin("revoke", "--token", token_hash(tokens["revoked"]).hex())
        await_log(site.rs, STORED)
    site.rs.stop()
    if name != "state1":
        facts["sequence"] = highest_sequence(uplink.requests)
    return facts | {kind: token.hex() for kind, token in tokens.items()}


def fill_client_state(site):
    """The phone reads three times from the sensor, under one context."""
    to_as = site.relay(site.auth.uri)
    site.configure("phone.ini", "as", uri=to_as.uri + "/token")
    start(site, "sensor")
    to_rs = site.relay(site.rs.uri)
    for _ in range(3):
        assert site.read(config="phone.ini", via=to_rs) == b"21.5"
    post = cbor2.loads(next(each.payload for each in to_rs.requests
                            if each.option(coap.URI_PATH) == b"authz-info"))
    answer = cbor2.loads(next(each.payload for each in to_rs.responses if each.status == "2.01"))
    key = bytes.fromhex(site.setting("sensor.ini", "as", "token_key"))
    material = oscore.open_token(key, post[oscore.ACCESS_TOKEN])[oscore.CNF][oscore.OSC]
    keying = [material[oscore.OSC_MS],
              oscore.master_salt(material, post[oscore.NONCE1], answer[oscore.NONCE2]),
              answer[oscore.SERVER_RECIPIENT_ID], post[oscore.CLIENT_RECIPIENT_ID]]
    state = site.setting("phone.ini", "client", "state")
    (site.folder / "session").write_bytes(site.sql("SELECT saved FROM sessions", state)[0][0])
    return {"as_sequence": highest_sequence(to_as.requests), "token": post[1].hex(),
            "rs_sequence": highest_sequence(to_rs.requests),
            "keying": [each.hex() for each in keying]}


def listing(site):
    return json.loads(site.admin("list", "--json").stdout)


def fill_database(site, probe):
    """The AS works on after its backup, so that the backup's counters are behind."""
    Device(site, "banned.ini").fetch({oscore.AUDIENCE: "sensor"})
    site.admin("revoke", "--client", "banned")
    site.admin("backup", "--out", "backup.db")
    listed = {"backup.db": listing(site)}
    watch = Watch(probe)
    for _ in range(3):
        site.admin("revoke", "--token", token_hash(probe.fetch({oscore.AUDIENCE: "sensor"})).hex())
        watch.next()
    last = probe.fetch({oscore.AUDIENCE: "state1"})
    request = probe.context.protect(oscore.token_request({oscore.AUDIENCE: "sensor"}))
    assert probe.context.verify(request, coap.Peer(site.auth.uri).ask(request)).status == "2.01"
    return {"listed": listed | {"as.db": listing(site)}, "last_exi_token": last.hex(),
            "last_request": request.encode().hex(), "probe_sequence": probe.context.sequence,
            "as_sequence": highest_sequence(watch.heard.values())}


def fill_device(site, tokens, program):
    subprocess.run(["gcc", f"-I{RELEASE}/build/dist", HERE / "device.c", "-o", program,
                    RELEASE / "build/dist/acecore.c", *RELEASE.glob("adapters/mbedtls/*.c"),
                    "-lmbedcrypto"], check=True)
    inputs = {"device.key": bytes.fromhex(site.setting("state3.ini", "as", "token_key")),
              "hash": token_hash(bytes.fromhex(tokens["revoked"])),
              "post": token_post(bytes.fromhex(tokens["spent"])).payload}
    for name, content in inputs.items():
        (site.folder / name).write_bytes(content)
    for words in "revoke device.revoked hash", "post device.revoked device.mark device.key post":
        assert subprocess.check_output([program, *words.split()], cwd=site.folder) == b"ok\n"


def options(site):
    """Of each command, as its --help lists them."""
    commands = re.findall(r"(?m)^  (\S+(?: \S+)?)  ", site.run("--help").stdout.decode())
    return {command: re.findall(r"(?m)^  (?:-\w, )?(--\S+)",
                                site.run(*command.split(), "--help").stdout.decode())
            for command in commands}


def evidence(folder):
    """From the release's own test of its report, whose stages are made up."""
    subprocess.run([sys.executable, "-B", "-m", "pytest", "-q", "-p", "no:cacheprovider",
                    "--basetemp", folder, "tests/evidence", "-k", "test_checksums"], check=True,
                   cwd=RELEASE, env={**os.environ, "PYTHONPATH": ".:proofs:spec/requirements"})
    return sorted(evidence_shape(json.loads(next(folder.rglob("evidence.json")).read_text())))


def main(work):
    site = Site(work / "site")
    site.folder.mkdir()
    try:
        register(site)
        probe = Device(site, "probe.ini")
        facts = {name: fill_state(site, probe, name) for name in ("state1", "state2", "state3")}
        facts |= {"client": fill_client_state(site), "as": fill_database(site, probe)}
        fill_device(site, facts["state3"], work / "device")
        facts |= {"options": options(site), "evidence": evidence(work / "evidence")}
    finally:
        site.close()
    shutil.rmtree(HERE / "files", ignore_errors=True)
    shutil.copytree(site.folder, HERE / "files",
                    ignore=shutil.ignore_patterns("*.log", "*.lock", "hash", "post"))
    (HERE / "files/facts.json").write_text(json.dumps(facts, indent=1) + "\n")
    subprocess.run(["git", "archive", "-o", HERE / "sources.tar.gz", "ba0cf13", *ARCHIVED],
                   cwd=RELEASE, check=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
