"""How a plan holds up: evaluation, validation, studies and the reasons for a plan.

`options` and `results` load no solver, so that the API can import them.
"""
