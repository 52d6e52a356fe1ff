"""Failure probabilities become weighted scenarios."""

from railbase.scenarios.choice import choose_scenarios

__all__ = ["choose_scenarios"]
