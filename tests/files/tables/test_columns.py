"""Columns are judged by their values: one that matters is used or refused, and a harmless one is a note."""

import random

import pytest

import bsp
from tests.conftest import SEEDS

DATED = {"start_date": "2027-03-01 06:00"}
LINES = "line / East / West"


def rows(text):
    return [[cell or None for cell in row.split(",")] for row in text.split(" / ")]


def read(orders, changeovers="from,to,time,cost / *,*,0,0", **more):
    tables = {key: rows(more[key]) for key in ("families", "lines", "shifts", "downtime") if key in more}
    return bsp.read_tables(rows(orders), rows(changeovers), **{"time_unit": "hours"} | more | tables)


def with_column(header, first, second, due="4"):
    return (
        f"order,family,duration,due,late cost,{header} / A,Oat,4,{due},10,{first} / B,Rye,4,{due},10,{second}"
    )


def durations(problem):
    return [{line.name: job.duration_on(line.name) for line in problem.lines} for job in problem.jobs]


@pytest.mark.parametrize(
    "header", ["machine_id", "Press", "Work Center", "Anlage", "Filler", "Route", "xyz", "Line No"]
)
def test_the_names_of_lines_are_used_under_any_header(header):
    assert bsp.solve(read(with_column(header, "East", "east"), lines=LINES)).cost == 40


@pytest.mark.parametrize(
    "header", ["Machine", "machine no", "Maschine", "resource", "PressID", "packing line"]
)
@pytest.mark.parametrize("names", [("210", "340"), ("P1", "P2")])
def test_a_header_for_lines_needs_no_table_of_them(header, names):
    assert [line.name for line in read(with_column(header, *names)).lines] == list(names)


def test_a_line_may_be_named_by_its_code():
    problem = read(with_column("machine_id", 7, 7), lines="line,machine id / East,7 / West,8")
    assert durations(problem) == [{"East": 4, "West": None}] * 2


def test_item_numbers_do_not_hide_the_machine():
    problem = read("order,line,Machine,family,duration,due / A,1,East,Oat,4,4 / A,2,West,Rye,4,4")
    assert [line.name for line in problem.lines] == ["East", "West"]


def test_every_table_may_head_its_lines_in_its_own_way():
    problem = read(
        "family,quantity,due / Oat,4,",
        "from,to,time,where / *,*,1,East / *,*,2,West",
        families="family,Aggregat,rate / Oat,East,1 / Oat,West,2",
        lines="Work centre / East / West",
        downtime="from,to,asset / 1,2,West",
    )
    assert durations(problem) == [{"East": 4, "West": 2}]
    assert [line.breaks for line in problem.lines] == [(), ((1, 2),)]


@pytest.mark.parametrize(
    ("header", "first", "second", "more"),
    [
        ("Customer", "Deli", "Mart", {}),
        ("Region", "East", "West", {"lines": LINES}),
        ("priority", 1, 2, {"lines": "line / 1 / 2"}),
        ("ABC class", "A", "B", {"lines": "line / A / B"}),
        ("Product line", "Snacks", "Bread", {}),
        ("Work center", "Bakery", "Bakery", {}),
        ("machine hours", 3, 5, {}),
        ("line no", 10, 20, {}),
        ("days late", 1, 3, {}),
        ("available qty", 1, 3, {}),
        ("Order date", "2027-03-01", "2027-03-02", DATED),
        ("Best before", "2027-09-01", "2027-09-02", DATED),
        ("Material available", "2027-02-01", "2027-03-01", DATED),
        ("Dispatch", "2027-03-05", "2027-03-04", DATED),
    ],
)
def test_a_harmless_column_is_a_note(header, first, second, more):
    due = "2027-03-02" if more is DATED else "4"
    problem = read(text := with_column(header, first, second, due), **more)
    assert problem == read(text, **more, ignore_columns=[header])
    assert any(header in note for note in problem.notes)


@pytest.mark.parametrize(
    ("header", "first", "second", "more", "field"),
    [
        ("Extruder", "E1", "E2", {}, "line"),
        ("where", "Line 1", "Line 2", {}, "line"),
        ("line", 1, 2, {}, "line"),
        ("preferred line", "East", "West", {"lines": LINES}, "line"),
        ("xyz", 1, 1, {"lines": "line / 1 / 2"}, "line"),
        ("ready time", 1, 0, {}, "release"),
        ("EST", 1, 0, {}, "release"),
        ("r", 1, 0, {}, "release"),
        ("Material available", "2027-03-01 16:00", "", DATED, "release"),
        ("xyz", "02.03.2027", "01.02.2027", DATED, "release"),
        ("Promised", "2027-03-01", "2027-03-02", DATED, "deadline"),
    ],
)
def test_a_doubtful_column_is_refused_with_the_settings_that_settle_it(header, first, second, more, field):
    text = with_column(header, first, second, "2027-03-02" if more is DATED else "4")
    with pytest.raises(bsp.InputError, match=f"'{field}': '{header}'.*ignore_columns") as refusal:
        read(text, **more)
    assert (refusal.value.column, refusal.value.header) == ("F", header)
    assert read(text, **more, columns={field: header}) != read(text, **more, ignore_columns=[header])


