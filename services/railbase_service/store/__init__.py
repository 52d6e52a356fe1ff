"""What the service keeps: the tables, the transactions on them and the queries."""
