"""Exact lot sizing and batch scheduling with changeovers: `read` a problem, `solve` it, `check` a plan."""

from . import generate, plot, rules, theory
from ._api import check, solve, solve_in_background
from ._background import BackgroundSolve
from ._base.errors import InputError
from ._base.result import Conflict, NearestPlan, Progress, Result, Row, Verdict, Violation
from ._files.export import export
from ._files.plants import read_plant, read_tables
from ._files.problems import read, write
from ._furnace.problem import FurnaceProblem
from ._planning.plant import Plant
from ._report.save import save
from ._report.shop_metrics import shop_metrics
from ._sequencing.machine.listing import sequences
from ._sequencing.model.lines import Line
from ._sequencing.model.parts import Family, Job
from ._sequencing.model.problem import Problem
from ._shop.problem import ShopProblem

__version__ = "0.1.0"
__all__ = [
    "BackgroundSolve",
    "Conflict",
    "Family",
    "FurnaceProblem",
    "InputError",
    "Job",
    "Line",
    "NearestPlan",
    "Plant",
    "Problem",
    "Progress",
    "Result",
    "Row",
    "ShopProblem",
    "Verdict",
    "Violation",
    "check",
    "export",
    "generate",
    "plot",
    "read",
    "read_plant",
    "read_tables",
    "rules",
    "save",
    "sequences",
    "shop_metrics",
    "solve",
    "solve_in_background",
    "theory",
    "write",
]
