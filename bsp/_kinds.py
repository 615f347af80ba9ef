"""The kinds of problem, and what each brings to the shared `read`, `solve`, `check` and outputs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from ._base.errors import InputError, shown
from ._base.keywords import setting
from ._base.reduction import Reduction
from ._base.result import Verdict
from ._base.run import Plan
from ._furnace import checker as furnace_checker
from ._furnace import problem as furnace
from ._sequencing.model import checker, documents, objectives, tolerance
from ._sequencing.model.problem import Problem
from ._shop import checker as shop_checker
from ._shop import documents as shop_documents
from ._shop import problem as shop
from ._views.furnace import FurnaceView
from ._views.sequencing import SequencingView
from ._views.shop import ShopView
from ._views.view import View

AnyProblem = Problem | furnace.FurnaceProblem | shop.ShopProblem


@dataclass(frozen=True)
class Kind:
    problem: type
    name: str
    forms: tuple[str, ...]
    from_document: Callable[[Mapping[str, Any]], AnyProblem]
    to_document: Callable[[Any, str | None], dict[str, Any]]
    check: Callable[[Any, Plan], Verdict]
    methods: Mapping[str, str]
    """Each method as `module:function`, so that its libraries load only when it is used."""
    models: Mapping[str, str]
    """The MIPs that can be exported, the default first."""
    view: Callable[[Any], View]
    names: Callable[[Any], Mapping[str, Sequence[str]]]
    """For each column that holds a name, those that a problem has."""
    explain: str | None = None
    """The `module:function` that says why there is no plan, unless the methods do."""
    route: Callable[[Any, str, str], tuple[str, str]] = lambda problem, method, function: (method, function)
    """From a method and its entry in `methods` to the name it reports and the function for this problem."""
    reduction: Callable[[Any], Reduction] = Reduction
    """What the methods are given in place of a problem."""
    cost_tolerance: Callable[[Any], float] = lambda problem: 0.0
    """By how much a plan's cost may be off because its times are rounded."""
    negligible_cost: Callable[[Any], float] = lambda problem: 0.0
    """How much of that a proof can bear."""
    nearest: str | None = None
    """The `module:function` that gives the plan that misses its deadlines least, if none is valid."""
    keep: str | None = None
    """The `module:function` that reduces a problem to what is left beside the beginning of a plan."""
    repair: str | None = None
    """The one that makes a valid start of a plan that is not."""
    with_times: str | None = None
    """The one that times a plan that has only sequences."""
    with_objective: Callable[[Any, str], AnyProblem] | None = None
    with_family_order: Callable[[Any, str], AnyProblem] | None = None


def load(reference: str) -> Callable[..., Any]:
    module, function = reference.split(":")
    return getattr(import_module(module, __package__), function)  # type: ignore[no-any-return]


def _names(things: Sequence[Any]) -> list[str]:
    return [each.name for each in things]


def _route_sequencing(problem: Problem, method: str, function: str) -> tuple[str, str]:
    if not problem._plant_fields:
        return "beam" if method == "auto" else method, function
    if method not in ("auto", "local-search", "cp"):
        problem._refuse_plant(f"method {method}", "; auto, local-search and cp can")
    return method, "._sequencing.auto:cp" if method == "cp" else function


KINDS = (
    Kind(
        problem=Problem,
        name="a single machine or a plant",
        forms=("bsp/1", "bsp/2", "dlsp/1"),
        from_document=documents.from_document,
        to_document=documents.to_document,
        check=checker.check,
        methods={
            "auto": "._sequencing.auto:solve",
            "beam": "._sequencing.machine.beam:solve",
            "local-search": "._sequencing.auto:local_search",
            "sabsp": "._sequencing.machine.sabsp:solve",
            "mip-a": "._sequencing.machine.models.mip_a:solve",
            "mip-b": "._sequencing.machine.models.mip_b:solve",
            "mip-dlsp": "._sequencing.machine.models.mip_dlsp:solve",
            "cp": "._sequencing.machine.models.cp:solve",
        },
        models={
            "mip-a": "._sequencing.machine.models.mip_a:MipA",
            "mip-b": "._sequencing.machine.models.mip_b:MipB",
            "mip-dlsp": "._sequencing.machine.models.mip_dlsp:MipDlsp",
        },
        route=_route_sequencing,
        reduction=objectives.reduction,
        cost_tolerance=tolerance.cost_tolerance,
        negligible_cost=tolerance.negligible_cost,
        view=lambda problem: problem.origin.view(problem) if problem.origin else SequencingView(problem),
        with_objective=Problem.with_objective,
        with_family_order=Problem._with_family_order,
        names=lambda problem: {
            "job": _names(problem.jobs),
            "family": _names(problem.families),
            "line": _names(problem.lines),
        },
        explain="._sequencing.conflict:explain",
        nearest="._sequencing.nearest:give_nearest_plan",
        keep="._sequencing.replanning.keeping:reduction",
        repair="._sequencing.replanning.repair:repair",
        with_times="._sequencing.replanning.timing:with_times",
    ),
    Kind(
        problem=furnace.FurnaceProblem,
        name="a furnace problem",
        forms=("furnace/1",),
        from_document=furnace.from_document,
        to_document=furnace.to_document,
        check=furnace_checker.check,
        methods={
            "auto": "._furnace.auto:solve",
            "h1": "._furnace.heuristics:h1",
            "h2": "._furnace.heuristics:h2",
            "mip": "._furnace.mip:solve",
        },
        models={"mip": "._furnace.model:exported"},
        view=FurnaceView,
        names=lambda problem: {
            "machine": _names(problem.machines),
            "item": _names(problem.items),
            "setup": ("warm", "cold"),
        },
    ),
    Kind(
        problem=shop.ShopProblem,
        name="a job shop",
        forms=shop_documents.FORMS,
        from_document=shop_documents.from_document,
        to_document=shop_documents.to_document,
        check=shop_checker.check,
        methods={
            "auto": "._shop.auto:solve",
            "lagrangian": "._shop.lagrangian:solve",
            "cp": "._shop.cp:solve",
        },
        models={},
        view=ShopView,
        with_objective=shop.ShopProblem.with_objective,
        names=lambda problem: {"lot": _names(problem.lots), "machine_type": _names(problem.machine_types)},
    ),
)


def kind_of(problem: object) -> Kind:
    for kind in KINDS:
        if isinstance(problem, kind.problem):
            return kind
    raise InputError(f"expected a problem, such as bsp.read() returns, got {shown(problem)}")


def view_of(problem: object) -> View:
    return kind_of(problem).view(problem)


def with_objective(problem: AnyProblem, objective: str) -> AnyProblem:
    if objective == "both":
        return problem
    if (change := (kind := kind_of(problem)).with_objective) is None:
        raise InputError(f"{setting('objective')}: {kind.name} has no choice of objectives")
    return change(problem, objective)


def with_family_order(problem: AnyProblem, order: str | None) -> AnyProblem:
    if order is None:
        return problem
    if (change := kind_of(problem).with_family_order) is None:
        raise InputError(f"{setting('family_order')}: only a single-machine problem or a plant has one")
    return change(problem, order)
