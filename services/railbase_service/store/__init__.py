"""What every feature stores its rows with: connections, column types, queries and refusals."""

from typing import Any

JsonObject = dict[str, Any]
"""A document that the service stores and passes on, and that a model reads where its fields are needed."""
