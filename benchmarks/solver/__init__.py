"""The solver's benchmark: `make bench`, or `python -m benchmarks.solver --help`."""
