"""A plan's flows as one CSV table."""

from railbase.formats.spreadsheets.csv_files import write_csv
from railbase.result import Flows

_COLUMNS = ("stage", "scenario", "path", "hub", "base", "site", "quantity", "unit_cost", "cost")


def flows_csv(flows: Flows) -> bytes:
    """The shipments, then the shortages, told apart by the column `kind`. A shortage has no path, hub or base."""
    rows = [
        [kind, *(getattr(flow, column, None) for column in _COLUMNS)]
        for kind, listed in (("shipment", flows.shipments), ("shortage", flows.shortages))
        for flow in listed
    ]
    return write_csv([["kind", *_COLUMNS], *rows])
