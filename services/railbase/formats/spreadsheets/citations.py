"""The sheet and cell that a warning about the instance refers to."""

from dataclasses import replace

from railbase.errors import Fault
from railbase.formats.spreadsheets.fields import TRIPS
from railbase.formats.spreadsheets.findings import Finding, in_sheet_order
from railbase.formats.spreadsheets.grid import Cell, Sheet
from railbase.formats.spreadsheets.transcript import Transcript
from railbase.instance.schema import Instance

# These can have a great many entries, so only their rows are remembered.
_LONG = (*TRIPS, "closures", "roads", "junctions", "scenarios")


class Citations:
    """Adds its place to a warning. It outlives the reading, so it keeps none of the sheets' values."""

    def __init__(self, transcript: Transcript, instance: Instance) -> None:
        # Where a map or a split road has added entries, a pointer no longer leads to the row that was typed.
        counts = instance.counts()
        moved = {
            key for key, rows in transcript.document.items() if isinstance(rows, list) and len(rows) != counts.get(key)
        }
        emptied: dict[Sheet, Sheet] = {}
        self._places: dict[str, Cell] = {}
        for at, cell in transcript.places.items():
            key, *steps = at.split("/")[1:]
            if key not in moved and len(steps) <= (1 if key in _LONG else 2):
                if cell.sheet not in emptied:
                    emptied[cell.sheet] = replace(cell.sheet, rows={}, widths={}, copies=set())
                self._places[at] = cell._replace(sheet=emptied[cell.sheet])

    def __call__(self, warning: Fault) -> Fault:
        at = warning.pointer
        while at and at not in self._places:
            at = at.rpartition("/")[0]
        if not at:
            return warning
        finding = Finding(self._places[at], warning.code, warning.message, warning.suggestion, warning.pointer)
        return in_sheet_order([finding])[0]
