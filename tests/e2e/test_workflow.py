"""The alternative workflow, with a real AS, RS and client."""
import re

import pytest

import coap
import dtls_site
from deployment import AUDIENCE, ENVIRONMENT, RESOURCES, Server
from dtls_site import FREE_DTLS_PORT, profile_words
from online_rs import REFERENCE, await_log, lost
from relay import faithful

PROFILES = ("oscore", "dtls-psk", "dtls-rpk")
EACH_PROFILE = pytest.mark.parametrize("profile", PROFILES)
POSTS = r"(\w+) POST /authz-info: (\w+)( \(uploaded\))?"


def plain(uri):
    return uri.replace("coaps:", "coap:")


def deploy(site, profile, *rs_words, policy=faithful, **client_settings):
    """The AS reaches the RS by way of `site.downlink`, and the client by way of `site.front`."""
    site.admin("init", "--uri", FREE_DTLS_PORT)
    site.start_as()
    site.admin("add-rs", AUDIENCE, "--scope", "read", "--scope", "write", "--workflow",
               "--listen", FREE_DTLS_PORT, "--out", "rs.ini", *profile_words(PROFILES), *rs_words)
    dtls_site.add_client(site, "client", [profile], "--workflow")
    site.append("rs.ini", RESOURCES)
    site.configure("client.ini", "client", **client_settings)
    site.start_rs()
    site.downlink = site.relay(plain(site.rs.uri), policy)
    site.admin("set", AUDIENCE, "--uri", site.downlink.uri)
    site.front = site.relay(plain(site.rs.uri) if profile == "oscore" else site.rs.uri)
    return site


def read(site, *words):
    return site.read(*words, via=site.front)


def write(site, value, *words):
    return site.call("put", "/temperature", value, *words, via=site.front)


def posts(site):
    """Who posted each token to the RS as it runs now, and the verdict."""
    coap.Peer(plain(site.rs.uri)).responses_to(b"\0\0\0\0")  # by then, the log is written
    return [("AS" if uploaded else "client", verdict)
            for _, verdict, uploaded in re.findall(POSTS, site.rs.log)]


def restart_rs(site):
    posts(site)
    site.restart_rs()


@EACH_PROFILE
@pytest.mark.parametrize("wanted", [0, 1, 2])
def test_first_token_and_update_are_uploaded(site, profile, wanted):
    deploy(site, profile, token_upload=wanted)
    first = site.call("get", "/temperature", "-v", via=site.front)
    update = write(site, "22", "-v")
    assert (first.stdout, read(site)) == (b"21.5", b"22")
    assert posts(site) == [("AS", "ok")] * 2
    for trace in first.stderr, update.stderr:
        assert "/authz-info" not in trace
        assert re.findall(r"token_upload / 48: (\d)", trace) == [str(wanted), "0"]
        assert ("/ token_hash /" in trace) == (wanted == 1)
        assert ("/ access_token /" in trace) == (wanted == 2)
    assert ("/ from_rs /" in first.stderr) == (profile == "oscore")
    assert ("/ token_series_id /" in update.stderr) == (profile == "dtls-rpk")
    assert "/ cnf /" not in update.stderr and "/ from_rs /" not in update.stderr
    assert re.findall(r"/ ms / 2: (?!<16 bytes, hidden>)", first.stderr) == []


def test_with_audience_and_scope_the_rs_hears_only_the_request(site):
    deploy(site, "oscore", audience=AUDIENCE, scope="read, write")
    write(site, "22")
    assert [each.is_protected for each in site.front.exchanges()] == [True]


def test_rs_that_wants_a_cnonce_gets_one_at_the_second_try(site):
    deploy(site, "oscore", "--cnonce", 60, audience=AUDIENCE, scope="read")
    assert read(site) == b"21.5"
    assert posts(site) == [("AS", "stale_cnonce"), ("client", "stale_cnonce"), ("AS", "ok")]


@EACH_PROFILE
def test_client_posts_what_the_rs_would_not_take_from_the_as(site, profile):
    deploy(site, profile).configure("rs.ini", "rs", workflow="false")
    restart_rs(site)
    assert read(site) == b"21.5"
    write(site, "22")
    assert posts(site) == [("client", "ok")] * 2


def test_client_posts_when_the_upload_gets_no_answer(site):
    result = deploy(site, "oscore", policy=lost).call("get", "/temperature", "-v", via=site.front)
    assert result.stdout == b"21.5" and "/ token_upload / 48: 1" in result.stderr
    assert posts(site) == [("client", "ok")]


def test_client_posts_when_only_the_answer_to_the_upload_is_lost(site):
    deploy(site, "oscore", policy=lambda to_server, datagram: [datagram] * to_server)
    assert read(site) == b"21.5"
    assert posts(site) == [("AS", "ok"), ("client", "ok")]


@EACH_PROFILE
@pytest.mark.parametrize("wanted, poster", [(0, "AS"), (2, "client")])
def test_after_a_restart_only_a_client_that_has_the_token_posts_it(site, profile, wanted, poster):
    read(deploy(site, profile, token_upload=wanted))
    restart_rs(site)
    assert read(site) == b"21.5"
    assert posts(site) == [(poster, "ok")]


