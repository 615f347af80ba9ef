"""Ordinary spreadsheets that are easy to misread. Each gets its right cost, or a refusal with the cause."""

import json
from datetime import date, datetime
from pathlib import Path

import pytest

import bsp
from tests.files.tables.spreadsheets import MERGED, Formatted, Sheet, save_workbook
from tests.sequencing.machine import oracle

FOLDERS = sorted(
    case.parent
    for kind in ("everyday", "misread")
    for case in Path(__file__).parent.glob(f"{kind}/*/case.json")
)


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_a_folder_behaves_as_its_case_says(folder, command, monkeypatch):
    """In a `case.json`, `solve` has the arguments, and `cost` the optimum of a clean twin."""
    case = json.loads((folder / "case.json").read_text())
    monkeypatch.chdir(folder)
    status, output, errors = command("solve", *case["solve"], "--json")
    if status == 2 and "or_refused_naming" in case:
        assert case["or_refused_naming"] in errors
        return
    assert status == 0, errors
    result = json.loads(output)
    assert (result["status"], result["cost"]) == ("optimal", pytest.approx(case["cost"]))
    if word := case.get("note_naming"):
        assert word in errors
        assert any(word in note for note in result["notes"])


# A bakery, in hours. It makes 200 kg an hour of everything.
HOLDING = {"Rye": 2, "Spelt": 1, "Oat": 0.5}
ORDERS = [
    ("Rye", 3, 24),
    ("Rye", 1.5, 72),
    ("Spelt", 6, 24),
    ("Oat", 4.5, 24),
    ("Oat", 6, 48),
    ("Spelt", 3, 48),
]
CHANGEOVERS = {
    ("Rye", "Spelt"): (3, 35),
    ("Rye", "Oat"): (0.5, 80),
    ("Spelt", "Rye"): (1, 20),
    ("Spelt", "Oat"): (2.5, 95),
    ("Oat", "Rye"): (2, 140),
    ("Oat", "Spelt"): (1.5, 45),
}
TIMES, COSTS = ({pair: values[k] for pair, values in CHANGEOVERS.items()} for k in (0, 1))
FAMILIES = [bsp.Family(name, cost) for name, cost in HOLDING.items()]
OPTIMUM = oracle.by_sequences(bsp.Problem(FAMILIES, ORDERS, TIMES, COSTS))
DATED = {"start_date": "2028-02-28 00:00"}  # a Monday, and the day before a leap day


def same(value):
    return value


def day(hours):
    return {24: date(2028, 2, 28), 48: date(2028, 2, 29), 72: date(2028, 3, 1)}[hours]


def orders(size="duration", amount=same, due="deadline", when=same):
    body = ([f"B{k}", name, amount(hours), when(end)] for k, (name, hours, end) in enumerate(ORDERS))
    return [["order", "family", size, due], *body]


def changeovers(time="time", length=same, cost="cost", price=same, pair=("from", "to")):
    return [[*pair, time, cost], *([*key, length(t), price(c)] for key, (t, c) in CHANGEOVERS.items())]


def families(holding="holding cost", factor=1, rate="rate", speed=200):
    return [["family", holding, rate], *([name, cost * factor, speed] for name, cost in HOLDING.items())]


def matrix(corner, entries, diagonal=0):
    return [[corner, *HOLDING], *([g, *(entries.get((g, i), diagonal) for i in HOLDING)] for g in HOLDING)]


def extended(rows, header, *cells):
    return [[*row, cell] for row, cell in zip(rows, [header, *cells], strict=True)]


@pytest.fixture
def read(tmp_path):
    """Read the bakery from a workbook, with some of its sheets replaced or added."""

    def run(*sheets, suffix=".xlsx", **given):
        tables = {"orders": orders(), "changeovers": changeovers(), "families": families()}
        tables = {name: given.pop(name, rows) for name, rows in tables.items()}
        sheets = [*sheets, *(Sheet(name, rows) for name, rows in tables.items() if rows)]
        path = save_workbook(tmp_path / f"bakery{suffix}", sheets)
        return bsp.read_tables(path, **{"time_unit": "hours"} | given)

    return run


