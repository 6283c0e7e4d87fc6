"""The checker of spec/requirements, on a small project of its own."""
import os
import subprocess
import sys

import pytest

import check_requirements
from references import Location, Unresolved, resolve

LIST, TEXT = "spec/requirements/doors.toml", "texts/doors.txt"
HEADER, PROOFS = "core/include/acecore/door.h", "proofs/door.c"
CLAUSE = f"{HEADER}:door_open:keyed"
FILES = {
    LIST: """format = 1
name = "Doors"
prefix = "d"
text = "doors.txt"
[[section]]
number = "1"
title = "Terms"
words = { MUST = 1 }
mentions = { MUST = 1 }
note = "It is defined here."
[[section]]
number = "2"
title = "Hinges"
words = { MAY = 1, OPTIONAL = 1 }
[[section.requirement]]
id = "d-2-1"
level = "MAY"
roles = ["client"]
says = "Creaking."
not_built = "Ours are oiled."
[[section.requirement]]
id = "d-2-2"
level = "OPTIONAL"
roles = ["as"]
says = "A spring."
test = ["tests/test_door.py:test_opens"]
code = ["core/door.c:door_open"] # spring
[[section]]
number = "3"
title = "Opening a Door"
words = { MUST = 2, "SHOULD NOT" = 1 }
[[section.requirement]]
id = "d-3-1"
level = "MUST"
words = 2
roles = ["rs"]
says = "Check the key."
code = ["core/door.c:door_open"]
proof = ["core/include/acecore/door.h:door_open:keyed"]
test = ["tests/test_door.c:opens"]
[[section.requirement]]
id = "d-3-2"
level = "SHOULD NOT"
roles = ["operator"]
says = "Do not slam it."
inapplicable = "It binds people."
""",
    TEXT: """1.  Terms
3.  Opening a Door
1.  Terms
   MUST is defined here.
2.  Hinges
   They MAY creak, and must turn. A spring is OPTIONAL.
3.  Opening a
    Door
   It MUST have a key, which MUST fit. It SHOULD
   NOT slam.
         Opening a Door
""",
    "core/door.c": """/*
bool door_gone(void) {
*/
bool door_declared(void);
bool door_open(int key,
               int lock)
{
    if (door_called(key)) {
        return true;
    }
}
""",
    "core/latch.h": "/*@ ensures keyed: Fits(key); */\nbool latch_lift(int key);\n",
    HEADER: """/*@ ensures shut: 1; */
void door_shut(void);
/*@ requires given: 1;
    ensures keyed: \\let k = key; Fits(k); // not by Size
    ensures sized: Size(key) > 0; */
bool door_open(int key, int lock);
void door_bare(void);
""",
    "acsl/door.acsl": "/*@\npredicate Fits{L}(integer k) = Used(k) && Cut(k);\n"
                      "// predicate Old(integer k)\nlogic integer Size(integer k) = 1;\n"
                      "predicate Worn(integer k) = 1;\npredicate Cut(integer k) = 1;\n*/\n",
    "proofs/door.h": "void any_knock(void);\n",
    PROOFS: """void never_opens(void)
{
    any_knock();
    //@ assert door: !Worn(0);
}

/*@ ensures quiet: 1; */
void any_knock(void)
{
    door_shut();
}
""",
    "tests/test_door.c": "/*\nSTART_TEST(retired)\n*/\nSTART_TEST(opens)\n",
    "tests/test_door.py": "def helper():\n    pass\n\n\ndef test_opens():\n    pass\n",
}


