"""The workflow draft with a real AS, RS and client, configured by the AS's commands alone."""
import configparser

import pytest

import dtls
from deployment import AUDIENCE, FREE_PORT, RESOURCES, Server, read_temperature, wait_until
from dtls_site import FREE_DTLS_PORT, private_key
from test_workflow_as_groups import RPK, add_server, set_up

UPLOADED = "upload: ok"


def deploy(site, profile, *rs_words, serve=(), client=("--workflow",)):
    site.admin("init", "--uri", FREE_PORT)
    site.start_as(*serve)
    site.admin("add-rs", AUDIENCE, "--scope", "read write", "--profile", profile, "--workflow",
               "--listen", FREE_PORT if profile == "oscore" else FREE_DTLS_PORT,
               "--out", "rs.ini", *rs_words)
    site.admin("add-client", "phone", "--profile", profile, "--out", "client.ini", *client)
    site.admin("grant", "phone", AUDIENCE, "read", "write")
    site.append("rs.ini", RESOURCES)
    site.start_rs()
    site.admin("set", AUDIENCE, "--uri", site.rs.uri.replace("coaps", "coap"))


@pytest.mark.parametrize("rs_words", [[], ["--tokens", "reference"], ["--clock", "none"]], ids=str)
@pytest.mark.parametrize("profile", ["oscore", "dtls-psk", "dtls-rpk"])
def test_first_token_and_update_are_uploaded(site, profile, rs_words):
    deploy(site, profile, *rs_words)
    assert site.read() == b"21.5"
    site.call("put", "/temperature", "22")
    assert site.auth.log.count(UPLOADED) == site.rs.log.count("/authz-info") == 2, site.auth.log
    assert "as an update" in site.auth.log


@pytest.mark.parametrize("profile", ["oscore", "dtls-rpk"])
def test_every_leg_may_need_blocks(site, profile):
    deploy(site, profile, serve=["--block-size", 32])
    assert site.read("--block-size", 32) == b"21.5"
    assert UPLOADED in site.auth.log


def test_client_posts_when_the_as_cannot_and_uploads_outlast_a_crash_of_the_rs(site):
    deploy(site, "oscore")
    site.admin("set", AUDIENCE, "--uri", site.auth.uri)
    assert site.read() == b"21.5" and "upload: rs_refused" in site.auth.log
    site.admin("set", AUDIENCE, "--uri", site.rs.uri)
    for count in 1, 2:
        site.restart_rs()
        (site.folder / "fresh.ini").write_text((site.folder / "client.ini").read_text())
        site.configure("fresh.ini", "client", scope=["read write", "write read"][count - 1])
        assert site.read(config="fresh.ini") == b"21.5"
        assert site.auth.log.count(UPLOADED) == count


def test_pushed_token_lets_a_plain_dtls_client_in_until_it_is_revoked(site):
    def connect():
        return dtls.Session(site.rs.uri).with_key(private_key(site))

    deploy(site, "dtls-rpk", "--revocation", client=())
    with pytest.raises(dtls.Alert):
        connect()
    site.admin("push", "phone", AUDIENCE, "write")
    session = connect()
    assert session.ask(read_temperature()).status == "4.05"
    site.admin("push", "phone", AUDIENCE)
    assert session.ask(read_temperature()).payload == b"21.5"
    site.admin("revoke", "--client", "phone")
    with pytest.raises(dtls.Alert):
        wait_until(lambda: connect() is None)


def start_member(site, name):
    site.append(name + ".ini", f"[resource name]\npath = /name\nvalue = {name}\nget = read\n")
    return Server(site, ["rs", "--config", name + ".ini"])


def visit(site, server, name, **options):
    return site.call("get", "/name", "--audience", "lamps", "--server", name, via=server,
                     **options).stdout.decode()


def merge(site, name, additions):
    parser = configparser.ConfigParser(interpolation=None)
    parser.read([site.folder / name, site.folder / additions])
    with open(site.folder / name, "w") as file:
        parser.write(file)


@pytest.mark.parametrize("anchor, curve", [(None, "P-256"), ("key", "Ed25519"),
                                           ("certificate", "P-256")])
def test_one_token_serves_each_member_under_its_own_name(site, anchor, curve):
    set_up(site, *(["--anchor", anchor] if anchor else []), curve=curve)
    a, b = start_member(site, "a"), start_member(site, "b")
    assert (visit(site, a, "a"), visit(site, b, "b")) == ("a", "b")
    assert site.sql("SELECT count(*) FROM tokens") == [(1,)]
    site.admin("add-group", "others", "--scope", "read", "--curve", curve)
    add_server(site, "late", "--curve", curve, "--group", "others")
    site.admin("set", "late", "--group", "lamps", "--out", "more.ini")
    merge(site, "late.ini", "more.ini")
    assert visit(site, start_member(site, "late"), "late") == "late"
    assert site.sql("SELECT count(*) FROM tokens") == [(1 if anchor else 2,)]
    visit(site, a, "b", exit_code=1)


def test_largest_group_fits_the_client(site):
    set_up(site, members=[])
    (site.folder / "in.csv").write_text("type,name,scope,profile,group,listen\n" + "".join(
        f"rs,lamp{i:02},read,{RPK[1]},lamps,{FREE_DTLS_PORT}\n" for i in range(17)))
    site.admin("import", "in.csv", "--out", "out")
    assert visit(site, start_member(site, "out/lamp16"), "lamp16") == "out/lamp16"
