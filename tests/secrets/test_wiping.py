"""No key stays in the dead stack, in work memory or in a dropped slot of an optimised build."""
import os
import subprocess
from pathlib import Path

import pytest

BUILD = Path(os.environ["SECRETS_BUILD"])


@pytest.fixture(scope="module")
def keys(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """A folder with each flow's keys."""
    folder = tmp_path_factory.mktemp("keys")
    subprocess.run([BUILD / "branches-Os"], cwd=folder, check=True)
    return folder


def left_behind(name: str, keys: Path) -> set[str]:
    run = subprocess.run([BUILD / f"wiping-{name}"], cwd=keys, capture_output=True, text=True)
    found = {line[len("LEFT: "):] for line in run.stderr.splitlines() if line.startswith("LEFT: ")}
    assert (run.returncode != 0) == bool(found), run.stdout + run.stderr
    return found


@pytest.mark.parametrize("linking", ["no-lto", "lto"])
@pytest.mark.parametrize("level", ["O2", "Os"])
@pytest.mark.parametrize("port", ["mbedtls", "psa", "nettle"])
def test_no_key_is_left(port: str, level: str, linking: str, keys: Path) -> None:
    assert left_behind(f"{port}-{level}-{linking}", keys) == set()


def test_plain_memset_is_optimised_away(keys: Path) -> None:
    assert "PRK in the stack after ace_oscore_derive" in left_behind("plain-O2-lto", keys)


def test_without_a_wipe_keys_are_found_in_each_kind_of_place(keys: Path) -> None:
    assert left_behind("none-Os-no-lto", keys) >= {
        "PRK in the stack after ace_oscore_derive",
        "drawn key in the RS's work memory", "drawn key in the RS's pool",
        "derived key in the RS's dropped contexts", "drawn key in the RS's dropped PSKs",
        "drawn key in the client without a token"}
