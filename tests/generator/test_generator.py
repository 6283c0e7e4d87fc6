"""The generator, run as `make generate` runs it, on a copy of spec/."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
LAST_CLAIM = "  * label => any\n"

# Decodes its argument's bytes, and prints the new claim and the claims set encoded again.
PROGRAM = r"""
#include <stdio.h>
#include <string.h>
#include "wire/cwt.h"

int main(int argc, char **argv)
{
    uint8_t out[64];
    ace_bytes in = {(const uint8_t *)argv[argc - 1], (uint32_t)strlen(argv[argc - 1])};
    ace_claims claims = ace_claims_decode(in);
    if (!claims.valid)
        return 1;
    printf("%.*s ", (int)claims.room_name.bytes.size, (const char *)claims.room_name.bytes.data);
    fwrite(out, 1, ace_claims_encode(0, claims, (ace_buffer){out, sizeof out}), stdout);
    return 0;
}
"""

# Decodes its argument's bytes as a `pair`, and prints that encoded again.
PAIR_PROGRAM = r"""
#include <stdio.h>
#include <string.h>
#include "wire/extra.h"

int main(int argc, char **argv)
{
    uint8_t out[64];
    ace_bytes in = {(const uint8_t *)argv[argc - 1], (uint32_t)strlen(argv[argc - 1])};
    ace_pair pair = ace_pair_decode(in);
    if (!pair.valid)
        return 1;
    fwrite(out, 1, ace_pair_encode(0, pair, (ace_buffer){out, sizeof out}), stdout);
    return 0;
}
"""


@pytest.fixture
def tree(tmp_path):
    for schema in ROOT.glob("spec/*.cddl"):
        shutil.copy(schema, tmp_path)
    return tmp_path


def generate(tree, *options):
    return subprocess.run([sys.executable, "-B", ROOT / "spec/gen/generate.py",
                           *tree.glob("*.cddl"), "--out", tree / "wire",
                           "--keys", tree / "acecore/wire_keys.h", *options],
                          capture_output=True, text=True)


def add_claim(tree, line):
    schema = tree / "cwt.cddl"
    schema.write_text(schema.read_text().replace(LAST_CLAIM, f"  {line}\n{LAST_CLAIM}"))


def contents(tree):
    return {path.name: path.read_text() for path in tree.glob("wire/*")}


def build(tree, module, program):
    """Returns a function from the program's argument to its exit code and output."""
    assert generate(tree).returncode == 0
    (tree / "main.c").write_text(program)
    subprocess.run([os.environ.get("CC", "cc"), "-std=c99", "-Wall", "-Wextra", "-Wconversion",
                    "-Werror", f"-I{tree}", f"-I{ROOT}/core", f"-I{ROOT}/core/include",
                    tree / "main.c", tree / f"wire/{module}.c", *ROOT.glob("core/cbor/*.c"),
                    *ROOT.glob("core/base/*.c"), "-o", tree / "main"], check=True)

    def run(encoded):
        result = subprocess.run([tree / "main", encoded], capture_output=True)
        return result.returncode, result.stdout

    return run


def test_one_line_gives_a_claim_that_decodes_and_encodes(tree):
    add_claim(tree, "? &(room-name: -70) => tstr,")
    run = build(tree, "cwt", PROGRAM)
    assert run(b"\xa2\x38\x45\x64hall\x04\x07") == (0, b"hall \xa2\x04\x07\x38\x45\x64hall")
    assert run(b"\xa1\x38\x45\x07") == (1, b"")
    assert run(b"\xa2\x38\x45\x61a\x38\x45\x61b") == (1, b"")


@pytest.mark.parametrize("kind, last", [("tstr", b"\x61x"), ("inner", b"\x81\x02")])
def test_an_arrays_last_element_may_be_optional(tree, kind, last):
    (tree / "extra.cddl").write_text(f"inner = [c: int]\npair = [a: int, ? b: {kind}]\n")
    run = build(tree, "extra", PAIR_PROGRAM)
    for good in b"\x81\x01", b"\x82\x01" + last:
        assert run(good) == (0, good)
    assert run(b"\x9f\x01\xff") == (0, b"\x81\x01")
    for bad in b"\x80", b"\x81" + last, b"\x82\x01", b"\x82\x01\xf6", b"\x83\x01" + 2 * last:
        assert run(bad) == (1, b"")


