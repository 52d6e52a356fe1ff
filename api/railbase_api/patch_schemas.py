"""Taking the defaults out of the schemas of bodies that say what to change.

A generated client sends every default that its schema has, and would so undo what the caller never mentioned.
"""

from copy import deepcopy

from railbase_service.store import JsonObject

_PATCHES = ("ForecastRequest", "JobUpdate", "ProjectUpdate", "Revision", "WebhookUpdate")
_WHOLE = ("Instance", "Additions", "Removals", *_PATCHES)  # inside a patch, these need no copy
_REFERENCE = "#/components/schemas/"


def remove_patch_defaults(schemas: JsonObject) -> None:
    """A schema that is sent whole elsewhere keeps its defaults, and gets a copy such as `SolveOptionsPatch`."""
    for name in _PATCHES:
        _remove_defaults(schemas[name], schemas)


def _remove_defaults(schema: JsonObject, schemas: JsonObject) -> None:
    for field in schema["properties"].values():
        field.pop("default", None)
        for choice in field.get("anyOf", [field]):
            if "$ref" in choice:
                choice["$ref"] = _REFERENCE + _patch_of(choice["$ref"].removeprefix(_REFERENCE), schemas)


def _patch_of(name: str, schemas: JsonObject) -> str:
    if name in _WHOLE or not any("default" in field for field in schemas[name].get("properties", {}).values()):
        return name
    patch = f"{name}Patch"
    schemas[patch] = deepcopy(schemas[name]) | {"title": patch}
    _remove_defaults(schemas[patch], schemas)
    return patch
