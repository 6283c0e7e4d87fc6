"""AIF scopes (RFC 9237), in the AS's grants and at the RS."""
import cbor2

import coap
import oscore
from coap import GET, PUT, Peer
from deployment import AUDIENCE, FREE_PORT, RESOURCES, read_temperature
from schema_5 import turn_into_version_5

MAY_GET, MAY_PUT, MAY_DELETE = 1, 4, 8
INVALID_SCOPE = 6


def aif(*entries):
    return cbor2.dumps(entries)


def grant(site, *permissions, **options):
    words = [word for each in permissions for word in ("--aif", each)]
    return site.admin("grant", "phone", AUDIENCE, *words, **options)


def test_site_with_no_named_scope(site):
    site.admin("init", "--uri", FREE_PORT)
    site.start_as()
    site.admin("add-rs", AUDIENCE, "--aif", "--listen", FREE_PORT, "--out", "rs.ini")
    site.admin("add-client", "phone", "--out", "client.ini")
    grant(site, "GET,put /a lamp", "GET /door")
    site.append("rs.ini", "[resource lamp]\npath = /a lamp\nvalue = off\n"
                          "[resource door]\npath = /door\nvalue = shut\n")
    site.start_rs()
    assert site.call("get", "/a%20lamp").stdout == b"off"
    site.call("put", "/a%20lamp", "on")
    assert site.call("get", "/door").stdout == b"shut"
    site.call("put", "/door", "open", exit_code=1)
    site.call("delete", "/a%20lamp", exit_code=1)
    assert site.call("get", "/a%20lamp").stdout == b"on"
    assert 'phone gets "GET /a lamp"' in site.auth.log
    assert site.ask_token(site.as_context("rs.ini"), {})[0] == "4.00"


def test_hints_name_the_method_and_path(site):
    hints = Peer(site.deploy("--aif").rs.uri).ask(coap.request(PUT, "/temperature"))
    assert cbor2.loads(hints.payload)[oscore.SCOPE] == aif(["/temperature", MAY_PUT])


def test_as_narrows_to_what_was_granted(site):
    context = site.register(scopes=["--aif", "GET,PUT /a", "--aif", "GET /b"]).as_context()

    def granted(parameters):
        return site.ask_token(context, parameters)[1]

    narrowed = granted({oscore.SCOPE: aif(["/a", MAY_GET | MAY_DELETE], ["/c", MAY_GET])})
    assert narrowed[oscore.SCOPE] == aif(["/a", MAY_GET])
    assert granted({})[oscore.SCOPE] == aif(["/a", MAY_GET | MAY_PUT], ["/b", MAY_GET])
    for scope in aif(["/b", MAY_PUT]), "read":
        assert granted({oscore.SCOPE: scope})[oscore.ERROR] == INVALID_SCOPE
    assert site.sql("SELECT scope FROM tokens")[0] == (aif(["/a", MAY_GET]),)


def test_client_has_at_most_64_pairs(site):
    grant(site.register(), *[f"GET,PUT /{n}" for n in range(32)], "GET /0")
    assert "at most 64" in grant(site, "GET /more", exit_code=2).stderr
    assert site.sql("SELECT count(*) FROM permissions") == [(64,)]


def test_rs_takes_aif_beside_text_scopes(site):
    peer = Peer(site.deploy().rs.uri)
    _, context = site.post_minted(peer, {oscore.SCOPE: aif(["/temperature", MAY_GET])})
    requests = [read_temperature(), coap.request(PUT, "/temperature"),
                coap.request(GET, "/secret/door")]
    assert [context.ask(peer, each).status for each in requests] == ["2.05", "4.05", "4.03"]
    assert site.read() == b"21.5"


def post_for(site, path):
    return site.post_minted(Peer(site.rs.uri), {oscore.SCOPE: aif([path, MAY_GET])})[0].status


def test_rs_says_which_resources_aif_cannot_reach(site):
    more = 1025 - RESOURCES.count("[resource")
    site.register().append("rs.ini", "".join(
        f"[resource r{n}]\npath = /r{n}\nget = read\n" for n in range(more)))
    site.start_rs()
    last = f"/r{more - 1}"
    assert f"not the 1 from {last} on" in site.rs.log
    assert (post_for(site, "/r0"), post_for(site, last)) == ("2.01", "4.00")
    site.call("get", last)
    site.configure("rs.ini", "resource r0", aif="false")
    site.restart_rs()
    assert "AIF" not in site.rs.log
    assert (post_for(site, "/r0"), post_for(site, last)) == ("4.00", "2.01")
    peer = Peer(site.rs.uri)
    _, context = site.post_minted(peer, {oscore.SCOPE: aif([last, MAY_GET], ["/r1", MAY_PUT])})
    requests = [(GET, last), (PUT, last), (PUT, "/r1"), (GET, "/r500")]
    assert [context.ask(peer, coap.request(*each)).status for each in requests] == [
        "2.05", "4.05", "2.04", "4.03"]


