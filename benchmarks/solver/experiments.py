"""One solve to measure."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from benchmarks.solver.records import MAIN, Heading
from railbase.instance import Instance


@dataclass(frozen=True)
class Experiment:
    """It travels to the process that runs it, so `load` is a module's function or a `partial` of one."""

    heading: Heading
    load: Callable[[], Instance]
    options: Mapping[str, object] = field(default_factory=dict)
    method: str = "ccg"  # one of Railbase's algorithms, or of `highs.FORMS`
    label: str = MAIN
    time_limit: float = 300.0
    threads: int | None = None
    cancel_after: float | None = None  # seconds

    @property
    def address(self) -> str:
        """What `--only` is matched against."""
        return f"{self.heading.table}/{self.heading.name}/{self.label}"

    def beside(self, *methods: str, time_limit: float = 240.0) -> list["Experiment"]:
        """This solve, and the same one by each other method."""
        return [self, *(replace(self, method=method, label=method, time_limit=time_limit) for method in methods)]

    def within(self, seconds: float) -> "Experiment":
        """With a time limit of at most `seconds`, and a cancel that comes before it."""
        cancel_after = None if self.cancel_after is None else min(self.cancel_after, seconds / 2)
        return replace(self, time_limit=min(self.time_limit, seconds), cancel_after=cancel_after)
