"""Exact lot sizing and batch scheduling with changeovers: `read` a problem, `solve` it, `check` a plan."""

from . import generate, plot, rules, theory
from ._errors import InputError
from ._export import export
from ._furnace.problem import FurnaceProblem
from ._io.problems import read, write
from ._result import Conflict, Progress, Result, Row, Verdict, Violation
from ._save import save
from ._shop.metrics import shop_metrics
from ._shop.problem import ShopProblem
from ._single.listing import sequences
from ._single.parts import Family, Job
from ._single.problem import Problem
from ._solve import check, solve
from ._tables.problem import read_tables

__version__ = "0.1.0"
__all__ = [
    "Conflict",
    "Family",
    "FurnaceProblem",
    "InputError",
    "Job",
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
    "read_tables",
    "rules",
    "save",
    "sequences",
    "shop_metrics",
    "solve",
    "theory",
    "write",
]
