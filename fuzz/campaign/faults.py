"""Faults to plant in a copy of one file of core/. `faults.py NAME OUT` writes that copy."""

import sys
from pathlib import Path
from typing import NamedTuple

from workspace import ROOT


class Fault(NamedTuple):
    harness: str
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


def plant(fault: Fault) -> str:
    source = (ROOT / fault.file).read_text()
    if source.count(fault.right) != 1:
        raise SystemExit(f"{__file__}: {fault.file} must have `{fault.right}` exactly once")
    return f'#line 1 "{fault.file}"\n' + source.replace(fault.right, fault.wrong)


if __name__ == "__main__":
    Path(sys.argv[2]).write_text(plant(FAULTS[sys.argv[1]]))
