"""The client checks each RS of a group against what a mock AS says of it (sections 3.4 and 3.5 of
the workflow draft)."""
from datetime import datetime, timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives.asymmetric import ed25519
from cryptography.hazmat.primitives.hashes import SHA256
from cryptography.hazmat.primitives.serialization import Encoding
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

import dtls
import dtls_site
import oscore
from deployment import AUDIENCE, RESOURCES, Server
from dtls_site import FREE_DTLS_PORT, new_key, public_cnf
from mock_as import ANCHOR_CNF, AUDIENCE2, RS_CNF2, X5CHAIN, MockAs, created

PAST, FUTURE = (-3, -2), (2, 3)
UNKNOWN = x509.UnrecognizedExtension(x509.ObjectIdentifier("2.999.1"), b"\5\0")
FORMS = pytest.mark.parametrize("form", ["key", "x5chain"])


class Party:
    def __init__(self, name, issuer=None, key=None, ca=False, days=(-1, 1), names=None, extra=()):
        self.key = key or new_key()
        self.subject = x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, name)])
        signer = issuer or self
        start, end = (datetime.utcnow() + timedelta(each) for each in days)
        builder = x509.CertificateBuilder(signer.subject, self.subject, self.key.public_key(),
                                          x509.random_serial_number(), start, end)
        names = [x509.DNSName(each) for each in ([name] if names is None else names)]
        for each in (x509.BasicConstraints(ca, None), *extra,
                     *([x509.SubjectAlternativeName(names)] if names and not ca else [])):
            builder = builder.add_extension(each, True)
        is_edwards = isinstance(signer.key, ed25519.Ed25519PrivateKey)
        self.certificate = builder.sign(signer.key, None if is_edwards else SHA256())
        self.der = self.certificate.public_bytes(Encoding.DER)

    def anchor(self, form):
        return public_cnf(self.key) if form == "key" else {X5CHAIN: self.der}


def key_lines(key):
    public = b"".join(part for part in public_cnf(key)[1].values() if isinstance(part, bytes))
    secret = key.private_numbers().private_value.to_bytes(32, "big")
    return f"public_key = {public.hex()}\nprivate_key = {secret.hex()}\n"


class Group:
    """A client, and a mock AS that gives it tokens for "lamps" with these further parameters."""

    def __init__(self, site, parameters):
        self.site, self.token_key, own = site, bytes(range(16)), new_key()
        (site.folder / "client.ini").write_text(
            f"[client]\nstate = client.state\naudience = lamps\n{key_lines(own)}"
            f"[as]\nsecret = {'ab' * 16}\nsalt = 01\nsender_id = 01\nrecipient_id = 00\n")
        claims, _ = dtls_site.new_claims({oscore.AUD: "lamps", oscore.CNF: public_cnf(own)})
        self.auth = MockAs(site, lambda asked: created({
            oscore.ACCESS_TOKEN: oscore.seal_token(self.token_key, claims),
            oscore.EXPIRES_IN: 600, **parameters}))

    def configure(self, key, certificate):
        (self.site.folder / "rs.ini").write_text(
            f"[rs]\naudience = {AUDIENCE} lamps\nlisten = {FREE_DTLS_PORT}\n{key_lines(key)}"
            + (f"certificate = {certificate}\n" if certificate else "")
            + f"[as]\nuri = coap://127.0.0.1/token\ntoken_key = {self.token_key.hex()}\n"
            + RESOURCES)

    def start(self, *chain, key=None, certificate="rs.pem"):
        (self.site.folder / "rs.pem").write_bytes(
            b"".join(each.certificate.public_bytes(Encoding.PEM) for each in chain))
        self.configure(key or chain[0].key, certificate if chain else None)
        return Server(self.site, ["rs", "--config", "rs.ini"])

    def read(self, server, name, *words):
        return self.site.read("--server", name, *words, via=server)

    def refusal(self, server, name):
        result = self.site.call("get", "/temperature", "--server", name, via=server, exit_code=1)
        assert " verified GET" not in server.log
        return result.stderr


@FORMS
def test_one_token_serves_each_certified_server(site, form):
    ca = Party("CA", ca=True)
    branch = Party("Branch", ca, ca=True)
    group = Group(site, {ANCHOR_CNF: [Party("CA", ca=True).anchor(form), {99: 0}, ca.anchor(form)]})
    chains = {"a": [Party("a", ca)], "b": [Party("b", ca), ca], "c": [Party("c", branch), branch],
              "d": [Party("d", branch), branch, ca], "e": [Party("e", ca, names=[])],
              "f": [Party("x", ca, names=["y", "f"])]}
    for name, chain in chains.items():
        assert group.read(group.start(*chain), name) == b"21.5"
    assert len(group.auth.requests) == 1


@FORMS
def test_the_anchor_may_be_ed25519(site, form):
    ca = Party("CA", ca=True, key=ed25519.Ed25519PrivateKey.generate())
    group = Group(site, {ANCHOR_CNF: [ca.anchor(form)]})
    assert group.read(group.start(Party("a", ca)), "a") == b"21.5"


def test_the_first_of_an_x5chain_is_the_anchor(site):
    root = Party("Root", ca=True)
    ca = Party("CA", root, ca=True)
    group = Group(site, {ANCHOR_CNF: [{X5CHAIN: [ca.der, root.der]}]})
    assert group.read(group.start(Party("a", ca)), "a") == b"21.5"
    assert "none of the trust anchors" in group.refusal(group.start(Party("a", root)), "a")


