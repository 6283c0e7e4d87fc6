"""Running roles take a point of either sign that is compressed (RFC 9053 section 7.1.1)."""
import pytest
from cryptography.hazmat.primitives.asymmetric import ec

import dtls
import dtls_site
import oscore
from deployment import read_temperature
from dtls_site import COSE_KEY, RS_CNF, X, Y, public_cnf
from mock_as import ANCHOR_CNF, AUDIENCE2, RS_CNF2
from test_key_files import ORDER, point
from test_token_forms import OUTER_KEY, nested, outcome, sign, trust
from test_workflow_anchors import Group, Party

SIGNS = pytest.mark.parametrize("scalar", [4711, ORDER - 4711], ids=["one sign", "the other"])


def key_of(scalar):
    return ec.derive_private_key(scalar, ec.SECP256R1())


def compressed_cnf(key):
    cnf = public_cnf(key)
    cnf[COSE_KEY][Y] = cnf[COSE_KEY][Y][-1] % 2 == 1
    return cnf


@SIGNS
def test_rs_serves_the_holder_of_that_point_alone(site, scalar):
    dtls_site.deploy(site)
    assert dtls_site.post(site, dtls_site.mint(site, compressed_cnf(key_of(scalar)))) == "2.01"
    session = dtls.Session(site.rs.uri).with_key(key_of(scalar))
    assert session.ask(read_temperature()).payload == b"21.5"
    with pytest.raises(dtls.Alert):
        dtls.Session(site.rs.uri).with_key(key_of(ORDER - scalar))


def test_as_binds_the_proved_key(site):
    session = dtls_site.as_by_key(dtls_site.deploy(site))
    cnf = compressed_cnf(dtls_site.private_key(site))
    assert oscore.ACCESS_TOKEN in dtls_site.ask_token(session, {oscore.REQ_CNF: cnf})
    cnf[COSE_KEY][Y] = not cnf[COSE_KEY][Y]
    assert oscore.ERROR in dtls_site.ask_token(session, {oscore.REQ_CNF: cnf})


@SIGNS
@pytest.mark.parametrize("parameter", [RS_CNF, RS_CNF2, ANCHOR_CNF])
def test_client_checks_the_rs_against_that_point(site, scalar, parameter):
    cnf = compressed_cnf(key_of(scalar))
    group = Group(site, {RS_CNF: {RS_CNF: cnf}, RS_CNF2: {AUDIENCE2: ["a"], RS_CNF2: [cnf]},
                         ANCHOR_CNF: {ANCHOR_CNF: [cnf]}}[parameter])

    def start(key):
        if parameter == ANCHOR_CNF:
            return group.start(Party("a", Party("CA", key=key, ca=True)))
        return group.start(key=key)

    assert group.read(start(key_of(scalar)), "a") == b"21.5"
    group.refusal(start(key_of(ORDER - scalar)), "a")


def test_client_trusts_no_rs_for_an_x_off_the_curve(site):
    cnf = compressed_cnf(key_of(7))
    cnf[COSE_KEY][X] = (1).to_bytes(32, "big")
    group = Group(site, {RS_CNF: cnf})
    group.refusal(group.start(key=key_of(7)), "a")


@SIGNS
def test_trusted_key_may_be_compressed(site, scalar):
    trust(site.register(), "outer", "A128GCM", OUTER_KEY)
    trust(site, "signer", "ES256", point(scalar, "compressed"))
    site.start_rs()
    statuses = [outcome(site, nested(lambda claims: sign(key_of(each), claims)))
                for each in (scalar, ORDER - scalar)]
    assert statuses == ["2.05", "4.01"]
    trust(site, "bad", "ES256", b"\2" + (1).to_bytes(32, "big"))
    assert "no point on P-256" in site.run("rs", "--config", "rs.ini", exit_code=2).stderr
