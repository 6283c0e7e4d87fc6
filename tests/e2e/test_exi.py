"""A resource server with no clock: exi, its sequence numbers and the state file."""
import resource
import struct
import zlib

import oscore
from coap import Peer
from deployment import AUDIENCE, is_served, new_claims, wait_until

NO_CLOCK = "--clock", "none"


def state_bytes(number, version=1):
    """The state file once this sequence number has been accepted, or none."""
    mark = 0 if number is None else number + 1
    content = struct.pack(">4sIQ", b"ACEr", version, mark)
    return content + struct.pack(">I", zlib.crc32(content))


def state_of(site):
    return (site.folder / "rs.state").read_bytes()


def mint(site, number, exi=600):
    """A token and its input material. `number` may be the bytes that stand for it."""
    suffix = number if isinstance(number, bytes) else number.to_bytes(4, "big")
    claims, material = new_claims(
        {oscore.EXP: None, oscore.EXI: exi, oscore.CTI: AUDIENCE.encode() + suffix})
    return oscore.seal_token(site.token_key, claims), material


def post(site, token):
    return oscore.post_token(Peer(site.rs.uri), *token)[0].status


def number_in(site, token):
    cti = oscore.open_token(site.token_key, token)[oscore.CTI]
    assert cti[:-4] == AUDIENCE.encode()
    return int.from_bytes(cti[-4:], "big")


def test_as_issues_exi_and_counts_for_each_rs(site):
    context = site.register(*NO_CLOCK, "--lifetime", "77").as_context()
    site.admin("add-rs", "lamp", "--scope", "on", "--out", "lamp.ini")
    site.admin("grant", "phone", "lamp", "on")
    for number in 1, 2:
        token, _ = site.fetch_token(context, {oscore.AUDIENCE: AUDIENCE})
        claims = oscore.open_token(site.token_key, token)
        assert (claims[oscore.EXI], oscore.EXP in claims) == (77, False)
        assert number_in(site, token) == number
        site.fetch_token(context, {oscore.AUDIENCE: "lamp"})
    assert site.sql("SELECT last_sequence FROM servers") == [(2,), (2,)]


def test_as_stops_before_a_sequence_number_wraps(site):
    context = site.register(*NO_CLOCK).as_context()
    site.sql("UPDATE servers SET last_sequence = 0xfffffffe")
    assert number_in(site, site.fetch_token(context)[0]) == 0xffffffff
    for number in 2**32, 10**18 - 1:
        site.sql(f"UPDATE servers SET last_sequence = {number - 1}")
        token, _ = site.fetch_token(context)
        cti = oscore.open_token(site.token_key, token)[oscore.CTI]
        assert cti == AUDIENCE.encode() + number.to_bytes(8, "big")
    assert Peer(site.auth.uri).ask(context.protect(oscore.token_request({}))).status == "5.03"
    assert "no sequence numbers left" in site.auth.log


def test_rs_with_no_clock_refuses_a_date(site):
    assert site.deploy(*NO_CLOCK).post_minted(Peer(site.rs.uri))[0].status == "4.01"


def test_reposting_does_not_restart_the_timer(site):
    token = mint(site.deploy(*NO_CLOCK), 5, exi=2)
    assert post(site, token) == "2.01"
    wait_until(lambda: post(site, token) == "4.01")
    assert [post(site, mint(site, number)) for number in (4, 5, 6)] == ["4.01", "4.01", "2.01"]


def test_eviction_does_not_restart_the_timer(site):
    peer = Peer(site.deploy_with(*NO_CLOCK, max_clients=1).rs.uri)
    token, rival = mint(site, 1, exi=2), mint(site, 2)
    assert post(site, token) == "2.01"

    def is_refused_after_eviction():
        assert is_served(oscore.post_token(peer, *rival)[1], peer)
        _, context = oscore.post_token(peer, *token)
        return context is None or not is_served(context, peer)

    wait_until(is_refused_after_eviction)
    assert post(site, token) == "4.01"


