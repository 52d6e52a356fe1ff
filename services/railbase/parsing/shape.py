"""Checking a document against its model, and saying what is wrong in the user's terms instead of pydantic's."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Generic, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from railbase.errors import Fault, InvalidInput, pointer
from railbase.i18n import N_, _
from railbase.parsing.faults import MAX_FAULTS, Suggester, did_you_mean, quote, refuse
from railbase.parsing.values import MAX_VALUES, Cleaner, Steps

M = TypeVar("M", bound=BaseModel)

# The operator's nesting limit is applied by `read_json`. This one only keeps pydantic and the stack safe.
_DEEPEST = 200
_KINDS = {
    "bool": N_("true or false"),
    "date": N_("a date such as 2030-03-01"),
    "datetime": N_("a date and time such as 2030-03-01T08:00:00Z"),
    "dict": N_("an object"),
    "float": N_("a number"),
    "int": N_("a whole number"),
    "list": N_("a list"),
    "model": N_("an object"),
    "string": N_("text"),
    "tuple": N_("a list"),
}
_WRONG_KIND = re.compile(rf"({'|'.join(_KINDS)})_(type|parsing|attributes_type|from_\w+)")
_BOUNDS = {
    "greater_than": ("gt", N_("Must be above {bound}, not {value}.")),
    "greater_than_equal": ("ge", N_("Must be at least {bound}, not {value}.")),
    "less_than": ("lt", N_("Must be below {bound}, not {value}.")),
    "less_than_equal": ("le", N_("Must be at most {bound}, not {value}.")),
}
_LENGTHS = {
    "too_short": ("min_length", N_("Must have at least {bound} items, not {count}.")),
    "too_long": ("max_length", N_("Must have at most {bound} items, not {count}.")),
    "string_too_short": ("min_length", N_("Must have at least {bound} characters, not {count}.")),
    "string_too_long": ("max_length", N_("Must have at most {bound} characters, not {count}.")),
}


@dataclass(frozen=True)
class Inspection(Generic[M]):
    """`data` is a plain copy of the document, on which further checks can run even where it makes no `model`."""

    model: M | None
    data: Any
    faults: list[Fault]


def parse(model: type[M], data: object, at: str = "") -> M:
    """The document as a `model`. Raises InvalidInput with every fault, its pointers under `at`."""
    found = inspect(model, data)
    refuse(found.faults, at)
    assert found.model is not None
    return found.model


def inspect(model: type[M], data: object, max_values: int = MAX_VALUES) -> Inspection[M]:
    """Like `parse`, but hands the faults back so that the caller can add its own."""
    cleaner = Cleaner(_DEEPEST, max_values)
    try:
        data = cleaner.clean(data)
    except InvalidInput as error:
        return Inspection(None, None, error.faults)
    try:
        return Inspection(model.model_validate(data), data, cleaner.faults)
    except ValidationError as error:
        told = {fault.pointer for fault in cleaner.faults if fault.code == "not_finite"}
        details = error.errors(include_url=False)[: 4 * MAX_FAULTS]
        faults = [fault for fault in _faults(model, data, details) if fault.pointer not in told]
        return Inspection(None, data, cleaner.faults + faults)


def _faults(model: type[BaseModel], data: object, details: list[ErrorDetails]) -> Iterator[Fault]:
    """One fault per place. A union reports once for each of its forms: the form that the user chose is kept."""
    places: dict[Steps, list[ErrorDetails]] = {}
    for detail in details:
        places.setdefault(_steps(data, detail), []).append(detail)
    entered = {steps[:length] for steps in places for length in range(len(steps))}
    suggester = Suggester()
    for steps, group in places.items():
        kinds = [_WRONG_KIND.fullmatch(detail["type"]) for detail in group]
        chosen = [detail for detail, kind in zip(group, kinds, strict=True) if not kind]
        if chosen:
            yield _fault(model, steps, chosen[0], suggester)
        elif steps not in entered:
            forms = dict.fromkeys(_KINDS[kind[1]] for kind in kinds if kind)
            # An object by material is the rare form of a number, and naming it would puzzle most who mistype one.
            wanted = [_(form) for form in forms if form != _KINDS["dict"] or _KINDS["float"] not in forms]
            given = group[0]["input"]
            shown = _("the text {text}").format(text=quote(given)) if isinstance(given, str) else quote(given)
            message = _must_be(wanted, shown)
            yield Fault(pointer=pointer(*steps), code="wrong_type", message=message)


def _must_be(wanted: list[str], given: str) -> str:
    *others, last = wanted
    either = _("{one} or {other}").format(one=_(", ").join(others), other=last) if others else last
    return _("Must be {wanted}, not {value}.").format(wanted=either, value=given)


def _steps(data: Any, detail: ErrorDetails) -> Steps:
    """The error's place in the document, without the labels that pydantic adds for the forms of a union."""
    location = detail["loc"]
    missing = location[-1:] if detail["type"] == "missing" else ()
    steps = []
    for step in location[: len(location) - len(missing)]:
        if step in data if isinstance(data, dict) else isinstance(data, list) and isinstance(step, int):
            steps.append(step)
            data = data[step]
    return (*steps, *missing)


