"""Dates, numbers and units that could be misread."""

import random
import zipfile
from datetime import date, datetime, time, timedelta
from pathlib import Path

import pytest
from babel.dates import format_date

import bsp

from .spreadsheets import Formatted, Sheet, save_text, save_workbook

START = datetime(2027, 3, 1, 6)
DATED = {"start_date": START, "time_unit": "hours"}
YEAR_FORMS = ("%y", "%m", "%d"), ("%d", "%m", "%y")
HARD = Path(__file__).with_name("workbooks")


def read(cells, header="deadline", **options):
    rows = [["family", "duration", header], *(["A", 1, cell] for cell in cells)]
    return bsp.read_tables(rows, **DATED | options)


def deadlines(cells, **options):
    return [job.deadline for job in read(cells, **options).jobs]


def moments(seed, count=30):
    draw = random.Random(seed)
    return sorted(START + timedelta(minutes=draw.randrange(1, 400_000)) for _ in range(count))


def hours(moments):
    return pytest.approx([(moment - START) / timedelta(hours=1) for moment in moments])


@pytest.mark.parametrize("day", ["%Y-%m-%d", "%d.%m.%Y", "%a %Y-%m-%d", "%A, %B %d, %Y", "%d %b %y (%a)"])
@pytest.mark.parametrize("clock", ["%H.%M", "%H.%M.%S", "%Hh%M", "%H:%M Uhr", "%I.%M %p", "%H:%M:%S.000"])
def test_any_day_with_any_clock(day, clock):
    given = moments(day + clock)
    assert deadlines([f"{moment:{day} {clock}}" for moment in given]) == hours(given)


@pytest.mark.parametrize("language", ["de", "fr", "es", "it", "nl", "pt", "sv", "da", "fi", "tr", "ru"])
@pytest.mark.parametrize("form", ["EEE dd.MM.y", "EEEE, d MMMM y", "y-MM-dd EEEE"])
def test_weekdays_and_months_in_other_languages(language, form):
    given = moments(language)
    assert deadlines([f"{format_date(each, form, language)} {each:%H:%M}" for each in given]) == hours(given)


def test_a_weekday_must_agree_with_its_date():
    for moment in moments(1):
        other = moment + timedelta(days=1 + moment.minute % 6)
        with pytest.raises(bsp.InputError, match=f"row 2.*is a {moment:%A}"):
            read([f"{other:%a} {moment:%Y-%m-%d %H:%M}"])


def test_a_weekday_settles_the_order_of_day_and_month():
    assert (
        deadlines(["Thu 04/03/2027", "05/03/2027"])
        == deadlines(["Thu 03/04/2027", "03/05/2027"])
        == [90, 114]
    )


@pytest.mark.parametrize("clock", ["14.5", "14,45", "14:30.5", "14-16", "14:00-16:00", "14.75", "25:00"])
def test_what_is_no_time_of_day(clock):
    with pytest.raises(bsp.InputError, match="not a date"):
        read([f"2027-03-01 {clock}"], time_zone="UTC")
    with pytest.raises(bsp.InputError, match="not a date"):
        bsp.Plant(f"2027-03-01 {clock}", "hours")


def test_a_dotted_time_in_python():
    assert bsp.Plant("2027-03-01 14.45", "hours").start_date == datetime(2027, 3, 1, 14, 45)


@pytest.mark.parametrize("header", ["deadline", "release", "deadline (hh:mm)"])
@pytest.mark.parametrize("cell", ["14:00", "9:30:00", "14h30", "14:00 hrs", "08.30", time(14)])
def test_a_time_of_day_is_no_time_from_the_start(cell, header):
    other = "due" if header == "release" else "release"
    with pytest.raises(bsp.InputError, match=r"row 2.*has no date"):
        bsp.read_tables([["family", "duration", header, other], ["A", 1, cell, None]], **DATED)


