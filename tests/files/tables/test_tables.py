"""A planner's tables. Every form of the paint line must give the clean form's problem."""

import csv
import io
import json
from datetime import date, datetime, timedelta

import openpyxl
import pandas
import pytest

import bsp
from tests.conftest import INSTANCES

pytestmark = pytest.mark.filterwarnings("ignore::UnicodeWarning")
NAMES = "orders", "changeovers", "families"
CLEAN = {n: list(csv.reader((INSTANCES / "paint-line" / f"{n}.csv").read_text().splitlines())) for n in NAMES}
FAMILIES = "White", "Ochre", "Navy"
START = datetime(2027, 3, 1, 6)
DATED = {"start_date": "2027-03-01 06:00", "time_unit": "hours"}


def text(rows, delimiter=",", end="\n"):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, lineterminator=end).writerows(rows)
    return out.getvalue()


@pytest.fixture
def read(tmp_path):
    """Read the paint line with some of its tables replaced: by rows, by bytes, or by None."""

    def run(**given):
        paths = []
        for name in NAMES:
            content = given.pop(name, CLEAN[name])
            paths.append(None if content is None else tmp_path / f"{name}.csv")
            if content is not None:
                paths[-1].write_bytes(content if isinstance(content, bytes) else text(content).encode())
        return bsp.read_tables(*paths, **given)

    return run


def cost(problem):
    result = bsp.solve(problem)
    assert result.status == "optimal"
    return result.cost


def changed(name, row, column, value):
    rows = [list(each) for each in CLEAN[name]]
    rows[row][column] = value
    return rows


def column(name, place, change, header=None):
    top, *body = (list(row) for row in CLEAN[name])
    top[place] = header or top[place]
    return [top, *([*row[:place], change(row[place]), *row[place + 1 :]] for row in body)]


def matrix(corner, entry):
    pairs = {(g, i): entry(time, money) for g, i, time, money in CLEAN["changeovers"][1:]}
    return [[corner, *FAMILIES], *([g, *(pairs.get((g, i), "") for i in FAMILIES)] for g in ("", *FAMILIES))]


def with_dates(form):
    return column("orders", 3, lambda hours: form(START + timedelta(hours=int(hours))))


def numeric(rows):
    return [[float(cell) if cell[:1].isdigit() else cell or None for cell in row] for row in rows]


def save_workbook(path, sheets):
    book = openpyxl.Workbook()
    book.active["A1"] = "Notes on this week"
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def renamed(rows, **headers):
    return text([[headers.get(cell, cell) for cell in rows[0]], *rows[1:]]).encode()


def accented(rows):
    return text(rows).replace("Ochre", "Crème brûlée")


FORMS = {
    "clean": lambda rows: text(rows).encode(),
    "byte-order mark": lambda rows: text(rows).encode("utf-8-sig"),
    "UTF-16 with tabs": lambda rows: text(rows, "\t", "\r\n").encode("utf-16"),
    "UTF-16 with no mark": lambda rows: text(rows).encode("utf-16-be"),
    "Western code page": lambda rows: accented(rows).encode("cp1252"),
    "Cyrillic code page": lambda rows: text(rows).replace("Ochre", "Жёлтый").encode("cp1251"),
    "semicolons and decimal commas": lambda rows: text(rows, ";").replace(".", ",").encode(),
    "stated separator": lambda rows: ("sep=;\n" + text(rows, ";")).encode(),
    "carriage returns": lambda rows: text(rows, end="\r").encode(),
    "no last line end": lambda rows: text(rows).strip().encode(),
    "title": lambda rows: text([["Paint line, week 9"], [], *rows]).encode(),
    "empty rows": lambda rows: text(x for row in rows for x in (row, [], [""] * 4)).encode(),
    "column order": lambda rows: text(row[::-1] for row in rows).encode(),
    "extra columns": lambda rows: text(["note", *row, "two\nlines"] for row in rows).encode(),
    "case and spaces": lambda rows: text(
        [f" {cell.upper() if k % 2 else cell.title()}  " for cell in row] for k, row in enumerate(rows)
    ).encode(),
    "item and due": lambda rows: renamed(rows, family="Item", deadline="Due"),
    "product and due date": lambda rows: renamed(rows, family="Product", deadline="Due date"),
    "SKU": lambda rows: renamed(rows, family="SKU", holding_cost="Holding cost"),
}


@pytest.mark.parametrize("form", FORMS)
def test_files_as_people_save_them(read, form):
    problem = read(**{name: FORMS[form](rows) for name, rows in CLEAN.items()})
    assert cost(problem) == 629.5
    assert [job.deadline for job in problem.jobs] == [job.deadline for job in read().jobs]
    assert "\ufffd" not in problem.families[1].name


