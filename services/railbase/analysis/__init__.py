"""How a plan holds up: evaluation, validation, the reasons for a plan, and how two solves differ.

`options`, `checks`, `results` and `changes` load no solver, so that the API can import them.
"""