@pytest.mark.parametrize("suffix", [".xlsx", ".ods"])
def test_a_time_of_day_in_a_workbook(tmp_path, suffix):
    cell = time(14) if suffix == ".xlsx" else timedelta(hours=14)
    book = [Sheet("orders", [["family", "duration", "due"], ["A", 1, cell]])]
    with pytest.raises(bsp.InputError, match="14:00"):
        bsp.read_tables(save_workbook(tmp_path / f"a{suffix}", book), **DATED)


def test_hours_and_minutes_that_count_from_the_start():
    assert deadlines(["14:30"], header="deadline (hours)") == [14.5]
    assert deadlines(["14:30", "36:00"]) == [14.5, 36]
    assert deadlines(["14:30"], start_date="2027-03-01") == deadlines(["14:30"], start_date=None) == [14.5]


@pytest.mark.parametrize("mark", "/-.")
def test_a_year_of_two_digits_is_never_misplaced(mark):
    for seed in range(40):
        given = moments(seed, 1 + seed % 3)
        first, last = ([f"{each:{mark.join(form)} %H:%M}" for each in given] for form in YEAR_FORMS)
        assert deadlines(first, date_order="ymd") == deadlines(last, date_order="dmy") == hours(given)
        if first != last:
            with pytest.raises(bsp.InputError, match="date_order='ymd'"):
                read(first)
        if any(each.day > 12 for each in given):
            assert deadlines(last) == hours(given)


NO_DATES = ["9999-12-31", "31.12.9999 23:59:59", "12/31/2999", "31-Dec-99", 99991231, date.max, datetime.max]
NO_DATES += ["0000-00-00", "00.00.0000", "1900-01-01 00:00:00", "0001-01-01", date(1753, 1, 1), "4712-12-31"]


@pytest.mark.parametrize("cell", NO_DATES)
@pytest.mark.parametrize("other", ["2027-03-01", 20270301, 18])
def test_no_date(cell, other):
    problem = read([other, cell])
    assert [job.deadline for job in problem.jobs] == [18, None]
    assert "is read as no date" in "".join(problem.notes)


def test_a_release_that_never_comes_is_refused():
    with pytest.raises(bsp.InputError, match="could mean never"):
        bsp.read_tables([["family", "duration", "due", "release"], ["A", 1, 9, "9999-12-31"]], **DATED)


def late_cost(header, cell=10):
    rows = [["family", "duration", "due", header], ["A", 1, 9, cell]]
    return bsp.read_tables(rows, time_unit="hours").jobs[0].late_cost


@pytest.mark.parametrize(
    "money", ["SEK", "sek", "US$", "S$", "R$", "A$", "CA$", "USD $", "Ft", "pounds", "KES", "TRY", "₺", "Rs"]
)
def test_currencies(money):
    assert late_cost(f"late cost ({money})") == late_cost("late cost", f"{money} 10") == 10
    assert late_cost(f"late cost ({money}/min)") == late_cost("late cost", f"10 {money}/min") == 600


@pytest.mark.parametrize(("first", "second"), [("US$", "CA$"), ("SEK", "NOK"), ("KES", "EUR"), ("¢", "$")])
def test_two_currencies_are_refused(first, second):
    rows = [["family", "duration", "due", f"late cost ({first})", f"skip cost ({second})"], ["A", 1, 9, 1, 1]]
    with pytest.raises(bsp.InputError, match="one currency"):
        bsp.read_tables(rows)


@pytest.mark.parametrize("unit", ["m EUR", "€m", "EUR mn", "EUR/m"])
def test_millions_and_months_are_no_minutes(unit):
    with pytest.raises(bsp.InputError, match="not a unit"):
        late_cost(f"late cost ({unit})")


def duration(header, cell=2, unit="minutes"):
    rows = [["family", header, "due"], ["A", cell, 999]]
    return bsp.read_tables(rows, time_unit=unit, columns={"duration": header}).jobs[0].duration


