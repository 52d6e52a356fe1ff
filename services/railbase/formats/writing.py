"""Instances as files, each of which reads back to the same instance."""

import json
from collections.abc import Mapping
from typing import Literal

from railbase.formats.spreadsheets.archive import pack
from railbase.formats.spreadsheets.csv_files import write_csv
from railbase.formats.spreadsheets.sheets_of import instance_sheets
from railbase.formats.spreadsheets.xlsx_writing import write_xlsx
from railbase.i18n import Language
from railbase.instance.schema import Instance

Format = Literal["json", "xlsx", "zip"]
FORMATS: dict[str, Format] = {".json": "json", ".xlsx": "xlsx", ".zip": "zip"}


def write_instance(instance: Instance, format: Format, language: Language = "en") -> bytes:
    """JSON, a workbook, or a zip of CSV files. `language` is that of the sheet and column names."""
    if format == "json":
        return _json(instance.document()).encode()
    return write_xlsx(instance_sheets(instance, language)) if format == "xlsx" else pack(csv_files(instance, language))


def csv_files(instance: Instance, language: Language = "en") -> dict[str, bytes]:
    """A CSV file for each sheet, by its name."""
    sheets = instance_sheets(instance, language)
    return {f"{sheet.name}.csv": write_csv([sheet.header, *sheet.rows]) for sheet in sheets}


def _json(document: Mapping[str, object]) -> str:
    """A line for each entry, so that the file can be read and compared."""

    def lines(value: object) -> str:
        if isinstance(value, list) and value:
            return "[\n" + ",\n".join("    " + json.dumps(entry, ensure_ascii=False) for entry in value) + "\n  ]"
        return json.dumps(value, ensure_ascii=False)

    return "{\n" + ",\n".join(f'  "{key}": {lines(value)}' for key, value in document.items()) + "\n}\n"