def test_restart_ends_the_tokens_seen_and_the_client_gets_another(site):
    assert site.deploy(*NO_CLOCK).read() == b"21.5"
    site.restart_rs()
    assert site.read() == b"21.5"
    assert site.sql("SELECT sequence FROM tokens") == [(1,), (2,)]
    assert state_of(site) == state_bytes(2)


def test_only_a_new_highest_number_is_written(site):
    assert state_of(site.deploy(*NO_CLOCK)) == state_bytes(None)
    token, path = mint(site, 9), site.folder / "rs.state"
    assert post(site, token) == "2.01"
    assert (state_of(site), path.stat().st_mode & 0o777) == (state_bytes(9), 0o600)
    witness = site.folder / "witness"
    witness.hardlink_to(path)
    assert [post(site, token), post(site, mint(site, 8))] == ["2.01", "2.01"]
    assert path.samefile(witness)
    assert post(site, mint(site, 10)) == "2.01"
    assert not path.samefile(witness)


def test_failed_write_refuses_the_token_and_keeps_the_mark(site):
    pid, token = site.deploy(*NO_CLOCK).rs.process.pid, mint(site, 3)
    before = resource.prlimit(pid, resource.RLIMIT_FSIZE)
    resource.prlimit(pid, resource.RLIMIT_FSIZE, (10, before[1]))
    assert [post(site, token), post(site, token)] == ["5.03", "5.03"]
    assert state_of(site) == state_bytes(None)
    resource.prlimit(pid, resource.RLIMIT_FSIZE, before)
    assert (post(site, token), state_of(site)) == ("2.01", state_bytes(3))


def test_failed_write_is_logged_and_reaches_the_client(site):
    (site.deploy(*NO_CLOCK).folder / "rs.state.new").mkdir()
    assert "5.03" in site.call("get", "/temperature", exit_code=1).stderr
    assert "not_stored" in site.rs.log and "rs.state.new" in site.rs.log


def test_rs_with_no_state_file_refuses_exi(site):
    config = site.register().folder / "rs.ini"
    config.write_text(config.read_text().replace("state = rs.state\n", ""))
    site.start_rs()
    assert post(site, mint(site, 1)) == "5.03"
    assert "needs a state file" in site.rs.log
    assert site.read() == b"21.5"


def test_damaged_state_file_stops_the_rs_and_is_left_alone(site):
    site.register(*NO_CLOCK)
    good = state_bytes(7)
    flipped = [good[:at] + bytes([good[at] ^ 1]) + good[at + 1:] for at in (0, 7, 8, 15, 19)]
    for content, cause in [(b"", "damaged"), (good[:-1], "damaged"), (good + b"\0", "damaged"),
                           (bytes(20), "damaged"), *[(each, "damaged") for each in flipped],
                           (state_bytes(7, version=4) + b"more", "version 4, newer")]:
        (site.folder / "rs.state").write_bytes(content)
        result = site.run("rs", "--config", "rs.ini", exit_code=2)
        assert "rs.state" in result.stderr and cause in result.stderr
        assert (result.stdout, state_of(site)) == (b"", content)


def test_two_servers_cannot_share_a_state_file(site):
    assert site.deploy(*NO_CLOCK).read() == b"21.5"
    (site.folder / "alias").symlink_to("rs.state")
    for name in "rs.state", "alias":
        site.configure("rs.ini", "rs", state=name)
        assert "in use" in site.run("rs", "--config", "rs.ini", exit_code=2).stderr
    site.restart_rs()
    assert site.read() == b"21.5"
    assert state_of(site) == state_bytes(2)


def test_decimal_sequence_numbers(site):
    site.deploy_with(*NO_CLOCK, exi_sequence="decimal")
    assert [post(site, mint(site, number)) for number in (b"12", 13)] == ["2.01", "4.01"]
    assert state_of(site) == state_bytes(12)


def test_window_keeps_only_the_latest_numbers(site):
    site.deploy_with(*NO_CLOCK, exi_window=3)
    assert [post(site, mint(site, number)) for number in (10, 8, 7)] == ["2.01", "2.01", "4.01"]
