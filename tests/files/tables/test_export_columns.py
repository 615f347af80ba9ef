"""Headers and values that business systems write, each with a cost that was worked out by hand."""

import pytest

import bsp

CHANGEOVERS = "from,to,time,cost|Oat,Rye,1,10|Rye,Oat,2,30"
FREE = "from,to,time,cost|*,*,0,0"


@pytest.fixture
def cost(tmp_path):
    def solve(**tables):
        for role, text in tables.items():
            (tmp_path / f"{role}.csv").write_text(text.replace("|", "\n"), encoding="utf-8")
        paths = {role: tmp_path / f"{role}.csv" for role in tables}
        return bsp.solve(bsp.read_tables(**paths, start_date="2027-03-01 06:00", time_unit="hours")).cost

    return solve


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *((header, "2027-03-09") for header in ("BBD", "Exp. date", "Caducidad", "Loading date", "End date")),
        *((header, "2027-02-09") for header in ("Request date", "Last delivery", "Approved on")),
        ("Customer", "Acme Plant 2"),
        ("Drawing", "4711-20-3"),
        ("Shipping line", "Maersk"),
    ],
)
def test_a_harmless_column_stays_a_note(cost, header, cell):
    orders = f"family,duration,due,{header}|Oat,2,2027-03-03,{cell}|Rye,2,2027-03-04,{cell}"
    assert cost(orders=orders, changeovers=CHANGEOVERS) == 10


@pytest.mark.parametrize("header", ["Plant", "Scrap %", "Operators", "#"])
def test_plain_figures_are_no_deadline_or_cost(cost, header):
    assert (
        cost(
            orders=f"family,duration,{header}|Oat,2,3|Rye,2,4",
            families=f"family,rate,{header}|Oat,1,3|Rye,1,4",
            changeovers=f"from,to,time,{header}|Oat,Rye,1,3|Rye,Oat,2,4",
        )
        == 1
    )


@pytest.mark.parametrize("header", ["Material expected on", "Material delivery", "Approved on"])
@pytest.mark.parametrize("due", ["due", "created"])
def test_a_date_to_come_is_not_dropped(cost, header, due):
    with pytest.raises(bsp.InputError, match=header):
        cost(orders=f"family,duration,{header},{due},late cost|Oat,3,2027-03-01 16:00,2027-03-01 14:00,10")


def test_a_start_date_is_offered_as_the_release(cost):
    with pytest.raises(bsp.InputError, match="'release': 'Basic start date'"):
        cost(orders="family,duration,Basic start date,Basic finish date|Oat,3,2027-03-02,2027-03-09")


def test_a_value_for_each_hour_may_be_the_late_cost(command, tmp_path):
    (path := tmp_path / "orders.csv").write_text("family,duration,due,Value lost per hour\nOat,10,8,10\n")
    status, _, errors = command("solve", str(path))
    assert status == 2
    assert "Value lost per hour" in errors


@pytest.mark.parametrize(
    "header",
    ["WorkCtr", "ArbPl", "M/C No", "Poste de charge", "Centro de trabajo", "N° machine", "Line/Machine"],
)
@pytest.mark.parametrize("names", [(210, 340), ("Big Press 1", "Big Press 2"), ("CNC-01-1", "CNC-01-2")])
def test_two_machines_are_not_planned_as_one(cost, header, names):
    orders = f"family,duration,due,late cost,{header}|Oat,5,4,10,{names[0]}|Rye,5,4,10,{names[1]}"
    assert cost(orders=orders, changeovers=FREE) == 20


@pytest.mark.parametrize("header", ["capacity_kg_h", "Leistung (kg/h)", "prod_rate_kg_h"])
def test_a_rate_is_known_by_its_unit(cost, header):
    orders = "family,quantity_kg,due,late cost|Oat,1000,8,10"
    assert cost(orders=orders, families=f"family,{header}|Oat,100") == 20


@pytest.mark.parametrize("form", ["Line {}", "p_{}", "Dauer {}", "proc_time_{}"])
def test_a_duration_for_each_line(cost, form):
    orders = f"family,{form.format('A')},{form.format('B')},due,late cost|Oat,6,12,4,10|Rye,,6,5,10"
    assert cost(orders=orders, lines="line|A|B", changeovers=FREE) == 30


def test_a_family_on_top_of_a_matrix_is_no_unit(cost):
    orders = "family,duration,due,late cost|S,2,2,10|K,2,2,10|A,2,9,10"
    assert cost(orders=orders, changeovers="from,S,K,A|S,Y,N,Y|K,N,Y,N|A,N,Y,Y") == 40


@pytest.mark.parametrize("cell", ["soy\npeanut", "soy und peanut", "['soy', 'peanut']", "tree\nnut"])
def test_lists_of_values(cost, cell):
    rules = "allergens,peanut,*,3,450|allergens,tree nut,*,3,450|allergens,*,*,1,40"
    assert (
        cost(
            orders="family,duration,due|Oat,2,2|Rye,2,20",
            families=f'family,allergens|Oat,"{cell}"|Rye,none|Satay,peanut|Pesto,tree nut',
            changeovers=f"attribute,from,to,time,cost|{rules}",
        )
        == 450
    )


@pytest.mark.parametrize("cell", ["9999-12-31T23:59:59.9999999", "9999-99-99"])
def test_the_last_dates_of_systems(cost, cell):
    assert cost(orders=f"family,duration,due,late cost|Oat,10,2027-03-01 14:00,10|Oat,1,{cell},10") == 20
