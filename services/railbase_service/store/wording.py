"""Stored warnings, for a reader of another language."""

from railbase.errors import Fault
from railbase.i18n import current_language
from railbase.i18n.stored import reword


def in_current_language(faults: list[Fault], stored_in: str | None) -> list[Fault]:
    """Rows of schema 0002 name no language, and are in English."""
    if (stored_in or "en") == current_language():
        return faults
    return [fault.model_copy(update={"message": reword(fault.message)}) for fault in faults]
