"""What given bases cost in given scenarios."""
