import re

import pytest

import bsp

FIXED = "2 3\n0 3 1 2 2 0\n2 4 1 1 0 5\n"
FLEXIBLE = "2 3\n2 2 1 3 3 4 1 2 2\n1 1 3 5\n"
TAILLARD = """Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound
   2   3  12345  67890  10  10
Times
 3  2  0
 4  1  5
Machines
 1  2  3
 3  2  1
"""


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "shop").write_bytes(text.encode())
        return bsp.read(tmp_path / "shop")

    return read


def routes(problem):
    return {
        lot.name: [{each.machine_type: each.time for each in step.options} for step in lot.operations]
        for lot in problem.lots
    }


@pytest.mark.parametrize(
    "text",
    [
        FIXED,
        "# job, due, family\n\n" + FIXED.replace("\n", " \r\n\r\n") + "# end",
        "2\t3\n1 3 2 2 3 0  # from 1\n3 4 2 1 1 5",
        f" +++++\n\n instance tiny\n\n +++++\n A 2x3 instance (Table 1, instance 2)\n{FIXED} +++++\n",
        f" +++++\n instance tiny\n +++++\n 2x3 instance from a friend (F1)\n{FIXED}\n+++ EOF +++\n",
        TAILLARD,
        "2 3\n3 2 0\n4 1 5\n1 2 3\n3 2 1\n",
    ],
)
def test_a_job_shop(read, text):
    assert read(text).objective == "makespan"
    assert routes(read(text)) == {
        "J1": [{"M1": 3}, {"M2": 2}, {"M3": 0}],
        "J2": [{"M3": 4}, {"M2": 1}, {"M1": 5}],
    }


@pytest.mark.parametrize(
    "text", [FLEXIBLE, FLEXIBLE.replace("3\n", "3 1.33\n", 1), "2 3\n2 2 0 3 2 4 1 1 2\n1 1 2 5\n"]
)
def test_a_flexible_job_shop(read, text):
    assert routes(read(text)) == {"J1": [{"M1": 3, "M3": 4}, {"M2": 2}], "J2": [{"M3": 5}]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FIXED.replace(" 0 5", ""), "line 3: expected 6 numbers"),
        ("# one\n" + FIXED.replace("2 4", "3 4"), "line 4: machine 3 is out of range"),
        (FIXED.replace("2 4", "2 x"), "line 3: expected a number"),
        (FIXED.replace("2 4", "2 -4"), "line 3: "),
        (FIXED.replace("2 3", "3 3"), "line 1: the file declares 3 jobs but holds 2"),
        (FIXED + "0 1 1 1 2 1", "line 4: the file declares 2 jobs but holds 3"),
        (FLEXIBLE.replace("1 1 3", "2 1 3"), "line 3: the job declares 2 operations but holds 1"),
        (FLEXIBLE.replace("1 1 3", "1 2 3"), "line 3: expected 4 numbers for the options of operation 1"),
        (FLEXIBLE.replace("3 5", "3 5 1"), "line 3: more numbers follow"),
        (FLEXIBLE.replace("3 5", "4 5"), "line 3: machine 4 is out of range"),
        (TAILLARD.replace(" 4  1  5", " 4  1"), "line 5: expected 3 numbers"),
        (TAILLARD.replace(" 4  1  5", ""), "line 2: expected 2 rows of times"),
        (TAILLARD.split("\n")[0], "line 1: the numbers of jobs and machines must follow"),
        ("1 2\n1 1 1 5", "line 1: the rows fit both"),
        ("5 2\n2\n0 1 0 0 1", "line 1: expected 1 number for the number of periods"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(read, text, message):
    with pytest.raises(bsp.InputError, match=re.escape(message)):
        read(text)


def test_the_first_of_taillards_instances_is_read(read):
    problem = read(TAILLARD + TAILLARD.replace(" 3  2  0", " 9  9  9"))
    assert routes(problem) == routes(read(FIXED)) and "holds 2 instances" in problem.notes[0]


def test_bench_takes_a_shops_objective(command, tmp_path):
    (tmp_path / "tiny").write_text(FLEXIBLE)
    status, *_ = command("bench", "tiny", "--objective", "tardiness", "--time-limit", "1", "--jobs", "1")
    assert status == 0
    assert ",optimal," in (tmp_path / "bench.csv").read_text()
