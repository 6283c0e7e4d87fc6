"""The tarball, `make install` and `make uninstall`."""
import pytest

from tools import DIST, VERSION, files_under, run


def test_the_tarball_makes_the_same_files_again(make):
    make("dist")
    for name in "acecore.c", "acecore.h", f"acecore-{VERSION}.tar.gz":
        assert (make.sources / "build/dist" / name).read_bytes() == (DIST / name).read_bytes(), name


def test_nothing_installed_names_the_stage_or_a_placeholder(prefix):
    for path in prefix.glob("lib/**/*"):
        if path.suffix in (".pc", ".cmake", ".service"):
            text = path.read_text()
            assert "/stage" not in text and not {"PREFIX", "LIBDIR"} & set(text.split("@")), path


def test_uninstall_removes_all_of_it_and_nothing_else(make, tmp_path):
    stage = tmp_path / "a stage's name"
    settings = f"DESTDIR={stage}", "PREFIX=/opt/acecore", "LIBDIR=/opt/acecore/lib64"
    make("install", *settings)
    make("install", *settings)
    root = stage / "opt/acecore"
    assert "libdir=/opt/acecore/lib64\n" in (root / "lib64/pkgconfig/acecore.pc").read_text()
    assert all(path.stat().st_mode & 0o026 == 0o004 for path in root.rglob("*"))
    (root / "include/acecore/mine.h").touch()
    make("uninstall", *settings)
    assert files_under(stage) == {"opt/acecore/include/acecore/mine.h"}
    assert list(root.rglob("acecore")) == [root / "include/acecore"]


@pytest.mark.parametrize("folder", ["", "relative", "/a b", "/a,b"])
def test_an_unusable_prefix_is_refused(make, tmp_path, folder):
    assert "must be absolute" in make("install", f"DESTDIR={tmp_path}/", f"PREFIX={folder}",
                                      fails=True)
    assert not files_under(tmp_path)


def test_libraries_that_would_not_match_their_headers_are_refused(unpack):
    assert "take no -DACE_MAX_ setting" in run(
        "make", "build/package/libacecore.a", "CPPFLAGS=-DACE_MAX_TOKEN=256u",
        cwd=unpack(), fails=True)


def test_libraries_take_the_switches(unpack):
    folder = unpack()
    run("make", "build/package/libacecore.a", "CPPFLAGS=-DACE_WITH_SIGNED=0", "CFLAGS=-O1",
        cwd=folder)
    assert b"Signature1" not in (folder / "build/package/libacecore.a").read_bytes()
