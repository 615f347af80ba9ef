"""`bsp inspect`, and the settings that it saves."""

import json
import shlex

import pytest

import bsp

FILES = {
    "export.csv": "Job;Material;Press;Qty (pcs);Due date;Customer;Penalty (EUR/day)\n"
    "7001;M-1;P01;1200;14.03.2027;Acme;120\n7002;M-2;P01;800;01.03.2027;Bolt;48\n7003;M-2;P02;400;02.03.2027;Acme;9\n",
    "master.csv": "Material,Colour,Output (pcs/h),Shelf life (days)\nM-1,white,100,700\nM-2,blue,40,700\n",
    "colour.csv": "minutes,white,blue\nwhite,,20\nblue,60,\n",
    "hours.csv": "Press,Days,Start,End\nP01,Mon-Fri,06:00,22:00\nP02,Mon-Fri,06:00,14:00\n",
}
DATED = "--start-date", "2027-03-01 06:00", "--time-unit", "hours"


@pytest.fixture
def files(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    return sorted(FILES)


def words(output):
    return [" ".join(line.split()) for line in output.splitlines()]


def test_each_sheet_and_column_is_shown(command, files):
    status, output, _ = command("inspect", *files, *DATED)
    assert status == 0
    assert {
        "export.csv: the orders, in 3 rows under row 1.",
        "C Press line P01",
        "E Due date due date 14.03.2027 (on 2027-03-14)",
        "F Customer NOT USED Acme",
        "G Penalty (EUR/day) late cost EUR per day 120",
        "B Colour attribute white",
        "colour.csv: the changeovers. Row 1 begins a matrix of times in minutes, with 'from' down the side.",
        "hours.csv: the shifts, in 2 rows under row 1.",
    } <= set(words(output))


@pytest.mark.parametrize("saving", [(), ("--out", "settings.csv")])
def test_the_printed_command_solves_what_was_shown(command, files, saving):
    _, output, _ = command("inspect", *files, *DATED, *saving)
    status, output, _ = command(*shlex.split(output.splitlines()[-1])[1:], "--json")
    # 20 hours of work begin at 06:00 and pause from 22:00, so they end 10 hours after the day does.
    assert (status, json.loads(output)["cost"]) == (0, 20)


def test_saved_settings_hold_when_the_values_no_longer_tell(command, files, tmp_path):
    (orders := tmp_path / "export.csv").write_text(FILES["export.csv"].replace("Press", "where"))
    command("inspect", *files, *DATED, "--out", "settings.csv")
    orders.write_text(orders.read_text().replace("P01", "P02").replace("Acme", "P01"))
    plant = bsp.read_plant(
        orders, "colour.csv", "master.csv", settings="settings.csv", start_date="2027-03-08"
    )
    assert [order.lines for order in plant.orders.values()] == [("P02",)] * 3
    assert "start date" not in (tmp_path / "settings.csv").read_text()
    flagged = bsp.read_plant(
        orders,
        "colour.csv",
        "master.csv",
        settings="settings.csv",
        start_date="2027-03-08",
        columns={"line": "Customer"},
    )
    assert flagged.orders["7002"].lines == ("Bolt",)


def test_saved_settings_keep_the_order_of_day_and_month(command, tmp_path):
    (orders := tmp_path / "orders.csv").write_text("family;duration;due\nOat;1,5;14/03/2027\n")
    command("inspect", orders, *DATED, "--out", "settings.csv")
    orders.write_text("family;duration;due\nOat;1,125;02/03/2027\n")
    (job,) = bsp.read_tables(orders, settings="settings.csv", start_date="2027-03-01").jobs
    assert (job.duration, job.deadline) == (1.125, 48)


def test_tables_that_are_refused_are_shown_as_far_as_they_were_understood(command, files, tmp_path):
    status, output, errors = command("inspect", *files, "--out", "settings.csv")
    assert status == 2 and "--time-unit" in errors
    assert "C Press line P01" in words(output) and not (tmp_path / "settings.csv").exists()


def test_a_problem_file_has_no_tables(command):
    bsp.write(bsp.Problem([bsp.Family("Oat")], [("Oat", 1, 5)]), "book.json")
    status, _, errors = command("inspect", "book.json")
    assert status == 2 and "no tables" in errors


def test_notes_come_by_risk_and_many_alike_are_one():
    names = [f"F{k}" for k in range(30)]
    orders = [["family", "quantity", "due (min)", "status"], *([name, 5, 900, "open"] for name in names)]
    orders[3][3] = "cancelled"
    families = [["family", "rate", "stock"], *([name, 1, 2] for name in names)]
    notes = bsp.read_tables(orders, None, families, missing_changeover="zero", time_unit="hours").notes
    assert len(notes) == 4 and "cancelled" in notes[0] and "not used" in notes[1]
    assert "'F0'" in notes[3] and "Likewise: 'F1'; 'F2'" in notes[3] and "9 more" in notes[3]
