"""Railbase: which material reserve bases to build, in which stage, and how to supply each site.

>>> import railbase
>>> result = railbase.solve(railbase.example(), {"theta": 0.3})
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from railbase.analysis.comparison import compare
    from railbase.analysis.evaluation import evaluate
    from railbase.analysis.explanation import explain
    from railbase.analysis.options import EvaluateOptions, StudyOptions
    from railbase.analysis.results import Comparison, Evaluation, Explanation, Study
    from railbase.errors import InvalidInput, RailbaseError
    from railbase.instance import Instance, example, full_example, load_instance
    from railbase.options import SolveOptions
    from railbase.result import Result
    from railbase.solving import solve
    from railbase.studies.study import study

__all__ = [
    "Comparison",
    "EvaluateOptions",
    "Evaluation",
    "Explanation",
    "Instance",
    "InvalidInput",
    "RailbaseError",
    "Result",
    "SolveOptions",
    "Study",
    "StudyOptions",
    "compare",
    "evaluate",
    "example",
    "explain",
    "full_example",
    "load_instance",
    "solve",
    "study",
]

# Loaded on first use: the solver's imports take longer than `railbase --help` may.
_HOMES = {
    "EvaluateOptions": "analysis.options",
    "Evaluation": "analysis.results",
    "Explanation": "analysis.results",
    "Instance": "instance",
    "InvalidInput": "errors",
    "RailbaseError": "errors",
    "Result": "result",
    "SolveOptions": "options",
    "Study": "analysis.results",
    "StudyOptions": "analysis.options",
    "Comparison": "analysis.results",
    "compare": "analysis.comparison",
    "full_example": "instance",
    "evaluate": "analysis.evaluation",
    "example": "instance",
    "explain": "analysis.explanation",
    "load_instance": "formats.reading",
    "solve": "solving",
    "study": "studies.study",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
