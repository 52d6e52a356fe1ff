"""Brings the Chinese catalogue in line with the sources: `python -m railbase.i18n.update`, in a clone's root."""

from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import DEFAULT_KEYWORDS, extract_from_dir
from babel.messages.pofile import read_po, write_po

CATALOGUE = Path("services/railbase/i18n/zh.po")

SOURCE_FOLDERS = ("services", "api", "worker", "cli")
_EXTRACTORS = [("**.py", "python"), ("**/templates/**.html", "jinja2.ext:babel_extract"), ("**.js", "javascript")]
_OPTIONS: dict[str, dict[str, str | bool]] = {
    "**/templates/**.html": {"silent": "false"},  # or a template with a syntax error would just have no messages
    "**.js": {"parse_template_string": True, "jsx": False},
}
KEYWORDS = {name: DEFAULT_KEYWORDS[name] for name in ("_", "N_", "ngettext", "pgettext")}


def source_messages(root: Path) -> Catalog:
    """Every message marked in the Python, the Jinja templates and the JavaScript of the clone at `root`."""
    found = Catalog()
    for folder in SOURCE_FOLDERS:
        for file, line, message, _, context in extract_from_dir(root / folder, _EXTRACTORS, _OPTIONS, KEYWORDS):
            # Babel takes "5% of" for a printf field, and the messages have none.
            found.add(message, locations=[(f"{folder}/{file}", line)], context=context).flags.clear()
    return found


def read_catalogue(root: Path) -> Catalog:
    """The Chinese catalogue of the clone at `root`."""
    with (root / CATALOGUE).open("rb") as file:
        return read_po(file, abort_invalid=True)


def update_catalogue(root: Path) -> list[str]:
    """Adds new messages and drops unused ones. Returns those that need a translator.

    A message that was reworded keeps its translation, marked fuzzy, which is not shown until the mark is removed.
    """
    catalogue = read_catalogue(root)
    catalogue.update(source_messages(root), update_creation_date=False)
    for message in catalogue:
        message.flags &= {"fuzzy"}
    with (root / CATALOGUE).open("wb") as file:
        write_po(file, catalogue, width=120, no_location=True, sort_output=True, ignore_obsolete=True)
    return [str(message.id) for message in catalogue if message.id and (message.fuzzy or not any(message.string or ""))]


if __name__ == "__main__":
    if not CATALOGUE.exists():
        raise SystemExit(f"There is no {CATALOGUE} here. Run this in the root of a clone.")
    waiting = update_catalogue(Path())
    print(f"Updated {CATALOGUE}. Messages to translate: {len(waiting)}", *waiting, sep="\n  ")
