"""The documents that the service and its client exchange."""