@pytest.mark.parametrize(
    ("orders", "more", "message"),
    [
        ("family,duration,due,Penalty / Oat,1,5,3", {}, "'late_cost': 'Penalty'"),
        ("family,duration,xyz / Oat,1,5", {}, "'deadline': 'xyz'"),
        ("family,duration,xyz / Oat,1,2027-03-04", DATED, "'deadline': 'xyz'"),
        ("order,family,duration,due,step / A,Oat,1,5,mix / A,Oat,2,5,bake", {}, "several steps"),
        ("order,family,duration,due,predecessor / A,Oat,1,5, / B,Oat,2,5,A", {}, "must come first"),
        (
            "family,duration,due,line,other / Oat,1,5,East,West / Oat,1,5,East,",
            {"lines": LINES},
            "in one cell",
        ),
        ("family,qty,due / Oat,1,5", {"families": "family,xyz,rate / Oat,a,1 / Oat,b,2"}, "'line': 'xyz'"),
        ("family,qty,due / Oat,1,5", {"families": "family,rate,MOQ / Oat,1,2"}, "least lot"),
        ("family,qty,due / Oat,1,5", {"families": "family,rate,late cost / Oat,1,2"}, "only from the orders"),
        ("family,East,West,due / Oat,0,1,5", {"lines": LINES}, "row 2, column B.*clear the cell"),
        ("family,East,West,due / Oat,,-,5 / Rye,1,1,5", {"lines": LINES}, "row 2.*none of the columns"),
        ("family,qty,East,West,due / Oat,9,4,5,5", {"lines": LINES}, "durations, rates or quantities"),
        (
            "family,duration,due,xyz / Oat,1,5,Fritz",
            {"shifts": "days,from,to,xyz / Mon,6,14,Fritz", **DATED},
            "shifts.*'line': 'xyz'",
        ),
    ],
)
def test_refusals(orders, more, message):
    with pytest.raises(bsp.InputError, match=message):
        read(orders, **more)


@pytest.mark.parametrize("header", ["Penalty (per h)", "penalty_per_hour", "Tardiness (EUR/h)"])
def test_a_penalty_for_each_hour_is_the_late_cost(header):
    assert bsp.solve(read(f"family,duration,due,{header} / Oat,10,8,10")).cost == 20


def test_no_plan_is_not_claimed_beside_numbers_that_could_be_a_late_cost(command, tmp_path):
    text = "family,duration,due,customer no,weight / Oat,10,8,17,3"
    with pytest.raises(bsp.InputError, match="'late_cost': 'weight'"):
        bsp.solve(read(text))
    assert bsp.solve(read(text, columns={"late_cost": "weight"})).cost == 6
    assert bsp.solve(read(text, ignore_columns=["weight"])).status == "infeasible"
    assert bsp.solve(read(text.replace(",8,", ",80,"))).status == "optimal"
    (tmp_path / "orders.csv").write_text(text.replace(" / ", "\n"))
    status, _, errors = command("solve", "orders.csv")
    assert status == 2 and "--column late_cost='weight'" in errors


@pytest.mark.parametrize("header", ["shelf life (days)", "Shelf life", "min lot", "max batch", "unit price"])
def test_no_such_column_is_offered_as_the_holding_cost(header):
    problem = read("family,qty,due / Oat,30,5", families=f"family,rate,{header} / Oat,10,30")
    assert problem.jobs[0].weight == 0 and any(header in note for note in problem.notes)


def test_a_table_with_no_dates_may_end_in_a_total():
    problem = read("product,duration,customer / Oat,3,Deli / Rye,2,Mart / Total,5,")
    assert [(job.family, job.deadline) for job in problem.jobs] == [("Oat", None), ("Rye", None)]


MASTER = "code,description,group,rate / S1,Oat small,Oat,1 / S2,Oat large,Oat,1 / S3,Rye loaf,Rye,1"


