"""The ids under which every workspace finds the bundled examples."""

from collections.abc import Callable
from functools import partial

from railbase.i18n import Language
from railbase.instance import Instance, example, full_example

EXAMPLE = "example"


def _mapped_example(language: Language) -> Instance:
    from railbase.formats.maps.example import mapped_example  # loads GDAL

    return mapped_example(language)


_KINDS = {EXAMPLE: example, f"{EXAMPLE}-full": full_example, f"{EXAMPLE}-map": _mapped_example}
_SUFFIXES: dict[Language, str] = {"en": "", "zh": "-zh"}

EXAMPLES: dict[str, Callable[[], Instance]] = {
    id + suffix: partial(make, language) for id, make in _KINDS.items() for language, suffix in _SUFFIXES.items()
}
