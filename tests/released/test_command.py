"""Each command, option, CSV column, configuration key and route of the release still works."""
import configparser
import json
import re
import shlex

import cbor2
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec

import coap
import oscore
from deployment import FREE_PORT, Server
from release import FACTS, Probe, start_as, start_rs, token

ADMINISTRATION = f"""
as init --db other.db --uri {FREE_PORT} --curve Ed25519
as init --db as.db --uri {FREE_PORT} --issuer as.example --key as.pem
as add-group lamps --db as.db --scope read --aif --lifetime 600 --curve P-256 --anchor key
as add-rs a --db as.db --out a.ini --scope read --aif --listen {FREE_PORT} --lifetime 60
as add-rs b --db as.db --out b.ini --scope read --clock none --cnonce 60 --no-salt \
    --oscore-alg AES-CCM-16-128-256 --token-alg A256GCM --token-form rfc9770
as add-rs c --db as.db --out c.ini --scope read --tokens reference --revocation --workflow \
    --uri coap://127.0.0.1:5683
as add-rs d --db as.db --out d.ini --scope read --profile dtls-psk --derive-keys
as add-rs e --db as.db --out e.ini --scope read --profile dtls-rpk --key rs.pem --group lamps
as add-rs f --db as.db --out f.ini --scope read --profile dtls-rpk --curve P-256
as add-client g --db as.db --out g.ini --workflow
as add-client h --db as.db --out h.ini --profile dtls-rpk --curve Ed25519
as add-client i --db as.db --out i.ini --profile dtls-rpk --key client.pem
as grant g a read --db as.db --aif 'GET,PUT /temperature'
as grant g b read --db as.db
as grant i lamps read --db as.db
as import devices.csv --db as.db --out imported
as set a --db as.db --lifetime 90 --token-form rfc9770
as set a --db as.db --workflow --uri coap://127.0.0.1:5683 --out a-more.ini
as set g --db as.db --no-workflow
as set f --db as.db --group lamps --out f-more.ini
as rollover a --db as.db --out a-key.ini
as rollover a --db as.db --activate
as revoke --db as.db --grant g b read
as revoke --db as.db --client i
as remove h --db as.db
as backup --db as.db --out copy.db
as list --db copy.db --json
"""
DEVICES = f"""\
type,name,audience,scope,aif,profile,curve,listen,lifetime,clock,cnonce,tokens,token_alg,uri,group,\
revocation,workflow,anchor,secret,salt,psk,token_key
group,hall,,read,,,P-256,,600,,,,,,,,,certificate,,,,
rs,j,,read,,dtls-rpk,P-256,,,,,,,,hall,,,,,,,
rs,k,,read,true,,,{FREE_PORT},60,none,60,cwt,A128GCM,coap://127.0.0.1:5683,,true,true,,\
{"01" * 16},{"02" * 8},,{"03" * 16}
client,l,,,,oscore dtls-psk,,,,,,,,,,,true,,{"04" * 16},{"05" * 8},{"06" * 16},
grant,l,k,read,GET /temperature,,,,,,,,,,,,,,,,,
"""
# These run on the release's files. Each call comes with its output.
COMMON = ("--config remote.ini --audience lamps --server member --dtls rpk --plain {plain} "
          "--timeout 30 --ack-timeout 2 --block-size 64 --verbose")
CALLS = [
    (f"put {{uri}} --payload one --format 0 {COMMON}", ""),
    (f"get {{uri}} {COMMON}", "one"),
    (f"put {{uri}} --file two.txt {COMMON}", ""),
    (f"observe {{uri}} --count 1 --renew {COMMON}", "two\n"),
    (f"post {{uri}} --payload three --format 0 {COMMON}", ""),
    (f"get {{uri}} {COMMON}", "three"),
    (f"post {{uri}} --file two.txt {COMMON}", ""),
    (f"get {{uri}} {COMMON}", "two"),
    (f"delete {{uri}} {COMMON}", ""),
    (f"get {{uri}} {COMMON}", ""),
]
SERVE_AS = f"as serve --db as.db --listen {FREE_PORT} --block-size 512 --json"
SERVE_RS = "rs --config member.ini"
PUSH = "as push remote member read --db as.db --timeout 30 --block-size 512"
REVOKE = "as revoke --db as.db --token 1"
INSPECT = "inspect token.hex --config sensor.ini --show-keys"
DEMO = "demo"

RS_KEYS = dict(audience="state3 also", listen=f"{FREE_PORT} coaps://127.0.0.1:0",
               scopes="read", hints="text", absent_salt="empty", max_clients=2, pending_lifetime=30,
               token_rate=100, max_observers=2, block_size=512, clock="none", cnonce=60,
               exi_sequence="binary", exi_window=100, allow_no_expiry="false", introspect=60,
               revocation="true", workflow="true")
TRUST_KEYS = dict(token_alg="HMAC 256/64", token_key="07" * 32, token_kid="08", issuer="elsewhere",
                  shared_key="true", derivation_key="09" * 16)
CLIENT_KEYS = dict(audience="state3", scope="read", server="state3", workflow="false",
                   token_upload=0, default_lifetime=60, absent_salt="empty", name_profile="true")


def test_the_tests_below_use_every_option():
    lines = [*ADMINISTRATION.splitlines(), *(call for call, _ in CALLS), SERVE_AS, SERVE_RS, PUSH,
             REVOKE, INSPECT, DEMO]
    for command, options in FACTS["options"].items():
        used = {word for line in lines if f"{line} ".startswith(f"{command} ")
                for word in line.split()}
        assert used and set(options) - used == {"--help"}, command


