"""Finds the line that a reference such as "core/rs/access.c:ace_rs_authorize" names."""

import re
from dataclasses import dataclass
from pathlib import Path

KINDS = ("code", "proof", "test")
FOLDERS = {"code": ("core", "adapters", "services", "cli"),
           "proof": ("acsl", "core", "proofs"),
           "test": ("tests",)}
ANNOTATION = re.compile(r"/\*@.*?\*/", re.S)
C_COMMENT = re.compile(r"/\*.*?\*/|//[^\n]*", re.S)


class Unresolved(Exception):
    """The reference is malformed, or what it names is not there."""


@dataclass(frozen=True)
class Location:
    file: str  # relative to the project's root
    line: int


def without_comments(text: str) -> str:
    """Every other character keeps its place."""
    return C_COMMENT.sub(lambda comment: re.sub(r"[^\n]", " ", comment[0]), text)


def search(pattern: str, text: str, start: int = 0, end: int | None = None) -> int | None:
    """Where the pattern's first group is."""
    found = re.compile(pattern, re.M).search(text, start, len(text) if end is None else end)
    return found.start(1) if found else None


def find_function(text: str, name: str, ending: str = "{") -> int | None:
    pattern = rf"^\w[\w *]*\b({name})\([^;{{}}]*\)\s*(?:ACE_CHECK\w*)?[{ending}]"
    return search(pattern, without_comments(text))


def find_contract(text: str, function: str) -> re.Match[str] | None:
    """The one that stands right above the function."""
    at = find_function(text, function, ending="{;")
    return next((contract for contract in ANNOTATION.finditer(text, 0, at or 0)
                 if re.fullmatch(r"[\w\s*]*", text[contract.end():at])), None)


def find_clause(text: str, function: str, name: str) -> int | None:
    contract = find_contract(text, function)
    return search(rf"\bensures\s+({name}):", text, *contract.span()) if contract else None


def find_logic(text: str, name: str) -> int | None:
    pattern = rf"^(?:/\*@)?\s*(?:predicate|logic \w+)\s+({name})[({{]"
    places = (search(pattern, text, *each.span()) for each in ANNOTATION.finditer(text))
    return next((at for at in places if at is not None), None)


def find_test(text: str, name: str, suffix: str) -> int | None:
    if suffix == ".py":
        return search(rf"^def (?=test_)({name})\(", text)
    return search(rf"^START_TEST\(({name})\)", without_comments(text))


def find(kind: str, file: Path, text: str, names: list[str]) -> int | None:
    if len(names) == 2:
        return find_clause(text, *names) if kind == "proof" else None
    if kind == "test":
        return find_test(text, names[0], file.suffix)
    if kind == "code" or (file.parts[0] == "proofs" and file.suffix == ".c"):
        return find_function(text, names[0])
    return find_logic(text, names[0])


def resolve(root: Path, kind: str, reference: str) -> Location:
    """`kind` is one of KINDS. Raises Unresolved."""
    if not re.fullmatch(r"(\w+/)+\w+\.\w+(:\w+){1,2}", reference):
        raise Unresolved(f"{reference} is not FILE:NAME or FILE:FUNCTION:CLAUSE")
    file, *names = reference.split(":")
    if Path(file).parts[0] not in FOLDERS[kind]:
        raise Unresolved(f"{reference}: {kind} is in {', '.join(FOLDERS[kind])}")
    text = (root / file).read_text() if (root / file).is_file() else ""
    at = find(kind, Path(file), text, names)
    if at is None:
        raise Unresolved(f"there is no {kind} {reference}")
    return Location(file, text.count("\n", 0, at) + 1)
