"""API keys, and the workspaces that they open."""
