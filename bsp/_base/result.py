"""What `solve` and `check` return, for every kind of problem."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import repeat
from typing import Any, Literal, TypeVar

import numpy as np

from .fields import Floats, plain
from .garbage import collector_paused
from .records import fields_of

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
Stop = Literal["time", "work", "memory", "interrupt", "request", "solver"]
Checked = TypeVar("Checked", bound="Result | Verdict")


class Row(Mapping[str, Any]):
    """One line of a plan. It is read-only, and its fields read as `row["end"]` or `row.end`."""

    __slots__ = ("_columns", "_index")  # the rows of a plan share their columns

    def __init__(self, **fields: Any) -> None:
        self._columns: dict[str, Sequence[Any]] = {key: (value,) for key, value in fields.items()}
        self._index = 0

    @classmethod
    def _from_columns(cls, columns: Mapping[str, Sequence[Any]]) -> tuple["Row", ...]:
        shared: dict[str, Sequence[Any]] = {key: tuple(values) for key, values in columns.items()}
        (length,) = set(map(len, shared.values()))
        rows = tuple(map(object.__new__, [cls] * length))
        for index, row in enumerate(rows):
            row._columns, row._index = shared, index
        return rows

    def __getitem__(self, key: str) -> Any:
        return self._columns[key][self._index]

    def __getattr__(self, key: str) -> Any:
        if key.startswith("_") or key not in self._columns:
            raise AttributeError(f"a row has no field {key!r}")
        return self[key]

    def __contains__(self, key: object) -> bool:
        return key in self._columns

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __repr__(self) -> str:
        return f"Row({', '.join(f'{key}={value!r}' for key, value in self.items())})"


def _shared_columns(rows: Sequence[Any]) -> dict[str, Sequence[Any]]:
    """The columns, if these are all the rows that share them, in their order. Else none."""
    if set(map(type, rows)) != {Row}:
        return {}
    columns, indexes = rows[0]._columns, [row._index for row in rows]
    whole = set(map(len, columns.values())) == {len(rows)} and indexes == list(range(len(rows)))
    return dict(columns) if whole and all(row._columns is columns for row in rows) else {}


def columns_of(rows: Sequence[Any]) -> dict[str, Sequence[Any]]:
    """Each field of the first row, with its values in all rows."""
    return _shared_columns(rows) or {key: [row[key] for row in rows] for key in (rows[0] if rows else ())}


def _plain(values: Mapping[str, Any]) -> dict[str, Any]:
    return {key: plain(value) for key, value in values.items()}


def _plain_column(values: Sequence[Any]) -> Sequence[Any]:
    """`plain` of each."""
    kinds = set(map(type, values)) - {type(None)}
    if kinds <= {str}:
        return values
    if kinds != {float}:
        return list(map(plain, values))
    numbers, cells = np.array(values, float), np.array(values, object)
    whole = (numbers == np.floor(numbers)) & (np.abs(numbers) < 2**53)
    cells[whole] = numbers[whole].astype(np.int64)
    return cells.tolist()  # type: ignore[no-any-return]


def _plain_rows(rows: Sequence[Row]) -> list[dict[str, Any]]:
    if not (columns := _shared_columns(rows)):
        return [_plain(row) for row in rows]
    records = zip(*map(_plain_column, columns.values()), strict=True)
    return list(map(dict, map(zip, repeat(tuple(columns)), records)))


def _gap(cost: float | None, bound: float | None) -> float | None:
    if cost is None or bound is None:
        return None
    return (cost - bound) / cost if cost > bound else 0.0


@dataclass(frozen=True, kw_only=True)
class Progress:
    """A solve's state while it runs."""

    seconds: float
    cost: float | None
    bound: float | None

    @property
    def gap(self) -> float | None:
        """(cost - bound) / cost, or None without a plan."""
        return _gap(self.cost, self.bound)


@dataclass(frozen=True, kw_only=True)
class Conflict:
    """Jobs that cannot all be met, even with no others."""

    jobs: tuple[str, ...]
    shortfall: float | None
    """How much later all their deadlines would have to be. None if that is unknown, or would not help."""
    exact: bool
    """If not, the shortfall is at least that."""


@dataclass(frozen=True, kw_only=True)
class NearestPlan:
    """A plan that is not valid: it misses deadlines, though it breaks no other rule."""

    missed_deadlines: Mapping[str, float]
    """By how much each of those jobs ends too late, the worst first."""
    schedule: tuple[Row, ...] = field(repr=False)
    """The checker's rows, with the further field `misses_deadline_by`."""
    skipped: tuple[str, ...] = field(default=(), repr=False)


