"""The check passes a tree that follows the arrows, and names each fault planted in it."""

import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = Path(__file__).resolve().parents[2] / "scripts/check_layers.py"
TREE = {
    "core/include/acecore/base.h": "#include <stdint.h>",
    "core/include/acecore/rs.h": '#include "base.h"',
    "core/include/acecore/msg.h": '#include "base.h"',
    "core/wire/cwt.h": "#include <acecore/base.h>",
    "core/token/cose.h": '#include "wire/cwt.h"',
    "core/rs/judge.h": "#include <acecore/rs.h>",
    "core/rs/judge.c": '#include "rs/judge.h"\n#include "token/cose.h"\nint judge(void)\n{\n}',
    "core/rs/admit.c": '#include "rs/judge.h"\nint admit(void)\n{\n    return judge();\n}',
    "core/endpoint/rs.c": "#include <acecore/msg.h>\n#include <acecore/rs.h>",
    "adapters/host/file.h": "#include <acecore/base.h>",
    "adapters/sqlite/store.h": '#include "adapters/host/file.h"',
    "adapters/gnutls/keys.h": "",
    "services/common/output.h": "",
    "services/common/settings.h": "",
    "services/rs/state.h": '#include "services/common/output.h"',
    "services/rs/state.c": '#include "state.h"\n#include "adapters/sqlite/store.h"',
    "services/rs/gate.h": '#include "state.h"',
    "services/rs/serve.h": '#include "gate.h"',
    "cli/command.h": '#include "services/rs/serve.h"',
    "fuzz/support/memory.h": '#include "wire/cwt.h"',
    "fuzz/support/harness.h": '#include "fuzz/support/memory.h"',
}


def lint(root, additions):
    for name in TREE | additions:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(f"{TREE.get(name, '')}\n{additions.get(name, '')}\n")
    result = subprocess.run([sys.executable, "-B", SCRIPT, root], capture_output=True, text=True)
    return result.returncode, result.stderr


def test_a_tree_that_follows_the_arrows_passes(tmp_path):
    assert lint(tmp_path, {}) == (0, "")


@pytest.mark.parametrize("source, header, reason", [
    ("core/token/cose.h", "<acecore/rs.h>", "core/rs is not below core/token"),
    ("core/wire/cwt.h", '"token/cose.h"', "core/token is not below core/wire"),
    ("core/rs/judge.h", "<acecore/msg.h>", "core/msg is not below core/rs"),
    ("core/include/acecore/base.h", '"rs.h"', "core/rs is not below core/base"),
    ("core/rs/judge.c", '"adapters/host/file.h"', "adapters/ is not below core/"),
    ("adapters/host/file.h", '"services/common/output.h"', "services/ is not below adapters/"),
    ("services/common/output.h", '"cli/command.h"', "cli/ is not below services/"),
    ("cli/command.h", '"fuzz/support/memory.h"', "fuzz/ is not below cli/"),
    ("adapters/sqlite/store.h", '"adapters/gnutls/keys.h"', "no other but adapters/host"),
    ("adapters/sqlite/store.h", '"../gnutls/keys.h"', "no other but adapters/host"),
    ("adapters/host/file.h", '"adapters/gnutls/keys.h"', "no other but adapters/host"),
    ("cli/command.h", '"wire/cwt.h"', "not a public header"),
    ("services/rs/gate.h", "<token/cose.h>", "not a public header"),
    ("adapters/gnutls/keys.h", '"core/wire/cwt.h"', "not a public header"),
    ("core/include/acecore/rs.h", '"wire/cwt.h"', "not a public header"),
])
def test_an_include_against_the_arrows_fails(tmp_path, source, header, reason):
    code, said = lint(tmp_path, {source: f"#include {header}"})
    line = TREE[source].count("\n") + 2
    assert code == 1
    assert said.startswith(f"{source}:{line}: includes ") and said.endswith(reason + "\n")


@pytest.mark.parametrize("source, addition, kind, length", [
    ("services/rs/state.h", '#include "gate.h"', "files", 2),
    ("services/rs/state.c", '#include "gate.h"', "files", 2),
    ("services/rs/state.c", '#include "serve.h"', "files", 3),
    ("fuzz/support/memory.c", '#include "harness.h"', "files", 2),
    ("services/common/settings.h", '#include "services/rs/gate.h"', "folders", 2),
    ("core/rs/judge.c", "void again(void)\n{\n    admit();\n}", "calls", 2),
])
def test_a_circle_fails(tmp_path, source, addition, kind, length):
    code, said = lint(tmp_path, {source: addition})
    title, *steps = said.splitlines()
    assert (code, title, len(steps)) == (1, f"a circle of {kind}:", length)
    assert source in said


@pytest.mark.parametrize("addition", [
    "/* admit() calls this. */",
    'const char *name = "admit()";',
    "static int admit(void)\n{\n}\nvoid again(void)\n{\n    admit();\n}",
    "void again(table *t)\n{\n    t->admit();\n}",
])
def test_a_name_that_is_no_call_makes_no_circle(tmp_path, addition):
    assert lint(tmp_path, {"core/rs/judge.c": addition}) == (0, "")


@pytest.mark.parametrize("name", ["core/extra/part.c", "core/include/acecore/extra.h"])
def test_a_new_part_of_the_core_needs_a_layer(tmp_path, name):
    code, said = lint(tmp_path, {name: ""})
    assert code == 1 and said.startswith(f"{name}: has no layer")


def test_a_folder_with_no_sources_fails(tmp_path):
    result = subprocess.run([sys.executable, "-B", SCRIPT, tmp_path], capture_output=True)
    assert result.returncode == 1 and b"no sources" in result.stderr
