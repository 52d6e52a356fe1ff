"""What tells the report of one run from that of another."""

import datetime
from dataclasses import dataclass


@dataclass(frozen=True)
class RunDetails:
    """A job's id, the user's label for it, and the day on which it ran: today, if that is left out."""

    id: str | None = None
    label: str | None = None
    date: datetime.date | None = None

    @property
    def day(self) -> str:
        """The date as YYYY-MM-DD."""
        return (self.date or datetime.date.today()).strftime("%Y-%m-%d")
