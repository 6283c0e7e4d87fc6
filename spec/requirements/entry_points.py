"""Tells whether the proofs that an entry cites are about what a caller of the library sees."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from references import ANNOTATION, find_clause, find_contract, find_function, without_comments

PUBLIC = Path("core/include/acecore")
FUNCTION = re.compile(r"^\w[\w *]*\b(\w+)\([^;{}]*\)\s*(?:ACE_CHECK\w*)?[{;]", re.M)
DEFINITION = re.compile(r"^(?:/\*@)?\s*(?:predicate|logic [\w ]+?|#define)[\s*]+(\w+)[({ ]", re.M)
REMARK = re.compile(r"/\*(?!@).*?\*/|//(?!@)[^\n]*", re.S)
NAMED_CLAIM = re.compile(r"\b(?:assert|ensures)\s+\w+:")
# A binder ends with a semicolon too, so a clause runs up to the next one.
NEXT_CLAUSE = re.compile(r";\s*(?:(?:check|admit)\s+)?(?:ensures|requires|assigns|behavior)\b|\*/")


def words(text: str) -> set[str]:
    return set(re.findall(r"\w+", REMARK.sub(" ", text)))


def functions(path: Path) -> list[str]:
    return FUNCTION.findall(without_comments(path.read_text()))


def declared(folder: Path) -> set[str]:
    return {name for header in folder.glob("*.h") for name in functions(header)}


def body(text: str, function: str) -> str:
    start = find_function(text, function)
    return "" if start is None else text[start:text.index("\n}", start)]


def logic_in(text: str) -> Iterator[tuple[str, str]]:
    """Each predicate, logic function and macro, with its text."""
    text = REMARK.sub(" ", text)
    macros = re.findall(r"^#define(?:.*\\\n)*.*", text, re.M)
    for part in [*ANNOTATION.findall(text), *macros]:
        pieces = DEFINITION.split(part)
        yield from zip(pieces[1::2], pieces[2::2])


@cache
def uses(root: Path) -> dict[str, set[str]]:
    """The names that each piece of logic, and each function in proofs/, mentions."""
    found: dict[str, set[str]] = {}
    runs = list(root.glob("proofs/*.c"))
    for path in [*root.glob("acsl/**/*.acsl"), *root.glob("core/**/*.acsl"),
                 *root.glob("core/**/*.h"), *root.glob("proofs/*.h"), *runs]:
        text = path.read_text()
        called = [(name, body(text, name)) for name in functions(path)] if path in runs else []
        for name, definition in [*logic_in(text), *called]:
            found.setdefault(name, set()).update(words(definition))
    return found


def reach(root: Path, text: str) -> set[str]:
    """The names in the text, those in their definitions, and so on."""
    reached: set[str] = set()
    new = words(text)
    while new:
        reached |= new
        new = {word for name in new for word in uses(root).get(name, ())} - reached
    return reached


def public_clause(text: str, function: str, name: str) -> str:
    start = find_clause(text, function, name)
    return "" if start is None else NEXT_CLAUSE.split(REMARK.sub(" ", text[start:]))[0]


def theorem(root: Path, text: str, function: str) -> str:
    """It calls entry points and claims something. What other theorems call is only a tool."""
    contract = find_contract(text, function)
    whole = (contract[0] if contract else "") + body(text, function)
    is_tool = (function in declared(root / "proofs")
               or re.search(rf"^static\b[\w *]*\b{function}\(", text, re.M))
    runs = reach(root, body(text, function)) & declared(root / PUBLIC)
    has_claim = NAMED_CLAIM.search(REMARK.sub(" ", whole))
    return whole if runs and has_claim and not is_tool else ""


def claim(root: Path, reference: str) -> str | None:
    """The text of a clause on an entry point or of a theorem. It is empty for any other clause or
    function, and None for a predicate."""
    file, *names = reference.split(":")
    path, text = Path(file), (root / file).read_text()
    if path.parts[0] == "proofs" and path.suffix == ".c":
        return theorem(root, text, names[0])
    if len(names) == 1:
        return None
    return public_clause(text, *names) if path.parent == PUBLIC else ""


def proof_faults(root: Path, proofs: list[str]) -> Iterator[str]:
    """Each of `proofs` must resolve."""
    claims = {reference: claim(root, reference) for reference in proofs}
    reached = reach(root, " ".join(text for text in claims.values() if text))
    for reference, text in claims.items():
        if text == "":
            yield f"{reference} is neither a clause on an entry point nor a theorem over them"
        elif text is None and reference.rpartition(":")[2] not in reached:
            yield f"{reference} is part of no cited clause on an entry point, or theorem"