# A resource's path, and the part of a URI that names it.
PARTS = {"/küche": "/k%C3%BCche", "/a lamp": "/a%20lamp", "/100%": "/100%25", "/a?b#": "/a%3Fb%23",
         "/x%20y": "/x%2520y"}


def add_resources(site, *paths):
    site.append("rs.ini", "".join(f"[resource r{n}]\npath = {path}\nvalue = {n}\n"
                                  for n, path in enumerate(paths)))
    site.start_rs()


def scope_given(site, context, *parts):
    asked = {oscore.SCOPE: aif(*([part, MAY_GET] for part in parts))} if parts else {}
    token, _ = site.fetch_token(context, asked)
    return {part for part, _ in cbor2.loads(oscore.open_token(site.token_key, token)[oscore.SCOPE])}


def test_paths_are_percent_encoded(site):
    site.register("--aif", scopes=["--aif", ", ".join("GET " + each for each in PARTS.values())])
    add_resources(site, *PARTS, "/x y")
    for number, (path, part) in enumerate(PARTS.items()):
        assert site.call("get", part).stdout == b"%d" % number
        hints = Peer(site.rs.uri).ask(coap.request(coap.GET, path))
        assert cbor2.loads(hints.payload)[oscore.SCOPE] == aif([part, MAY_GET])
    assert "invalid_scope" not in site.auth.log
    site.call("get", "/x%20y", exit_code=1)


def test_tokens_are_encoded_unless_the_request_was_not(site):
    context = site.register(scopes=["--aif", "GET /küche, GET /%6b%c3%bcche"]).as_context()
    assert len(site.sql("SELECT * FROM permissions")) == 1
    assert scope_given(site, context) == {"/k%C3%BCche"}
    assert scope_given(site, context, "/k%c3%bcche") == {"/k%C3%BCche"}
    assert scope_given(site, context, "/küche") == {"/küche"}


def test_grants_from_version_5_keep_working(site):
    turn_into_version_5(site.register("--aif", scopes=["--aif", "PUT /temperature"]))
    stored = [*PARTS, "/caf%C3%A9"]
    for path in stored:
        site.sql(f"INSERT INTO permissions SELECT client, server, '{path}', 1 FROM permissions "
                 "WHERE method = 3")
    site.start_as()
    site.configure("client.ini", "as", uri=site.auth.uri + "/token")
    add_resources(site, *PARTS, "/café")
    for number, part in enumerate([*PARTS.values(), "/caf%C3%A9"]):
        assert site.call("get", part).stdout == b"%d" % number
    # An RS that compares bytes gets what it always got.
    context = site.as_context()
    context.sequence = 2**39
    assert scope_given(site, context, *stored) == set(stored)
    assert scope_given(site, context) == {*stored, "/temperature"}


def test_grant_that_could_never_be_used_is_refused(site):
    site.register()
    for path, cause in [
            ("/a?x=1", "no query"), ("/a#b", "or fragment"), ("/a%2fb", "slash within"),
            ("/100%", "%25"), ("/a%zz", "two hex digits"), ("/a%2", "two hex digits"),
            ("/k%FCche", "UTF-8"), ("/a%00", "control"), ("/a/../b", "segment"),
            ("/%2E", "segment"), ("/authz-info", "tokens are posted"),
            ("/" + "%41" * 256, "too long"), ("/abcd" + "%20" * 167, "too long for a token")]:
        assert cause in grant(site, "GET " + path, exit_code=2).stderr
    grant(site, "GET /" + "%41" * 255, "GET /abc" + "%20" * 167, "GET /", "GET /.../.a//")
    assert len(site.sql("SELECT * FROM permissions")) == 4


def test_grant_between_devices_with_no_common_profile_draws_a_warning(site):
    site.admin("init")
    site.admin("add-rs", "lock", "--scope", "open", "--profile", "dtls-psk", "--out", "lock.ini")
    site.admin("add-client", "plain", "--out", "plain.ini")
    site.admin("add-client", "both", "--profile", "oscore", "--profile", "dtls-psk",
               "--out", "both.ini")
    for right in ["open"], ["--aif", "GET /door"]:
        assert "no --profile in common" in site.admin("grant", "plain", "lock", *right).stderr
        assert site.admin("grant", "both", "lock", *right).stderr == ""
