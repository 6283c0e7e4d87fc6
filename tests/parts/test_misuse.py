"""Mistakes that must not compile or link, and `acecore export`, on the two-file core."""
import os
import re
import subprocess
from pathlib import Path

import pytest

DIST = Path(os.environ["PART_BUILDS"]).parent / "dist"
STRICT = ["-std=c99", "-Wall", "-Wextra", "-Wconversion", "-pedantic", "-Werror"]
LIMITS = {"TOKEN": 512, "HEADER": 44, "SCOPE": 128, "NONCE": 8, "ID_CONTEXT": 255, "NESTING": 4,
          "PATH": 64, "MESSAGE": 1793, "PERMISSIONS": 64}
CORE = Path(__file__).parents[2] / "core"
BOUNDS = {"TOKEN": (128, 32768), "HEADER": (44, 4096), "SCOPE": (8, 16384), "NONCE": (8, 255),
          "ID_CONTEXT": (1, 255), "NESTING": (1, 255), "PATH": (17, 4096), "MESSAGE": (128, 65535),
          "PERMISSIONS": (64, 65535)}


def compile_text(text, *flags):
    return subprocess.run(["cc", f"-I{DIST}", *flags, "-x", "c", "-"], text=True,
                          input="#include <acecore.h>\n" + text, capture_output=True)


def compiles(text, *flags):
    return compile_text(text, "-fsyntax-only", *flags).returncode == 0


@pytest.mark.parametrize("arguments, passes", [
    ('0, "/a", GET', True), ('0, "/a", GET, POST, PUT, DELETE, FETCH, PATCH, IPATCH', True),
    ('0, "/a", ACE_GET | ACE_FETCH', False), ('0, "/a", GET | FETCH', False), ('0, "/a", 5', False),
    ('0, "/a", GOT', False), ('0, "/a"', False), ("0, pointer, GET", False)])
def test_a_rule_takes_only_a_literal_and_names_of_methods(arguments, passes):
    body = f"(void)pointer; ace_rule r = ACE_RULE({arguments}); return r;"
    text = "ace_rule make(const char *pointer) { " + body + " }"
    assert compiles(text, *(STRICT if passes else [])) == passes


@pytest.mark.parametrize("declaration, passes", [
    ('const char name[] = "a"', True), ('const char *name = "a"', False),
    ('const char *const name = "a"', False)])
def test_a_literal_is_no_pointer(declaration, passes):
    assert compiles(f"{declaration}; void f(void) {{ ace_bytes b = ACE_LITERAL(name); }}") == passes


def test_each_limit_is_among_those_tested():
    header = (CORE / "include/acecore/sizes.h").read_text()
    assert set(re.findall(r"#ifndef ACE_MAX_(\w+)", header)) == set(BOUNDS) == set(LIMITS)


@pytest.mark.parametrize("limit, last, past", [
    (limit, last, last + step) for limit, bounds in BOUNDS.items()
    for last, step in zip(bounds, (-1, 1))])
def test_a_limit_has_bounds(limit, last, past):
    assert compiles("", f"-DACE_MAX_{limit}={last}u")
    assert f"ACE_MAX_{limit}" in compile_text("", "-E", f"-DACE_MAX_{limit}={past}u").stderr


def linked_name(*flags):
    output = compile_text("NAME ace_rs_init", "-E", *flags).stdout
    return re.search(r"NAME\s+(?:#.*\s+)*(\w+)", output)[1]


def test_each_limit_changes_the_names_that_are_linked():
    names = [linked_name(f"-DACE_MAX_{limit}={value}u") for limit, value in LIMITS.items()]
    assert len({*names, "ace_rs_init"}) == len(LIMITS) + 1
    assert linked_name() == linked_name("-DACE_MAX_TOKEN=(2*512)") == "ace_rs_init"
    assert linked_name("-DACE_MAX_TOKEN=512") == names[0]


def test_a_program_links_only_with_a_core_of_its_limits(tmp_path):
    for name, flags in ("default", []), ("small", ["-DACE_MAX_TOKEN=512u"]):
        subprocess.run(["cc", "-c", "-ffunction-sections", "-fdata-sections", *flags,
                        DIST / "acecore.c", "-o", tmp_path / f"{name}.o"], check=True)
        assert compile_text("int main(void) { return (int)ace_rs_init(0, 0, 0, 0, 0); }", *flags,
                            "-c", "-o", tmp_path / f"{name}-main.o").returncode == 0
    for program in "default", "small":
        for core in "default", "small":
            linked = subprocess.run(["cc", "-Wl,--gc-sections", f"{program}-main.o", f"{core}.o"],
                                    cwd=tmp_path, capture_output=True, text=True)
            assert (linked.returncode == 0) == (program == core), linked.stderr


@pytest.mark.parametrize("call, is_marked, is_marked_if_strict", [
    ("ace_rs_authorize(0, 0, 0, 0, none, 0)", True, True),
    ("ace_rs_judge(0, 0, none, 0)", True, True), ("ace_endpoint_reconfigure(0, 0)", True, True),
    ("ace_rs_init(0, 0, 0, 0, 0)", False, True), ("ace_rs_confirm(0, 0, 0)", False, False)])
def test_a_result_that_matters_cannot_be_dropped(call, is_marked, is_marked_if_strict):
    text = f"void f(ace_bytes none) {{ (void)none; {call}; }}"
    for flags, warns in ([], is_marked), (["-DACE_STRICT"], is_marked_if_strict):
        result = compile_text(text, "-c", "-o", os.devnull, *STRICT, *flags)
        assert ("unused-result" in result.stderr) == warns == (result.returncode != 0)


def test_a_switch_leaves_its_part_out_of_a_single_file(tmp_path):
    def calls_aif(*flags):
        subprocess.run(["cc", "-O1", f"-I{CORE}", f"-I{CORE}/include", *flags, "-c",
                        CORE / "rs/claims.c", "-o", tmp_path / "claims.o"], check=True)
        return b"ace_aif_" in subprocess.check_output(["nm", tmp_path / "claims.o"])
    assert calls_aif() and not calls_aif("-DACE_WITH_AIF=0")


def test_a_devices_header_is_short():
    header = (CORE / "include/acecore/device.h").read_text()
    assert header.count("\n") < 300
    assert 0 < len(re.findall(r"^\w[\w *]* \*?ace_\w+\(", header, flags=re.M)) <= 15