def test_a_guessed_code_page_is_said_and_can_be_overruled(read):
    tables = {name: text(rows).replace("Ochre", "Żółć").encode("cp1250") for name, rows in CLEAN.items()}
    with pytest.warns(UnicodeWarning, match="give encoding"):
        read(**tables)
    assert read(**tables, encoding="cp1250").families[1].name == "Żółć"


def test_the_command_of_the_contract(command):
    orders, changeovers, families = (INSTANCES / "paint-line" / f"{name}.csv" for name in NAMES)
    status, out, _ = command("solve", orders, "--changeovers", changeovers, "--families", families, "--json")
    assert (status, json.loads(out)["cost"]) == (0, 629.5)


def test_a_workbook(tmp_path, read):
    sheets = {name: numeric(rows) for name, rows in CLEAN.items()}
    assert bsp.read(save_workbook(tmp_path / "a.xlsx", sheets)) == read()
    unnamed = {f"Sheet{k}": sheets[name] for k, name in enumerate(reversed(NAMES))}
    assert bsp.read_tables(save_workbook(tmp_path / "b.xlsx", unnamed)) == read()
    del sheets["changeovers"]
    sheets["orders"] = with_dates(lambda moment: moment)
    sheets["Setup times"], sheets["Setup costs"] = matrix("", lambda t, _: t), matrix("", lambda _, c: c)
    assert cost(bsp.read_tables(save_workbook(tmp_path / "c.xlsx", sheets), **DATED)) == 629.5


def test_a_formula_without_a_value_is_not_a_blank(tmp_path):
    sheets = CLEAN | {"families": changed("families", 1, 1, "=3/2")}
    with pytest.raises(bsp.InputError, match=r"'families': row 2, column B .* formulas"):
        bsp.read(save_workbook(tmp_path / "a.xlsx", sheets))


def test_rows_and_data_frames(read):
    frames = [pandas.read_csv(INSTANCES / "paint-line" / f"{name}.csv") for name in NAMES]
    assert bsp.read_tables(*frames) == read()
    assert bsp.read_tables(*(frame.to_dict("records") for frame in frames)) == read()
    assert bsp.read_tables(*(frame.itertuples(index=False) for frame in frames[:1]), *frames[1:]) == read()
    assert bsp.read_tables(*CLEAN.values()) == read()


def test_matrices(read):
    times, costs = matrix("time", lambda t, _: t), matrix("cost", lambda _, c: c)
    assert read(changeovers=[*times, [], *costs]) == read()
    assert read(changeovers=matrix("", lambda t, c: f"{t}/{c}")) == read()
    assert read(changeovers=matrix("cost / time", lambda t, c: f"{c} / {t}")) == read()
    problem = read(changeovers=matrix("from/to", lambda _, c: c), matrix="cost")
    assert (problem.setup_cost == read().setup_cost).all() and not problem.setup_time.any()


def test_quantities_and_units(read):
    families = [[*row, rate] for row, rate in zip(CLEAN["families"], ["rate", 50, 50, 50], strict=True)]
    assert read(orders=column("orders", 2, lambda d: 50 * int(d), "Qty"), families=families) == read()
    minutes = column("orders", 2, lambda d: 60 * int(d), "duration (min)")
    assert cost(read(orders=minutes, time_unit="h")) == 629.5
    assert cost(read(orders=column("orders", 2, lambda d: f"{d}:00"), time_unit="h")) == 629.5


@pytest.mark.parametrize(
    ("form", "order"),
    [
        ("%Y-%m-%d %H:%M", None),
        ("%Y-%m-%dT%H:%M:%S", None),
        ("%d.%m.%Y %H:%M", None),
        ("%d %b %Y %H:%M", None),
        ("%d/%m/%Y %H:%M", "dmy"),
        ("%m/%d/%y %I:%M %p", "mdy"),
    ],
)
def test_dates(read, form, order):
    result = bsp.solve(read(orders=with_dates(lambda d: d.strftime(form)), date_order=order, **DATED))
    assert result.cost == 629.5
    for row in result.schedule:
        assert datetime.fromisoformat(row.end_date) == START + timedelta(hours=row.end)


def test_a_bare_date_is_the_end_of_its_day():
    orders = [{"family": "A", "duration": 1, "due": due} for due in ("2027-03-02", date(2027, 3, 2))]
    assert [job.deadline for job in bsp.read_tables(orders, **DATED).jobs] == [42, 42]
    assert [job.deadline for job in bsp.read_tables(orders, bare_date="start", **DATED).jobs] == [18, 18]


