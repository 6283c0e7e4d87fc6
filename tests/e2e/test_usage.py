"""Bad arguments and bad configuration files."""
import pytest

from deployment import AUDIENCE, FREE_PORT

COMMANDS = ["demo", "as init", "as add-rs", "as add-client", "as grant", "as serve", "rs", "get",
            "put", "post", "delete", "observe"]
KEY = "231f4c4d4d3051fdc2ec0a3851d5b383"
RS_INI = f"""\
[rs]
audience = sensor
listen = {FREE_PORT}   ; any port
[as]
uri = coap://127.0.0.1:5690/token
token_key = {KEY}
[resource temperature]
path = /temperature
get = read
"""
CLIENT_INI = f"""\
[client]
state = client.state
[as]
uri = coap://127.0.0.1:5690/token
secret = {KEY}
sender_id = 01
recipient_id = 00
"""


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(site, command):
    assert site.run(*command.split(), "--help").stdout.startswith(
        f"usage: acecore {command}".encode())
    assert f"\n  {command} ".encode() in site.run("--help").stdout
    assert "unknown option --nope" in site.run(*command.split(), "--nope", exit_code=2).stderr


@pytest.mark.parametrize("words, cause", [
    ("", "usage: acecore COMMAND"),
    ("as", "usage: acecore COMMAND"),
    ("as launch", 'unknown command "launch"'),
    ("rs", "--config is required"),
    ("rs --config", "--config needs a value"),
    ("rs --config a --config=b", "given twice"),
    ("rs --config absent.ini", "absent.ini: No such file"),
    ("rs --config .", "Is a directory"),
    ("rs extra --config a", 'unexpected argument "extra"'),
    ("get --config c.ini", "expected URI"),
    ("get http://127.0.0.1/ --config c.ini", "does not start with coap://"),
    ("get coap://127.0.0.1:0/ --config c.ini", "port 0"),
    ("get coap://127.0.0.1/ --config c.ini --timeout soon", "--timeout must be"),
    ("put coap://127.0.0.1/ 1 --payload 2 --config c.ini", "payload once"),
    ("put coap://127.0.0.1/ --file absent --config c.ini", "absent: No such file"),
    ("observe coap://127.0.0.1/ --config c.ini --count 0", "--count must be"),
    ("as serve --db absent.db", "absent.db: No such file"),
    ("as init --db new.db --uri coap://127.0.0.1/token", "only a host and a port"),
    ("as init --db absent/new.db", "No such file"),
])
def test_bad_usage_exits_with_2_and_creates_nothing(site, words, cause):
    site.append("c.ini", CLIENT_INI)
    assert cause in site.run(*words.split(), exit_code=2).stderr
    assert [each.name for each in site.folder.iterdir()] == ["c.ini"]


def test_failed_administration_changes_nothing(site):
    site.register()
    add_lamp = ["add-rs", "lamp", "--out", "new.ini", "--scope"]

    def everything():
        with site.database() as database:
            return list(database.iterdump()), {each.name: each.read_bytes()
                                               for each in site.folder.glob("*.ini")}

    before = everything()
    for words, cause in [
        (["init"], "already exists"),
        (["add-client", "tablet", "--out", "client.ini"], "already exists"),
        (["add-client", "phone", "--out", "new.ini"], "already registered"),
        (["add-client", "a\n[as]", "--out", "new.ini"], "bad name"),
        (["add-client", "tablet", "--out", "absent/new.ini"], "No such file"),
        (add_lamp + ['"on"'], "bad scope"),
        (add_lamp + [" ".join(f"s{n}" for n in range(65))], "too many scopes"),
        (add_lamp + ["on", "--lifetime", "0"], "--lifetime must be"),
        (add_lamp + ["on", "--token-alg", "ROT13"], "unknown algorithm"),
        (add_lamp + ["on", "--token-alg", "ES256"], "unknown algorithm"),
        (add_lamp + ["on", "--oscore-alg", "A128GCM"], "unknown algorithm"),
        (add_lamp + ["on", "--clock", "sundial"], "--clock must be"),
        (add_lamp + ["on", "--cnonce", "soon"], "--cnonce must be"),
        (add_lamp[:-1], "name a scope"),
        (add_lamp + ["on", "--listen", "127.0.0.1"], "bad URI"),
        (["grant", "tablet", AUDIENCE, "read"], 'no client is named "tablet"'),
        (["grant", "phone", "lamp", "read"], 'no resource server is named "lamp"'),
        (["grant", "phone", AUDIENCE, "write", "fly"], 'has no scope "fly"'),
        (["grant", "phone", AUDIENCE], "name a scope"),
        *[(["grant", "phone", AUDIENCE, "write", "--aif", "GET /a", "--aif", bad], "bad permission")
          for bad in ["", "GET", "/b", "GET, /b", "FLY /b", "GET b", "GET /b\n",
                      "GET /" + "b" * 256]],
        (["serve"], "Address already in use"),
    ]:
        assert cause in site.admin(*words, exit_code=2).stderr
    assert everything() == before


def test_init_refuses_the_log_of_an_earlier_database(site):
    site.register().auth.kill()
    (site.folder / "as.db").unlink()
    assert "as.db-wal" in site.admin("init", exit_code=2).stderr


def assert_fault(site, words, text, line, cause):
    (site.folder / "bad.ini").write_text(text)
    message = site.run(*words, "--config", "bad.ini", exit_code=2).stderr
    assert f"bad.ini:{line}: " in message and cause in message
    assert KEY[:-2] not in message


