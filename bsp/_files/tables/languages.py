"""Names of weekdays and months in many languages, and the codes of currencies.

They are the Unicode CLDR's, by way of Babel, which is imported only when English fails.
"""

from collections import defaultdict
from functools import cache

_LANGUAGES = "bg cs da de el en es et fi fr hr hu id it ja ko lt lv nb nl pl pt ro ru sk sl sv tr uk zh"
_WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday"
_MONTHS = "january february march april may june july august september october november december"


def _english(names: str, first: int) -> dict[str, int]:
    return {name[:size]: k for k, name in enumerate(names.split(), first) for size in (3, 4, 5, 9)}


_ENGLISH_DAYS = _english(_WEEKDAYS, 0) | {"weds": 2}
_ENGLISH_MONTHS = _english(_MONTHS, 1)


@cache
def _names(what: str) -> dict[str, set[int]]:
    """For each name of `days` or `months`, the numbers that it has in some language."""
    from babel import Locale

    found = defaultdict(set)
    for language in _LANGUAGES.split():
        for widths in getattr(Locale(language), what).values():
            for width in widths.keys() - {"narrow"}:
                for number, name in widths[width].items():
                    found[name.lower().removesuffix("-feira").rstrip(".")].add(number)
    return dict(found)


def is_weekday(word: str, day: int | None = None) -> bool:
    """Whether a word in lower case names that day, where Monday is 0, or else any day."""
    days = {_ENGLISH_DAYS[word]} if word in _ENGLISH_DAYS else _names("days").get(word, set())
    return bool(days) if day is None else day in days


def month_of(word: str) -> int:
    """0 if the word names no month, or different ones in different languages."""
    if word in _ENGLISH_MONTHS:
        return _ENGLISH_MONTHS[word]
    months = _names("months").get(word, set())
    return min(months) if len(months) == 1 else 0


@cache
def is_currency_code(code: str) -> bool:
    """Whether a country pays in it today."""
    from babel.core import get_global

    currencies = (each for country in get_global("territory_currencies").values() for each in country)
    return any(name == code and until is None and is_tender for name, _, until, is_tender in currencies)
