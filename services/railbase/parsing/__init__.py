"""From what a user sent to a checked model, or to every fault in it."""

from railbase.parsing.faults import Suggester, quote, quote_some, refuse
from railbase.parsing.json_text import read_json
from railbase.parsing.shape import inspect, parse
from railbase.parsing.values import MAX_DEPTH

__all__ = ["MAX_DEPTH", "Suggester", "inspect", "parse", "quote", "quote_some", "read_json", "refuse"]
