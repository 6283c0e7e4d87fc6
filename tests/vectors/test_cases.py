"""Runs corpus/vectors against the core."""
import copy
import json
import subprocess
import sys
from pathlib import Path

import pytest

pytest.register_assert_rewrite("player", "dtls_player", "endpoint_player")
from core_server import CoreServer  # noqa: E402
from dtls_player import DtlsPlayer  # noqa: E402
from endpoint_player import CoreEndpoint, EndpointPlayer  # noqa: E402
from player import Player  # noqa: E402

FOLDER = Path(__file__).parents[2] / "corpus" / "vectors"
PLAYERS = {"coap_oscore": (CoreServer, Player), "coap_dtls": (CoreServer, DtlsPlayer),
           "token_endpoint": (CoreEndpoint, EndpointPlayer)}


def files_in(folder):
    return {str(path.relative_to(folder)): path.read_text() for path in folder.glob("*/*.json")}


def load():
    for _, text in sorted(files_in(FOLDER).items()):
        file = json.loads(text)
        assert file["format"] == 1
        for case in file["cases"]:
            yield {**case, "profile": file["profile"], "config": file["configs"][case["config"]]}


def name_of(case):
    return f"{case['profile']}/{case['id']}"


CASES = list(load())


def run(case):
    start, make_player = PLAYERS[case["profile"]]
    with start(case["config"], case["profile"]) as device:
        player = make_player(device)
        for step in case["steps"]:
            print(step)
            player.play(step)


@pytest.mark.parametrize("case", CASES, ids=name_of)
def test_case(case):
    run(case)


def test_names_are_unique():
    assert len(set(map(name_of, CASES))) == len(CASES) >= 150


def test_files_are_what_the_generator_writes(tmp_path):
    subprocess.run([sys.executable, "-B", "-m", "vectorgen", tmp_path], cwd=FOLDER, check=True)
    written, committed = files_in(tmp_path), files_in(FOLDER)
    stale = [name for name in {*written, *committed} if written.get(name) != committed.get(name)]
    assert not stale, "run `make vectors`"


@pytest.mark.parametrize("name, path, value", [
    ("checks/aud-unknown", [0, "expect", "code"], "4.01"),
    ("priority/iss-before-exp", [0, "expect", "check"], 5),
    ("checks/valid", [0, "expect", "context", "master_salt"], "40{nonce2}"),
    ("checks/valid", [1, "expect", "code"], "4.05"),
    ("access/hints", [0, "expect", "scope"], "read"),
    ("salt/figures-13-and-14", [0, "nonce2"], "00"),
    ("exi/lives-exi-seconds", [3, "at"], 99),
    ("revocation/hash-cwt", [0, "token"], "00"),
    ("revocation/ends-the-context", [2, "payload"], "a10080"),
    ("introspection/active", [0, "answer"], "a10af4"),
    ("derived-keys/posted", [1, "expect", "psk"], "00"),
    ("identities/unknown-kid", [1, "expect", "accepted"], True),
    ("sessions/expiry", [3, "at"], 1_700_000_000),
    ("workflow/problem-no-cnf", [0, "expect", "problem"], 1),
    ("workflow/waits-for-its-holder", [0, "do"], "post"),
    ("as/psk-1-uploaded", [0, "expect", "absent"], [49]),
    ("as/oscore-0-uploaded", [0, "expect", "present", "51"], "40"),
    ("client/oscore-0-takes", [1, "token_upload"], 2),
    ("client/own-member", [0, "expect", "rs_key"], ""),
])
def test_a_falsified_case_fails(name, path, value):
    case = copy.deepcopy(next(each for each in CASES if each["id"] == name))
    place = case["steps"]
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = value
    with pytest.raises(AssertionError):
        run(case)
