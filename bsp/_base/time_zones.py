"""Named time zones, and the moments at which their clocks change."""

from bisect import bisect_left
from datetime import UTC, datetime, timedelta, timezone
from functools import cache
from itertools import pairwise
from zoneinfo import ZoneInfo, available_timezones

from .errors import InputError, shown

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_STEP = 7 * 86_400  # no zone changes its clocks twice within a week


@cache
def _zone_names() -> dict[str, str]:
    return {name.casefold(): name for name in available_timezones()}


def valid_zone(given: object, place: str) -> str:
    """Its name as IANA spells it."""
    if name := _zone_names().get(str(given).strip().casefold().replace(" ", "_")):
        return name
    raise InputError(f"{place}: {shown(given)} is not a time zone like Europe/Berlin or America/Chicago")


def with_offset(moment: datetime, zone: str | None) -> datetime:
    """The moment as that zone's clocks show it, with a fixed UTC offset.

    Python subtracts and compares the moments of one `ZoneInfo` by the wall clock, so none keeps its zone.
    """
    if zone:
        info = ZoneInfo(zone)
        moment = moment.astimezone(info) if moment.tzinfo else moment.replace(tzinfo=info)
    offset = moment.utcoffset()
    return moment if offset is None else moment.replace(tzinfo=timezone(offset), fold=0)


def is_in_change(moment: datetime, zone: str) -> bool:
    """Whether the clocks show that time twice, or skip it."""
    first, second = (moment.replace(tzinfo=ZoneInfo(zone), fold=fold).utcoffset() for fold in (0, 1))
    return first != second


@cache
def changes_in(zone: str, year: int) -> list[tuple[int, float]]:
    """The Unix time of each change in that year, and the UTC offset after it in seconds."""

    first, last = (int(datetime(each, 1, 1, tzinfo=UTC).timestamp()) for each in (year, year + 1))
    weeks = pairwise([*range(first, last, _STEP), last])
    changes = [
        _change(zone, begin, end) for begin, end in weeks if _offset(zone, begin) != _offset(zone, end)
    ]
    return [(time, _offset(zone, time)) for time in changes]


def _offset(zone: str, time: int) -> float:
    moment = (_EPOCH + timedelta(seconds=time)).astimezone(ZoneInfo(zone))
    return (moment.utcoffset() or timedelta()).total_seconds()


def _change(zone: str, begin: int, end: int) -> int:
    """The first second that has the offset of the `end`."""
    after = _offset(zone, end)
    return begin + bisect_left(range(begin, end), True, key=lambda time: _offset(zone, time) == after)
