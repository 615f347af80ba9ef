import json
import random

import benchmark
import peers
import pytest
from benchmarks import plant_sets, proof_peers, routing_peer, tight_plants, tiny_plants
from benchmarks.files import gather
from benchmarks.runs import held_at
from benchmarks.sets import PLANT_SETS
from peers.plant_terms import obstacles

import bsp
from bsp._sequencing.model.due_date_plan import due_date_plan

from .test_benchmark import table


def test_the_shared_copies_are_all_found(public_data, tmp_path):
    assert len(gather(PLANT_SETS, [public_data], tmp_path)) == 80 + 42 + 49


def test_a_set_is_summed_up():
    pairs = [(0, 0), (100, 100), (99, 100), (204, 200), (None, 50)]
    assert plant_sets.summary(pairs) == ["3 of 5", 1, 1, "+3 (+0.750%)"]


@pytest.mark.parametrize("over_breaks", ["pause", "never"])
def test_the_due_date_plan_is_valid(over_breaks):
    book = bsp.generate.order_book(orders=120)
    tables = book.setup_time, book.setup_cost
    problem = bsp.Problem(book.families, book.jobs, *tables, lines=book.lines, over_breaks=over_breaks)
    verdict = bsp.check(problem, due_date_plan(problem))
    assert verdict.valid and len(verdict.schedule) == 120


def test_books_run_one_at_a_time_gather_in_one_file(tmp_path):
    for name, cost in (("a", 5), ("b", 8)):
        jobs = [("A", 1, 1), ("B", 1, 2)]
        bsp.write(bsp.Problem(["A", "B"], jobs, setup_cost=[[0, cost], [0, 0]]), tmp_path / f"{name}.json")
    (tmp_path / "reference.csv").write_text("file,cost,bound\na.json,4,\nb.json,8,\n")
    for name in "aba":
        benchmark.main(["books", "--books", str(tmp_path), "--only", name, "--out", str(tmp_path)])
    rows = table((tmp_path / "books-own.md").read_text())[2:]
    assert [[row[0], row[4], row[-1]] for row in rows] == [["`a`", "5", "+25.000%"], ["`b`", "8", "+0.000%"]]


@pytest.mark.parametrize("part", ["books", "gaps"])
def test_generated_books_have_no_reference(part, tmp_path):
    benchmark.main([part, "--only", "shifts", "--time-factor", "0.005", "--out", str(tmp_path)])
    header, _, row = table((tmp_path / f"{part}.md").read_text())
    assert "Reference" not in header and len(row) == len(header) and row[:3] == ["`shifts`", "1", "50"]


def test_what_pyjobshop_cannot_state_is_named():
    assert obstacles(bsp.generate.order_book(shifts=False)) == []
    assert obstacles(bsp.generate.order_book(optional=1)) == ["setups that pause over breaks", "skip costs"]
    unequal = bsp.Problem(["A", "B"], [("A", 1, 9)], [[0, 1], [1, 0]], [[0, 1], [2, 0]])
    assert obstacles(unequal) == ["setup costs that are not in proportion to setup times"]


@pytest.mark.parametrize("shape", [{"lines": 2}, {"lines": 1, "deadlines": True}])
def test_pyjobshop_finds_our_optimum(shape):
    pytest.importorskip("pyjobshop")
    from peers.pyjobshop_model import PlantModel

    book = bsp.generate.order_book(families=3, orders=6, days=2, load=0.95, shifts=False, **shape)
    status, rows = PlantModel(book).solve(due_date_plan(book), 60, 1)
    verdict, ours = bsp.check(book, rows), bsp.solve(book)
    assert (status, verdict.valid, ours.status) == ("optimal", True, "optimal")
    assert verdict.cost == pytest.approx(ours.cost)


def late_by(path, cost):
    bsp.write(bsp.Problem(["A"], [bsp.Job("A", 1, due=0, late_cost=cost)]), path)


def test_a_contradiction_is_flagged_and_the_set_goes_on(tmp_path):
    late_by(tmp_path / "wt100-1.json", 5989)
    late_by(tmp_path / "wt100-4.json", 5011)
    line = [str(tmp_path), "wt100", "--out", str(tmp_path), "--time-factor", "100"]
    with pytest.raises(SystemExit, match=r"wt100-1\.json: bound 5989 is above the known cost 5988"):
        benchmark.main(line)
    benchmark.main([*line, "--only", "wt100-4"])
    _, _, first, second, _, _, early, end = table((tmp_path / "wt100.md").read_text())
    assert first[-1] == "bound 5989 is above the known cost 5988"
    assert [*second[:7], second[-1]] == ["wt100-4", *["5011"] * 3, "+0.000%", "5011", "optimal", "-"]
    assert early[1:] == end[1:] == ["2 of 2", "1 of 2", "0", "0", "+1 (+0.009%)"]


def test_a_later_report_does_not_count_at_a_mark():
    reports = [bsp.Progress(seconds=at, cost=cost, bound=0) for at, cost in ((0.5, 9), (0.9, 8), (1.1, 7))]
    assert [held_at(reports, mark).cost for mark in (0.1, 1, 5)] == [None, 8, 7]