@dataclass(frozen=True, kw_only=True)
class Result:
    """The outcome of a solve. `optimal` and `infeasible` are proved; `bound` is a true lower bound."""

    status: Status
    cost: float | None
    bound: float | None
    seconds: float
    method: str
    schedule: tuple[Row, ...] = field(default=(), repr=False)
    costs: Mapping[str, float] = field(default_factory=dict)
    """The cost split by kind; empty without a plan."""
    stopped: Stop | None = None
    """The limit that ended the search before a proof, if one did."""
    reason: str | None = None
    """Why there is no plan or no proof, or why an outside solver failed, where that is known."""
    conflict: Conflict | None = None
    stats: Mapping[str, int] = field(default_factory=dict, repr=False)
    """The method's own counters."""
    notes: tuple[str, ...] = field(default=(), repr=False)
    """What was guessed, converted or left unused when the problem and any start plan were read."""
    skipped: tuple[str, ...] = field(default=(), repr=False)
    """The jobs that the plan leaves out, at their skip cost."""
    nearest_plan: NearestPlan | None = field(default=None, repr=False)
    """If the status is `unknown`: of the plans that were tried, the one that misses its deadlines least."""

    @property
    def gap(self) -> float | None:
        """(cost - bound) / cost: the share of the cost that a better plan could save at most."""
        return _gap(self.cost, self.bound)

    @collector_paused()
    def to_dict(self) -> dict[str, Any]:
        """The object that `bsp solve --json` prints."""
        nearest = self.nearest_plan and {
            "missed_deadlines": _plain(self.nearest_plan.missed_deadlines),
            "skipped": list(self.nearest_plan.skipped),
            "schedule": _plain_rows(self.nearest_plan.schedule),
        }
        return {
            "status": self.status,
            "cost": plain(self.cost),
            "bound": plain(self.bound),
            "gap": plain(self.gap),
            "seconds": self.seconds,
            "method": self.method,
            "stopped": self.stopped,
            "reason": self.reason,
            "conflict": self.conflict
            and _plain(fields_of(self.conflict)) | {"jobs": list(self.conflict.jobs)},
            "costs": _plain(self.costs),
            "stats": dict(self.stats),
            "notes": list(self.notes),
            "skipped": list(self.skipped),
            "schedule": _plain_rows(self.schedule),
            "nearest_plan": nearest,
        }


@dataclass(frozen=True, kw_only=True)
class Violation:
    """A broken rule: its short name, and a sentence that says where and how."""

    rule: str
    message: str

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """The checker's word on a plan. It is true if the plan breaks no rule."""

    violations: tuple[Violation, ...]
    costs: Mapping[str, float]
    """The cost split by kind."""
    schedule: tuple[Row, ...] = field(repr=False)
    """The plan in time order, with the setups and costs that the checker worked out."""
    notes: tuple[str, ...] = field(default=(), repr=False)
    """What was guessed, converted or left unused when the problem and the plan were read."""
    skipped: tuple[str, ...] = field(default=(), repr=False)
    """The jobs that the plan leaves out, at their skip cost."""

    @property
    def valid(self) -> bool:
        return not self.violations

    @property
    def cost(self) -> float:
        return tidy(sum(self.costs.values()))

    def __bool__(self) -> bool:
        return self.valid

    @collector_paused()
    def to_dict(self) -> dict[str, Any]:
        """The object that `bsp check --json` prints."""
        return {
            "valid": self.valid,
            "cost": plain(self.cost),
            "costs": _plain(self.costs),
            "violations": [{"rule": each.rule, "message": each.message} for each in self.violations],
            "notes": list(self.notes),
            "skipped": list(self.skipped),
            "schedule": _plain_rows(self.schedule),
        }


def as_shown(plan: Checked) -> Checked:
    """For tables and charts: a result with no plan takes the rows of its nearest one."""
    if isinstance(plan, Result) and (nearest := plan.nearest_plan):
        return replace(plan, schedule=nearest.schedule, skipped=nearest.skipped)
    return plan


def tidy(cost: float) -> float:
    """A cost without the noise in its last digits: 0.3, not 0.30000000000000004."""
    cost = float(cost)
    return cost if cost.is_integer() else float(f"{cost:.14g}")


def tidy_all(costs: Floats) -> Floats:
    """`tidy` of each. Most are within noise of six decimals, and need not be written out."""
    tidied, size = np.round(costs, 6), np.abs(costs)
    others = ~((np.abs(costs - tidied) <= 4e-15 * size) & (size < 1e8))  # under half of the 14th digit
    if others.any():
        distinct, which = np.unique(costs[others], return_inverse=True)
        tidied[others] = np.array(list(map(tidy, distinct.tolist())))[which]
    return tidied + 0.0
