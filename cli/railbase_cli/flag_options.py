"""The options document that a command's flags stand for, and its faults under the flags' names."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

import click

from railbase.errors import Fault, InvalidInput, pointer
from railbase.i18n import _
from railbase.instance import Instance
from railbase.instance.plain import Draft
from railbase_cli.flags import split

# The flags that set a field of an object within the options.
_NESTED = {
    "scenarios": ("scenarios", "method"),
    "scenario_count": ("scenarios", "count"),
    "scenario_seed": ("scenarios", "seed"),
    "validation_draws": ("validation", "draws"),
    "replications": ("validation", "replications"),
}


def options_document(instance: Instance, flags: Mapping[str, object]) -> Draft:
    """The options that the flags stand for, still to be checked."""
    bases = {base.id for base in instance.bases}
    document: Draft = {}
    for name, value in flags.items():
        if value is None or value == ():
            continue
        if name in _NESTED:
            outer, inner = _NESTED[name]
            document.setdefault(outer, {})[inner] = value
        elif not isinstance(value, tuple):
            document[name] = value
        elif name in ("exclude", "built", "closed"):
            document[name] = [base for text in value for base in ([text] if text in bases else split(text))]
        else:
            document[name] = _assignments(value, _form(instance, name), "--" + name.replace("_", "-"))
    return document


def _form(instance: Instance, flag: str) -> dict[str, Collection[str]]:
    """The parts of one item of a flag, such as BASE:SIZE=STAGE, each with the ids that it can be."""
    bases, stages = {base.id for base in instance.bases}, {stage.id for stage in instance.stages}
    sizes = {size.id for base in instance.bases for size in base.sizes}
    if flag == "stock":
        materials = {"MATERIAL": {material.id for material in instance.materials}} if instance.materials else {}
        return {"BASE": bases, "STAGE": stages, **materials, "QUANTITY": ()}
    if flag == "growth":
        return {"BASE": bases, "SIZE": sizes, "STAGE": stages}
    return {"BASE": bases, "SIZE": sizes} if flag == "built_sizes" else {"BASE": bases, "STAGE": stages}


def _assignments(texts: Iterable[str], form: Mapping[str, Collection[str]], flag: str) -> Draft:
    """Ids may hold commas, colons and equals signs, so a text that is made of known ids as a whole is not split."""
    known, numeric = list(form.values()), "QUANTITY" in form
    *key_names, value_name = form
    found: Draft = {}
    for item in (item for text in texts for item in ([text] if _known_parts(text, known) else split(text))):
        left, sign, right = item.rpartition("=")
        parts = _known_parts(item, known) or [part.strip() for part in (*left.rsplit(":", len(form) - 2), right)]
        if not sign or len(parts) != len(form) or (numeric and not _is_number(parts[-1])):
            message = _("{text} is not {form}.").format(text=repr(item), form=f"{':'.join(key_names)}={value_name}")
            raise click.BadParameter(message, param_hint=flag)
        *outer, key, text = parts
        inner, value = found, float(text) if numeric else text
        for step in outer:
            inner = inner.setdefault(step, {})
        if inner.setdefault(key, value) != value:
            message = _("{name} is given twice, as {first} and as {second}.")
            message = message.format(name=repr(":".join(parts[:-1])), first=repr(inner[key]), second=repr(value))
            raise click.BadParameter(message, param_hint=flag)
    return found


def _known_parts(text: str, known: Sequence[Collection[str]]) -> list[str] | None:
    """The parts of A:B=C, if each is one of its ids. A part with no ids to be is a number."""
    if len(known) == 1:
        return [text] if text in known[0] or (not known[0] and _is_number(text)) else None
    separator = "=" if len(known) == 2 else ":"
    for at in (at for at, sign in enumerate(text) if sign == separator and text[:at] in known[0]):
        if rest := _known_parts(text[at + 1 :], known[1:]):
            return [text[:at], *rest]
    return None


def _is_number(text: str) -> bool:
    try:
        return math.isfinite(float(text))
    except ValueError:
        return False


@contextmanager
def faults_at_flags() -> Iterator[None]:
    """Point the faults of an options document at the flags that made it."""
    try:
        yield
    except InvalidInput as error:
        if not error.faults:
            raise
        raise InvalidInput(map(_at_flag, error.faults)) from None


def _at_flag(fault: Fault) -> Fault:
    """A service's fault in the instance points into FILE."""
    if fault.pointer.split("/")[1:2] == ["instance"]:
        return fault.model_copy(update={"pointer": fault.pointer.removeprefix("/instance")})
    nested = next((name for name, steps in _NESTED.items() if pointer(*steps) == fault.pointer), None)
    name = nested or fault.pointer.removeprefix("/").partition("/")[0]
    return fault.model_copy(update={"pointer": name and "--" + name.replace("_", "-")})
