"""Each check by itself: what passes it, and what fails it alone. cnonce.py has check 8."""
from typing import Iterator

from . import check_claims, check_envelope, check_profile
from .case import Case


def cases() -> Iterator[Case]:
    yield from check_envelope.cases()
    yield from check_claims.cases()
    yield from check_profile.cases()
