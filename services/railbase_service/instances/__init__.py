"""Stored instances. They never change: an edit is stored as a revision."""
