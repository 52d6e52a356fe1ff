"""Bytes to documents and back: JSON, spreadsheets, road maps and benchmark files."""
