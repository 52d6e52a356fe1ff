"""A plan's flows as one CSV table."""

from railbase.formats.spreadsheets.csv_files import write_csv
from railbase.result import Flows, Shipment, Shortage

_COLUMNS = ("stage", "scenario", "path", "hub", "base", "site", "quantity", "unit_cost", "cost", "material")


def flows_csv(flows: Flows) -> bytes:
    """The shipments, then the shortages, told apart by the column `kind`. A shortage has no path, hub or base.

    `roads` are those travelled, in order and parted by semicolons.
    """
    rows = [
        ["shipment", *_cells(one), "yes" if one.from_stock else "no", "; ".join(one.roads)] for one in flows.shipments
    ]
    rows += [["shortage", *_cells(one), None, None] for one in flows.shortages]
    return write_csv([["kind", *_COLUMNS, "from_stock", "roads"], *rows])


def _cells(flow: Shipment | Shortage) -> list[object]:
    return [getattr(flow, column, None) for column in _COLUMNS]
