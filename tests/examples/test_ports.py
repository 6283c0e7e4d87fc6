"""The self-test passes each crypto port, and fails a faulty one."""
import re

import pytest

from devices import run
from door import FIRMWARE

NO_GCM = "2"


@pytest.mark.parametrize("program", ["selftest", "nettle_selftest"])
def test_the_classic_port_and_nettles_pass(program):
    result = run(program)
    assert (result.stdout, result.returncode) == ("The port passed.\n", 0), result.stderr


def test_the_three_ports_give_the_same_bytes():
    """Signatures too, since each makes them as RFC 6979 says."""
    classic, *others = (run(f"{name}_outputs").stdout for name in ("classic", "nettle", "psa"))
    assert classic.count("sign 64 ") == 40 and classic.count("opens 1") > 400
    assert [output.splitlines() for output in others] == [classic.splitlines()] * 2


def test_the_classic_port_passes_on_a_cortex_m4_with_only_aes_and_sha256():
    assert run(FIRMWARE / "host", FIRMWARE / "selftest.elf").returncode == 0


def test_the_classic_port_agrees_with_the_librarys_modes_and_takes_no_heap():
    assert re.fullmatch(r"0 of \d{5} differ; 0 allocations by the port, \d{5} by the library\n",
                        run("port_modes").stdout)


def test_the_psa_port_is_safe_for_threads():
    result = run("psa_threads")
    assert result.returncode == 0, result.stderr


def test_the_psa_port_passes_with_bytes_and_handles_and_leaks_no_key():
    result = run("psa_handles")
    assert result.returncode == 0, result.stdout + result.stderr
    assert re.fullmatch(r"[1-9]\d+ handles, 0 keys left\n", result.stdout)


@pytest.mark.parametrize("fault, complaint", [
    ("no-gcm", "A128GCM: seals the example"),
    ("overrun", "AES-CCM-16-64-128: seals the example"),
    ("any-nonce", "refuses what is not the algorithm's"),
    ("any-tag", "refuses any changed byte"),
    ("short-mac", "HMAC 256/256: refuses any changed byte"),
    ("signs-less", "gives a signature that verifies"),
    ("high-s", "gives an s in the lower half"),
    ("cut-salt", "HKDF with a long salt: extracts"),
    ("short-random", "random: does not repeat itself"),
    ("short-wipe", "wipe: zeroes exactly its buffer"),
])
def test_a_fault_is_found(fault, complaint):
    result = run("faulty_port", fault, "0")
    assert result.returncode == 1 and complaint in result.stdout, result.stderr


def test_a_port_lacks_exactly_what_it_says():
    assert run("faulty_port", "no-gcm", NO_GCM).returncode == 0
    assert "A128GCM: is refused" in run("faulty_port", "none", NO_GCM).stdout
