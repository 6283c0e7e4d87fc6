import pytest

pytest.register_assert_rewrite("californium_peer")


@pytest.fixture
def cf(tmp_path):
    """Californium, with no endpoint yet."""
    from californium_peer import Californium
    peer = Californium(tmp_path)
    yield peer
    peer.close()
