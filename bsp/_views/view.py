"""A problem as the tables, the report and the pictures see it."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from datetime import date
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from .._base.calendar import Calendar
from .._base.errors import InputError
from .._base.fields import Floats
from .._base.result import Result, Row, Verdict
from .layout import Layout
from .stock import Stock

Columns = dict[str, Sequence[Any]]
MOMENTS = "start", "end", "deadline", "due", "release", "setup_start", "setup_end"
"""The columns that a calendar turns into dates."""


class Card(NamedTuple):
    """A figure at the top of the report."""

    title: str
    value: str
    detail: str = ""
    tone: str = ""


class Period(NamedTuple):
    """A shift or a day of a run list. It lasts until the next one starts."""

    start: float
    day: date
    name: str | None = None


class View(ABC):
    """Each kind of problem has a subclass, which `_kinds.view_of` finds.

    Its checker's rows have `start`, `end`, `setup_time`, `setup_start` and `setup_end`, and `late_by` if they
    can be late. Outputs pass on any other field.
    """

    # Words for people: what is planned, what the colours stand for, what a lane is, and what precedes a run.
    things, groups, lane, setup = "orders", "families", "machine", "setup"
    # The fields that name a row, its colour and its lane.
    name_key, group_key = "job", "family"
    lane_keys: tuple[str, ...] = ("machine",)
    titles: Mapping[str, str] = {}
    """The report's headings, where they differ from the fields' names."""
    columns: tuple[str, ...]
    """What the checker needs of a plan's row."""
    chart = "lanes"
    """The style of the picture, one of those in `plot/_gantt.py`. This one draws any layout."""
    skips = False
    """Whether a plan may leave orders out."""
    calendar: Calendar | None = None
    days: Mapping[str, Mapping[float, date]] = {}
    """For a field such as `due`, the times that were given as whole days."""

    def __init__(self, problem: Any) -> None:
        self.problem, self.moment = problem, cache(self._moment)

    def _moment(self, time: float | None) -> Any:
        """A time's cell: with a calendar its date, or None if it has none."""
        if self.calendar and time is not None:
            with suppress(InputError):
                return self.calendar.moment(time)
            return None
        return time

    def cells(self, key: str, values: Sequence[Any]) -> Sequence[Any]:
        """A column for people to read: its times as dates, and whole days as those days."""
        days = self.days.get(key, {})
        return [days.get(time) or self.moment(time) for time in values] if key in MOMENTS else values

    def with_unit(self, header: str) -> str:
        return f"{header} ({self.calendar.unit})" if self.calendar else header

    @abstractmethod
    def lanes(self, rows: Sequence[Row]) -> dict[str, list[Row]]:
        """Each line's or machine's rows, in time order."""

    def breaks(self, lane: str, until: float) -> Floats:
        """Rows of (from, to): at least those that begin before `until`. Outputs have no other source."""
        return np.zeros((0, 2))

    def periods(self, lane: str, rows: Sequence[Row]) -> list[Period]:
        """In order, over the time of a lane's rows."""
        return []

    def setups(self, lane: str, rows: Sequence[Row]) -> list[dict[str, Any]]:
        """For the setup before each of a lane's rows, what it changes `from`, and whatever else is known."""
        before = [None, *(row[self.group_key] for row in rows)]
        return [{"from": None if row.get("setup") == "initial" else before[k]} for k, row in enumerate(rows)]

    def own(self, rows: Sequence[Row]) -> list[dict[str, Any]]:
        """The user's own cells for each row, by header."""
        return [{}] * len(rows)

    def netting(self) -> Columns:
        """How stock and lot sizes cover the orders."""
        return {}

    @abstractmethod
    def layout(self, rows: Sequence[Row], most_breaks: float = np.inf) -> Layout:
        """Of more than `most_breaks`, only those are kept that are wide enough to see."""

    @abstractmethod
    def stock(self, rows: Sequence[Row], until: float) -> Stock: ...

    def orders(self, names: Collection[str]) -> Columns:
        """The problem's data on those that a plan skips or that are in conflict."""
        return {}

    def late_orders(self, rows: Sequence[Row]) -> list[tuple[int, Mapping[str, Any]]]:
        """What is late, each after the place of the row that it waits for."""
        return [(k, row) for k, row in enumerate(rows) if row.get("late_by")]

    def late(self, plan: Result | Verdict) -> Columns:
        """The workbook's table of late rows. Without columns there is no such sheet."""
        return {}

    def unlisted(self, plan: Result | Verdict) -> tuple[str, ...]:
        """The fields that would say nothing in the report."""
        return ()

    def cards(self, plan: Result | Verdict) -> list[Card]:
        """Beyond those for costs and setups."""
        return []

    def baseline_cost(self, plan: Result | Verdict) -> float | None:
        """What it costs to make the orders by due date, if that is valid and is priced as `plan` is."""
        return None

    def _late_cards(self, plan: Result | Verdict, total: int) -> list[Card]:
        late = len(self.late_orders(plan.schedule))
        if isinstance(plan, Verdict) and not plan.valid and not late:  # a missed deadline is a broken rule
            return []
        return [Card(f"Late {self.things}", f"{late:,}", f"of {total:,}", "bad" * bool(late))]


def late_rows(rows: Sequence[Row]) -> list[Row]:
    return [row for row in rows if row.get("late_by")]
