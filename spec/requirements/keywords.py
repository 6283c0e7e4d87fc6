"""Counts the key words of BCP 14 in the sections of a standard's plain text."""

import re
from collections import Counter
from collections.abc import Sequence

OPTIONS = ("MAY", "OPTIONAL")
# The negative forms come first, so that each is one word.
LEVELS = ("MUST NOT", "SHALL NOT", "SHOULD NOT", "NOT RECOMMENDED",
          "MUST", "SHALL", "REQUIRED", "SHOULD", "RECOMMENDED", *OPTIONS)
KEY_WORD = re.compile(rf"\b(?:{'|'.join(LEVELS)})\b")


class MissingHeading(Exception):
    """The text has no such section, or has it in another place."""


def count(text: str) -> Counter[str]:
    return Counter(KEY_WORD.findall(" ".join(text.split())))


def heading(number: str, title: str) -> re.Pattern[str]:
    """Some renderings leave out the number, and a long title may take two lines."""
    words = r"\s+".join(map(re.escape, title.split()))
    return re.compile(rf"^[ \t]*(?:(?:Appendix )?{re.escape(number)}\.\s+)?{words}[ \t]*$", re.M)


def count_by_section(text: str, sections: Sequence[tuple[str, str]]) -> dict[str, Counter[str]]:
    """`sections` are numbers and titles, in order. Each runs up to the next, so the words of one
    that is left out count for the one before."""
    starts: list[int] = []
    for number, title in sections:
        found = list(heading(number, title).finditer(text, starts[-1] if starts else 0))
        if not found:
            raise MissingHeading(f"the text has no heading {number} {title} in that place")
        # The first heading's last occurrence is past the table of contents, and past the first
        # copy in a file that holds the text twice. A later title may recur as a caption.
        starts.append(found[0 if starts else -1].end())
    return {number: count(text[start:end])
            for (number, _), start, end in zip(sections, starts, [*starts[1:], len(text)])}
