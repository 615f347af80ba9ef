"""Deadlines, shifts, downtime and plans across a change of the clocks."""

import random
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from matplotlib.figure import Figure

import bsp
from bsp._files.plans import read_plan
from bsp.plot import gantt
from tests.files.tables.spreadsheets import Sheet, save_workbook

ORDERS = [["order", "family", "duration", "due", "late cost"], ["1", "A", 8.5, "2027-11-01 14:00+01:00", 10]]
SHIFTS = [["days", "from", "to"], ["Mon", "06:00", "22:00"]]
OPTIONS = {"shifts": SHIFTS, "start_date": "2027-10-29 06:00+02:00", "time_unit": "hours"}
CHANGES = [
    ("Europe/Berlin", "2027-03-28"),
    ("Europe/Berlin", "2027-10-31"),
    ("America/Chicago", "2027-11-07"),
    ("America/Santiago", "2027-09-05"),  # at midnight
    ("Australia/Lord_Howe", "2027-04-04"),  # by half an hour
]
QUARTER = timedelta(minutes=15)


def test_offsets_that_differ_beside_shifts_need_the_zone():
    with pytest.raises(bsp.InputError, match=r"another UTC offset.*time_zone"):
        bsp.read_tables(ORDERS, **OPTIONS)
    result = bsp.solve(bsp.read_tables(ORDERS, **OPTIONS, time_zone="europe/berlin"))
    assert (result.cost, result.schedule[0]["start_date"]) == (5, "2027-11-01 06:00+01:00")
    assert bsp.read_tables(ORDERS, **OPTIONS | {"shifts": None}).jobs[0].due == 81


def test_the_flag_and_the_settings_sheet(command, tmp_path):
    settings = [["start date", "2027-10-29 06:00"], ["time unit", "hours"], ["time zone", "Europe/Berlin"]]
    sheets = [Sheet("orders", ORDERS), Sheet("shifts", SHIFTS), Sheet("settings", settings)]
    assert bsp.read_plant(save_workbook(tmp_path / "week.xlsx", sheets)).time_zone == "Europe/Berlin"
    assert "06:00+00:00" in command("solve", "week.xlsx", "--json", "--time-zone", "Europe/London")[1]


@pytest.mark.parametrize(("zone", "day"), CHANGES)
@pytest.mark.parametrize("seed", range(4))
def test_shifts_downtime_and_deadlines_follow_the_clocks(zone, day, seed, tmp_path):
    draw, info = random.Random(seed), ZoneInfo(zone)
    start = datetime.fromisoformat(day) - timedelta(hours=42)
    begin, length = draw.choice([6, 14, 22]), draw.choice([8, 12, 16])
    stop = start + timedelta(hours=draw.randrange(48, 70))
    deadline = start + timedelta(hours=draw.randrange(90, 110))
    plant = bsp.Plant(start, "minutes", time_zone=zone)
    plant.add_product("A")
    plant.add_shift("daily", f"{begin}:00", f"{(begin + length) % 24}:00")
    plant.add_downtime(stop, stop + timedelta(hours=3))
    written = draw.choice(
        [deadline, deadline.replace(tzinfo=info), deadline.replace(tzinfo=info).astimezone(UTC)]
    )
    plant.add_order("1", "A", duration=15, deadline=written)
    bsp.write(plant, tmp_path / "plant.json")
    bsp.write(plant.problem(), tmp_path / "problem.json")
    problem = bsp.read(tmp_path / "plant.json")
    assert problem == plant.problem() == bsp.read(tmp_path / "problem.json")
    zero = start.replace(tzinfo=info).astimezone(UTC)
    for k in range(int(problem.jobs[0].deadline / 15) + 1):
        clock = (zero + k * QUARTER).astimezone(info).replace(tzinfo=None)
        works = (clock.hour - begin) % 24 < length and not stop <= clock < stop + timedelta(hours=3)
        assert works != any(a <= 15 * k < b for a, b in problem.lines[0].breaks) or clock == deadline
        assert problem.calendar.moment(15 * k).replace(tzinfo=None) == clock
    assert clock == deadline


@pytest.mark.parametrize(("zone", "day"), CHANGES)
@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json"])
def test_a_plan_comes_back(zone, day, suffix, tmp_path):
    plant = bsp.Plant(datetime.fromisoformat(day) - timedelta(hours=2), "minutes", time_zone=zone)
    plant.add_product("A")
    for k in range(1, 20):
        plant.add_order(f"J{k}", "A", duration=20, deadline=20 * k)
    result = bsp.solve(plant)
    bsp.save(plant, result, path := tmp_path / f"plan.{suffix}")
    assert [row["end"] for row in read_plan(path, plant.problem())] == list(range(20, 400, 20))


def test_a_pictures_axis_follows_the_clocks():
    plant = bsp.Plant("2027-10-29", "hours", time_zone="Europe/Berlin")
    plant.add_product("A")
    plant.add_order("1", "A", duration=120, deadline=120)
    ax = gantt(plant, bsp.solve(plant), Figure().add_subplot())
    ticks = {
        label.get_text(): time for label, time in zip(ax.get_xticklabels(), ax.get_xticks(), strict=True)
    }
    assert (ticks["31 Oct"], ticks["1 Nov"]) == (48, 73)


def test_the_zone_of_the_start_is_the_plants():
    plant = bsp.Plant(datetime(2027, 3, 27, 12, tzinfo=ZoneInfo("Europe/Berlin")), "hours")
    plant.add_product("A")
    plant.add_order("1", "A", duration=1, deadline="2027-03-28")
    assert (plant.time_zone, plant.problem().jobs[0].deadline) == ("Europe/Berlin", 35)


@pytest.mark.parametrize(
    ("due", "options", "message"),
    [
        ("2027-10-31 02:30", {}, r"row 2.*clocks change.*02:30\+02:00"),
        ("2028-03-26 02:30", {}, "clocks change"),
        (9, {"time_zone": "Berlin"}, "not a time zone"),
        (9, {"time_zone": "../etc"}, "not a time zone"),
        (9, {"start_date": None}, "time_zone needs start_date"),
    ],
)
def test_refusals(due, options, message):
    options = {"start_date": "2027-10-29", "time_unit": "hours", "time_zone": "Europe/Berlin"} | options
    with pytest.raises(bsp.InputError, match=message):
        bsp.read_tables([["family", "duration", "due"], ["A", 1, due]], **options)
