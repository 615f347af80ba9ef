"""Numbers and outcomes in words, for the terminal and for pictures."""

import math
import unicodedata
from collections.abc import Mapping
from decimal import ROUND_FLOOR, ROUND_HALF_UP, Decimal

from .result import Result

LIMITS = {
    "time": "the time limit",
    "work": "the work limit",
    "memory": "the memory limit",
    "interrupt": "an interrupt",
    "request": "request",
    "solver": "a failure of the outside solver",
}


def figure(value: object) -> str:
    """A number without noise in its last digits; anything else as text."""
    if isinstance(value, float):
        return f"{value:.0f}" if value.is_integer() and abs(value) < 1e17 else f"{value:.12g}"
    return "" if value is None else str(value)


def rounded(amount: float, down: bool = False) -> str:
    """As a person would write it: 12,346 or 123.46 or 0.0123. A lower bound is rounded `down`."""
    if not 0 < abs(amount) < 1e15:
        return figure(amount + 0.0)
    exact = Decimal(figure(amount))
    places = 0 if abs(exact) >= 1000 else max(2, 2 - exact.adjusted())
    near = exact.quantize(Decimal(10) ** -places, ROUND_FLOOR if down else ROUND_HALF_UP)
    if abs(near) < 1:
        return f"{float(near):g}"
    return f"{near:,f}".removesuffix(".00")


def percent(gap: float) -> str:
    """A gap, rounded up: it must never look smaller than it is."""
    return f"{math.ceil(round(gap * 1e4, 9)) / 100:.2f}%"


def cost_split(cost: float, costs: Mapping[str, float]) -> str:
    return f"{figure(cost)} = " + " + ".join(f"{kind} {figure(part)}" for kind, part in costs.items())


def rounded_split(cost: float, costs: Mapping[str, float]) -> str:
    """The cost and those of its parts that are not zero."""
    parts = " + ".join(f"{kind.replace('_', ' ')} {rounded(part)}" for kind, part in costs.items() if part)
    return f"{rounded(cost)} = {parts}" if parts else rounded(cost)


def outcome(result: Result, exact: bool = True) -> str:
    """What the status means, in a sentence."""
    stop = f"Stopped by {LIMITS[result.stopped]}. " if result.stopped else ""
    if result.status == "optimal":
        return "No plan is cheaper."
    if result.status == "infeasible":
        return result.reason or "No plan can meet every deadline."
    if result.gap is None:
        return stop + (result.reason or "No plan was found, but one may exist.")
    bound = figure(result.bound) if exact else rounded(result.bound or 0, down=True)
    gap = f"No plan costs less than {bound}: at most {percent(result.gap)} can be saved."
    return f"{stop}{gap} {result.reason or ''}".rstrip()


def printable(text: str) -> str:
    """Text with its control characters spelt out."""
    if text.isprintable():
        return text
    return "".join(ascii(c)[1:-1] if unicodedata.category(c) in ("Cc", "Cs", "Zl", "Zp") else c for c in text)
