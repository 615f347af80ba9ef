"""The public sets of instances, and what is known of each instance.

To add a set, give it an entry in `SETS` or `PLANT_SETS` and a row an instance in a table in `known/`,
whose README describes the columns.
"""

import csv
import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

_KNOWN = Path(__file__).parent / "known"
_TOLERANCE = 1e-9  # relative


class Contradiction(Exception):
    """Two claims about an instance cannot both hold."""


@dataclass(frozen=True)
class Instance:
    set_name: str
    file_name: str
    published: float | None
    published_as_optimal: bool
    cost: float
    """Of the best known plan; infinite if there is none."""
    bound: float
    published_bound: float | None = None

    @property
    def name(self) -> str:
        return f"{self.set_name}/{self.file_name}"

    @property
    def settled_by_source(self) -> bool:
        """Its source calls a value optimal, and no cheaper plan is known."""
        return self.published_as_optimal and self.published is not None and self.published <= self.cost

    def check(self, status: str, cost: float | None, bound: float | None) -> None:
        """Raise `Contradiction` unless a result agrees with the known cost and bound."""
        if cost is not None and cost < self.bound * (1 - _TOLERANCE):
            raise Contradiction(f"{self.name}: cost {cost:.10g} is below the known bound {self.bound:.10g}")
        bound = math.inf if status == "infeasible" else bound or 0
        if bound > self.cost * (1 + _TOLERANCE):
            raise Contradiction(f"{self.name}: bound {bound:.10g} is above the known cost {self.cost:.10g}")


@dataclass(frozen=True)
class PublicSet:
    name: str
    table: str
    """The file in `known/` that lists its instances."""
    time_limits: tuple[float, ...]
    """The set is run once with each, in seconds an instance."""
    origin: str
    """Where to get it."""
    early_mark: float = 0
    """For a set of plants, the seconds into each run at which its cost is noted too."""

    @cached_property
    def instances(self) -> list[Instance]:
        with (_KNOWN / self.table).open(encoding="utf-8", newline="") as file:
            return [_instance(row) for row in csv.DictReader(file) if row["set"] == self.name]


def _instance(row: dict[str, str]) -> Instance:
    return Instance(
        row["set"],
        row["instance"],
        published=float(row["published"]) if row["published"] else None,
        published_as_optimal=row["published_as"] == "optimal",
        cost=float(row["cost"] or math.inf),
        bound=float(row["bound"] or 0),
        published_bound=float(row["published_bound"]) if row.get("published_bound") else None,
    )


SETS = [
    PublicSet("csplib-058", "pigment.csv", (10,), "pspInstances.zip of CSPLib problem 58"),
    PublicSet("coppe", "pigment.csv", (10,), "resources/ of github.com/INFORMSJoC/2022.0340"),
    PublicSet("udine", "pigment.csv", (60, 2), "UniUD-LotSizingLargeInstances.zip of CSPLib problem 58"),
]

# Each of these is a part of its own.
PLANT_SETS = [
    PublicSet("wtsds", "plants.csv", (30,), "github.com/cicirello/scheduling-benchmarks", early_mark=5),
    PublicSet("wt100", "plants.csv", (10,), "github.com/cicirello/scheduling-benchmarks", early_mark=1),
    PublicSet("stacker-crane", "plants.csv", (30,), "github.com/xgillard/ijcai_22_DDLNS", early_mark=5),
]

PARALLEL = PublicSet("parallel", "parallel.csv", (10, 60), "github.com/Baumgratz/math-heuristic_to_upmsp")
SHOPS = PublicSet("shops", "shops.csv", (10,), "github.com/ScheduleOpt/benchmarks")

ALL_SETS = [*SETS, *PLANT_SETS, PARALLEL, SHOPS]
