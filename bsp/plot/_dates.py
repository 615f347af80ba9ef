"""Dates on a time axis."""

from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, num2date

from .._base.calendar import Calendar


def date_axis(ax: Axes, calendar: Calendar | None) -> None:
    if calendar is None:
        return
    low, high = ax.get_xlim()
    ends = (calendar.moment(time).replace(tzinfo=None) for time in (low, high))
    ticks = AutoDateLocator(minticks=3, maxticks=12).tick_values(*sorted(ends))  # type: ignore[no-untyped-call]
    moments = [each.replace(tzinfo=None) for each in num2date(ticks)]  # type: ignore[no-untyped-call]
    moments = [moment for moment in moments if low <= calendar.time(moment) <= high]
    clock = (
        "%H:%M:%S\n"
        if any(m.second for m in moments)
        else "%H:%M\n" * any(m.hour or m.minute for m in moments)
    )
    labels = [f"{moment.strftime(clock)}{moment.day} {moment:%b}" for moment in moments]
    ax.set_xticks([calendar.time(moment) for moment in moments], labels)
    ax.set_xlabel("")