@pytest.mark.parametrize(
    "orders",
    [
        "sku,qty,due / S1,1,9 / S3,1,9 / S2,1,9",
        "xyz,qty,due / Oat small,1,9 / Rye loaf,1,9 / Oat large,1,9",
        "family,sku,qty,due / Oat,S1,1,9 / Rye,S3,1,9 / Oat,S2,1,9",
        "item,product,qty,due / S1,Oat small,1,9 / S3,Rye loaf,1,9 / S2,Oat large,1,9",
    ],
)
@pytest.mark.parametrize(
    ("changeovers", "first"),
    [
        ("from,to,cost / Oat,Rye,5 / Rye,Oat,7", "Rye"),
        ("cost,Oat,Rye / Oat,,5 / Rye,7,", "S3"),
        ("cost,S1,S2,S3 / S1,,0,5 / S2,0,,5 / S3,7,7,", "Rye loaf"),
        ("from,to,cost / Rye loaf,*,7 / *,Rye loaf,5 / *,*,0", "S3"),
    ],
)
def test_products_by_code_name_or_group(orders, changeovers, first):
    assert bsp.solve(read(orders, changeovers, families=MASTER, initial_family=first)).cost == 7


def test_changeovers_may_name_another_column_of_the_orders():
    problem = read(
        "item,colour,duration / P1,red,1 / P2,blue,1 / P3,red,1", "from,to,cost / red,blue,5 / blue,red,7"
    )
    assert bsp.solve(problem).cost == 5


@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_column_for_each_line_says_what_a_row_for_each_does(seed):
    rng = random.Random(seed)
    lines = rng.choice(
        [["East", "West"], ["Line 1", "Line 10", "Line 2"], ["M1", "M2"], ["1", "2"], ["A", "H"]]
    )
    rates = {
        family: {line: rng.choice([10, 20, 60]) for line in rng.sample(lines, rng.randint(1, len(lines)))}
        for family in ("Oat", "Rye", "Rice")
    }
    blank, listed = rng.choice(["", "-", "n/a", "x"]), " / ".join(["line", *lines])

    def wide(first, form, cell):
        body = [
            [family, *(str(cell(each[n])) if n in each else blank for n in lines)]
            for family, each in rates.items()
        ]
        return " / ".join(map(",".join, [[first, *map(form.format, lines)], *body]))

    form, cell = rng.choice(
        [
            ("{} (kg/h)", int),
            ("rate {}", int),
            ("Rate ({})", int),
            ("{}_speed", int),
            ("{} (min/kg)", lambda r: 60 / r),
        ]
    )
    by_rate = read(
        "family,qty (kg) / Oat,60 / Rye,60 / Rice,60", families=wide("family", form, cell), lines=listed
    )
    form, factor = rng.choice([("{}", 60), ("time on {} (min)", 3600), ("{} [h]", 60), ("duration_{}", 60)])
    by_time = read(wide("family", form, lambda rate: factor / rate), lines=listed)
    right = [{line: 60 / each[line] if line in each else None for line in lines} for each in rates.values()]
    assert durations(by_rate) == right == durations(by_time)


def test_columns_of_rates_name_the_lines_themselves():
    problem = read("family,qty (kg) / Oat,60", families="family,Anna (kg/h),Berta (kg/h) / Oat,10,20")
    assert durations(problem) == [{"Anna": 6, "Berta": 3}]


@pytest.mark.parametrize(("yes", "no"), [("x", ""), ("Yes", "No"), ("1", "0")])
def test_marks_say_which_lines_can_make_a_family(yes, no):
    families = f"family,rate,East,West / Oat,10,{yes},{no} / Rye,20,{yes},{yes}"
    problem = read("family,qty / Oat,60 / Rye,60", families=families, lines=LINES)
    assert durations(problem) == [{"East": 6, "West": None}, {"East": 3, "West": 3}]


@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_column_that_matters_is_never_dropped(seed):
    """Under a header that means nothing, it is read as under its own, or refused by that header."""
    rng = random.Random(seed)
    header = "".join(rng.choices("bcdfghjkqvwxz", k=5))
    names = rng.choice([["East", "West"], ["P1", "P2", "P3"], ["1", "2"], ["A", "B"]])
    field, values = rng.choice([("line", names), ("release", ["2027-03-02 09:00", "2027-03-03"])])
    body = " / ".join(f"O{k},Oat,3,2027-03-02,5,{rng.choice(values)}" for k in range(rng.randint(1, 5)))
    more = DATED | {"lines": " / ".join(["line", *names])}
    right = read(f"order,family,duration,due,late cost,{field} / {body}", **more)
    try:
        assert read(f"order,family,duration,due,late cost,{header} / {body}", **more) == right
    except bsp.InputError as refusal:
        assert f"'{field}': '{header}'" in str(refusal)