@pytest.mark.parametrize("old, new, line, cause", [
    ("audience =", "audiense =", 2, 'unknown key "audiense"'),
    ("audience = sensor\n", "", 1, 'missing key "audience"'),
    ("audience = sensor", "audience =", 2, "audience is empty"),
    ("audience = sensor", "audience sensor", 2, "expected"),
    ("audience = sensor", "audience = a\naudience = b", 3, "repeated key"),
    ("audience = sensor", "audience = a\0b", 2, "zero byte"),
    ("[rs]\n", "", 1, "before any [section]"),
    ("[rs]", "[rs", 1, "expected [section]"),
    ("[rs]", "[rs]\nmax_clients = 0", 2, "must be a number"),
    ("[rs]", "[rs]\nmax_clients = 99999999999999999999", 2, "must be a number"),
    ("[rs]", "[rs]\nallow_no_expiry = maybe", 2, "must be true or false"),
    ("[rs]", "[rs]\nclock = none", 2, "needs a state file"),
    ("[rs]", "[rs]\nclock = sundial", 2, "must be none or system"),
    ("[rs]", "[rs]\nstate =", 2, "state is empty"),
    ("[rs]", "[rs]\nexi_sequence = roman", 2, "must be decimal or binary"),
    ("[rs]", "[rs]\ntoken_rate = -1", 2, "must be a number"),
    ("audience = sensor", "audience =" + " a" * 17, 2, "more than 16 audiences"),
    (f"token_key = {KEY}\n", "", 4, 'missing key "token_key"'),
    ("get = read", "[key]", 9, "needs a name"),
    ("get = read", "[key next]", 9, 'missing key "token_key"'),
    ("get = read", "[key next]\nuri = coap://as", 10, 'unknown key "uri"'),
    ("get = read", "".join(f"[key k{n}]\ntoken_key = {KEY}\n" for n in range(64)), 135,
     "more than 64 trusted keys"),
    ("[as]", "[as]\ntoken_alg = HMAC 256/64", 7, "needs 32 to 64"),
    ("[as]", "[as]\ntoken_alg = ES256", 7, "needs 64 to 65"),
    (KEY, f"02{KEY * 4}\ntoken_alg = ES256", 6, "must be a public key"),
    ("[as]", "[ass]", 4, "unknown section [ass]"),
    ("[as]", "[rs]", 4, "repeated section"),
    ("[as]", "[as]\ntoken_alg = ROT13", 5, "unknown algorithm"),
    ("[as]", "[as]\ntoken_alg = AES-CCM-16-128-256", 7, "has 16 bytes, but needs 32"),
    ("[as]", "[as]\nsender_id = 01", 4, 'missing key "secret"'),
    (FREE_PORT, "coap://127.0.0.1:65536", 3, "bad URI"),
    ("coap://127.0.0.1:5690", "as.example", 5, "bad URI"),
    (KEY, KEY[:-2], 6, "has 15 bytes, but needs 16"),
    (KEY, KEY[:-1], 6, "hex digits"),
    (KEY, KEY[:-1] + "g", 6, "hex digits"),
    ("[resource temperature]", "[resource]", 7, "needs a name"),
    ("/temperature", "temperature", 8, "does not start with /"),
    ("/temperature", "/authz-info", 8, "the server's own"),
    ("get = read", "get = read\n[resource other]\npath = /temperature", 11, "another resource"),
    ("get = read", "get = read\n[resource empty]", 10, 'missing key "path"'),
    ("get = read", "value = " + "x" * 65537, 9, "longer than 65536"),
    ("get = read", "get = " + " ".join(f"s{n}" for n in range(65)), 9, "too many scopes"),
], ids=lambda value: str(value)[:24].replace("\0", ""))
def test_bad_rs_configuration(site, old, new, line, cause):
    assert_fault(site, ["rs"], RS_INI.replace(old, new), line, cause)


@pytest.mark.parametrize("old, new, line, cause", [
    (CLIENT_INI, "", 1, "missing section [client]"),
    ("state = client.state\n", "", 1, 'missing key "state"'),
    (KEY, "0011", 5, "has 2 bytes"),
    ("sender_id = 01", "sender_id = 0102030405060708", 6, "needs 0 to 7"),
    ("recipient_id = 00", "recipient_id = 01", 7, "must differ"),
    (":5690", ":0", 4, "port other than 0"),
], ids=lambda value: str(value)[:24])
def test_bad_client_configuration(site, old, new, line, cause):
    assert_fault(site, ["get", "coap://127.0.0.1:0/"], CLIENT_INI.replace(old, new), line, cause)


def test_long_lines_a_bom_and_crlf_lose_nothing(site):
    value, name = "a;b#c=" + "0123456789" * 100, "n" * 300
    site.register().append("rs.ini", f"; {'comment ' * 99}\n" + "".join(
        f"[resource {name}{n}]\n  path = /long{n}\n  value = {value}{n} ; cut\n  get = read\n"
        for n in range(2)))
    for file in site.folder / "rs.ini", site.folder / "client.ini":
        file.write_bytes(b"\xef\xbb\xbf" + file.read_bytes().replace(b"\n", b"\r\n"))
    site.start_rs()
    assert site.call("get", "/long1").stdout == f"{value}1".encode()


def test_state_lies_beside_its_configuration(site):
    (site.folder / "elsewhere").mkdir()
    assert site.deploy().read(config="../client.ini", cwd=site.folder / "elsewhere") == b"21.5"
    assert (site.folder / "client.state").exists()
    assert list((site.folder / "elsewhere").iterdir()) == []
