"""The release's test vectors, in format 1, still run and pass."""
import json

import pytest
from test_cases import PLAYERS, run

# Cases whose expected result was wrong, and has been corrected in corpus/vectors.
CORRECTED = {
    "coap_dtls": ["workflow/signed-with-lower-s"],  # a signature with the higher s is valid too
}


@pytest.mark.parametrize("profile", PLAYERS)
def test_vectors(sources, profile, capsys):
    files = [json.loads(path.read_text())
             for path in sorted(sources.glob(f"corpus/vectors/{profile}/*.json"))]
    assert files
    failed = set()
    for file in files:
        for case in file["cases"]:
            try:
                run({**case, "profile": profile, "config": file["configs"][case["config"]]})
            except AssertionError:
                failed.add(case["id"])
    capsys.readouterr()  # every step of every case
    assert failed == set(CORRECTED.get(profile, ()))
