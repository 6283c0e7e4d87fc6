"""What the core's objects need from outside, and that they hold no state."""

import os
import re
import subprocess
from pathlib import Path

import pytest

CORE = Path(__file__).resolve().parents[2] / "core"
CC = os.environ.get("CC", "cc")
# As for firmware. Position-independent code would put constant pointers in writable sections.
FLAGS = ["-std=c99", "-ffreestanding", "-fno-pic", "-fno-stack-protector",
         f"-I{CORE}", f"-I{CORE}/include"]


def declared(header):
    text = re.sub(r"/\*.*?\*/", "", (CORE / "include/acecore" / header).read_text(), flags=re.S)
    return set(re.findall(r"\b(ace_\w+)\(", text))


PORT = declared("port.h") - {"ace_port_expand_three"}  # The core has its own, as a weak symbol.
ALLOWED = PORT | {"memcpy", "memmove", "memset", "memcmp"}


@pytest.fixture(scope="module")
def objects(tmp_path_factory):
    """The objects of each folder of the core."""
    found = {}
    for folder in {source.parent for source in CORE.glob("*/*.c")}:
        out = tmp_path_factory.mktemp(folder.name)
        subprocess.run([CC, *FLAGS, "-c", *folder.glob("*.c")], cwd=out, check=True)
        found[folder.name] = sorted(out.glob("*.o"))
    return found


def link(objects, folders, roots, out):
    """Links what `roots` need, or everything, and returns each symbol's nm type."""
    members = [member for folder in folders for member in objects[folder]]
    if roots:
        subprocess.run(["ar", "qcs", out / "core.a", *members], check=True)
        members = [*(f"-Wl,-u,{root}" for root in roots), out / "core.a"]
    subprocess.run([CC, "-r", "-nostdlib", *members, "-o", out / "core.o"], check=True)
    listing = subprocess.check_output(["nm", "-P", out / "core.o"], text=True)
    return {tuple(line.split()[:2]) for line in listing.splitlines()}


def of_type(symbols, types):
    return {name for name, kind in symbols if kind in types}


def test_the_core_imports_only_the_port_and_four_memory_functions(objects, tmp_path):
    assert PORT <= of_type(link(objects, objects, [], tmp_path), "Uvw") <= ALLOWED


def test_the_core_has_no_writable_data(objects, tmp_path):
    symbols = link(objects, objects, [], tmp_path)
    assert of_type(symbols, "r")
    assert of_type(symbols, "BbCDdGgSsV") == set()


def test_every_exported_name_starts_with_ace(objects, tmp_path):
    exported = of_type(link(objects, objects, [], tmp_path), "RT")
    assert {name.split("_")[0] for name in exported} == {"ace"}


@pytest.mark.parametrize("header", ["rs.h", "rs_dtls.h", "as.h", "client.h"])
def test_the_rule_level_links_without_coap_and_oscore(objects, tmp_path, header):
    symbols = link(objects, objects.keys() - {"coap", "oscore"}, declared(header), tmp_path)
    assert declared(header) and declared(header) <= of_type(symbols, "T")
    assert of_type(symbols, "Uvw") <= ALLOWED