@EACH_PROFILE
def test_update_for_a_lost_series_is_refused_and_a_new_one_starts(site, profile):
    def restart_first(to_server, datagram):
        if to_server and site.downlink.policy is restart_first:
            site.downlink.policy = faithful
            site.restart_rs()
        return [datagram]

    read(deploy(site, profile))
    site.downlink.policy = restart_first
    write(site, "22")
    verdicts = posts(site)
    assert verdicts[0][0] == "AS" and verdicts[-1] == ("AS", "ok")
    assert "ok" not in [verdict for _, verdict in verdicts[:-1]] and len(verdicts) > 1
    assert read(site) == b"22"


def test_update_is_refused_where_another_series_has_taken_the_key(site):
    def push_first(to_server, datagram):
        if to_server:
            site.downlink.policy = faithful
            site.admin("set", AUDIENCE, "--uri", plain(site.rs.uri))
            site.admin("push", "client", AUDIENCE, "read")
        return [datagram]

    read(deploy(site, "dtls-rpk"))
    site.downlink.policy = push_first
    write(site, "22")
    assert posts(site)[:3] == [("AS", "ok"), ("AS", "ok"), ("AS", "bad_update")]
    assert read(site) == b"22"


def test_overheard_upload_is_of_no_use(site):
    read(deploy(site, "oscore"))
    [upload] = site.downlink.exchanges()
    for _ in range(2):
        response = coap.Peer(site.rs.uri).ask(upload)
        assert (response.status, response.is_protected) == ("4.01", False)
        restart_rs(site)
    assert read(site) == b"21.5"
    assert posts(site) == [("AS", "ok")]


@EACH_PROFILE
@pytest.mark.parametrize("rs_words", [REFERENCE, ("--clock", "none")], ids=["reference", "exi"])
def test_upload_that_waits_for_the_as_or_for_storage(site, profile, rs_words):
    read(deploy(site, profile, *rs_words))
    write(site, "22")
    assert posts(site) == [("AS", "ok")] * 2


def test_uploaded_token_can_be_revoked(site):
    read(deploy(site, "oscore", "--revocation"))
    site.admin("revoke", "--client", "client")
    await_log(site.rs, "revocations stored")
    site.call("get", "/temperature", via=site.front, exit_code=1)


def test_problem_details_from_the_as_are_named(site):
    deploy(site, "oscore", scope="admin")
    shown = site.call("get", "/temperature", "-v", via=site.front, exit_code=1).stderr
    assert "/ error_code / 0: 6" in shown and "invalid_scope" in shown


def start_group(site, *group_words):
    site.admin("init", "--uri", FREE_DTLS_PORT)
    site.start_as()
    site.admin("add-group", "lamps", "--scope", "read", "--scope", "write", *group_words)
    site.admin("add-client", "client", "--workflow", "--profile", "dtls-rpk", "--out", "client.ini")
    site.admin("grant", "client", "lamps", "read", "write")


def add_member(site, name, *words):
    site.admin("add-rs", name, "--scope", "read", "--scope", "write", "--profile", "dtls-rpk",
               "--group", "lamps", "--listen", FREE_DTLS_PORT, "--out", name + ".ini", *words)
    site.append(name + ".ini", RESOURCES)
    return Server(site, ["rs", "--config", name + ".ini"])


def ask_member(site, server, name, *words, method="get", **options):
    return site.call(method, "/temperature", "--audience", "lamps", "--server", name, "-v", *words,
                     via=server, **options)


def tokens_fetched(result):
    return result.stderr.count("Get a token from the AS")


def test_group_token_serves_its_members_and_a_later_one_needs_another(site):
    start_group(site)
    hall, porch = add_member(site, "hall"), add_member(site, "porch", "--revocation")
    assert tokens_fetched(ask_member(site, hall, "hall")) == 1
    assert tokens_fetched(ask_member(site, porch, "porch")) == 0
    assert "not the expected one" in ask_member(site, hall, "porch", exit_code=1).stderr
    assert tokens_fetched(ask_member(site, add_member(site, "shed"), "shed")) == 1
    ask_member(site, porch, "porch", "22", method="put")
    assert ask_member(site, porch, "porch").stdout == b"22"


@pytest.mark.parametrize("anchor, field", [("key", "cose_key"), ("certificate", "x5chain")])
def test_anchor_vouches_for_a_member_that_is_added_later(site, anchor, field):
    start_group(site, "--anchor", anchor)
    hall = add_member(site, "Hall")
    assert re.search(rf"anchor_cnf / 54: \[{{\s+/ {field} /", ask_member(site, hall, "Hall").stderr)
    shed = add_member(site, "shed")
    site.auth.stop()
    assert ask_member(site, shed, "shed").stdout == b"21.5"
    assert "another name" in ask_member(site, shed, "Hall", exit_code=1).stderr


def test_demo_counts_what_its_trace_shows(site):
    shown = site.run("demo", env={**ENVIRONMENT, "TMPDIR": str(site.folder)}).stdout.decode()
    rows = {label: [*map(int, numbers.split())]
            for label, numbers in re.findall(r"(?m)^((?:OSCORE|DTLS).*?)((?: +\d+){6})$", shown)}
    assert len(rows) == 7 and all(sum(row[:4]) == row[4] for row in rows.values())
    for profile in "OSCORE", "DTLS PSK", "DTLS RPK":
        assert rows[profile + ", upload"][2] < rows[profile + ", basic"][2]
    first_scene = shown.split("\n== ")[1]
    sizes = [*map(int, re.findall(r"\((\d+) bytes, (?:OSCORE|unprotected)\)", first_scene))]
    assert rows["OSCORE, basic"][:2] == sizes[2:4] and rows["OSCORE, basic"][4] == sum(sizes)
