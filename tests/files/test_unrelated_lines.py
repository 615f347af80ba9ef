import pytest

import bsp

TEXT = "3 2 1\n2\n\t0\t5\t1\t9\n\t0\t4\t1\t2\n\t1\t8\t0\t3\n"
TEXT += "SSD\nM0\n0 7 1\n2 0 9\n6 3 0\nM1\n0 1 1\n1 0 4\n1 5 0\n"


def read(tmp_path, text):
    (path := tmp_path / "I_3_2.txt").write_text(text)
    return bsp.read(path)


@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_rows_are_from_and_a_first_job_needs_no_setup(tmp_path, end):
    result = bsp.solve(problem := read(tmp_path, TEXT.replace("\n", end)))
    assert (problem.objective, result.status, result.cost) == ("makespan", "optimal", 9)
    assert [row.job for row in result.schedule if row.line == "M0"] == ["J1", "J3"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1\n2\n", "1\n3\n", "line 2: expected the number of machines again"),
        ("\t1\t9", "\t0\t9", "line 3: expected each machine"),
        ("\t1\t2", "", "line 4: expected 4 numbers"),
        ("SSD\n", "", "line 6: expected 'SSD'"),
        ("2 0 9", "2 0 -9", "line 9"),
        ("2 0 9", "2 0 x", "line 9"),
        ("1 5 0\n", "", "ends before the setups from job 2 on M1"),
        ("1 5 0\n", "1 5 0\nM2\n", "line 15: expected nothing"),
        ("3 2 1", "501 2 1", "line 1: the limits"),
    ],
)
def test_a_fault_is_named(tmp_path, old, new, message):
    with pytest.raises(bsp.InputError, match=message):
        read(tmp_path, TEXT.replace(old, new, 1))
