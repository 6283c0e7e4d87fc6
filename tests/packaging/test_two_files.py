"""acecore.c and acecore.h, copied into a project."""
import re
import shutil

import pytest

from tools import DIST, STRICT, WITH_CRYPTO, WITH_OWN_PORT, declared, run, symbols

MEMORY = {"memcpy", "memmove", "memset", "memcmp"}
# libgcc's arithmetic, the Arm EABI's run-time helpers, and Thumb-1's switch tables.
HELPER = re.compile(r"__(aeabi_\w+|gnu_thumb1_case_\w+|[a-z]+[sd]i[234])")
COMPILERS = [
    "gcc -O2 -fno-stack-protector",
    "clang -O2",
    "arm-none-eabi-gcc -Os -mcpu=cortex-m4 -mthumb",
    "arm-none-eabi-gcc -Os -mcpu=cortex-m0 -mthumb",
]


@pytest.fixture
def project(consumer):
    for name in "acecore.c", "acecore.h":
        shutil.copy(DIST / name, consumer)
    return consumer


@pytest.mark.parametrize("compiler", COMPILERS)
def test_it_compiles_alone_and_needs_only_the_port(project, compiler):
    words = compiler.split()
    own_headers = run(words[0], "-print-file-name=include").strip()
    run(*words, "-std=c99", *STRICT, "-ffreestanding", "-nostdinc", "-isystem", own_headers,
        "-c", "acecore.c", cwd=project)
    core, port = declared(project / "acecore.h")
    built, nm = project / "acecore.o", "arm-none-eabi-nm" if "arm" in compiler else "nm"
    assert symbols("--defined-only", "--extern-only", built, nm=nm) == core
    wanted = symbols("--undefined-only", built, nm=nm)
    assert {name for name in wanted - MEMORY if not HELPER.fullmatch(name)} == port


@pytest.mark.parametrize("compiler, source", [
    ("gcc -std=c99", "main.c"),
    ("g++ -std=c++11", "main.cpp"),
    ("clang++ -std=c++20", "main.cpp"),
])
def test_a_program_runs_on_its_own_port(project, compiler, source):
    run("gcc", "-I.", "-c", "acecore.c", "port.c", cwd=project)
    run(*compiler.split(), *STRICT, "-I.", source, "acecore.o", "port.o", cwd=project)
    assert run(project / "a.out") == WITH_OWN_PORT


def test_a_program_runs_on_the_installed_port(project, prefix):
    run("gcc", "-I.", "main.c", "acecore.c", prefix / "lib/libacecore-mbedtls.a", "-lmbedcrypto",
        cwd=project)
    assert run(project / "a.out") == WITH_CRYPTO
