from railbase.formats.spreadsheets.sheets_of import instance_sheets as instance_pages

__all__ = ["instance_pages"]
