"""Pictures as files."""

import io
import warnings
from typing import Any

from .._base.errors import InputError
from .._files.disk import PathLike, as_path, write_atomically
from .._files.plans import AnyPlan
from .._kinds import AnyProblem
from .._planning.plant import Plant
from ._gantt import gantt

_UNDATED: dict[str, dict[str, None]] = {
    "png": {"Software": None},
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None, "Creator": None},
}


def picture_format(path: PathLike) -> str:
    form = as_path(path).suffix.lower().removeprefix(".")
    if form not in _UNDATED:
        raise InputError(f"{path}: a picture's name must end in .png, .svg or .pdf")
    return form


def check_drawable(path: PathLike) -> None:
    """Fail now, and not after the solve, if Matplotlib cannot make such a file."""
    form = picture_format(path)
    from matplotlib.figure import Figure

    figure = Figure(figsize=(1, 1))
    figure.text(0, 0, "bsp")  # which needs a font
    render(figure, form)


def render(figure: Any, form: str) -> bytes:
    """A figure as the bytes of a file, the same each time."""
    import matplotlib

    from ._fonts import has_fallback_fonts

    # Type 42 embeds TrueType outlines, which a fallback font need not have. Type 3 takes any.
    font_type = 3 if form == "pdf" and has_fallback_fonts(figure) else 42
    buffer = io.BytesIO()
    with warnings.catch_warnings(), matplotlib.rc_context({"svg.hashsalt": "bsp", "pdf.fonttype": font_type}):
        # `add_fallback_fonts` has warned of missing letters, once for them all.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(buffer, format=form, dpi=130, metadata=_UNDATED[form])
    return buffer.getvalue()


def save(problem: AnyProblem | Plant, plan: AnyPlan, path: PathLike) -> None:
    """Save a plan's Gantt chart as PNG, SVG or PDF, told by the path's ending."""
    form = picture_format(path)
    write_atomically(path, render(gantt(problem, plan).figure, form))
