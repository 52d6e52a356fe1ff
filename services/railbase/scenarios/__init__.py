"""Failure probabilities become weighted scenarios."""

from railbase.scenarios.choice import choose_scenarios, needs_choice

__all__ = ["choose_scenarios", "needs_choice"]
