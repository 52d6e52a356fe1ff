"""Instances as workbooks and CSV files.

Reading goes from files to sheets of cells (`xlsx_reading`, `csv_files`), to tables with known columns (`roles`), to the
JSON document (`document`), which is then checked like any other. Each value remembers its cell, so that every fault
names a sheet, a row and a column. Whatever no table takes is refused or named in a warning (`strays`, `rows`).

Writing goes from an instance to sheets (`sheets_of`) to files (`xlsx_writing`, `csv_files`).
"""
