"""The requirement matrix: each rule, the lines that it cites, and how its tests fared."""

from dataclasses import asdict
from pathlib import Path

import catalogue
import references
from keywords import OPTIONS

from .stage import Data


def passed_tests(suites: Data) -> set[str]:
    tests = [test for suite in suites.values() for test in suite["tests"].items()]
    return {name for name, _ in tests} - {name for name, counts in tests if counts["failed"]}


def link(kind: str, reference: str) -> Data:
    return {"kind": kind, "reference": reference,
            **asdict(references.resolve(Path(), kind, reference))}


def rows() -> list[Data]:
    """The rules and the options."""
    return [{"id": entry.id, "document": document.name, "section": section.number,
             "title": section.title, "level": entry.level, "roles": entry.roles,
             "says": entry.says, "status": entry.status, "note": entry.note,
             "reason": "".join(entry.reasons.values()),
             "links": [link(*each) for each in entry.references]}
            for document in catalogue.load(Path())
            for section in document.section for entry in section.requirement]


def tables(matrix: list[Data]) -> Data:
    """The keys that the matrix gives to evidence.json."""
    documents = catalogue.load(Path()) if matrix else []
    return {"requirements": [row for row in matrix if row["level"] not in OPTIONS],
            "options": [row for row in matrix if row["level"] in OPTIONS],
            "documents": [{"name": each.name, "note": each.note} for each in documents]}


def failures(matrix: list[Data], suites: Data) -> list[str]:
    """A test that is cited counts only if this run passed it."""
    passed = passed_tests(suites)
    return [f"{row['id']} cites {each['reference']}, which did not pass in this run"
            for row in matrix for each in row["links"]
            if each["kind"] == "test" and each["reference"] not in passed]
