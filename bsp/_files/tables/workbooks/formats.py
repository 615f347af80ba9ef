"""What Excel's number formats show beyond a cell's value: a time of day, or a unit."""

import operator
import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from .layout import WithUnit

TIMED = "h:mm"
_TIMED_FORMATS = {18, 19, 20, 21, 22, 32, 33, 45, 46, 47}  # of those built in
_LITERAL = r'"[^"]*"|[\\_*].|\[[^\]]*\]'
_TOKEN = re.compile(rf"{_LITERAL}|(?i:general)|.")
_CONDITION = re.compile(r"\[([<>=]+) *(-?\d*\.?\d+)\]")
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_COMPARISONS |= {"=": operator.eq, "<>": operator.ne}


class _Section(NamedTuple):
    """One of the parts of a format, which `;` divides."""

    condition: tuple[str, float] | None
    word: str
    """The text after the number."""
    scale: float


def style_codes(numbers: Sequence[int], codes: Mapping[int, str]) -> dict[int, str]:
    """The format of each style that may show a time or a unit. `codes` are the workbook's own, by number."""
    known = dict.fromkeys(_TIMED_FORMATS, TIMED) | dict(codes)
    return {k: known[number] for k, number in enumerate(numbers) if number in known}


@lru_cache(maxsize=1024)
def shows_time(code: str) -> bool:
    return "[$-f400]" in code.lower() or bool(re.search("[hs]", re.sub(_LITERAL, "", code.lower())))


def with_unit(number: float, code: str) -> float:
    """A `WithUnit`, if the format shows a word after that number."""
    sections = _sections(code)
    # With no conditions, they are for positive numbers, negative ones and zero.
    usual = [(">" if len(sections) > 2 else ">=", 0.0), ("<", 0.0)][: len(sections) - 1]
    for k, (condition, word, scale) in enumerate(sections):
        condition = condition or (usual[k] if k < len(usual) else None)
        if not condition or _COMPARISONS[condition[0]](number, condition[1]):
            return WithUnit(number, word, scale) if word else number
    return number


@lru_cache(maxsize=1024)
def _sections(code: str) -> list[_Section]:
    """Those for numbers."""
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    return [_section(tokens) for tokens in parts[:3] if "@" not in tokens]


def _section(tokens: list[str]) -> _Section:
    stated = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
    condition = (stated[1], float(stated[2])) if stated and stated[1] in _COMPARISONS else None
    digits = [k for k, token in enumerate(tokens) if token.lower() in ("0", "#", "?", "general")]
    if not digits or "%" in tokens or any(token[0] == '"' for token in tokens[digits[0] : digits[-1]]):
        return _Section(condition, "", 1)
    number, after = "".join(tokens[digits[0] : digits[-1] + 1]), tokens[digits[-1] + 1 :]
    # Each comma that ends the digits, or their whole part, divides by a thousand.
    commas = sum(map(len, re.findall(r",+(?=\.)", number))) + after.count(",")
    return _Section(condition, "".join(map(_shown, after)).strip(" ."), 1000.0**commas)


def _shown(token: str) -> str:
    """Padding is a space, and colours show nothing."""
    if currency := re.fullmatch(r"\[\$([^-]*)(-.*)?\]", token):
        return currency[1]
    return " " if token[0] in "_*[," else token.strip('"').removeprefix("\\")
