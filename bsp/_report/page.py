"""A result or a verdict as one HTML page that needs no other file."""

from importlib.util import find_spec
from pathlib import Path

from .._base.garbage import collector_paused
from .._base.result import Result, Verdict, as_shown
from .._base.words import printable, rounded
from .._kinds import AnyProblem, view_of
from . import charts, headline, tables

_ASSETS = Path(__file__).with_name("assets")
_MOST_VIOLATIONS = 10  # in view at first


def _plotly() -> str:
    """Plotly's JavaScript, found without the import of its Python."""
    spec = find_spec("plotly")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("the report needs plotly: pip install plotly", name="plotly")
    return (Path(spec.origin).parent / "package_data" / "plotly.min.js").read_text("utf-8")


@collector_paused()
def report(problem: AnyProblem, plan: Result | Verdict) -> str:
    import jinja2

    view, nearest = view_of(problem), isinstance(plan, Result) and plan.nearest_plan
    plan = as_shown(plan)
    pages = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_ASSETS),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters |= {"rounded": rounded, "printable": printable}
    pages.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    layout = view.layout(plan.schedule) if plan.schedule else None
    return pages.get_template("page.html").render(
        top=headline.headline(view, plan, layout)
        | ({"badge": "Not valid: misses deadlines"} if nearest else {}),
        missed=nearest.missed_deadlines if nearest else {},
        unit=view.calendar.unit if view.calendar else "",
        violations=plan.violations if isinstance(plan, Verdict) else (),
        most_violations=_MOST_VIOLATIONS,
        notes=plan.notes,
        data={
            "calendar": charts.calendar_of(view),
            "tables": tables.tables(view, plan),
            "runLists": tables.printed_run_lists(view, plan.schedule),
            "gantt": layout and charts.gantt(view, layout),
            "stock": layout and charts.stock(view, plan.schedule, layout),
        },
        plotly=_plotly() if layout else "",
        asset=lambda name: (_ASSETS / name).read_text("utf-8"),
    )
