"""Messages in the user's language, from one gettext catalogue.

Write a message in English with named fields, as `_("Base {base} is unknown.").format(base=name)`. It comes out in the
language of the innermost `speaking` block, or else in English.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from gettext import GNUTranslations, NullTranslations
from importlib.resources import files
from io import BytesIO
from typing import Literal

Language = Literal["en", "zh"]

_language: ContextVar[Language] = ContextVar("language", default="en")


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    """Word the messages made inside this block, in this thread or task, in `language`."""
    token = _language.set(language)
    try:
        yield
    finally:
        _language.reset(token)


def current_language() -> Language:
    """That of the innermost `speaking` block."""
    return _language.get()


@cache
def translations(language: Language) -> NullTranslations:
    """The catalogue, compiled as it is loaded so that there is no binary file to keep in step."""
    if language == "en":
        return NullTranslations()
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    compiled = BytesIO()
    with files(__name__).joinpath(f"{language}.po").open("rb") as source:
        write_mo(compiled, read_po(source))
    compiled.seek(0)
    return GNUTranslations(compiled)


def _(message: str) -> str:
    return translations(_language.get()).gettext(message)


def ngettext(singular: str, plural: str, count: int) -> str:
    return translations(_language.get()).ngettext(singular, plural, count)


def pgettext(context: str, message: str) -> str:
    """For a short message whose translation depends on where it stands."""
    return translations(_language.get()).pgettext(context, message)


def N_(message: str) -> str:
    """Marks a message in a constant for the catalogue. Pass it through `_` where it is used."""
    return message