@pytest.mark.parametrize(
    ("header", "minutes"),
    [
        *((each, 2) for each in ("Std Time", "std_run_time", "Std. Run Time (min)", "Run time std (min)")),
        *((each, 120) for each in ("Dauer (Std)", "Dauer in Std.", "Laufzeit_Std", "Std Hours")),
        ("Min Run Time (h)", 120),
        ("Second run time", 2),
        ("Dauer (Sek)", 2 / 60),
    ],
)
def test_words_with_two_meanings(header, minutes):
    assert duration(header) == pytest.approx(minutes)


def test_sek_in_the_changeovers():
    def read(header):
        orders = [["family", "duration", "due"], ["A", 1, 9], ["B", 1, 9]]
        return bsp.read_tables(
            orders, [["from", "to", header], ["A", "B", 2], ["B", "A", 2]], time_unit="hours"
        )

    assert (read("setup (SEK)").setup_time[0][1], read("setup (SEK)").setup_cost[0][1]) == (0, 2)
    with pytest.raises(bsp.InputError, match="the time or the cost"):
        read("setup_sek")


def test_std_that_nothing_settles():
    assert duration("duration", "2 Std") == 120 and duration("Run time std", unit="hours") == 2
    assert duration("Min Run Time", unit="hours") == 2
    with pytest.raises(bsp.InputError, match="hours or standard"):
        duration("Run time std")


def made_in(quantity, rate, cell=3):
    orders = [["family", quantity, "due"], ["A", cell, 10**5]]
    return bsp.read_tables(orders, None, [["family", rate], ["A", 100]], time_unit="hours").jobs[0].duration


@pytest.mark.parametrize(("unit", "time"), [("Mg", 30), ("MT", 30), ("mt", 30), ("mg", 3e-8)])
def test_tonnes(unit, time):
    for header, cell in ((f"quantity ({unit})", 3), (f"qty_{unit}", 3), ("quantity", f"3 {unit}")):
        assert made_in(header, "rate (kg/h)", cell) == pytest.approx(time)


@pytest.mark.parametrize("name", ["rate_", "speed_", ""])
@pytest.mark.parametrize("per", ["_", "_per_"])
@pytest.mark.parametrize(("time", "in_hours"), [("h", 1), ("hr", 1), ("min", 1 / 60), ("day", 24)])
def test_a_rate_in_the_name_of_its_header(name, per, time, in_hours):
    for unit in ("kg", "units", "litres", "pcs"):
        found = made_in(f"quantity ({unit})", f"{name}{unit}{per}{time}")
        assert found == pytest.approx(0.03 * in_hours)


@pytest.mark.parametrize("header", ["batch_hours", "min_kg", "unit_min"])
def test_what_is_no_rate(header):
    with pytest.raises(bsp.InputError):
        made_in("quantity", header)


def in_workbook(tmp_path, cells, header="duration", suffix=".xlsx", **options):
    rows = [["family", header, "due"], *(["A", cell, 10**4 + k] for k, cell in enumerate(cells))]
    path = save_workbook(tmp_path / f"a{suffix}", [Sheet("orders", rows)])
    return [job.duration for job in bsp.read_tables(path, time_unit="hours", **options).jobs]


@pytest.mark.parametrize("suffix", [".xlsx", ".ods"])
def test_text_with_a_dot_in_a_workbook(tmp_path, suffix):
    with pytest.raises(bsp.InputError, match=r"'1\.200' could be"):
        in_workbook(tmp_path, ["1.200", "800"], suffix=suffix)
    assert in_workbook(tmp_path, ["1.200", "0,5"], suffix=suffix) == [1200, 0.5]
    assert in_workbook(tmp_path, ["1.200", "0.5"], suffix=suffix) == [1.2, 0.5]
    assert in_workbook(tmp_path, ["1.200"], suffix=suffix, decimal="comma") == [1200]


