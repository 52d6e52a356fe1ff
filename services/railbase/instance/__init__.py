"""The instance document: its schema, checks, readers, generator and examples."""

from railbase.instance.schema import Instance

__all__ = ["Instance"]
