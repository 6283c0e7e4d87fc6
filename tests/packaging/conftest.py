"""One installation from the tarball, and a consumer; all outside the checkout."""
import os
import re
import shutil
from pathlib import Path

import pytest

pytest.register_assert_rewrite("tools")
from tools import DIST, JOBS, VERSION, run  # noqa: E402


@pytest.fixture(scope="session")
def unpack(tmp_path_factory):
    def into_new_folder():
        folder = tmp_path_factory.mktemp("unpacked")
        run("tar", "-xf", DIST / f"acecore-{VERSION}.tar.gz", cwd=folder)
        return folder / f"acecore-{VERSION}"
    return into_new_folder


@pytest.fixture(scope="session")
def make(unpack, tmp_path_factory):
    """Runs make in the unpacked tarball, with no Python, Frama-C or git to be found."""
    sources, path = unpack(), tmp_path_factory.mktemp("path")
    for folder in map(Path, os.environ["PATH"].split(":")):
        for program in folder.glob("*"):
            link = path / program.name
            if not re.match("python|frama-c|git", program.name) and not link.is_symlink():
                link.symlink_to(program)

    def in_sources(*words, **options):
        return run("make", f"-j{JOBS}", "PYTHON=false", *words, cwd=sources, PATH=str(path),
                   **options)
    in_sources.sources = sources
    return in_sources


@pytest.fixture(scope="session")
def prefix(make, tmp_path_factory):
    """Staged and then moved into place, as a package is."""
    stage, place = tmp_path_factory.mktemp("stage"), tmp_path_factory.mktemp("root") / "usr"
    make("install", f"DESTDIR={stage}", f"PREFIX={place}")
    assert not place.exists()
    return Path(f"{stage}{place}").rename(place)


@pytest.fixture
def consumer(tmp_path):
    folder = shutil.copytree(Path(__file__).parent / "consumer", tmp_path / "consumer")
    shutil.copy(folder / "main.c", folder / "main.cpp")
    return folder
