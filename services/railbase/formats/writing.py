"""Instances as files, each of which reads back to the same instance."""

import json
from typing import Any, Literal

from railbase.formats.spreadsheets.archive import pack
from railbase.formats.spreadsheets.csv_files import write_csv
from railbase.formats.spreadsheets.sheets_of import instance_sheets
from railbase.formats.spreadsheets.vocabulary import Language
from railbase.formats.spreadsheets.xlsx_writing import write_xlsx
from railbase.instance.schema import Instance

Format = Literal["json", "xlsx", "zip"]
FORMATS: dict[str, Format] = {".json": "json", ".xlsx": "xlsx", ".zip": "zip"}


def write_instance(instance: Instance, format: Format, language: Language = "en") -> bytes:
    """JSON, a workbook, or a zip of CSV files. `language` is that of the sheet and column names."""
    if format == "json":
        return _json(instance.document()).encode()
    return write_xlsx(instance_sheets(instance, language)) if format == "xlsx" else pack(csv_files(instance, language))


def csv_files(instance: Instance, language: Language = "en") -> dict[str, bytes]:
    return {f"{page.name}.csv": write_csv([page.header, *page.rows]) for page in instance_sheets(instance, language)}


def _json(document: dict[str, Any]) -> str:
    """A line for each entry, so that the file can be read and compared."""

    def lines(value: Any) -> str:
        if isinstance(value, list) and value:
            return "[\n" + ",\n".join("    " + json.dumps(entry, ensure_ascii=False) for entry in value) + "\n  ]"
        return json.dumps(value, ensure_ascii=False)

    return "{\n" + ",\n".join(f'  "{key}": {lines(value)}' for key, value in document.items()) + "\n}\n"