def assert_right(problem, optimum=OPTIMUM, note=None):
    oracle.assert_solved(problem, bsp.solve(problem, threads=1), optimum)
    assert note is None or any(note in each for each in problem.notes), problem.notes


@pytest.mark.parametrize(
    ("header", "factor"),
    [
        ("SetupHours", 1),
        ("setup_mins", 60),
        ("CHANGEOVER_SECONDS", 3600),
        ("Wash time [min]", 60),
        ("Cleaning (h)", 1),
        ("minutes", 60),
        ("Downtime in minutes", 60),
        ("Rüstzeit (Min.)", 60),
        ("changeover time/min", 60),
    ],
)
def test_changeover_time_under_a_usual_name(read, header, factor):
    assert_right(read(changeovers=changeovers(header, lambda hours: hours * factor)))


@pytest.mark.parametrize(
    "header", ["cost_usd", "SetupCostGBP", "Cost (€)", "EUR", "Kosten", "cleaning cost $"]
)
def test_changeover_cost_under_a_usual_name(read, header):
    assert_right(read(changeovers=changeovers(cost=header)))


@pytest.mark.parametrize("field", ["time", "cost"])
@pytest.mark.parametrize("header", ["Átállás", "X7", "切替"])
def test_numbers_under_an_unknown_name_are_refused_until_it_is_explained(read, field, header):
    rows = changeovers(**{field: header})
    with pytest.raises(bsp.InputError, match=f"{header}.*columns="):
        read(changeovers=rows)
    assert_right(read(changeovers=rows, columns={field: header}))


@pytest.mark.parametrize(
    "pair",
    [("FromItem", "ToItem"), ("from_product_code", "to_product_code"), ("Product from", "Product to")],
)
def test_from_and_to_as_a_database_names_them(read, pair):
    assert_right(read(changeovers=changeovers(pair=pair)))


@pytest.mark.parametrize(
    ("size", "per_hour", "rate", "speed"),
    [
        ("quantity (g)", 200_000, "rate (kg/h)", 200),
        ("qty_kg", 200, "rate (t/day)", 4.8),
        ("Quantity [tonnes]", 0.2, "rate_kg_per_hour", 200),
        ("quantity (lb)", 200 / 0.45359237, "rate (kg/h)", 200),
        ("quantity (hl)", 3, "rate (l/min)", 5),
        ("quantity (m3)", 0.2, "rate (litres per hour)", 200),
        ("quantity (pcs)", 120, "rate (pcs/min)", 2),
        ("quantity", 120, "rate (per min)", 2),
    ],
)
def test_quantities_and_rates_are_converted(read, size, per_hour, rate, speed):
    assert_right(read(orders=orders(size, lambda h: h * per_hour), families=families(rate=rate, speed=speed)))


@pytest.mark.parametrize(
    ("size", "rate"), [("quantity (l)", "rate (kg/h)"), ("quantity (pallets)", "rate (cases/h)")]
)
def test_quantities_that_the_rate_does_not_measure_are_refused(read, size, rate):
    with pytest.raises(bsp.InputError, match="rate"):
        read(orders=orders(size), families=families(rate=rate))


@pytest.mark.parametrize(
    ("header", "factor"),
    [
        ("holding cost ($/t/week)", 168 / 0.2),
        ("holding cost per kg per day", 24 / 200),
        ("holding_cost_eur_per_kg_day", 24 / 200),
        ("Holding cost [EUR/(kg*h)]", 1 / 200),
        ("storage cost (per kg and day)", 24 / 200),
    ],
)
def test_a_holding_cost_for_a_quantity_and_a_period(read, header, factor):
    rows = families(header, factor, "rate (kg/h)")
    assert_right(read(orders=orders("quantity (kg)", lambda hours: hours * 200), families=rows))