def test_a_key_may_be_a_constant_from_another_file(tree):
    (tree / "numbers.cddl").write_text("claim-room = -70\n")
    add_claim(tree, "? &(room-name: claim-room) => tstr,")
    run = build(tree, "cwt", PROGRAM)
    assert run(b"\xa1\x38\x45\x64hall") == (0, b"hall \xa1\x38\x45\x64hall")


@pytest.mark.parametrize("key, encoded", [(32767, b"\x19\x7f\xff"), (-32767, b"\x39\x7f\xfe")])
def test_a_key_may_take_16_bits(tree, key, encoded):
    add_claim(tree, f"? &(room-name: {key}) => tstr,")
    claims = b"\xa1" + encoded + b"\x64hall"
    assert build(tree, "cwt", PROGRAM)(claims) == (0, b"hall " + claims)


def write_wide_pair(tree, count):
    fields = "".join(f"  ? &(f{key}: {key}) => int,\n" for key in range(1, count + 1))
    (tree / "extra.cddl").write_text(f"pair = {{\n{fields}}}\n")


def test_a_map_of_23_fields_counts_those_present(tree):
    write_wide_pair(tree, 23)
    run = build(tree, "extra", PAIR_PROGRAM)
    for count in 0, 1, 22, 23:
        encoded = bytes([0xA0 + count]) + b"".join(bytes([key + 1, 7]) for key in range(count))
        assert run(encoded) == (0, encoded)


def test_a_24th_field_is_refused(tree):
    write_wide_pair(tree, 24)
    result = generate(tree)
    assert result.returncode != 0
    assert result.stderr.startswith(f"{tree / 'extra.cddl'}:25: ")
    assert "at most 23 fields" in result.stderr
    assert contents(tree) == {}


@pytest.mark.parametrize("follower", ["c: int", "? c: int"])
def test_no_other_element_may_be_optional(tree, follower):
    schema = tree / "extra.cddl"
    schema.write_text(f"extra = [\n  a: int,\n  ? b: int,\n  {follower}\n]\n")
    result = generate(tree)
    assert result.returncode != 0
    assert result.stderr.startswith(f"{schema}:4: ")
    assert "last element" in result.stderr
    assert contents(tree) == {}


@pytest.mark.parametrize("line, cause", [
    ("? &(b: 2) => bstr .size 8,", "unsupported"),
    ("? &(b: 2) => 1..9,", "unsupported"),
    ("? &(b: 2) => #6.1(int),", "unsupported"),
    ('? "b" => int,', "unsupported"),
    ("? &(b: 2) => tdate,", "tdate"),
    ("? &(b: 2) => extra,", "itself"),
    ("? &(b: 2) => int / uint,", "choice"),
    ("? &(b: 2) => [* claims],", "list"),
    ("? &(b: 1) => int,", "taken"),
    ("? &(a: 2) => int,", "taken"),
    ("? &(b: profile-coap-dtls) => int,", "taken"),
    ("? &(b: 32768) => int,", "16 bits"),
    ("? &(b: -32768) => int,", "16 bits"),
    ("? &(b: nowhere) => int,", "not a constant"),
    ("? &(b: claims) => int,", "not a constant"),
    ("? &(b: 4294967298) => int,", "32 bits"),
    ("? &(switch: 2) => int,", "switch"),
    ("* tstr => int", "wildcard"),
])
def test_unsupported_cddl_gets_its_file_and_line(tree, line, cause):
    schema = tree / "extra.cddl"
    schema.write_text(f"; A comment.\nextra = {{\n  &(a: 1) => int,\n  {line}\n}}\n")
    result = generate(tree)
    assert result.returncode != 0
    assert result.stderr.startswith(f"{schema}:4: ")
    assert cause in result.stderr.removeprefix(str(schema))
    assert contents(tree) == {}


@pytest.mark.parametrize("change, stale", [
    (lambda tree: add_claim(tree, "? &(extra: 999) => int,"), "cwt.c"),
    (lambda tree: (tree / "wire/cnf.c").write_text("/* Edited. */\n"), "cnf.c"),
    (lambda tree: (tree / "wire/cose.acsl").unlink(), "cose.acsl"),
    (lambda tree: (tree / "state.cddl").unlink(), "state.h"),
], ids=["schema changed", "file edited", "file missing", "schema gone"])
def test_check_notices_stale_files_and_changes_nothing(tree, change, stale):
    generate(tree)
    change(tree)
    before = contents(tree)
    result = generate(tree, "--check")
    assert result.returncode == 1
    assert str(tree / "wire" / stale) in result.stderr
    assert contents(tree) == before
    generate(tree)
    assert generate(tree, "--check").returncode == 0