@pytest.mark.parametrize(
    ("idle", "first", "deadline", "expected"),
    [("keep", "A", 50, 0), ("keep", "B", 50, 7), ("reset", "A", 2, 0), ("reset", "B", 50, 20)],
)
def test_the_family_at_the_start(idle, first, deadline, expected):
    changeovers = [["from", "to", "time", "cost"], ["", "A", 1, 20], ["B", "A", 1, 7]]
    orders, families = (
        [{"family": "A", "duration": 2, "due": deadline}],
        [["family", "holding"], ["A", 1], ["B", 1]],
    )
    assert cost(bsp.read_tables(orders, changeovers, families, idle=idle, initial_family=first)) == expected


def test_changeovers_that_are_not_listed(read):
    some = CLEAN["changeovers"][:-1]
    assert read(changeovers=some, missing_changeover="zero").setup_cost[2, 1] == 0
    assert read(changeovers=some, missing_changeover="reverse").setup_cost[2, 1] == 35
    plan = [row.family for row in bsp.solve(read(changeovers=some, missing_changeover="forbidden")).schedule]
    assert "Navy Ochre" not in " ".join(plan) and len(plan) == 9


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"orders": changed("orders", 2, 3, "1,200")}, r"orders.csv: row 3, column D .*decimal="),
        ({"orders": with_dates(lambda _: "03/04/2027"), **DATED}, r"row 2, column D .*date_order='dmy'"),
        ({"orders": with_dates(str)}, r"row 2, column D .*start_date"),
        ({"changeovers": CLEAN["changeovers"][:-1]}, r"changeovers.csv: .*'Navy' to 'Ochre'.*missing_ch"),
        ({"changeovers": matrix("", lambda t, _: t)}, r"row 1, column A: .*matrix="),
        ({"changeovers": [*CLEAN["changeovers"], ["Navy", "Ochre", 9, 180]]}, r"row 11, .* listed before"),
        ({"changeovers": CLEAN["changeovers"][:1]}, r"missing_changeover"),
        ({"families": changed("families", 1, 1, "")}, r"row 2, column B .*empty"),
        ({"changeovers": None}, r"give changeovers"),
        ({"orders": changed("orders", 4, 1, "Whtie")}, r"row 5, column B .*did you mean 'White'"),
        ({"orders": changed("orders", 4, 1, "Whtie"), "families": None}, r"did you mean 'White'"),
        ({"changeovers": changed("changeovers", 5, 1, "Navvy"), "families": None}, r"did you mean 'Navy'"),
        ({"orders": changed("orders", 3, 2, "-5")}, r"row 4, column C .*negative"),
        ({"orders": changed("orders", 3, 2, "")}, r"row 4, column C .*empty"),
        ({"orders": changed("orders", 3, 3, "nan")}, r"row 4, column D .*not a number"),
        ({"orders": [*CLEAN["orders"], CLEAN["orders"][1]]}, r"row 11, column A .*copy of row 2"),
        ({"orders": changed("orders", 0, 3, "Liefertag")}, r"'deadline': 'Liefertag'"),
        ({"orders": text(CLEAN["orders"]).replace("A-103", '"A-103').encode()}, r"line 4: a quote"),
        ({"orders": text(CLEAN["orders"]).replace("Navy,5", "Navy,5,5").encode()}, r"row 4: more cells"),
        ({"orders": CLEAN["orders"][:1]}, r"no orders"),
        ({"orders": b""}, r"orders.csv: the file is empty"),
        ({"orders": b"PK\x03\x04 cut off"}, r"not a readable .xlsx"),
        ({"orders": [CLEAN["orders"][0], *[["", "Navy", 1, 9]] * 20_001]}, r"limit of 20,000 rows"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_named(read, given, message):
    with pytest.raises(bsp.InputError, match=message):
        read(**given)


def test_the_options_settle_it(read):
    orders = changed("orders", 9, 3, "1,200")
    assert read(orders=orders, decimal="point").jobs[-1].deadline == 1200
    assert read(orders=orders, families=None, decimal="comma").jobs[-1].deadline == 1.2
    assert read(orders=changed("orders", 0, 3, "Liefertag"), columns={"deadline": "liefertag"}) == read()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_the_other_readers_take_the_same_encodings(tmp_path, encoding, end):
    document = (INSTANCES / "colours.json").read_text().replace("white", "crème")
    for content in (document, "3\n2\n0 1 0\n0 0 1\n2\n0 5\n3 0\n"):
        (tmp_path / "a").write_bytes(content.encode())
        (tmp_path / "b").write_bytes(content.replace("\n", end).encode(encoding))
        assert bsp.read(tmp_path / "a") == bsp.read(tmp_path / "b")


@pytest.mark.parametrize("target", ["week.xlsx", "week"])
def test_the_template_leads_to_a_report(command, tmp_path, target):
    status, out, _ = command("template", target)
    assert status == 0
    assert command(*out.split("  bsp ")[1].split())[0] == 0
    assert "Vanilla" in (tmp_path / "report.html").read_text()
    status, _, error = command("template", target)
    assert status == 2 and "already exists" in error
