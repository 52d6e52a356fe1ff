"""Faults that no schema sees: repeated keys, text and numbers that cannot be stored, and sheer size."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

from pydantic import BaseModel

from railbase.errors import Fault, InvalidInput, pointer
from railbase.i18n import _
from railbase.parsing.faults import MAX_FAULTS, printable, quote

MAX_DEPTH = 64
MAX_VALUES = 2_000_000

_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_LARGEST_INTEGER = 10**300

Steps = tuple[str | int, ...]


@dataclass(frozen=True)
class Repeated:
    """Stands in for the value of a key that its object has twice, so that the fault is listed with all the others."""

    value: object


def too_deep(max_depth: int) -> InvalidInput:
    """The refusal of a document that is nested past the limit."""
    message = _("The document is nested more than {depth} levels deep, the nesting limit.").format(depth=max_depth)
    return InvalidInput([Fault(pointer="", code="limit_exceeded", message=message)])


def too_many_values(max_values: int) -> InvalidInput:
    """The refusal of a document with more values than the limit."""
    message = _("The document holds more than {count} values, the limit.").format(count=f"{max_values:,}")
    return InvalidInput([Fault(pointer="", code="limit_exceeded", message=message)])


class Cleaner:
    """Copies a document as plain dicts and lists that are safe to validate and quote, noting each fault."""

    def __init__(self, max_depth: int = MAX_DEPTH, max_values: int = MAX_VALUES) -> None:
        self.faults: list[Fault] = []
        self._max_depth = max_depth
        self._max_values = max_values
        self._values = 0

    def clean(self, value: object, steps: Steps = ()) -> object:
        if isinstance(value, str):
            return self._text(value, steps)
        if isinstance(value, float | int):
            if abs(value) < _LARGEST_INTEGER or (isinstance(value, float) and math.isfinite(value)):
                return value
            self._note(steps, "not_finite", _("Must be a finite number: not NaN, infinite or too large to hold."))
            return math.nan
        if isinstance(value, list | tuple):
            self._enter(len(value), steps)
            # A map's coordinates are most of its values, and need no copy.
            if type(value) is list and all(type(item) is float for item in value) and math.isfinite(sum(value)):
                return value
            return [self.clean(item, (*steps, index)) for index, item in enumerate(value)]
        if isinstance(value, Mapping):
            self._enter(len(value), steps)
            keys = [self._text(str(key), (*steps, str(key))) for key in value]
            return {key: self.clean(item, (*steps, key)) for key, item in zip(keys, value.values(), strict=True)}
        if isinstance(value, Repeated):
            message = _("The key {key} appears more than once in its object.").format(key=quote(steps[-1]))
            self._note(steps, "repeated_key", message)
            return self.clean(value.value, steps)
        if isinstance(value, BaseModel):
            return self.clean(value.model_dump(exclude_unset=True), steps)
        # NumPy's arrays and scalars, from callers in Python.
        return self.clean(value.tolist(), steps) if hasattr(value, "tolist") else value

    def _text(self, text: str, steps: Steps) -> str:
        if not _UNSTORABLE.search(text):
            return text
        message = _("{text} holds a NUL character or half of a surrogate pair.").format(text=quote(text))
        self._note(steps, "invalid_text", message)
        return printable(text)

    def _enter(self, size: int, steps: Steps) -> None:
        if len(steps) >= self._max_depth:
            raise too_deep(self._max_depth)
        self._values += size
        if self._values > self._max_values:
            raise too_many_values(self._max_values)

    def _note(self, steps: Steps, code: str, message: str) -> None:
        if len(self.faults) <= MAX_FAULTS:
            self.faults.append(Fault(pointer=printable(pointer(*steps)), code=code, message=message))
