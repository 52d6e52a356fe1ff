"""The errors that Railbase raises on purpose, and the faults and warnings that point into a document."""

from collections.abc import Iterable

from pydantic import BaseModel, Field

from railbase.i18n import _


class Fault(BaseModel):
    """Something wrong, or worth a warning, at one place in a document."""

    pointer: str = Field(description="JSON pointer (RFC 6901) to the place; empty for the whole document.")
    code: str = Field(description="Stable name of the kind of fault.")
    message: str
    suggestion: str | None = Field(default=None, description="The key or id that was probably meant.")
    place: str | None = Field(
        default=None,
        exclude_if=lambda place: place is None,
        description="In a workbook or CSV file, the sheet and cell, such as bases!B2. The message cites it too.",
    )

    def __str__(self) -> str:
        return f"{self.pointer}: {self.message}" if self.pointer and not self.place else self.message


class RailbaseError(Exception):
    """Base of every deliberate error. `code` is stable; the text is for people."""

    code = "error"


class InvalidInput(RailbaseError, ValueError):
    """A document was refused. `faults` lists everything wrong with it."""

    code = "invalid_input"

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        if len(self.faults) == 1:
            return str(self.faults[0])
        return "\n  ".join([_("{count} faults:").format(count=len(self.faults)), *map(str, self.faults)])


class SolverFailure(RailbaseError):
    """The MILP or LP solver crashed or gave no usable answer."""

    code = "solver_failure"


class Cancelled(RailbaseError):
    """The stop signal ended work that has no partial result to give."""

    code = "cancelled"


def pointer(*steps: str | int) -> str:
    """The JSON pointer through these keys and list positions."""
    return "".join("/" + str(step).replace("~", "~0").replace("/", "~1") for step in steps)