@pytest.mark.parametrize(
    ("table", "word"),
    [
        ({"orders": orders("duration (shifts)")}, "shifts"),
        ({"orders": orders("duration (perc)")}, "perc"),
        ({"orders": orders("duration (kg)")}, "kg"),
        ({"orders": orders("duration_ticks")}, "ticks"),
        ({"orders": orders(amount=lambda hours: f"{hours} turns")}, "turns"),
        ({"orders": orders(due="deadline (working days)")}, "working days"),
        ({"changeovers": changeovers("time (menit)")}, "menit"),
        ({"changeovers": changeovers(cost="cost (EUR/h)")}, "EUR/h"),
        ({"families": families("holding cost (% per year)")}, "%"),
    ],
)
def test_a_unit_that_cannot_be_placed_is_refused(read, table, word):
    with pytest.raises(bsp.InputError, match=word):
        read(**table)


@pytest.mark.parametrize(
    "amount",
    [
        lambda hours: f"{hours * 60:g} min",
        lambda hours: f"{hours:g}h".replace(".", ","),
        lambda hours: f"{hours:g} hours" if hours > 3 else f"{hours * 60:g} mins",
    ],
)
def test_units_in_the_cells(read, amount):
    assert_right(read(orders=orders(amount=amount)))


@pytest.mark.parametrize("gap", [" ", "\N{NO-BREAK SPACE}", "\N{NARROW NO-BREAK SPACE}", "'"])
def test_thousands_and_a_unit_in_the_cells(read, gap):
    rows = orders("quantity", lambda hours: f"{hours * 200:,.0f} kg".replace(",", gap))
    assert_right(read(orders=rows, families=families(rate="rate (t/h)", speed=0.2)))


@pytest.mark.parametrize("price", ["€{}", "{} EUR", "$ {}.00"])
def test_a_currency_in_the_cells(read, price):
    assert_right(read(changeovers=changeovers(price=price.format)))


def test_a_row_of_units(read):
    top, *body = changeovers(length=lambda hours: hours * 60)
    assert_right(read(changeovers=[top, [None, None, "[minutes]", "[CHF]"], *body]))


@pytest.mark.parametrize(
    "when",
    [
        lambda end: int(f"{day(end):%Y%m%d}"),
        lambda end: f"{day(end):%Y%m%d}",
        lambda end: (day(end) - date(1899, 12, 30)).days,
        lambda end: f"{day(end):%d %b %Y}",
        lambda end: f"{day(end):%Y年%m月%d日}",
        lambda end: Formatted(day(end), "[$-fr-CH]d mmmm yyyy"),
        lambda end: Formatted(day(end), '[$-zh-CN]m"月"d"日"'),
        lambda end: Formatted(day(end), "[$-x-sysdate]dddd, mmmm dd, yyyy"),
        lambda end: Formatted(datetime.fromordinal(day(end).toordinal() + 1), "d.m.yy h:mm"),
    ],
)
def test_dates_in_any_form(read, when):
    rows = orders(due="due date", when=when)
    assert_right(read(orders=rows, **DATED))
    with pytest.raises(bsp.InputError, match="start_date"):
        read(orders=rows)


