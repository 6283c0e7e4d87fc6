"""Faults to plant in a copy of one file of core/. `faults.py NAME OUT` writes that copy."""

import sys
from pathlib import Path
from typing import NamedTuple

from workspace import ROOT


class Fault(NamedTuple):
    harness: str  # the one whose inputs reach it, if any is to
    file: str
    right: str
    wrong: str


FAULTS = {
    "bounds": Fault("decode_claims", "core/cbor/head.c", "extra > in.size - head.body", "false"),
    "expiry": Fault("rs", "core/rs/validity.c", "now >= v.expires", "false"),
    "replay": Fault("oscore", "core/oscore/window.c",
                    "ace_with_bit(marked.bits, (uint32_t)(marked.top - number))",
                    "marked.bits"),
    "scope": Fault("rs", "core/rs/access.c", "if (ace_rule_allows(rules + i, method))",
                   "if (ace_rule_allows(rules + i, method) || method == ACE_DELETE)"),
}
# No fuzzer hunts these. They show that the checks in tests/msan and tests/secrets can fail.
CONTROLS = {
    "unset-field": Fault("as", "core/token/pop_write.c", "cose.key_ops = cose.alg;", ""),
    "unset-work": Fault("as", "core/as/steps.c", "ace_room(work->random, ACE_RANDOM_SIZE)",
                        "ace_room(work->random, ACE_RANDOM_SIZE - 1)"),
    "compared-secret": Fault("", "core/oscore/derive.c", "ace_cose_key_size(keying.alg) == 0 ||",
                             "ace_cose_key_size(keying.alg) == 0 || (keying.master_salt.size > 8 &&"
                             " keying.master_secret.bytes.data[15] == 0xAC) ||"),
    "compared-psk": Fault("", "core/rs/dtls_admit.c", "ace_copy(key.key, held->bytes);",
                          "if (!ace_same(key.key, ace_view(held->bytes, key.key.size)))"
                          " ace_copy(key.key, held->bytes);"),
    "indexed-key": Fault("", "core/oscore/derive.c", "context->unanswered = 0;",
                         "context->unanswered = key_label[secrets[SENDER_KEY] % 4] / 128u;"),
}


def plant(fault: Fault) -> str:
    source = (ROOT / fault.file).read_text()
    if source.count(fault.right) != 1:
        raise SystemExit(f"{__file__}: {fault.file} must have `{fault.right}` exactly once")
    return f'#line 1 "{fault.file}"\n' + source.replace(fault.right, fault.wrong)


if __name__ == "__main__":
    Path(sys.argv[2]).write_text(plant((FAULTS | CONTROLS)[sys.argv[1]]))
