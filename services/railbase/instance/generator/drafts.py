"""An instance's document while it is being made up."""

from typing import Any

Draft = dict[str, Any]


def numbered(prefix: str, entries: list[Draft]) -> list[Draft]:
    return [{"id": f"{prefix}{number}", **entry} for number, entry in enumerate(entries, 1)]
