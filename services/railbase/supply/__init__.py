"""What given bases cost in given scenarios: for solving, validating, evaluating and explaining alike."""