@FORMS
def test_bad_certificates_are_refused(site, form):
    ca, stranger = Party("CA", ca=True), Party("CA", ca=True)
    sibling, lapsed = Party("b", ca), Party("Branch", ca, ca=True, days=PAST)
    for_clients = x509.ExtendedKeyUsage([ExtendedKeyUsageOID.CLIENT_AUTH])
    agrees_only = x509.KeyUsage(False, False, False, False, True, False, False, False, False)
    group = Group(site, {ANCHOR_CNF: [ca.anchor(form)]})
    for cause, *chain in [
            ("another name", sibling),
            ("another name", Party("Lamp.a.b", ca)),
            ("another name", Party("*.a.b", ca)),
            ("another name", Party("lamp.a.b", ca, names=["b"])),
            ("none of the trust anchors", Party("lamp.a.b", stranger)),
            ("none of the trust anchors", Party("lamp.a.b", stranger), stranger),
            ("none of the trust anchors", Party("lamp.a.b")),
            ("none of the trust anchors", Party("lamp.a.b", stranger), ca),
            ("has expired", Party("lamp.a.b", ca, days=PAST)),
            ("not valid yet", Party("lamp.a.b", ca, days=FUTURE)),
            ("its CA has expired", Party("lamp.a.b", lapsed), lapsed),
            ("not valid", Party("lamp.a.b", sibling), sibling),
            ("certificate", Party("b", sibling, sibling.key, names=["lamp.a.b"]), sibling),
            ("not for a server", Party("lamp.a.b", ca, extra=[for_clients])),
            ("handshake", Party("lamp.a.b", ca, extra=[agrees_only])),  # the RS gives up first
            ("critical extension", Party("lamp.a.b", ca, extra=[UNKNOWN]))]:
        server = group.start(*chain)
        assert cause in group.refusal(server, "lamp.a.b")
        server.stop()


def test_an_expired_anchor_vouches_for_nobody(site):
    ca = Party("CA", ca=True, days=PAST)
    group = Group(site, {ANCHOR_CNF: [ca.anchor("x5chain")]})
    assert "its CA has expired" in group.refusal(group.start(Party("a", ca)), "a")


@FORMS
def test_a_raw_key_is_no_certificate_even_if_it_is_the_anchor(site, form):
    ca = Party("CA", ca=True)
    group = Group(site, {ANCHOR_CNF: [ca.anchor(form)]})
    assert "showed no certificate" in group.refusal(group.start(key=ca.key), "a")


def test_the_name_is_the_host_by_default(site):
    ca = Party("CA", ca=True)
    group = Group(site, {ANCHOR_CNF: [ca.anchor("key")]})
    server = group.start(Party("localhost", ca))
    assert "another name" in site.call("get", "/temperature", via=server, exit_code=1).stderr
    server.uri = server.uri.replace("127.0.0.1", "localhost")
    assert site.read(via=server) == b"21.5"


def test_audience2_limits_whom_an_anchor_vouches_for(site):
    ca = Party("CA", ca=True)
    group = Group(site, {ANCHOR_CNF: [ca.anchor("key")], AUDIENCE2: ["a"]})
    assert group.read(group.start(Party("a", ca)), "a") == b"21.5"
    assert "--server" in group.refusal(group.start(Party("b", ca)), "b")


def test_each_member_must_show_its_own_key(site):
    a, b = Party("a"), Party("b")
    group = Group(site, {AUDIENCE2: ["a", "b"], RS_CNF2: [public_cnf(a.key), public_cnf(b.key)]})
    first, second = group.start(a), group.start(key=b.key)
    assert "not the expected one" in group.refusal(first, "b")
    assert [group.read(first, "a"), group.read(second, "b")] == [b"21.5"] * 2
    assert len(group.auth.requests) == 1
    assert "--server" in site.call("get", "/temperature", via=first, exit_code=1).stderr


def test_a_token_is_not_lent_to_another_audience(site):
    ca = Party("CA", ca=True)
    group = Group(site, {ANCHOR_CNF: [ca.anchor("key")]})
    group.read(group.start(Party("a", ca)), "a")
    group.read(group.start(Party("b", ca)), "b", "--audience", "doors")
    config = site.folder / "client.ini"
    config.write_text(config.read_text().replace("audience = lamps\n", ""))
    for name in "cd":
        group.read(group.start(Party(name, ca)), name)
    assert [each[oscore.AUDIENCE] for each in group.auth.requests] == [
        "lamps", "doors", AUDIENCE, AUDIENCE]


def test_certificate_may_be_der_or_hex_and_leaves_raw_keys_on(site):
    ca = Party("CA", ca=True)
    group, own = Group(site, {ANCHOR_CNF: [ca.anchor("key")]}), Party("a", ca)
    (site.folder / "rs.der").write_bytes(own.der)
    for value in "rs.der", own.der.hex():
        server = group.start(own, certificate=value)
        assert group.read(server, "a") == b"21.5"
    session = dtls.Session(server.uri).with_key(dtls_site.private_key(site))
    assert session.server_key == dtls.spki(own.key)


def test_unusable_certificate_stops_the_rs(site):
    group, own = Group(site, {}), Party("a")
    (site.folder / "other.der").write_bytes(Party("a").der)
    (site.folder / "cut.der").write_bytes(own.der[:-1])
    (site.folder / "empty").write_bytes(b"")
    (site.folder / "long.pem").write_bytes(own.certificate.public_bytes(Encoding.PEM) * 5)
    for value, cause in [("other.der", "another key"), ("cut.der", "X.509"), ("empty", "X.509"),
                         ("long.pem", "1 to 4"), ("absent.pem", "absent.pem")]:
        group.configure(own.key, value)
        message = site.run("rs", "--config", "rs.ini", exit_code=2).stderr
        assert "rs.ini:6: certificate" in message and cause in message
