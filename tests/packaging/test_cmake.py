"""CMake's FetchContent and find_package."""
import pytest

from tools import JOBS, VERSION, WITH_CRYPTO, WITH_OWN_PORT, needed, run


def build_and_run(consumer, *settings):
    """The libraries that the program with Mbed TLS needs."""
    build = consumer / "build"
    run("cmake", "-Werror=dev", "-Werror=deprecated", "-B", build, consumer, *settings)
    run("cmake", "--build", build, "--parallel", JOBS)
    assert run(build / "own_port") == WITH_OWN_PORT
    assert needed(build / "own_port") <= {"libc", "libacecore"}
    assert run(build / "with_mbedtls") == WITH_CRYPTO
    return needed(build / "with_mbedtls")


def test_fetch_content(unpack, consumer):
    repository = unpack()
    run("git", "init", "--initial-branch=main", cwd=repository)
    run("git", "add", ".", cwd=repository)
    run("git", "-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", "All",
        cwd=repository)
    build_and_run(consumer, f"-DREPOSITORY={repository.as_uri()}", "-DACE_WITH_SIGNED=OFF",
                  "-DACE_MAX_TOKEN=512u", "-DCMAKE_BUILD_TYPE=MinSizeRel")
    library = next(consumer.glob("build/_deps/*-build/libacecore.a")).read_bytes()
    assert b"ace_rs_init_limits_" in library and b"Signature1" not in library
    assert [path.name for path in consumer.glob("build/_deps/*-src")] == ["acecore-src"]
    link = (consumer / "build/CMakeFiles/own_port.dir/link.txt").read_text()
    assert "libacecore.a" in link and " -l" not in link


@pytest.mark.parametrize("static", [False, True])
def test_find_package(prefix, consumer, static):
    libraries = build_and_run(consumer, f"-DCMAKE_PREFIX_PATH={prefix}", f"-DWANTED={VERSION}",
                              f"-Dacecore_USE_STATIC_LIBS={static}")
    assert ("libacecore" in libraries) != static


def test_find_package_refuses_a_newer_version(prefix, consumer):
    major, minor, _ = map(int, VERSION.split("."))
    assert f"version: {VERSION}" in run(
        "cmake", "-B", consumer / "build", consumer, f"-DCMAKE_PREFIX_PATH={prefix}",
        f"-DWANTED={major}.{minor + 1}", fails=True)