@pytest.fixture
def root(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    return tmp_path


def check(root, texts="texts"):
    return subprocess.run([sys.executable, "-B", check_requirements.__file__, "."], cwd=root,
                          env={**os.environ, "ACE_SPECS": texts}, capture_output=True, text=True)


def edit(root, name, old, new):
    assert old in FILES[name]
    (root / name).write_text(FILES[name].replace(old, new))


@pytest.mark.parametrize("kind, reference, line", [
    ("code", "core/door.c:door_open", 5), ("proof", CLAUSE, 4),
    ("proof", "acsl/door.acsl:Fits", 2), ("proof", "acsl/door.acsl:Size", 4),
    ("proof", "proofs/door.c:never_opens", 1), ("test", "tests/test_door.c:opens", 4),
    ("test", "tests/test_door.py:test_opens", 5)])
def test_reference_resolves_to_its_line(root, kind, reference, line):
    assert resolve(root, kind, reference) == Location(reference.split(":")[0], line)


@pytest.mark.parametrize("kind, reference", [
    *[("code", "core/door.c:" + name) for name in
      ("door_gone", "door_declared", "door_called", "open", "door", "door_open:keyed", "5", ".*")],
    *[("proof", f"{HEADER}:{name}") for name in
      ("door_open", "door_open:shut", "door_open:given", "door_bare:keyed", "absent:shut")],
    ("proof", "acsl/door.acsl:Used"), ("proof", "acsl/door.acsl:Old"),
    ("proof", "core/door.c:door_open"), ("code", "proofs/door.c:never_opens"),
    ("code", "core/absent.c:door_open"), ("code", "core/../core/door.c:door_open"),
    ("code", "core/door.c"), ("test", "tests/test_door.c:retired"),
    ("test", "tests/test_door.py:helper")])
def test_lookalike_does_not_resolve(root, kind, reference):
    with pytest.raises(Unresolved):
        resolve(root, kind, reference)


def test_sound_list_passes_and_says_whether_it_was_recounted(root):
    with_texts, without = check(root), check(root, texts="")
    assert with_texts.returncode == without.returncode == 0
    assert ("2 requirements: 1 with a proof, 0 only tested, 0 untested, 0 not built, "
            "1 inapplicable") in with_texts.stdout
    assert "2 options: 1 built, 1 not built, 0 inapplicable" in with_texts.stdout
    assert "counted again" in with_texts.stdout and "not set" in without.stdout


def test_departure_is_shown_and_never_counts_as_met(root):
    edit(root, LIST, "words = 2", 'words = 2\ndeparts = "Any key fits."')
    shown = check(root).stdout
    assert "0 with a proof" in shown and "d-3-1 MUST: Check the key." in shown


@pytest.mark.parametrize("name, old, new, complaint", [
    ("core/door.c", "door_open", "door_opened", "d-3-1: there is no code"),
    (HEADER, "keyed", "fits", "d-3-1: there is no proof"),
    ("tests/test_door.c", "(opens)", "(shuts)", "d-3-1: there is no test"),
    (LIST, "code =", "# code =", "d-3-1: it needs code"),
    (LIST, f'proof = ["{CLAUSE}"]\ntest', "# test", "d-3-1: it needs code"),
    (LIST, "inapplicable", "note", "d-3-2: it needs code"),
    (LIST, "It binds people.", " ", "inapplicable is unknown, or cannot"),
    (LIST, "words = 2", 'words = 2\ninapplicable = "No."', "has no references"),
    (LIST, "words = 2", 'words = 2\nnot_built = "No."', "has no references"),
    (LIST, "words = 2", 'words = 2\nuntested = "No."', "has code and nothing else"),
    (LIST, "inapplicable", "untested", "has code and nothing else"),
    (LIST, "not_built", 'departs = "No."\nnot_built', "is departs and not built"),
    (LIST, "not_built", "inapplicable", "d-2-1: only what binds people"),
    (LIST, '["operator"]', '["operator", "rs"]', "d-3-2: only what binds people"),
    (LIST, "not_built", "departs", "d-2-1: an option is built"),
    (LIST, "not_built", "note", "d-2-1: it needs code"),
    (LIST, "# spring", f'\nproof = ["{CLAUSE}"]', "d-2-2: an option is built"),
    (LIST, "words = 2", "", "are listed"),
    (LIST, "words = 2", "words = 0", "words is unknown, or cannot"),
    (LIST, 'level = "SHOULD NOT"', 'level = "SHOULD"', "are listed"),
    (LIST, 'level = "SHOULD NOT"', 'level = "MIGHT"', "MIGHT is no level"),
    (LIST, '["rs"]', '["door"]', "its roles"),
    (LIST, '["rs"]', '"rs"', "roles is unknown, or cannot"),
    (LIST, "d-3-2", "d-3-1", "used twice"),
    (LIST, "d-3-2", "d-1-2", "is not d-3-"),
    (LIST, "note =", "# note =", "a note must say"),
    (LIST, "test =", "tests =", "tests is unknown"),
    (LIST, 'says = "Check the key."', "", "'says'"),
    (LIST, "format = 1", "format = 2", "format must be 1"),
    (LIST, "format = 1", "format", "doors.toml"),
    (LIST, '"doors.txt"', '"absent.txt"', "absent.txt"),
    (TEXT, "must turn", "MUST turn", "section 2: the text has"),
    (TEXT, "must turn", "MAY turn", "section 2: the text has"),
    (TEXT, "OPTIONAL", "optional", "section 2: the text has"),
    (TEXT, "MUST fit", "MUST NOT fit", "section 3: the text has"),
    (TEXT, "Terms", "Words", "no heading 1 Terms")])
def test_fault_fails_the_check_and_is_named(root, name, old, new, complaint):
    edit(root, name, old, new)
    result = check(root)
    assert result.returncode == 1 and complaint in result.stderr
    assert "Traceback" not in result.stderr


def cite(root, *proofs):
    edit(root, LIST, CLAUSE, '", "'.join(proofs))
    return check(root)


@pytest.mark.parametrize("proofs", [
    [CLAUSE, "acsl/door.acsl:Fits"], [CLAUSE, "acsl/door.acsl:Cut"],
    [f"{PROOFS}:never_opens"], [f"{PROOFS}:never_opens", "acsl/door.acsl:Worn"]])
def test_claim_about_an_entry_point_is_a_proof(root, proofs):
    assert "1 with a proof" in cite(root, *proofs).stdout


@pytest.mark.parametrize("proofs, complaint", [
    (["core/latch.h:latch_lift:keyed"], "neither a clause on an entry point"),
    ([CLAUSE, "core/latch.h:latch_lift:keyed"], "neither a clause on an entry point"),
    ([f"{PROOFS}:any_knock"], "neither a clause on an entry point"),
    (["acsl/door.acsl:Fits"], "Fits is part of no cited clause"),
    ([CLAUSE, "acsl/door.acsl:Size"], "Size is part of no cited clause"),
    ([CLAUSE, "acsl/door.acsl:Worn"], "Worn is part of no cited clause")])
def test_claim_about_anything_else_is_no_proof(root, proofs, complaint):
    result = cite(root, *proofs)
    assert result.returncode == 1 and complaint in result.stderr


@pytest.mark.parametrize("old, new", [
    ("door_shut()", "latch_lift(0)"), ("//@ assert door:", "// assert door:"),
    ("void never_opens", "static void never_opens")])
def test_theorem_must_be_public_call_an_entry_point_and_claim_something(root, old, new):
    edit(root, PROOFS, old, new)
    result = cite(root, f"{PROOFS}:never_opens")
    assert result.returncode == 1 and "nor a theorem" in result.stderr


def test_project_without_a_list_fails(root):
    (root / LIST).unlink()
    assert check(root).returncode == 1
