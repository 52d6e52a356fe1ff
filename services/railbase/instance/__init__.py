"""The instance document: its schema, checks, readers, generator and examples."""

from railbase.formats.reading import load_instance, read_instance
from railbase.instance.examples import example
from railbase.instance.schema import Instance
from railbase.instance.validation import parse_instance
from railbase.instance.warnings import instance_warnings

__all__ = ["Instance", "example", "instance_warnings", "load_instance", "parse_instance", "read_instance"]