@pytest.mark.parametrize("form", ["2028-W{:02}", "2028W{:02}"])
def test_a_week_is_due_at_its_end(read, form):
    weekly = [(name, hours, end * 7) for name, hours, end in ORDERS]
    problem = read(orders=orders(when=lambda end: form.format(8 + end // 24)), **DATED)
    assert_right(problem, oracle.by_sequences(bsp.Problem(FAMILIES, weekly, TIMES, COSTS)))


@pytest.mark.parametrize("suffix", [".xlsx", ".ods"])
class TestWorkbooks:
    def test_a_hidden_sheet_yields_to_a_visible_one(self, read, suffix):
        stale = Sheet("Changeovers 2026", changeovers(price=lambda cost: 1), hidden=True)
        assert_right(read(stale, suffix=suffix), note="Changeovers 2026")

    def test_an_unused_sheet_is_named(self, read, suffix):
        assert_right(
            read(Sheet("Phone list", [["name", "phone"], ["Gate", 12]]), suffix=suffix), note="Phone"
        )

    def test_hidden_rows_count_and_are_named(self, read, suffix):
        assert_right(
            read(Sheet("Book", orders(), hidden_rows=(3,)), orders=None, suffix=suffix), note="hidden"
        )

    def test_a_unit_in_a_number_format(self, read, suffix):
        def minutes(hours):
            return Formatted(hours * 60, '#,##0.0\\ "min"')

        assert_right(read(orders=orders(amount=minutes), suffix=suffix), note="minutes")
        with pytest.raises(bsp.InputError, match="both as hours and as minutes"):
            read(orders=orders("duration (h)", minutes), suffix=suffix)

    def test_merged_cells(self, read, suffix):
        rows, pairs = orders(), changeovers()
        rows[2][1] = rows[4][3] = rows[5][1] = pairs[2][0] = pairs[4][0] = pairs[6][0] = MERGED
        assert_right(read(orders=rows, changeovers=pairs, suffix=suffix))


@pytest.mark.parametrize(
    "table",
    [
        {"changeovers": changeovers(price=lambda cost: f"={cost}*1")},
        {"changeovers": matrix("cost", {pair: f"={cost}+0" for pair, cost in COSTS.items()})},
        {"families": [["family", "holding cost"], ["Rye", "=1+1"], ["Spelt", 1], ["Oat", 0.5]]},
    ],
)
def test_a_formula_that_was_never_calculated_is_refused(read, table):
    with pytest.raises(bsp.InputError, match="formula"):
        read(**table)


@pytest.mark.parametrize("corner", ["to/from", "TO \\ FROM", "To ↓ From →", "from → / to ↓", "nach \\ von"])
def test_a_matrix_with_from_along_the_top(read, corner):
    sheets = (
        Sheet(name, matrix(corner, {(i, g): value for (g, i), value in entries.items()}))
        for name, entries in (("times", TIMES), ("costs", COSTS))
    )
    assert_right(read(*sheets, changeovers=None))


@pytest.mark.parametrize("diagonal", ["n/a", "NA", "X", "\N{EN DASH}", "n.a.", "#N/A", "same"])
def test_words_on_the_diagonal(read, diagonal):
    assert_right(read(changeovers=[*matrix("time", TIMES, diagonal), [], *matrix("cost", COSTS, diagonal)]))


@pytest.mark.parametrize("word", ["Cancelled", "canceled", "storniert"])
def test_a_cancelled_order_gets_a_note(read, word):
    assert_right(read(orders=extended(orders(), "Status", *["open"] * 5, word)), note=word.lower())


def test_an_unused_column_gets_a_note(read):
    assert_right(read(families=extended(families(), "shelf life", 3, 4, 9)), note="shelf life")


@pytest.mark.parametrize(
    "row",
    [
        ["Grand Total", None, 24],
        [None, "SUM", 24],
        ["Gesamt", None, 24],
        [None, None, 24],
        [None, None, None, "Total"],
    ],
)
def test_a_totals_row(read, row):
    assert_right(read(orders=[*orders(), row]), note="row 8")


def test_an_order_that_is_called_total_is_made(read):
    rows = orders()
    rows[-1][0] = "Total"
    assert_right(read(orders=rows))


def test_several_lines_of_one_order(read):
    top, *body = orders()
    assert_right(read(orders=[top, *([4711, *row[1:]] for row in body)]))


@pytest.mark.parametrize(
    "table", [matrix("time", TIMES), [row[:3] for row in changeovers()], changeovers(price=lambda cost: 0)]
)
def test_with_no_cost_the_changeover_time_is_minimised(read, table):
    problem = read(changeovers=table, families=None)
    least = oracle.by_sequences(bsp.Problem(list(HOLDING), ORDERS, TIMES, TIMES))
    assert least > 0
    assert_right(problem, least, note="changeover time")
    assert bsp.solve(problem, objective="feasibility").cost == 0