def test_help_and_version(site):
    for command in FACTS["options"]:
        assert site.run(*command.split(), "--help").stdout.startswith(b"usage: acecore ")
    assert re.fullmatch(rb"acecore \d+\.\d+\.\d+\n", site.run("--version").stdout)


def test_administration(site):
    (site.folder / "devices.csv").write_text(DEVICES)
    for number, name in enumerate(["as", "rs", "client"], 1):
        (site.folder / f"{name}.pem").write_bytes(
            ec.derive_private_key(number, ec.SECP256R1()).private_bytes(
                serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8,
                serialization.NoEncryption()))
    outputs = [site.run(*shlex.split(line)).stdout for line in ADMINISTRATION.strip().splitlines()]
    listed = json.loads(outputs[-1])
    assert {each["name"]: each["workflow"] for each in listed["clients"]} == {
        "g": "off", "i": "off", "l": "on"}
    assert {each["audience"]: (each["lifetime"], each["clock"]) for each in listed["servers"]
            if each["lifetime"] != 3600} == {"a": (90, "system"), "k": (60, "none")}
    assert {each["audience"]: each["members"] for each in listed["groups"]} == {
        "lamps": "e f", "hall": "j"}
    assert {(each["client"], each["audience"]) for each in listed["grants"]} == {
        ("g", "a"), ("l", "k")}
    assert site.setting("imported/k.ini", "as", "token_key") == "03" * 16
    assert site.setting("imported/l.ini", "as", "psk") == "06" * 16
    assert site.setting("b.ini", "as", "token_alg") == "A256GCM"


def test_calls(old):
    start_as(old)
    (old.folder / "two.txt").write_text("two")
    member = old.folder / "member.ini"
    member.write_text(member.read_text().replace("= write", "= read"))
    old.rs = Server(old, SERVE_RS.split())
    for call, output in CALLS:
        words = call.format(uri=old.rs.uri + "/temperature",
                            plain=old.rs.uri.replace("coaps:", "coap:"))
        assert old.run(*words.split()).stdout.decode() == output


def test_push(old):
    start_as(old)
    old.admin("set", "member", "--workflow", "--out", "more.ini")
    more = configparser.ConfigParser()
    more.read(old.folder / "more.ini")
    for section in more.sections():
        old.configure("member.ini", section, **more[section])
    start_rs(old, "member")
    old.admin("set", "member", "--uri", old.rs.uri.replace("coaps:", "coap:"))
    old.admin("grant", "remote", "member", "read")
    old.run(*PUSH.split())
    assert "ok (uploaded)" in old.rs.log


def test_json_log_and_revoking_by_number(old):
    old.auth = Server(old, SERVE_AS.split())
    assert Probe(old).ask(oscore.token_request({oscore.AUDIENCE: "aif"})).status == "4.00"
    line = json.loads(old.auth.log.splitlines()[-1])
    assert {"time", "peer", "what", "method"} < set(line)
    assert [line[key] for key in ("who", "path", "verdict", "reason")] == [
        "probe", "/token", "refused", "invalid_scope"]
    old.run(*REVOKE.split())
    assert json.loads(old.admin("list", "--json").stdout)["tokens"][0]["state"] == "revoked"


def test_inspect(old):
    (old.folder / "token.hex").write_text(token("client", "token").hex())
    assert FACTS["client"]["keying"][0] in old.run(*INSPECT.split()).stdout.decode()


def test_demo(site):
    assert b"21.5" in site.run(DEMO).stdout


def configure_every_key(site):
    pair = {key: site.setting("member.ini", "rs", key) for key in ("public_key", "private_key")}
    site.configure("state3.ini", "rs", **RS_KEYS, **pair, certificate="member.pem")
    trust = "".join(f"{key} = {value}\n" for key, value in TRUST_KEYS.items())
    site.append("state3.ini", f"[key other]\n{trust}[resource all]\npath = /all\naif = false\n")
    site.configure("uploader.ini", "client", **CLIENT_KEYS)


def test_every_configuration_key(old, sources):
    start_as(old)
    configure_every_key(old)
    rows = re.findall(r"(?m)^\|[^|]*\| (`[a-z_`, ]+`) \|",
                      (sources / "docs/configuration.md").read_text())
    documented = set(re.findall(r"\w+", " ".join(rows)))
    files = "".join((old.folder / f"{name}.ini").read_text()
                    for name in ("state3", "uploader", "fob"))
    assert len(documented) == 48
    assert documented <= set(re.findall(r"(?m)^(\w+) =", files))
    old.rs = Server(old, ["rs", "--config", "state3.ini"], addresses=2)
    assert old.read(config="uploader.ini") == b"21.5"


def test_open_routes(old):
    """test_stored.py asks the AS's three: /token, /introspect and /revoke/trl."""
    start_as(old)
    start_rs(old, "sensor")
    peer = coap.Peer(old.rs.uri)
    assert b"</authz-info>" in peer.ask(coap.request(coap.GET, "/.well-known/core")).payload
    hints = peer.ask(coap.request(coap.GET, "/temperature"))
    assert (hints.status, cbor2.loads(hints.payload)) == (
        "4.01", {1: old.auth.uri + "/token", oscore.AUDIENCE: "sensor", oscore.SCOPE: "read"})
