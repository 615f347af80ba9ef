"""Changeovers that are allowed or forbidden, as matrices of yes and no or a column of a list say."""

import re
from collections.abc import Iterable
from typing import Any

from ..._base.errors import InputError, shown
from ..._base.fields import MAX_NUMBER
from ..._base.names import name_key
from ..._planning.changeovers import Changeover
from .columns.topics import yes_or_no
from .matrices import Matrix
from .measured import MeasuredTable
from .numbers import is_amount

_FORBIDDEN = re.compile(r"forbid|prohibit|not[ _]allowed|disallow|incompatib|impossible|infeasib|verboten")
_ALLOWED = re.compile(r"allow|permit|possible|feasible|compatib|erlaubt|zulässig")
_NEEDED = re.compile(r"clean|wash|cip\b|flush|requir|need|reinig")
_ENDLESS = "inf", "infinity", "∞", "never"


def says_forbidden(cell: Any) -> bool:
    """Among numbers. There a plain `no` could also mean that no changeover is needed."""
    return isinstance(cell, str) and (name_key(cell) in _ENDLESS or bool(_FORBIDDEN.match(name_key(cell))))


def _yes_allows(title: object) -> bool | None:
    text = name_key(title)
    return False if _FORBIDDEN.search(text) else True if _ALLOWED.search(text) else None


def is_allowed(cell: Any, yes_allows: bool) -> bool:
    if (stated := _yes_allows(cell)) is not None:
        return stated
    if (yes := {"1": True, "0": False}.get(name_key(cell), yes_or_no(cell))) is None:
        raise InputError(f"expected yes or no, got {shown(cell)}")
    return yes == yes_allows


def meaning_of_yes(matrix: Matrix) -> bool | None:
    """Whether a yes in this matrix allows a changeover. None for a matrix of times or costs."""
    diagonal, others = matrix.entries()
    stated = next((each for each in map(_yes_allows, matrix.titles) if each is not None), None)
    answers = [yes_or_no(cell) for cell in others]
    if stated is not None and others and all(name_key(cell) in ("0", "1") for cell in others):
        return stated
    if not others or None in answers:
        return None
    if stated is None and (
        any(_NEEDED.search(name_key(title)) for title in matrix.titles) or False in map(yes_or_no, diagonal)
    ):
        cause = "does 'yes' mean that a changeover is allowed, or that one is needed?"
        raise InputError(f"{cause} Write 'allowed' in this corner, or put times in place of the words")
    return True if stated is None else stated


def allowed_rows(table: MeasuredTable) -> list[bool] | None:
    """From a column of a list such as `allowed` or `forbidden`, in which a blank forbids nothing."""
    headed = [k for k in table.unused() if _yes_allows(table.heading(k)) is not None]
    if not headed or any(is_amount(c) and name_key(c) not in ("0", "1") for c in table.cells_at(headed[0])):
        return None
    table.take("allowed", headed[0])
    yes_allows = bool(_yes_allows(table.heading(headed[0])))
    return table.column("allowed", lambda cell: cell is None or is_allowed(cell, yes_allows))


def with_forbidden(
    rules: list[Changeover], allowed: Iterable[Changeover], forbidden: list[Changeover]
) -> list[Changeover]:
    """A forbidden changeover takes for ever. Where nothing else gives times, an allowed one takes none."""
    if not forbidden and rules:
        return rules

    def ends(rule: Changeover) -> tuple[object, ...]:
        return rule.before, rule.after, rule.attribute

    on_lines = {(*ends(rule), rule.lines) for rule in forbidden}
    kept = [rule for rule in rules if not {(*ends(rule), ()), (*ends(rule), rule.lines)} & on_lines]
    timed = {rule.attribute for rule in rules if rule.time is not None}
    priced = {rule.attribute for rule in rules if rule.cost is not None}
    instant = [*allowed, *(rule for rule in kept if rule.cost is not None)]
    return [
        *kept,
        *(rule._replace(time=0.0, cost=None) for rule in instant if rule.attribute not in timed),
        *(
            rule._replace(time=MAX_NUMBER, cost=0.0 if rule.attribute in priced else None)
            for rule in forbidden
        ),
    ]
