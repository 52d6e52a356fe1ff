"""The `railbase` command."""
