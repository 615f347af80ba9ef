"""What the commands show on a terminal. Users' names are printed as plain text, never as styles."""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from rich.cells import cell_len

from .._base.garbage import collector_paused
from .._base.names import some
from .._base.result import Progress, Result, Verdict, as_shown, columns_of
from .._base.words import cost_split, figure, outcome, percent, printable, rounded, rounded_split
from .._views.view import View, late_rows

_MOST_ROWS, _HEAD = 40, 20  # a terminal gets the head of a longer plan


def print_table(rows: Sequence[Mapping[str, Any]]) -> None:
    _print_columns(columns_of(rows))


def _print_columns(columns: Mapping[str, Sequence[Any]]) -> None:
    """A line a row, however narrow the terminal, so that nothing is cut."""
    if columns:
        laid_out = [_column(key.replace("_", " "), values) for key, values in columns.items()]
        titles, formats, cells = zip(*laid_out, strict=True)
        lines = map("  ".join(formats).__mod__, zip(*cells, strict=True))
        print("\n".join(map(str.rstrip, ["  ".join(titles), *lines])), end="\n\n")


def _column(header: str, values: Sequence[Any]) -> tuple[str, str, Sequence[Any]]:
    """Its padded header, a %-format of that width, and its cells: text to the left, numbers to the right."""
    kinds = set(map(type, values))
    if kinds == {float} and np.abs(numbers := np.array(values)).max() < 1e12:
        if (numbers == (whole := numbers.astype(np.int64))).all():
            width = max(len(header), len(str(whole.min())), len(str(whole.max())))
            return header.rjust(width), f"%{width}d", whole.tolist()
        values = ("%.12g " * len(values) % tuple(values)).split()  # as `figure` writes them
    elif kinds != {str}:
        values = list(map({value: figure(value) for value in set(values)}.__getitem__, values))
    left = any(issubclass(kind, str) for kind in kinds)
    pad = str.ljust if left else str.rjust
    if (joined := header + "".join(values)).isascii() and joined.isprintable():
        width = max(len(header), max(map(len, values)))
        return pad(header, width), f"%{-width if left else width}s", values
    shown = {text: printable(text) for text in {header, *values}}
    width = max(map(cell_len, shown.values()))
    padded = {key: pad(text, width - cell_len(text) + len(text)) for key, text in shown.items()}
    return padded[header], "%s", [padded[text] for text in values]


def print_notes(notes: Iterable[str]) -> None:
    for text in notes:
        print(f"bsp: note: {printable(text)}", file=sys.stderr)


def print_late_and_skipped(plan: Result | Verdict, view: View | None) -> None:
    rows = [row for _, row in view.late_orders(plan.schedule)] if view else late_rows(plan.schedule)
    late = [row["job"] for row in rows if "job" in row]
    for title, jobs in (("Late:", late), ("Skipped:", plan.skipped)):
        if jobs:
            print(f"{title} {printable(some(jobs))}")


def cost_text(cost: float, costs: Mapping[str, float]) -> str:
    """Rounded on a terminal, and exact in a pipe."""
    return (rounded_split if sys.stdout.isatty() else cost_split)(cost, costs)


@collector_paused()
def print_result(result: Result, view: View | None = None) -> None:
    """A pipe or a file gets every row and exact figures, as a script may read them."""
    result = as_shown(result)
    if result.nearest_plan:
        print("NOT VALID: this is the nearest plan that was found, and it misses deadlines.\n")
    exact, count = not sys.stdout.isatty(), len(result.schedule)
    rows = result.schedule if exact or count <= _MOST_ROWS else result.schedule[:_HEAD]
    # A date takes the place of its number.
    columns = {key.removesuffix("_date"): values for key, values in columns_of(rows).items()}
    if not exact:
        for key, days in view.days.items() if view else ():
            if key in columns:
                columns[key] = [
                    str(days.get(row[key], "")) or row.get(f"{key}_date", row[key]) for row in rows
                ]
        columns = {key: values for key, values in columns.items() if key not in ("setup_start", "setup_end")}
        columns |= {
            key: _to_cents(columns[key]) for key in columns if key.endswith(("_cost", "_time", "_by"))
        }
    _print_columns(
        {key: values for key, values in columns.items() if any(value is not None for value in values)}
    )
    if len(rows) < count:
        print(
            f"These are the first {len(rows)} of {count:,} rows. --out plan.csv or --json gives them all.\n"
        )
    print_late_and_skipped(result, view)
    print(f"Status: {result.status}. {printable(outcome(result, exact))}")
    if result.cost is not None:
        print(f"Cost:   {cost_text(result.cost, result.costs)}")
    if result.bound is not None and (exact or result.gap is None):  # else the status has said it
        print(f"Bound:  {figure(result.bound) if exact else rounded(result.bound, down=True)}")
    print(f"Time:   {result.seconds:.3f} s, by {result.method}")


def _to_cents(values: Sequence[Any]) -> list[Any]:
    """What is under a tenth keeps two digits."""
    return [value and (round(value, 2) if abs(value) >= 0.1 else float(f"{value:.2g}")) for value in values]


@contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    """A line on standard error that is rewritten in place and then removed. Silent in a pipe."""
    if not (sys.stdout.isatty() and sys.stderr.isatty()):
        yield lambda _: None
        return
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    with Live(
        console=Console(stderr=True), auto_refresh=False, transient=True, redirect_stdout=False
    ) as live:
        yield lambda text: live.update(Text(printable(text), no_wrap=True), refresh=True)


def progress_text(progress: Progress) -> str:
    gap = "-" if progress.gap is None else percent(progress.gap)
    cost, bound = figure(progress.cost) or "-", figure(progress.bound) or "-"
    return f"{progress.seconds:6.1f} s   cost {cost}   bound {bound}   gap {gap}   (Ctrl-C stops)"
