"""Reads the lists of requirements. README.md gives their format."""

import tomllib
from collections import Counter
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, TypeVar

from keywords import LEVELS, OPTIONS
from references import KINDS

FORMAT = 1
PEOPLE = ("profile author", "specification author", "operator", "registrant")
ROLES = ("client", "rs", "as", "proxy", *PEOPLE)
Record = TypeVar("Record", "Requirement", "Section", "Document")


class Malformed(Exception):
    """A file does not have the format."""


@dataclass(frozen=True)
class Requirement:
    id: str
    level: str
    roles: list[str]
    says: str
    words: int = 1
    code: list[str] = field(default_factory=list)
    proof: list[str] = field(default_factory=list)
    test: list[str] = field(default_factory=list)
    note: str = ""
    departs: str = ""
    inapplicable: str = ""
    not_built: str = ""
    untested: str = ""

    @property
    def is_option(self) -> bool:
        return self.level in OPTIONS

    @property
    def reasons(self) -> dict[str, str]:
        """By the status that each gives. A sound entry has at most one."""
        given = {"departs": self.departs, "inapplicable": self.inapplicable,
                 "not built": self.not_built, "untested": self.untested}
        return {status: reason for status, reason in given.items() if reason}

    @property
    def status(self) -> str:
        met = "built" if self.is_option else "proved" if self.proof else "tested"
        return next(iter(self.reasons), met)

    @property
    def references(self) -> list[tuple[str, str]]:
        """Each with its kind, as references.resolve takes them."""
        return [(kind, each) for kind in KINDS for each in getattr(self, kind)]


@dataclass(frozen=True)
class Section:
    number: str
    title: str
    words: dict[str, int]
    mentions: dict[str, int] = field(default_factory=dict)
    note: str = ""
    requirement: list[Requirement] = field(default_factory=list)

    @property
    def listed(self) -> Counter[str]:
        """The key words that the entries and the mentions account for."""
        return sum((Counter({each.level: each.words}) for each in self.requirement),
                   Counter(self.mentions))


@dataclass(frozen=True)
class Document:
    format: int
    name: str
    prefix: str
    text: str
    section: list[Section]
    note: str = ""

    @property
    def requirements(self) -> list[Requirement]:
        return [each for section in self.section for each in section.requirement]


def has_type(value: object, expected: Any) -> bool:
    if isinstance(value, list) and getattr(expected, "__origin__", None) is list:
        return all(has_type(each, expected.__args__[0]) for each in value)
    if isinstance(value, dict) and expected == dict[str, int]:
        return all(level in LEVELS and has_type(count, int) for level, count in value.items())
    if isinstance(value, str):
        return expected is str and value.strip() != ""
    return type(value) is expected and (not isinstance(value, int) or value > 0)


def build(record: type[Record], table: dict[str, Any], place: object) -> Record:
    types = {each.name: each.type for each in fields(record)}
    for key, value in table.items():
        if key not in types or not has_type(value, types[key]):
            raise Malformed(f"{place}: {key} is unknown, or cannot have that value")
    try:
        return record(**table)
    except TypeError as missing:
        raise Malformed(f"{place}: {missing}") from None


def tables(parent: dict[str, Any], key: str) -> list[dict[str, Any]]:
    found: list[dict[str, Any]] = parent.get(key, [])
    if not isinstance(found, list) or not all(isinstance(each, dict) for each in found):
        raise Malformed(f"{key} must be an array of tables")
    return found


def read_section(table: dict[str, Any]) -> Section:
    place = f"section {table.get('number')}"
    entries = [build(Requirement, each, each.get("id", place))
               for each in tables(table, "requirement")]
    return build(Section, {**table, "requirement": entries}, place)


def read(path: Path) -> Document:
    try:
        table = tomllib.loads(path.read_text())
        if table.get("format") != FORMAT:
            raise Malformed(f"format must be {FORMAT}")
        sections = [read_section(each) for each in tables(table, "section")]
        return build(Document, {**table, "section": sections}, "the head")
    except (Malformed, tomllib.TOMLDecodeError) as fault:
        raise Malformed(f"{path.name}: {fault}") from None


def load(root: Path) -> list[Document]:
    """Every list of the project at `root`. Raises Malformed."""
    paths = sorted((root / "spec/requirements").glob("*.toml"))
    if not paths:
        raise Malformed(f"{root} has no spec/requirements/*.toml")
    return [read(path) for path in paths]
