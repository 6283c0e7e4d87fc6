import os
import socket
import sys
import tarfile
from pathlib import Path

import pytest

sys.path += [str(Path(__file__).parents[1] / "vectors")]
pytest.register_assert_rewrite("release")


@pytest.fixture
def old(site):
    """A site with the release's files."""
    from release import copy_files
    with socket.socket(type=socket.SOCK_DGRAM) as site.silent:
        yield copy_files(site)


@pytest.fixture(scope="session")
def sources(tmp_path_factory):
    """The release's headers, examples, adapters, vectors and two pages of its manual."""
    folder = tmp_path_factory.mktemp("sources")
    with tarfile.open(Path(__file__).with_name("sources.tar.gz")) as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(folder)
    return folder


@pytest.fixture(scope="session")
def core(tmp_path_factory):
    """The compiler's arguments that build a program on today's two-file core."""
    from release import gcc
    dist, built = os.environ["ACECORE_DIST"], tmp_path_factory.mktemp("core") / "acecore.o"
    gcc("-c", f"{dist}/acecore.c", "-o", built)
    return [f"-I{dist}", built]


@pytest.fixture(scope="session")
def port(sources):
    """Those that link the release's Mbed TLS port, which has just the nine functions."""
    return [*sources.glob("adapters/mbedtls/*.c"), "-lmbedcrypto"]