def test_the_gap_of_a_proved_book(tmp_path):
    late_by(tmp_path / "a.json", 5)
    (tmp_path / "reference.csv").write_text("file,cost\na.json,6\n")
    benchmark.main(["gaps", "--books", str(tmp_path), "--out", str(tmp_path), "--time-factor", "100"])
    row = table((tmp_path / "gaps-own.md").read_text())[2]
    assert row[3:7] == ["6", "5", "5", "0.00%"] and row[7].startswith("optimal") and row[8:10] == ["5", "5"]


def test_the_sample_for_proofs_is_the_seeded_draw():
    sizes = zip(PLANT_SETS, (4, 4, 6), strict=True)
    drawn = [each.name for public, size in sizes for each in random.Random(0).sample(public.instances, size)]
    assert sorted(drawn) == sorted(proof_peers.SAMPLE)


def test_proofs_are_summed_up():
    rows = [
        ["a", "0, proved in 1 s", "0, proved in 2 s", "no plan"],
        ["b", "5, proved in 0.1 s", "5, proved in 5 s", "6, gap 50.00%"],
        ["c", "7, gap 1.00%", "no plan", "7, proved in 3 s"],
    ]
    assert proof_peers.summary(rows)[1][1:] == [
        ["`cp`", 2, "none", "10", "2", "1 of 2"],
        ["didppy", 1, "c", "-", "-", "0 of 1"],
    ]


@pytest.mark.parametrize(
    ("status", "cost", "bound", "optimum", "kind"),
    [
        ("optimal", 0, 0, 0, "optimal"),
        ("infeasible", None, None, None, "infeasible"),
        ("feasible", 6, 4, 5, "unproved"),
        ("unknown", None, 4, None, "unproved"),
        ("optimal", 6, 6, 5, "false"),
        ("optimal", 4, 4, 5, "false"),
        ("feasible", 7, 6, 5, "false"),
        ("feasible", 7, 6, None, "false"),
        ("infeasible", None, None, 0, "false"),
    ],
)
def test_a_claim_on_a_tiny_plant_is_judged(status, cost, bound, optimum, kind):
    result = bsp.Result(status=status, cost=cost, bound=bound, seconds=0, method="auto")
    assert tiny_plants.judge(result, optimum) == kind


def test_tiny_plants_are_counted(tmp_path):
    benchmark.main(["tiny-plants", "--tiny-plants", "12", "--out", str(tmp_path)])
    *rows, total = table((tmp_path / "tiny-plants.md").read_text())[2:]
    assert [int(row[1]) + int(row[2]) for row in rows] == [2] * 6 and total[3:] == ["0"] * 3


def test_unrelated_lines_are_compared_with_the_published_plan_and_bound(tmp_path):
    name = "I_50_10_S_1-99_1"  # its published plan takes 105, and its bound is 98
    (tmp_path / f"{name}.txt").write_text("2 2 1\n2\n0 84 1 99\n0 99 1 50\nSSD\nM0\n0 2\n3 0\nM1\n0 1\n6 0\n")
    benchmark.main([str(tmp_path), "parallel", "--out", str(tmp_path)])
    rows = table((tmp_path / "parallel.md").read_text())
    assert rows[2][:7] == [name, "105", "98", "84", "84", "84", "84"]
    assert rows[-1] == ["60 s", "-20.00%", "-20.00%", "1", "0", "1", "1 of 1"]
    assert (tmp_path / "plans" / f"{name}.csv").exists()


def test_a_planted_plant_has_a_plan_and_little_slack(tmp_path):
    plant = tight_plants.planted(100, 1, 0)
    work = sum(job.duration_on(plant.lines[0].name) for job in plant.jobs)
    assert work > 0.6 * max(job.deadline for job in plant.jobs)  # the rest is nearly all changeovers
    assert bsp.solve(plant, objective="feasibility").status == "optimal"
    benchmark.main(["tight-plants", "--only", "100x1", "--out", str(tmp_path)])
    (row,) = table((tmp_path / "tight-plants.md").read_text())[2:]
    assert row[0] == "100x1" and all(float(cell) >= 0 for cell in row[1:])


def test_pyvrp_finds_our_optimum(tmp_path):
    pytest.importorskip("pyvrp")
    problem = routing_peer.setup_book(2, 5, 12, 2)
    bsp.write(problem, tmp_path / "book.json")
    (tmp_path / "hint.json").write_text(json.dumps(due_date_plan(problem)))
    verdict, _ = peers.run_from_hint("PyVRP", tmp_path / "book.json", tmp_path / "hint.json", 1, 1)
    own = bsp.solve(problem, time_limit=None)
    assert (own.status, own.cost) == ("optimal", verdict.cost)


def test_the_seeds_are_compared_on_books_with_several_lines(tmp_path):
    benchmark.main(["seeds", "--only", "week,three-lines", "--time-factor", "0.02", "--out", str(tmp_path)])
    ((name, *costs, spread),) = table((tmp_path / "seeds.md").read_text())[2:]
    costs = list(map(float, costs))
    assert (name, len(costs)) == ("`three-lines`", 5)
    assert float(spread[:-1]) == pytest.approx(100 * (max(costs) / min(costs) - 1), abs=0.01)
