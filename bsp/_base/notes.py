"""Notes: what a reader guessed, converted or left unused.

A note never decides between two likely readings that give different plans; that is an `InputError`.
"""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import IntEnum
from typing import TypeVar

from .names import some
from .records import set_fields

_collecting: ContextVar[tuple[list[str], ...]] = ContextVar("notes", default=())
_MOST_ALIKE = 3  # more notes of one form than this become one
_QUOTED = r"""(?<!\w)(?:'[^']*'|"[^"]*")"""
_PARTICULARS = re.compile(rf"(?:(?:{_QUOTED}|\d[\d.,]*)(?:, )?)+")


class Risk(IntEnum):
    """How likely it is that the plan is not for the problem that the user meant."""

    HIGH = 0
    """A guess, or something left out that would change the plan."""
    MEDIUM = 1
    LOW = 2
    """What was done as the tables ask, such as a conversion."""


class _Note(str):
    place: str
    text: str
    risk: Risk
    form: str
    """What it has in common with the notes that are like it."""


class Noted:
    """A problem, with the notes of the reader that made it. They are no part of its value."""

    notes: tuple[str, ...] = ()


N = TypeVar("N", bound=Noted)


def note(place: object, text: str, risk: Risk = Risk.MEDIUM, form: str | None = None) -> None:
    """Tell the user something about `place`, a file or a part of one. A repeated note is given once.

    Notes are alike if they differ only in names and numbers, or have the same `form`.
    """
    made = _Note(f"{place}: {text}")
    made.place, made.text, made.risk, made.form = str(place), text, risk, form or _PARTICULARS.sub("", text)
    for notes in _collecting.get():
        if made not in notes:
            notes.append(made)


@contextmanager
def collected_notes() -> Iterator[list[str]]:
    """The notes that are made inside. An outer collection gets them too."""
    notes: list[str] = []
    token = _collecting.set((*_collecting.get(), notes))
    try:
        yield notes
    finally:
        _collecting.reset(token)


def by_risk(notes: Iterable[str]) -> tuple[str, ...]:
    """The riskiest first, and many that are alike as one."""
    alike: dict[str, list[_Note]] = {}
    for each in map(_as_note, dict.fromkeys(notes)):
        alike.setdefault(each.form, []).append(each)
    kept = [each for group in alike.values() for each in (_merged(group) if group[_MOST_ALIKE:] else group)]
    return tuple(sorted(kept, key=lambda each: each.risk))


def _as_note(text: str) -> _Note:
    if isinstance(text, _Note):
        return text
    made = _Note(text)
    made.place, made.text, made.risk, made.form = "", text, Risk.MEDIUM, text
    return made


def _merged(group: list[_Note]) -> list[_Note]:
    """The first in full, and of the others what tells them apart: their places, or the names in them."""
    first, *others = group
    table = first.place.partition(": ")[0] + ": "

    def subject(each: _Note) -> str:
        if each.place != first.place:
            return each.place.removeprefix(table)
        names = [name for name in re.findall(_QUOTED, each.text) if name not in first.text]
        return names[0] if names else each.text

    made = _as_note(f"{first}. Likewise: {some(list(map(subject, others)), '; ')}")
    made.risk = first.risk
    return [made]


def with_notes(problem: N, notes: Iterable[str]) -> N:
    """Add notes to a problem that has just been made."""
    set_fields(problem, notes=by_risk([*problem.notes, *notes]))
    return problem
