"""The installed libraries and headers, through pkg-config."""
import pytest

from tools import STRICT, VERSION, WITH_CRYPTO, WITH_OWN_PORT, declared, needed, run, symbols


def pkg_config(prefix, *words):
    return run("pkg-config", *words, PKG_CONFIG_PATH=str(prefix / "lib/pkgconfig")).split()


def build_and_run(prefix, consumer, *words):
    run(*words, *STRICT, cwd=consumer)
    return run(consumer / "a.out", LD_LIBRARY_PATH=str(prefix / "lib"))


@pytest.mark.parametrize("suffix, table", [("so", "--dynamic"), ("a", "--extern-only")])
def test_they_export_exactly_the_api(prefix, suffix, table):
    for name, functions in zip(["acecore", "acecore-mbedtls"],
                               declared(prefix / "include/acecore.h")):
        exported = symbols("--defined-only", table, prefix / f"lib/lib{name}.{suffix}")
        assert exported == functions | {"ace_port_expand_three"}  # the core's is weak


@pytest.mark.parametrize("name", ["acecore", "acecore-mbedtls"])
def test_they_carry_the_version(prefix, name):
    library = (prefix / f"lib/lib{name}.so").resolve()
    header = (prefix / "include/acecore/version.h").read_text()
    abi = header.partition("#define ACE_ABI ")[2].split()[0]
    assert library.name == f"lib{name}.so.{abi}.{VERSION}"
    assert f"soname: [lib{name}.so.{abi}]" in run("readelf", "-d", library)
    assert pkg_config(prefix, "--modversion", name) == [VERSION]


@pytest.mark.parametrize("compiler, source", [("gcc", "main.c"), ("g++", "main.cpp")])
def test_shared_with_mbedtls(prefix, consumer, compiler, source):
    flags = pkg_config(prefix, "--cflags", "--libs", "acecore-mbedtls")
    assert build_and_run(prefix, consumer, compiler, source, *flags) == WITH_CRYPTO
    assert {"libacecore", "libacecore-mbedtls"} <= needed(consumer / "a.out")


def test_static_with_mbedtls(prefix, consumer):
    flags = pkg_config(prefix, "--static", "--cflags", "--libs", "acecore-mbedtls")
    assert build_and_run(prefix, consumer, "gcc", "-static", "main.c", *flags) == WITH_CRYPTO
    assert not needed(consumer / "a.out")


def test_shared_with_its_users_port(prefix, consumer):
    flags = pkg_config(prefix, "--cflags", "--libs", "acecore")
    assert build_and_run(prefix, consumer, "gcc", "main.c", "port.c", *flags) == WITH_OWN_PORT
    assert needed(prefix / "lib/libacecore.so") <= {"libc"}


def test_each_header_stands_alone_and_mixes_with_the_whole(prefix, tmp_path):
    for header in (prefix / "include/acecore").glob("*.h"):
        include = f"#include <acecore/{header.name}>\n"
        (tmp_path / f"{header.stem}.c").write_text(include + "#include <acecore.h>\n")
    run("gcc", "-std=c99", *STRICT, "-fsyntax-only", *pkg_config(prefix, "--cflags", "acecore"),
        *tmp_path.glob("*.c"))


@pytest.mark.parametrize("name", ["libcoap", "mbedtls_dtls", "selftest"])
def test_an_installed_adapter_compiles(prefix, name):
    sources = list((prefix / "share/acecore/adapters" / name).glob("*.c"))
    run("gcc", "-Wall", "-Werror", "-fsyntax-only", *pkg_config(prefix, "--cflags", "acecore"),
        *sources)


def test_the_installed_psa_port_takes_the_place_of_the_library(prefix, consumer):
    (consumer / "start.c").write_text("#include <psa/crypto.h>\n"
                                      "__attribute__((constructor)) static void start(void)\n"
                                      "{ psa_crypto_init(); }\n")
    port = (prefix / "share/acecore/adapters/psa").glob("*.c")
    flags = pkg_config(prefix, "--cflags", "--libs", "acecore")
    assert build_and_run(prefix, consumer, "gcc", "main.c", "start.c", *port, *flags,
                         "-lmbedcrypto") == WITH_CRYPTO
