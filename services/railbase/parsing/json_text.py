"""JSON as programs and editors really save it."""

import json
import math
import re
from typing import Any

from railbase.errors import Fault, InvalidInput
from railbase.i18n import _
from railbase.parsing.faults import quote
from railbase.parsing.values import MAX_DEPTH, Repeated, too_deep, too_many_values

_LONGEST_INTEGER = 400
_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?')


def read_json(body: bytes, max_depth: int = MAX_DEPTH, max_values: int | None = None) -> Any:
    """The document in `body`: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.

    Repeated keys and numbers that are not finite stay in the result, for `parse` to list with every other fault.
    A document plainly past `max_values` is refused unparsed; `inspect` makes the exact count.
    """
    text = _decoded(body)
    if not text.strip():
        raise _unreadable(_("The document is empty."))
    if max_values and text.count(",") > max_values and _STRING.sub("", text).count(",") > max_values:
        raise too_many_values(max_values)
    try:
        data = json.loads(text, object_pairs_hook=_object, parse_int=_integer)
    except json.JSONDecodeError as error:
        near = quote(text[error.pos : error.pos + 20]) if error.pos < len(text) else _("the end")
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        message = _("Not valid JSON at line {line}, column {column} ({near}): {cause}.")
        raise _unreadable(message.format(line=error.lineno, column=error.colno, near=near, cause=cause)) from None
    except RecursionError:
        raise too_deep(max_depth) from None
    _check_depth(data, max_depth)
    return data


def _decoded(body: bytes) -> str:
    encoding = json.detect_encoding(body)
    try:
        return body.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        line = body.count(b"\n", 0, error.start) + 1
        name = encoding.upper().removesuffix("-SIG")
        message = _("Line {line} is not {encoding} text. Save the JSON as UTF-8.")
        raise _unreadable(message.format(line=line, encoding=name)) from None


def _object(pairs: list[tuple[str, object]]) -> dict[str, object]:
    items = dict(pairs)
    if len(items) < len(pairs):
        items = {}
        for key, value in pairs:
            items[key] = Repeated(value) if key in items else value
    return items


def _integer(digits: str) -> int | float:
    # Converting takes time that grows with the square of the length.
    return int(digits) if len(digits) <= _LONGEST_INTEGER else math.inf


def _check_depth(data: object, max_depth: int) -> None:
    level = [data]
    for _level in range(max_depth):
        level = [
            item
            for parent in level
            if isinstance(parent, dict | list)
            for item in (parent.values() if isinstance(parent, dict) else parent)
            if isinstance(item, dict | list)
        ]
    if level:
        raise too_deep(max_depth)


def _unreadable(message: str) -> InvalidInput:
    return InvalidInput([Fault(pointer="", code="invalid_json", message=message)])