def _fault(model: type[BaseModel], steps: Steps, detail: ErrorDetails, suggester: Suggester) -> Fault:
    kind, given, context = detail["type"], detail["input"], detail.get("ctx", {})
    meant = None
    if kind == "missing" and isinstance(steps[-1], int):
        code, message = (
            "wrong_length",
            _("Must have at least {bound} items, not {count}.").format(bound=steps[-1] + 1, count=len(given)),
        )
    elif kind == "missing":
        code, message = "missing", _("{key} is required.").format(key=quote(steps[-1]))
    elif kind == "extra_forbidden":
        known = _keys_at(model, steps[:-1])
        meant = suggester.closest(" ".join(known), str(steps[-1]), known)
        code, message = "unknown_key", _("Unknown key {key}.").format(key=quote(steps[-1]))
        if known and not meant:
            message += " " + _("The keys here are {keys}.").format(keys=_(", ").join(known))
    elif kind in ("literal_error", "enum"):
        choices = re.findall("'([^']*)'", context["expected"])
        meant = suggester.closest(context["expected"], given, choices) if isinstance(given, str) else None
        code, message = "invalid_choice", _must_be(list(map(quote, choices)) or [context["expected"]], quote(given))
    elif kind in _BOUNDS:
        key, words = _BOUNDS[kind]
        code, message = "out_of_range", _(words).format(bound=quote(context[key]), value=quote(given))
    elif kind in ("too_short", "string_too_short") and context["min_length"] == 1:
        code, message = "empty", _("Must not be empty.")
    elif kind in _LENGTHS:
        key, words = _LENGTHS[kind]
        code, message = "wrong_length", _(words).format(bound=f"{context[key]:,}", count=f"{len(given):,}")
    else:
        code = kind if kind == "magnitude" else "invalid_value"
        message = detail["msg"].removeprefix("Value error, ")
        message += "" if message.endswith((".", "。")) else "."
    if meant:
        message += " " + did_you_mean(meant)
    return Fault(pointer=pointer(*steps), code=code, message=message, suggestion=meant)


def _keys_at(model: type[BaseModel], steps: Steps) -> list[str]:
    def fields(models: list[type[BaseModel]]) -> dict[str, object]:
        return {field.alias or name: field.annotation for one in models for name, field in one.model_fields.items()}

    known = fields([model])
    for step in steps:
        if step in known:
            known = fields(_models_in(known[str(step)]))
    return list(known)


def _models_in(annotation: object) -> list[type[BaseModel]]:
    if arguments := get_args(annotation):
        return [model for argument in arguments for model in _models_in(argument)]
    return [annotation] if isinstance(annotation, type) and issubclass(annotation, BaseModel) else []
