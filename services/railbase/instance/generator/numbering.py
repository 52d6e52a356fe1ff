"""Ids for generated entries."""

from railbase.instance.plain import Draft


def numbered(prefix: str, entries: list[Draft]) -> list[Draft]:
    """The entries with the ids `prefix` 1, 2 and so on."""
    return [{"id": f"{prefix}{number}", **entry} for number, entry in enumerate(entries, 1)]
