"""Instances as workbooks and CSV files.

Reading goes from files to sheets of cells, to tables with known columns, to the JSON document, which is then checked
like any other. Each value remembers its cell, so that every fault names a sheet, a row and a column.
"""
