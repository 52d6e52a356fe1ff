"""What every feature stores its rows with: connections, column types, queries and refusals."""
