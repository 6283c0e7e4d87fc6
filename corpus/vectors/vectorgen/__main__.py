"""Usage: python3 -m vectorgen FOLDER"""
import json
import sys
from pathlib import Path

from . import (access, checks, cnonce, configs, dtls, endpoint, exi, introspection, priority,
               revocation, salt, uploads)
from .case import Case

FORMAT = 1
CONFIGS = {**configs.CONFIGS, **endpoint.CONFIGS}
PROFILES = {
    "coap_oscore": {
        "access": access.cases, "checks": checks.cases, "cnonce": cnonce.cases,
        "exi": exi.cases, "priority": priority.cases, "salt": salt.cases,
        "revocation": revocation.oscore_cases, "introspection": introspection.oscore_cases,
        "workflow": uploads.oscore_cases,
    },
    "coap_dtls": {
        "posts": dtls.posts, "identities": dtls.identities, "public-keys": dtls.public_keys,
        "derived-keys": dtls.derived_keys, "sessions": dtls.sessions,
        "revocation": revocation.dtls_cases, "introspection": introspection.dtls_cases,
        "workflow": uploads.dtls_cases,
    },
    "token_endpoint": {"as": endpoint.as_cases, "client": endpoint.client_cases},
}


def spell_case(topic: str, case: Case) -> str:
    """One line for the heading and one for each step, so that a diff shows what changed."""
    heading = json.dumps({"id": f"{topic}/{case.name}", "basis": case.basis,
                          "source": case.source, "config": case.config})
    steps = ",\n".join("   " + json.dumps(step) for step in case.steps)
    return f'  {heading[:-1]}, "steps": [\n{steps}]}}'


def spell_file(profile: str, topic: str, cases: list[Case]) -> str:
    configs = ",\n".join(f'  "{name}": {json.dumps(CONFIGS[name])}'
                         for name in sorted({case.config for case in cases}))
    body = ",\n".join(spell_case(topic, case) for case in cases)
    return (f'{{"format": {FORMAT}, "profile": "{profile}",\n'
            f' "configs": {{\n{configs}}},\n "cases": [\n{body}]}}\n')


def main(folder: Path) -> None:
    for profile, topics in PROFILES.items():
        (folder / profile).mkdir(parents=True, exist_ok=True)
        for topic, cases in topics.items():
            text = spell_file(profile, topic, list(cases()))
            (folder / profile / f"{topic}.json").write_text(text, encoding="ascii")


if len(sys.argv) != 2:
    sys.exit(__doc__)
main(Path(sys.argv[1]))
