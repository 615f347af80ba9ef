"""The link between a problem's times and dates."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import MAXYEAR, date, datetime, timedelta

import numpy as np

from .errors import InputError, shown
from .fields import Floats, choice, record, signed
from .keywords import setting
from .records import set_fields
from .time_zones import changes_in, is_in_change, valid_zone, with_offset

SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400, "weeks": 604_800}
Moment = datetime | date | float
"""A date and time, a day, or a number of time units from the start."""
_DOTTED_CLOCK = re.compile(r"(?<=[ T])\d\d(\.\d\d){1,2}(?![\d.])")
# Python takes the fraction in 14.5 or 14:30.5 for that of a second, and 14-16 for a time with an offset.
_MISREAD_CLOCK = re.compile(r"[ T](\d\d(:?\d\d)?[.,]|\d\d-|[\d:]+ ?-(1[3-9]|2))")


@dataclass(frozen=True)
class Calendar:
    """Time 0 is `start`, and time runs round the clock. Only in a `time_zone` do the clocks change."""

    start: datetime
    unit: str
    time_zone: str | None = None

    def __post_init__(self) -> None:
        set_fields(self, start=with_offset(self.start, self.time_zone))

    def time(self, moment: datetime) -> float:
        """A moment with no UTC offset is on the calendar's own clock."""
        if not moment.tzinfo and self.time_zone:
            moment = with_offset(moment, self.time_zone)
        elif not moment.tzinfo:
            moment = moment.replace(tzinfo=self.start.tzinfo)
        return (moment - self.start) / timedelta(seconds=SECONDS[self.unit])

    def moment(self, time: float) -> datetime:
        """To the nearest second."""
        try:
            moment = self.start + timedelta(seconds=round(time * SECONDS[self.unit]))
            return with_offset(moment, self.time_zone) if self.time_zone else moment
        except OverflowError:
            raise InputError(f"{time:g} {self.unit} from the start is outside the calendar") from None

    def clock_changes(self, until: float) -> list[tuple[float, float]]:
        """The time of each, from the year before the start, and how far it leaves the clocks ahead.

        Both count seconds from the start, as does `until`.
        """
        if not self.time_zone or (offset := self.start.utcoffset()) is None:
            return []
        last_year = min(self.start.year + int(until / (365 * SECONDS["days"])) + 1, MAXYEAR - 1)
        return [
            (time - self.start.timestamp(), after - offset.total_seconds())
            for year in range(self.start.year - 1, last_year + 1)
            for time, after in changes_in(self.time_zone, year)
        ]

    def elapsed(self, on_clock: Floats) -> Floats:
        """The seconds from the start until the clocks first show that many seconds more than then."""
        if not (changes := self.clock_changes(on_clock.max(initial=0))):
            return on_clock
        times, ahead = np.array([(-np.inf, 0), *changes]).T
        last = np.searchsorted(times[1:] + ahead[:-1], on_clock, "right")
        seconds: Floats = np.maximum(on_clock - ahead[last], times[last])
        return seconds

    def text(self, time: float) -> str:
        return written(self.moment(time))

    def texts(self, times: Sequence[float | None]) -> list[str | None]:
        """`text` of many times at once. None stays None."""
        known = sorted(time for time in set(times) if time is not None)
        if not known or self.start.tzinfo:
            texts = [self.text(time) for time in known]
        else:
            for time in (known[0], known[-1]):
                self.moment(time)  # refuses what lies outside the calendar
            seconds = np.rint(np.array(known) * SECONDS[self.unit]).astype("timedelta64[s]")
            iso = np.datetime_as_string(np.datetime64(self.start, "s") + seconds).tolist()
            texts = [text.replace("T", " ").removesuffix(":00") for text in iso]
        text_of: dict[float | None, str] = dict(zip(known, texts, strict=True))
        return list(map(text_of.get, times))


def written(moment: datetime) -> str:
    return moment.isoformat(" ", "seconds" if moment.second else "minutes")


def from_iso(text: str) -> datetime:
    """As `datetime.fromisoformat`, but 14.45 is 14:45."""
    text = _DOTTED_CLOCK.sub(lambda clock: clock[0].replace(".", ":"), text)
    if _MISREAD_CLOCK.search(text):
        raise ValueError(text)
    return datetime.fromisoformat(text)


def valid_moment(given: object, place: str) -> Moment:
    """Text is in ISO form, such as 2027-03-04 or 2027-03-04 14:30."""
    if isinstance(given, np.datetime64):
        given = str(given)[:26]
    if isinstance(given, str):
        for read in (date.fromisoformat, from_iso):
            with suppress(ValueError):
                return read(given.strip())
    elif not isinstance(given, date):
        return signed(given, place)
    elif given == given:  # not pandas' NaT
        return datetime.combine(given.date(), given.timetz()) if isinstance(given, datetime) else given
    raise InputError(f"{place}: {shown(given)} is not a date like 2027-03-04 or 2027-03-04 14:30")


def time_of(moment: Moment, calendar: Calendar | None, bare: str = "start") -> float:
    """A day means its `bare` (start or end). A moment with no time zone is in that of the calendar."""
    if not isinstance(moment, date):
        return moment
    if calendar is None:
        raise InputError(
            f"a date needs {setting('start_date')}, when the plan begins, and {setting('time_unit')}"
        )
    if not isinstance(moment, datetime):
        day = moment + timedelta(days=bare == "end" and moment < date.max)
        return calendar.time(datetime.combine(day, datetime.min.time()))
    if moment.tzinfo and not calendar.start.tzinfo:
        fix = f"give {setting('time_zone')}, or else {setting('start_date')} needs one too"
        raise InputError(f"{moment} has a UTC offset; {fix}")
    return calendar.time(moment)


def check_moment(moment: Moment, calendar: Calendar | None) -> None:
    """Refuse one that does not name a single time on the calendar."""
    time_of(moment, calendar)
    zone = calendar.time_zone if calendar else None
    if zone and isinstance(moment, datetime) and not moment.tzinfo and is_in_change(moment, zone):
        example = written(with_offset(moment, zone))
        raise InputError(f"the clocks change at {written(moment)}; add its UTC offset, as in {example}")


def valid_calendar(given: object) -> Calendar | None:
    if given is None or isinstance(given, Calendar):
        return given
    fields = record(given, "calendar", ("start", "unit"), ("time_zone",))
    try:
        start = from_iso(str(fields["start"]))
    except ValueError:
        wanted = "a date and time such as 2027-03-01 06:00"
        raise InputError(f"calendar.start: expected {wanted}, got {shown(fields['start'])}") from None
    zone = valid_zone(fields["time_zone"], "calendar.time_zone") if "time_zone" in fields else None
    return Calendar(start, choice(fields["unit"], "calendar.unit", SECONDS), zone)
