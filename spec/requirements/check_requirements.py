"""Fails unless every key word of the standards has an entry, and every entry its evidence."""

import argparse
import os
import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from catalogue import PEOPLE, ROLES, Document, Malformed, Requirement, Section, load
from entry_points import proof_faults
from keywords import LEVELS, MissingHeading, count_by_section
from references import Unresolved, resolve


def status_faults(entry: Requirement) -> Iterator[str]:
    if len(entry.reasons) > 1:
        yield f"it has one status, but is {' and '.join(entry.reasons)}"
    if (entry.inapplicable or entry.not_built) and entry.references:
        yield "what is inapplicable or not built has no references"
    if entry.inapplicable and not set(entry.roles) <= set(PEOPLE):
        yield "only what binds people is inapplicable; a feature that we lack is not_built"
    if entry.untested and (not entry.code or entry.proof or entry.test):
        yield "what is untested has code and nothing else"
    if entry.is_option and (entry.departs or entry.untested or entry.proof):
        yield "an option is built, with code and a test, or not_built, or inapplicable"
    if not (entry.reasons or (entry.code and (entry.proof or entry.test))):
        yield "it needs code with a proof or a test, or else a reason"


def reference_faults(root: Path, entry: Requirement) -> Iterator[str]:
    for kind, reference in entry.references:
        try:
            resolve(root, kind, reference)
        except Unresolved as fault:
            yield str(fault)


def entry_faults(root: Path, entry: Requirement) -> Iterator[str]:
    if entry.level not in LEVELS:
        yield f"{entry.level} is no level"
    if not entry.roles or not set(entry.roles) <= set(ROLES):
        yield f"its roles must be among: {', '.join(ROLES)}"
    yield from status_faults(entry)
    yield from list(reference_faults(root, entry)) or proof_faults(root, entry.proof)


def section_faults(document: Document, section: Section) -> Iterator[str]:
    if section.listed != Counter(section.words):
        yield f"it has {section.words}, but {dict(section.listed)} are listed"
    if section.mentions and not section.note:
        yield "a note must say why its mentions state no rule"
    start = f"{document.prefix}-{section.number}-"
    for entry in section.requirement:
        if not re.fullmatch(re.escape(start) + r"\d+", entry.id):
            yield f"{entry.id} is not {start} and a number"


def recount_faults(document: Document, path: Path) -> Iterator[str]:
    headings = [(section.number, section.title) for section in document.section]
    try:
        counts = count_by_section(path.read_text(), headings)
    except (OSError, UnicodeError, MissingHeading) as fault:
        yield str(fault)
        return
    for section in document.section:
        if counts[section.number] != Counter(section.words):
            yield (f"section {section.number}: the text has {dict(counts[section.number])}, "
                   f"but {section.words} are recorded")


def faults(root: Path, documents: list[Document], texts: Path | None) -> Iterator[str]:
    """With `texts`, the folder of the standards, the key words are counted again."""
    ids = Counter(entry.id for document in documents for entry in document.requirements)
    yield from (f"{each}: the ID is used twice" for each in ids if ids[each] > 1)
    for document in documents:
        for entry in document.requirements:
            yield from (f"{entry.id}: {each}" for each in entry_faults(root, entry))
        for section in document.section:
            yield from (f"{document.name}: section {section.number}: {each}"
                        for each in section_faults(document, section))
        if texts:
            yield from (f"{document.name}: {each}"
                        for each in recount_faults(document, texts / document.text))


def summary(document: Document) -> Iterator[str]:
    entries = document.requirements
    rules = Counter(entry.status for entry in entries if not entry.is_option)
    options = Counter(entry.status for entry in entries if entry.is_option)
    yield (f"{document.name}: {rules.total()} requirements: {rules['proved']} with a proof, "
           f"{rules['tested']} only tested, {rules['untested']} untested, "
           f"{rules['not built']} not built, {rules['inapplicable']} inapplicable, "
           f"{rules['departs']} not followed in full")
    yield (f"{document.name}: {options.total()} options: {options['built']} built, "
           f"{options['not built']} not built, {options['inapplicable']} inapplicable")
    yield from (f"  {entry.id} {entry.level}: {entry.says}" for entry in entries if entry.departs)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("root", type=Path, help="the project's folder")
    root, texts = parser.parse_args().root, os.environ.get("ACE_SPECS")
    try:
        documents = load(root)
    except Malformed as fault:
        print(fault, file=sys.stderr)
        return 1
    found = list(faults(root, documents, Path(texts) if texts else None))
    if found:
        print(*found, sep="\n", file=sys.stderr)
        return 1
    for document in documents:
        print(*summary(document), sep="\n")
    print("The key words were counted again in the texts." if texts
          else "SKIPPED: recounting the key words in the texts, because ACE_SPECS is not set")
    return 0


if __name__ == "__main__":
    sys.exit(main())
