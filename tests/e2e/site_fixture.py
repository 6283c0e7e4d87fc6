"""A pytest plugin, for tests/e2e and tests/interop alike."""
import pytest

pytest.register_assert_rewrite("deployment", "dtls", "dtls_site", "oscore")


@pytest.fixture
def site(tmp_path):
    """An empty folder. Every server that is left running must stop cleanly on SIGTERM."""
    from deployment import Site
    made = Site(tmp_path)
    yield made
    made.close()