def test_a_format_shows_its_unit_however_it_is_dressed(tmp_path):
    draw, cells = random.Random(0), []
    for _ in range(100):
        before = draw.choice(["", "[Blue]", "_(* ", "[$-407]", "[Color10]_-"])
        digits = draw.choice(["0", "#,##0.00", "General", "0.0#", "# ?/?"])
        word = draw.choice([' "min"', '" min"', r"\ \m\i\n", '_ "min."'])
        after = draw.choice(["", "_)", "_-;[Red]-0", ';-0;"-";@', "* ", ";@"])
        cells.append(Formatted(90, before + digits + word + after))
    assert in_workbook(tmp_path, cells) == [1.5] * 100


def test_conditions_and_scaling_commas(tmp_path):
    code = '[>=1000]0.0," h";[Red][<10]0" d";0" min"'
    assert in_workbook(tmp_path, [Formatted(each, code) for each in (2000, 2, 90)]) == [2, 48, 1.5]
    assert in_workbook(tmp_path, [Formatted(2000, code) for code in ("#,##0,", '0.0,"k"')]) == [2000] * 2


@pytest.mark.parametrize("name", ["scaled-format.ods", "scaled-format.xls"])
def test_a_scaled_format_as_libreoffice_saves_it(name):
    order = next(iter(bsp.read_plant(HARD / name, **DATED).orders.values()))
    assert (order.quantity, order.deadline) == (2, datetime(2027, 3, 3))


@pytest.mark.parametrize("name", ["calc-on-save.xlsx", "empty-formulas.xls"])
def test_saved_values_of_formulas(name):
    assert {(job.release, job.deadline) for job in bsp.read(HARD / name).jobs} == {(0, 9)}


@pytest.mark.parametrize("suffix", [".xlsx", ".ods"])
def test_backslashes_in_the_names_of_parts(tmp_path, suffix):
    in_workbook(tmp_path, [3], suffix=suffix)
    with zipfile.ZipFile(tmp_path / f"a{suffix}") as old, zipfile.ZipFile(tmp_path / "b", "w") as new:
        for name in old.namelist():
            part = zipfile.ZipInfo()
            part.filename = name.replace("/", "\\")
            new.writestr(part, old.read(name))
    assert bsp.read(tmp_path / "b").jobs[0].duration == 3


@pytest.mark.parametrize("delimiter", ",;\t|")
def test_cells_of_several_lines(tmp_path, delimiter):
    draw = random.Random(delimiter)
    words = ["1 Mill Lane", "Dock 2", '12" pipe', "\n", "\n", ", ", "; ", "\t", "|"]
    for place in range(4):
        texts = [f"To:{''.join(draw.choices(words, k=9))}." for _ in range(30)]
        rows = [["family", "duration", "due"], *(["A", 1, 100 + k] for k in range(30))]
        for row, text in zip(rows, ["address", *texts], strict=True):
            row.insert(place, text)
        plant = bsp.read_plant(save_text(tmp_path / "a.csv", rows, delimiter))
        assert [order.columns["address"] for order in plant.orders.values()] == texts


@pytest.mark.parametrize(
    "rest", ["\nA,1,9,b\n", '\nA,1,9,b"\n', '\nA,,9,b"\n', '\nA,1,9,b\n"A",1,9,c\n', "\n"]
)
def test_a_stray_quote_swallows_no_row(tmp_path, rest):
    (tmp_path / "a.csv").write_text(f'family,duration,due,remark\nA,1,9,"a{rest}')
    with pytest.raises(bsp.InputError, match="line 2: a quote is not closed"):
        bsp.read(tmp_path / "a.csv")


def test_a_files_name_of_one_letter_is_no_unit(tmp_path):
    orders = [["family", "duration", "due"], ["A", 1, 9], ["B", 1, 9]]
    matrix = save_text(tmp_path / "m.csv", [["time", "A", "B"], ["A", 0, 3], ["B", 3, 0]])
    assert bsp.read_tables(orders, matrix, time_unit="hours").setup_time[0][1] == 3
