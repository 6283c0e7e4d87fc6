"""`make PORT=psa`, and the least version of each library."""
import pytest

from tools import run, symbols


def library_calls(make):
    return {name.partition("_")[0] for name in symbols("-u", make.sources / "build/acecore")}


def test_the_command_builds_and_runs_on_psa_alone(make):
    make("PORT=psa", "build/acecore")
    assert "psa" in library_calls(make) and "mbedtls" not in library_calls(make)
    assert "Every step went as expected" in run(make.sources / "build/acecore", "demo")
    make("build/acecore")
    assert not {"mbedtls", "psa"} & library_calls(make)
    make("PORT=mbedtls", "build/acecore")
    assert "mbedtls" in library_calls(make) and "psa" not in library_calls(make)


def test_an_unknown_port_is_refused(make):
    assert "must be mbedtls or psa" in make("PORT=openssl", fails=True)


@pytest.mark.parametrize("source, header, macro, least, older, complaint", [
    ("adapters/mbedtls/sha256.c", "mbedtls/version.h", "MBEDTLS_VERSION_NUMBER",
     0x021c0000, 0x021b0000, "Mbed TLS 2.28 or later"),
    ("adapters/mbedtls/sha256.c", "mbedtls/version.h", "MBEDTLS_VERSION_NUMBER",
     0x03ffffff, 0x04000000, "PORT=psa"),
    ("adapters/psa/keys.c", "mbedtls/version.h", "MBEDTLS_VERSION_NUMBER",
     0x021c0000, 0x021b0000, "Mbed TLS 2.28 or later"),
    ("adapters/mbedtls_dtls/ace_mbedtls.h", "mbedtls/version.h", "MBEDTLS_VERSION_NUMBER",
     0x021c0000, 0x021b0000, "Mbed TLS 2.28 or later"),
    ("adapters/gnutls/anchors.c", "gnutls/gnutls.h", "GNUTLS_VERSION_NUMBER",
     0x030704, 0x030703, "GnuTLS 3.7.4"),
    ("adapters/gnutls/p256.c", "nettle/version.h", "NETTLE_VERSION_MINOR", 6, 5, "Nettle 3.6"),
    ("adapters/sqlite/database.c", "sqlite3.h", "SQLITE_VERSION_NUMBER",
     3037000, 3036999, "SQLite 3.37.0"),
    ("services/inspect/cbor_head.c", "cbor.h", "CBOR_MINOR_VERSION", 8, 7, "libcbor 0.8.0"),
    ("adapters/libcoap/ace_libcoap.h", "coap3/coap.h", "LIBCOAP_VERSION",
     4003001, 4003000, "libcoap 4.3.1")])
def test_an_unfit_version_stops_the_build(make, tmp_path, source, header, macro, least, older,
                                          complaint):
    """A header in front of the real one changes the version that it states."""
    def preprocess(version, **options):
        (tmp_path / header).parent.mkdir(exist_ok=True)
        (tmp_path / header).write_text(
            f"#pragma once\n#include_next <{header}>\n#undef {macro}\n#define {macro} {version}\n")
        return run("gcc", "-E", "-isystem", tmp_path, "-iquote", ".", "-Icore/include", source,
                   cwd=make.sources, **options)

    preprocess(least)
    assert complaint in preprocess(older, fails=True)
