"""The whole flow of the DTLS profile, with `acecore` in all three roles."""
import random
import re
import select

import pytest

import coap
import dtls
from deployment import FREE_PORT, wait_until
from dtls_site import (DTLS, FREE_DTLS_PORT, add_client, deploy, hex_setting, mint, new_key, post,
                       psk_cnf)

MODES = ["psk", "psk-token", "rpk"]
PSK_SUITE, RAW_SUITE = "TLS_PSK_WITH_AES_128_CCM_8", "TLS_ECDHE_ECDSA_WITH_AES_128_CCM_8"


def steps(site, *words, **options):
    """The first word of each step that a call traces."""
    trace = site.call(*words, "-v", **options).stderr
    return " ".join(re.findall(r"(?m)^  (\w+)", trace))


def start_observer(site, *words):
    process = site.spawn(*site.client_words("observe"), *words, bufsize=0)
    assert next_line(process) == b"21.5"
    return process


def next_line(process):
    assert select.select([process.stdout], [], [], coap.PATIENCE)[0]
    return process.stdout.readline().rstrip()


@pytest.mark.parametrize("profile, curve, rs_words, suite", [
    ("dtls-psk", None, [], PSK_SUITE), ("dtls-psk", None, ["--derive-keys"], PSK_SUITE),
    ("dtls-rpk", "P-256", [], RAW_SUITE + ", SECP256R1"),
    ("dtls-rpk", "Ed25519", [], RAW_SUITE + ", X25519")])
def test_each_method_works_and_no_key_is_shown(site, profile, curve, rs_words, suite):
    deploy(site, *rs_words, rs=[profile], client=[profile], curve=curve)
    first = site.call("get", "/temperature", "-v")
    assert first.stdout == b"21.5" and first.stderr.count(f"<- {suite}\n") == 2
    for method, payload in ("put", ["22"]), ("post", ["23"]), ("delete", []):
        site.call(method, "/temperature", *payload)
        assert site.read().decode() == "".join(payload)
    assert steps(site, "get", "/temperature") == "Shake Make"
    files = "".join((site.folder / name).read_text() for name in ("client.ini", "rs.ini"))
    secrets = re.findall(r"(?m)^(?:psk|private_key|derivation_key|token_key) = (.{16})", files)
    assert len(secrets) >= 2
    assert not any(each in first.stderr + site.rs.log + site.auth.log for each in secrets)


@pytest.mark.parametrize("mode", MODES)
def test_further_scope_updates_the_running_session(site, mode):
    deploy(site)
    posted = "" if mode == "psk-token" else " Post"
    assert steps(site, "get", "/temperature", "--dtls", mode) == f"Ask Shake Get{posted} Shake Make"
    assert (steps(site, "put", "/temperature", "22", "--dtls", mode)
            == "Shake Make Shake Get Post Make")
    assert site.read("--dtls", mode) == b"22"
    assert site.rs.log.count("handshake") == 3
    assert "4.03" in site.call("get", "/secret/door", "--dtls", mode, exit_code=1).stderr


@pytest.mark.parametrize("mode", MODES)
def test_client_recovers_from_a_restart_with_exi_cnonce_and_aif(site, mode):
    deploy(site, "--clock", "none", "--cnonce", 600, "--aif", scopes=["--aif", "GET /temperature"])
    assert site.read("--dtls", mode) == b"21.5"
    site.restart_rs()
    assert site.read("--dtls", mode) == b"21.5"
    assert site.sql("SELECT sequence, typeof(scope) FROM tokens") == [(1, "blob"), (2, "blob")]
    site.call("put", "/temperature", "22", "--dtls", mode, exit_code=1)


def test_forgotten_token_is_posted_again_without_the_as(site):
    deploy(site).read()
    site.auth.stop()
    site.restart_rs()
    assert steps(site, "get", "/temperature") == "Shake Post Shake Make"


