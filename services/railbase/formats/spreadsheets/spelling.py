"""Text without the differences that do not count."""

import re
import unicodedata
from functools import lru_cache

LONGEST_HEADING = 200
# Footnote marks and powers. Normalising would make plain digits of them.
RAISED = re.compile("[⁰¹²³⁴-⁹₀-₉①-⒛⓪-⓿❶-➓]")
_ACCENTS = dict.fromkeys(range(0x300, 0x370))


def plain(text: str) -> str:
    """Without case, outer spaces and full-width forms."""
    return unicodedata.normalize("NFKC", text).casefold().strip()


def fold(text: str) -> str:
    """Only the letters and digits, without accents, so that "Build cost" and "BUILD_COST" are alike."""
    return _fold(text) if len(text) <= LONGEST_HEADING else _fold.__wrapped__(text)


@lru_cache(maxsize=4096)
def _fold(text: str) -> str:
    letters = unicodedata.normalize("NFKD", RAISED.sub("", text)).casefold().translate(_ACCENTS)
    return "".join(filter(str.isalnum, letters))


def spaced(text: str) -> str:
    """Plain, with a space between the words of "FixedCost" and "fixed_cost"."""
    return plain(re.sub(r"(?<=[a-z]{2})(?=[A-Z])|_", " ", text))
