"""The instance document as it is copied from the sheets, with the cell that each value came from."""

from railbase.errors import pointer
from railbase.formats.spreadsheets.cells import Read
from railbase.formats.spreadsheets.fields import CONTINUING
from railbase.formats.spreadsheets.findings import Findings
from railbase.formats.spreadsheets.grid import Cell, Unreadable
from railbase.i18n import _

Entry = dict[str, object]


class Transcript:
    """`document` is what the sheets say. A cell that cannot be read is left out of it, and is among the `findings`."""

    def __init__(self, findings: Findings) -> None:
        self.findings = findings
        self.document: Entry = {}
        self.places: dict[str, Cell] = {}
        """By JSON pointer: the cell, row or sheet that the value came from."""
        self.unread: set[str] = set()
        """The pointers of what has a fault here already, so that nothing more need be said of it."""

    def refuse(self, cell: Cell, code: str, message: str, at: str, suggestion: str | None = None) -> None:
        self.unread.add(at)
        self.findings.refuse(cell, code, message, suggestion, at)

    def give_up(self, table: str) -> None:
        """Not a list, so that no reference to a table that could not be read counts as a fault of its own."""
        self.unread.add(pointer(table))
        self.document[table] = False

    def read(self, cell: Cell, read: Read, at: str) -> object:
        """The cell's value for the pointer `at`, or None if it is empty or has a fault."""
        self.places[at] = cell
        if (value := cell.value) is None:
            return None
        if (cell.row, cell.column) in cell.sheet.doubtful:
            message = _("This formula's result of 0 may never have been calculated. Recalculate, and save again.")
            self.findings.warn(cell, "formula_not_calculated", message)
        try:
            return read(value)
        except Unreadable as error:
            self.refuse(cell, error.code, str(error), at, error.suggestion)
            return None

    def append(self, owner: Entry, at: str, key: str, place: Cell) -> tuple[Entry, str]:
        """A new entry of the list `key` in `owner`, which lies at `at`, and its pointer."""
        entries = owner.setdefault(key, [])
        assert isinstance(entries, list)
        at = f"{at}/{key}/{len(entries)}"
        self.places[at] = place
        entries.append({})
        return entries[-1], at

    def put(self, entry: Entry, at: str, field: str, steps: tuple[str | int, ...], cell: Cell, read: Read) -> None:
        """Reads a cell of `field` to where `steps` lead in the entry at `at`."""
        at += pointer(*steps)
        earlier = self.places.get(at)
        if earlier and cell.value is None:
            return
        value = self.read(cell, read, at)
        if field == "capacity" and cell.value is None:
            self.refuse(cell, "missing", _('The cell is empty. Give the capacity, or write "unlimited".'), at)
        elif value is None and field != "capacity":
            return
        *above, last = steps
        if isinstance(last, int):
            listed(entry.setdefault(str(above[0]), [None, None]))[last] = value
            return
        target = within(entry, *map(str, above))
        if field in CONTINUING and last in target:
            # The list goes on from an earlier cell, which keeps the items that it gave.
            items = target[last] = listed(target[last])
            self.places |= {f"{at}/{len(items) + step}": cell for step in range(len(listed(value)))}
            self.places[at] = earlier or cell
            items += listed(value)
        elif target.setdefault(last, value) != value:
            self.refuse(cell, "ambiguous", _("Given already. {other} has it.").format(other=earlier), at)


def within(entry: Entry, *keys: str) -> Entry:
    """The object under these keys, which is made if it is not there."""
    for key in keys:
        inner = entry.get(key)
        if not isinstance(inner, dict):
            inner = entry[key] = {}
        entry = inner
    return entry


def listed(value: object) -> list[object]:
    """The list itself, or a list of the one value."""
    return value if isinstance(value, list) else [value]