def test_one_client_uses_both_profiles_of_one_rs(site):
    every = ("oscore", *DTLS)
    deploy(site, rs=every, client=every, listen=f"{FREE_DTLS_PORT} {FREE_PORT}")
    secure, plain = site.rs.uris
    relay = site.relay(plain)
    site.call("put", "/temperature", "22", "--dtls", "psk", "--plain", relay.uri)
    assert [each.option(coap.URI_PATH) for each in relay.exchanges()] == [b"temperature",
                                                                          b"authz-info"]
    for uri in plain, secure.replace("coaps", "coap"):
        result = site.run("get", uri + "/temperature", "--config", "client.ini", "-v")
        assert result.stdout == b"22" and "bytes, OSCORE)" in result.stderr
    assert site.read() == b"22"
    assert site.sql("SELECT is_dtls, length(material_id) FROM tokens") == [(1, 8), (0, 8), (0, 8),
                                                                           (1, 0)]


def test_refusals_of_the_as_are_named(site):
    deploy(site, rs=["dtls-psk"])
    add_client(site, "plain", ["oscore"])
    add_client(site, "keyed", ["dtls-rpk"])
    for config, words, cause in [("plain.ini", [], "incompatible_ace_profiles"),
                                 ("keyed.ini", ["--dtls", "psk"], "incompatible_ace_profiles"),
                                 ("client.ini", [], "unsupported_pop_key")]:
        assert cause in site.call("get", "/temperature", *words, config=config, exit_code=1).stderr
    assert site.read("--dtls", "psk") == b"21.5"


def test_rs_or_as_with_another_key_is_refused(site):
    deploy(site)
    key = new_key()
    public = dtls.spki(key)[-64:].hex()
    site.configure("rs.ini", "rs", public_key=public,
                   private_key="%064x" % key.private_numbers().private_value)
    site.restart_rs()
    message = site.call("put", "/temperature", "secret", exit_code=1).stderr
    assert site.rs.uri in message and "not the expected one" in message
    assert "handshake done" not in site.rs.log
    text = (site.folder / "client.ini").read_text()
    (site.folder / "client.ini").write_text(
        text.replace(hex_setting(site, "client.ini", "as", "public_key").hex(), public))
    message = site.call("get", "/temperature", "--dtls", "psk", exit_code=1).stderr
    assert site.auth.uri in message and "not the expected one" in message


def test_identity_is_sent_whole_and_a_wrong_psk_gets_nothing(site):
    deploy(site, client=["dtls-psk"])
    sent = []
    site.relay_as(lambda to_server, datagram: sent.append(datagram) or [datagram])
    site.configure("client.ini", "as", psk_identity=b"client\0\0x".hex())
    assert "Illegal parameter" in site.call("get", "/temperature", exit_code=1).stderr
    assert any(dtls.sized(2, b"client\0\0x") in datagram for datagram in sent)
    site.configure("client.ini", "as", psk_identity=b"client".hex(), psk="00" * 16)
    site.call("get", "/temperature", "--timeout", 2, exit_code=3)
    assert "handshake done" not in site.auth.log


class FirstOfEachLost:
    """Loses the first copy of each flight, and repeats the later ones."""

    def __init__(self):
        self.lost = set()

    def __call__(self, to_server, datagram):
        if datagram[0] not in (dtls.HANDSHAKE, dtls.CHANGE_CIPHER_SPEC):
            return [datagram]
        message_number = datagram[17:19] if datagram[0] == dtls.HANDSHAKE else None
        flight = to_server, message_number
        passed = [datagram] * 2 if flight in self.lost else []
        self.lost.add(flight)
        return passed


@pytest.mark.parametrize("mode, client", [("psk-token", ["dtls-psk"]), ("rpk", ["dtls-rpk"])])
def test_handshakes_survive_the_loss_of_each_flight(site, mode, client):
    deploy(site, client=client)
    with_as, with_rs = FirstOfEachLost(), FirstOfEachLost()
    site.relay_as(with_as)
    assert site.read("--dtls", mode, "--ack-timeout", 0.1, "--timeout", 50,
                     via=site.relay(site.rs.uri, with_rs)) == b"21.5"
    assert len(with_as.lost) == len(with_rs.lost) == 6


