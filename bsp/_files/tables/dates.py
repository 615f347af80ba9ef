"""Dates and times as people write them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import cache, lru_cache
from typing import Any

from ..._base.calendar import from_iso
from ..._base.errors import InputError, shown
from ..._base.keywords import setting
from .languages import is_weekday, month_of
from .workbooks.layout import filled

_WORD = r"[^\W\d_]+"
_MONTH = r"[^\W\d_]{3,12}"
_DAY = re.compile(rf"(\d{{1,4}}|{_MONTH})([-/. ]) ?(\d\d?|{_MONTH})[-/., ]+(\d{{1,4}})")
_CLOCK = (
    r"(?P<hour>\d\d?)(?=[:.]| ?[aphu])"  # a bare number is no time of day
    r"(?:[:.h](?P<minute>[0-5]\d)(?:[:.](?P<second>[0-5]\d)(?:\.0+)?)?)?"
    r" ?(?:(?P<half>[ap])\.?m\.?|h|hrs|uhr)?"
    r" ?(?P<utc>z|utc|gmt)? ?(?P<offset>[-+]\d\d(?::?\d\d)?)?"
)
_MOMENT = re.compile(
    rf"(?:(?P<before>{_WORD})[., ]+(?:den )?)??(?P<day>{_DAY.pattern}|20\d{{6}})\.?"
    rf"(?:,? ?\(?(?P<after>{_WORD})\.?\)?)??"
    rf"(?:(?:[ t,]+| (?:at|um|à|kl\.?|klo|-) ){_CLOCK})?"
)
_EAST_ASIAN = re.compile(r"(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일]")
_ORDINALS = re.compile(r"(?<=\d)(?:st|nd|rd|th|er)\b| (?:de|of)(?= )|-feira")
_ISO = re.compile(r"\d{4}-\d\d-\d\d[ T]")
_COMPACT = re.compile(r"(20\d\d)(\d\d)(\d\d)(?:[ T_-]?(\d\d)(\d\d)(\d\d)?)?")
_PAST_WEIGHT = 4  # an order is as likely due in a year as overdue by a quarter
_LONGEST = 80  # characters of a date
_WEEK_WORD = r"(?:w|wk|week|kw|cw)[-. ]*(?P<week>\d\d?)"
_WEEKS = (
    re.compile(rf"(?P<year>\d{{4}})[-/., ]*{_WEEK_WORD}(?:-(?P<day>[1-7]))?", re.IGNORECASE),
    re.compile(rf"{_WEEK_WORD}[-/., ]+(?P<year>\d{{4}})", re.IGNORECASE),
)


def is_date(cell: Any) -> bool:
    """Digits alone may be a number, so they are not taken for a date here."""
    if not isinstance(cell, str):
        return isinstance(cell, date)
    if cell.isdecimal() or len(cell) > _LONGEST:
        return False
    begun = _DAY.match(_plain(cell))  # a date with a slip in it is to be refused as a date
    if (begun and begun[0].isascii() and not _is_name(begun)) or compact_date(cell) or week_of(cell):
        return True
    if not (parts := _parts(cell)) or not (_days(parts["day"]) or compact_date(parts["day"])):
        return False
    return all(is_weekday(word) for word in (parts["before"], parts["after"]) if word)


def may_be_date(cell: Any) -> bool:
    """As `is_date`, for a column that may hold anything. There `4711-20-3` is a code, and no slip."""
    code = isinstance(cell, str) and _DAY.fullmatch(cell.lower())
    return is_date(cell) and not (code and not (_days(code[0]) or _year_first(code[0])))


def _is_name(day: re.Match[str]) -> bool:
    """`Packing Line 2` and `CNC-01-2` only have the shape of `March 1 27`."""
    return day[1].isalpha() and (day[3].isalpha() or not month_of(day[1])) and not is_weekday(day[1])


def _plain(text: str) -> str:
    return _ORDINALS.sub("", _EAST_ASIAN.sub(r"\1-\2-\3", " ".join(text.lower().split())))


@lru_cache(maxsize=2**15)  # a table's dates are looked at several times
def _parts(text: str) -> re.Match[str] | None:
    """A day, with perhaps the name of a weekday `before` or `after` it, and a time of day."""
    return _MOMENT.fullmatch(_plain(text)) if len(text) <= _LONGEST else None


def week_of(cell: Any) -> dict[str, str] | None:
    """The year, the week and perhaps the day of a text like 2027-W10 or KW 10/2027."""
    matches = (form.fullmatch(cell) for form in _WEEKS if isinstance(cell, str))
    return next((match.groupdict() for match in matches if match), None)


def compact_date(text: str) -> date | None:
    """A date like 20270301, or with a time, like 202703011430."""
    if match := _COMPACT.fullmatch(text):
        year, month, day, hour, minute, second = (int(part or 0) for part in match.groups())
        with suppress(ValueError):
            return datetime(year, month, day, hour, minute, second) if match[4] else date(year, month, day)
    return None


def _date(year: str, month: str, day: str) -> date | None:
    with suppress(ValueError):
        if len(year) in (2, 4):
            number = int(month) if month.isdecimal() else month_of(month)
            return date(int(year) + 2000 * (len(year) == 2), number, int(day))
    return None


@lru_cache(maxsize=4096)
def _days(text: str) -> dict[str, date]:
    """The day that a text can mean, under each order of day and month that it allows."""
    if not (match := _DAY.fullmatch(text)):
        return {}
    a, mark, b, c = match.groups()
    if a.isdecimal() and len(a) == 4:
        orders = {"fixed": (a, b, c)}
    elif a.isalpha() or b.isalpha():
        orders = {"fixed": (c, a, b) if a.isalpha() else (c, b, a)}
    else:
        orders = {"dmy": (c, b, a), "mdy": (c, a, b)}
    found = {order: day for order, parts in orders.items() if (day := _date(*parts))}
    return {"dots": found["dmy"], **found} if mark == "." and "dmy" in found else found


def _orders(parts: re.Match[str]) -> list[str]:
    """Those of day and month that a date allows. Its weekday may choose between two."""
    found = _days(parts["day"])
    if (weekday := parts["before"] or parts["after"]) and found.keys() == {"dmy", "mdy"}:
        return [order for order, day in found.items() if is_weekday(weekday, day.weekday())]
    return list(found)


def possible_days(cell: Any) -> set[date]:
    """Those that a cell can mean, in any order of day and month."""
    if isinstance(cell, date):
        return {cell.date() if isinstance(cell, datetime) else cell}
    parts = _parts(cell) if isinstance(cell, str) else None
    return set(_days(parts["day"]).values()) if parts else set()


def _year_first(text: str) -> date | None:
    """The day of a text like 27/03/04, if its year comes first."""
    match = _DAY.fullmatch(text)
    return _date(match[1], match[3], match[4]) if match and len(match[1]) == 2 >= len(match[4]) else None


def _seem_year_first(texts: Iterable[str], near: date) -> bool:
    """Whether the dates with a year of two digits lie nearer to that day if the year comes first."""

    def distance(day: date) -> int:
        ahead = day.toordinal() - near.toordinal()
        return max(ahead, -_PAST_WEIGHT * ahead)

    gain = 0
    for text in texts:
        usual = list(map(distance, _days(text).values()))
        if day := _year_first(text):
            gain += min(usual, default=distance(date.min)) - distance(day)
        elif usual and not re.search(r"\d{4}", text):
            return False
    return gain > 0


def _at_clock(day: date, parts: re.Match[str]) -> datetime:
    """Raises a ValueError if there is no such time of day."""
    hour, minute, second = (int(parts[key] or 0) for key in ("hour", "minute", "second"))
    if (hour, minute, second) > ((12, 59, 59) if parts["half"] else (24, 0, 0)):
        raise ValueError(parts[0])
    if parts["half"]:
        hour = hour % 12 + 12 * (parts["half"] == "p")
    offset = parts["offset"] or ("Z" if parts["utc"] else "")
    return from_iso(f"{day} 00:00{offset}") + timedelta(hours=hour, minutes=minute, seconds=second)


def read_start(cell: Any, order: str | None) -> datetime:
    """The start of a plan, which has only today to be compared with."""
    return Dates([cell], order, date.today()).read(cell, "start")


class Dates:
    """Reads the dates of one table. Without a stated order, its clear cells settle the others.

    They are expected `near` a day, which shows up a year of two digits that stands first.
    """

    def __init__(self, cells: Iterable[Any], order: str | None, near: date | None = None) -> None:
        every = list(filter(None, map(_parts, {cell for cell in cells if isinstance(cell, str)})))
        texts = {parts["day"] for parts in every}
        shown_orders = {found[0] for found in map(_orders, every) if len(found) == 1} - {"fixed"}
        self._stated, self._mixed = order, len(shown_orders) > 1
        self.order = shown_orders.pop() if len(shown_orders) == 1 else None
        """The one that the cells show, if they do."""
        self._year_in_doubt = near is not None and not order and _seem_year_first(texts, near)
        self._parsed = cache(self._parse)  # many orders share a date

    def read(self, cell: Any, bare: str) -> datetime:
        """A date with no time means the `bare` (start or end) of its day, and likewise an ISO week."""
        if isinstance(found := self.as_given(cell, bare), datetime):
            return found
        return datetime.combine(found, time()) + timedelta(days=bare == "end" and found < date.max)

    def as_given(self, cell: Any, bare: str) -> date:
        """As `read`, but a date with no time stays that day."""
        found = self._parsed(cell, bare) if isinstance(filled(cell), str) else cell
        if not isinstance(found, date):
            raise InputError(f"{shown(cell)} is not a date like 2027-03-04 14:30")
        return datetime.combine(found.date(), found.timetz()) if isinstance(found, datetime) else found

    def _parse(self, text: str, bare: str) -> date | None:
        if week := week_of(text):
            weekday = int(week.get("day") or (7 if bare == "end" else 1))
            try:
                return date.fromisocalendar(int(week["year"]), int(week["week"]), weekday)
            except ValueError:
                raise InputError(f"{shown(text)}: {week['year']} has no week {week['week']}") from None
        if not (parts := _parts(text)):
            with suppress(ValueError):
                return from_iso(text) if _ISO.match(text) else compact_date(text)
            return None
        if not (day := self._day(parts["day"])):
            return None
        for word in filter(None, (parts["before"], parts["after"])):
            if not is_weekday(word, day.weekday()):
                if not is_weekday(word):
                    return None
                raise InputError(f"{shown(text)}: {day} is a {day:%A}; correct the date or the weekday")
        with suppress(ValueError, OverflowError):
            return _at_clock(day, parts) if parts["hour"] else day
        return None

    def _day(self, text: str) -> date | None:
        found, year_first = _days(text), _year_first(text)
        if year_first and self._stated == "ymd":
            return year_first
        if year_first and self._year_in_doubt:
            fix = f"give {setting('date_order', 'ymd')} if so, or else 'dmy' or 'mdy'"
            raise InputError(f"{shown(text)} may be the date {year_first}, with the year first; {fix}")
        if not found or "fixed" in found:
            return found.get("fixed") or compact_date(text)
        if self._mixed and not self._stated:
            raise InputError(
                f"{shown(text)}: some dates have the day first and some the month;"
                f" see {setting('date_order')}"
            )
        if order := self._stated or self.order or ("dots" if "dots" in found else None):
            if order not in found:
                raise InputError(f"{shown(text)} is not a date under {setting('date_order', order)}")
            return found[order]
        if len(set(found.values())) > 1:
            choices = " or ".join(
                f"{day.day} {day:%B} ({setting('date_order', order)})" for order, day in found.items()
            )
            raise InputError(f"{shown(text)} could be {choices}")
        return next(iter(found.values()))
