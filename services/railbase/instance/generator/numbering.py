"""Ids for generated entries."""

from railbase.instance.plain import Draft


def numbered(prefix: str, entries: list[Draft]) -> list[Draft]:
    return [{"id": f"{prefix}{number}", **entry} for number, entry in enumerate(entries, 1)]