def test_token_is_posted_again_after_another_took_its_kid(site):
    deploy(site, client=["dtls-psk"]).read()
    [(kid,)] = site.sql("SELECT material_id FROM tokens")
    assert post(site, mint(site, psk_cnf(kid, bytes(16)))) == "2.01"
    site.call("get", "/temperature", "--timeout", 3, exit_code=3)
    assert steps(site, "get", "/temperature") == "Post Shake Make"


@pytest.mark.parametrize("size, words", [(65536, []), (300, ["--block-size", 32])])
def test_large_value_moves_in_blocks(site, size, words):
    value = random.Random(size).randbytes(size)
    (deploy(site).folder / "value").write_bytes(value)
    site.call("put", "/temperature", "--file", "value", *words)
    assert site.read(*words) == value


@pytest.mark.parametrize("mode", ["psk", "rpk"])
def test_observer_follows_changes_until_the_rs_stops(site, mode):
    observer = start_observer(deploy(site), "--dtls", mode)
    for value in "22", "long " * 600 + "value":
        site.call("put", "/temperature", value, "--dtls", mode)
        assert next_line(observer) == value.encode()
    site.rs.stop()
    assert observer.wait(coap.PATIENCE) == 1 and b"DTLS session" in observer.stderr.read()


def test_observation_ends_at_expiry_unless_it_is_renewed(site):
    add_client(deploy(site, "--lifetime", 5), "writer", DTLS)
    add_client(site, "brief", DTLS)
    renewing = [start_observer(site, "--renew", "--dtls", mode) for mode in ("psk", "rpk")]
    brief = site.spawn(*site.client_words("observe", config="brief.ini"))
    assert brief.wait(coap.PATIENCE) == 1 and b"expired" in brief.stderr.read()
    wait_until(lambda: site.auth.log.count("(client gets") >= 4)
    site.call("put", "/temperature", "22", config="writer.ini")
    assert [next_line(each) for each in renewing] == [b"22"] * 2


def test_renewing_observer_comes_back_after_a_restart(site):
    observer = start_observer(deploy(site), "--renew")
    site.rs.stop()
    text = (site.folder / "rs.ini").read_text()
    (site.folder / "rs.ini").write_text(text.replace("21.5", "19"))
    site.restart_rs()
    assert next_line(observer) == b"19"


def test_bad_options_and_keys_are_named(site):
    add_client(deploy(site), "shared", ["dtls-psk"])
    for words, cause in [(["--dtls", "x509"], "--dtls must be"),
                         (["--dtls", "rpk"], "needs a key pair"),
                         (["--plain", site.rs.uri], "needs a coap:// URI"),
                         (["--plain", "coap://127.0.0.1:9/x"], "only a host and a port")]:
        assert cause in site.call("get", "/", *words, config="shared.ini", exit_code=2).stderr
    assert "need a coaps://" in site.run("get", site.rs.uri.replace("coaps", "coap"), "--dtls",
                                         "psk", "--config", "client.ini", exit_code=2).stderr
    good = (site.folder / "client.ini").read_text()
    for pattern, replacement, cause in [
            (r"private_key = .*", "private_key = " + "01" * 32, "does not belong"),
            (r"private_key = .*", "private_key = " + "00" * 32, "does not belong"),
            (r"public_key = ..", "public_key = ", "needs 64 for P-256"),
            (r"psk_identity = .*", "", "psk_identity"),
            (r"(psk\w*|p\w+_key) = .*", "", "a coaps:// AS needs")]:
        (site.folder / "bad.ini").write_text(re.sub(pattern, replacement, good))
        assert cause in site.call("get", "/", config="bad.ini", exit_code=2).stderr
