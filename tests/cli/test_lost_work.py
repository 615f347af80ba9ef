"""A plan that has been found is not lost: not to a bad output, nor to a later result that has none."""

import errno
import json
import os
import random
import shutil
import sys
from pathlib import Path

import pytest

import bsp
from bsp._report import save
from tests.conftest import INSTANCES

COLOURS = INSTANCES / "colours.json"
PROBLEM, LATE = bsp.read(COLOURS), bsp.Problem(["A"], [("A", 2, 1)])
FORMS = "json", "csv", "xlsx", "html"


@pytest.fixture
def no_solve(monkeypatch):
    for name in ("bsp._api.solve", "bsp._api.check", "bsp._cli.bench.locally", "bsp._cli.export.write_model"):
        module, function = name.rsplit(".", 1)
        monkeypatch.setattr(sys.modules[module], function, lambda *_, **__: pytest.fail("the work has begun"))


def during_the_solve(monkeypatch, action):
    def solve(*arguments, **keywords):
        action()
        return bsp.solve(*arguments, **keywords)

    monkeypatch.setattr("bsp._api.solve", solve)


def rescue_file(errors):
    (line,) = (line for line in errors.splitlines() if line.endswith(" instead"))
    return Path(line.split(" saved in ")[1].removesuffix(" instead"))


@pytest.mark.parametrize(
    ("arguments", "ending"),
    [
        (["solve", COLOURS, "--out"], ".csv"),
        (["solve", COLOURS, "--plot"], ".png"),
        (["check", COLOURS, "absent.json", "--out"], ".json"),
        (["bench", COLOURS, "--plot"], ".svg"),
        (["export", COLOURS], ".lp"),
        (["generate", "shop", "--out"], ".json"),
    ],
)
@pytest.mark.parametrize(
    "stem", ["absent/plan", "folder", "read-only", "x" * 300, "closed/plan"], ids=range(5)
)
def test_an_output_that_cannot_be_written_is_refused_first(
    command, no_solve, monkeypatch, arguments, ending, stem
):
    def write_bytes(path, data, real=Path.write_bytes):
        if path.parent.name == "closed":  # no permission would stop root
            raise PermissionError(errno.EACCES, "Permission denied")
        return real(path, data)

    monkeypatch.setattr(Path, "write_bytes", write_bytes)
    Path("closed").mkdir()
    Path("folder" + ending).mkdir()
    Path("read-only" + ending).touch(0o444)
    before = set(Path().rglob("*"))
    status, _, errors = command(*arguments, stem + ending)
    assert status == 2 and errors.startswith(f"bsp: error: {stem}{ending}: cannot be written: ")
    assert set(Path().rglob("*")) == before


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
def test_a_name_that_no_cell_can_hold_is_refused_first(command, no_solve, name):
    bsp.write(bsp.Problem(["A" * 200_000], [("A" * 200_000, 1, 9)]), "long.json")
    status, _, errors = command("solve", "long.json", "--out", name)
    assert status == 2 and name in errors and "save as .json" in errors


@pytest.mark.parametrize(
    ("library", "output"),
    [
        ("openpyxl", "--out=plan.xlsx"),
        ("jinja2", "--out=plan.html"),
        ("plotly", "--out=plan.html"),
        ("matplotlib.figure", "--plot=plan.pdf"),
    ],
)
def test_a_missing_library_is_found_first(command, no_solve, monkeypatch, library, output):
    monkeypatch.setitem(sys.modules, library, None)
    status, _, errors = command("solve", COLOURS, output)
    assert status == 70 and library in errors and "has begun" not in errors


@pytest.mark.parametrize("seed", range(12))
def test_whichever_outputs_fail_the_plan_is_kept(command, monkeypatch, seed):
    rng = random.Random(seed)
    forms = rng.sample(FORMS, rng.randint(1, 4))
    failing = rng.sample(forms, rng.randint(1, len(forms)))
    for form in forms:
        Path(form).mkdir()
    during_the_solve(monkeypatch, lambda: [Path(form).rmdir() for form in failing])
    status, out, errors = command(
        "solve", COLOURS, "--json", *(f"--out={form}/plan.{form}" for form in forms)
    )
    assert (status, json.loads(out)["cost"], errors.count("cannot be written")) == (2, 332, len(failing))
    written = [Path(form, f"plan.{form}") for form in forms if form not in failing]
    assert all(path.exists() for path in written)
    plans = [path for path in written if path.suffix != ".html"]
    assert bool(plans) != bool(list(Path().glob("bsp-rescue-*")))
    assert all(bsp.check(PROBLEM, path).cost == 332 for path in plans or [rescue_file(errors)])


@pytest.mark.parametrize("arguments", [["solve", COLOURS], ["check", COLOURS, "given.json"]], ids=range(2))
def test_a_bug_in_one_writer(command, monkeypatch, arguments):
    bsp.save(PROBLEM, bsp.solve(PROBLEM), "given.json")
    monkeypatch.setitem(save._WRITERS, ".json", lambda *_: 1 / 0)
    status, _, errors = command(*arguments, "--out", "plan.json", "--out", "plan.csv")
    assert status == 70 and "ZeroDivisionError" in errors and bsp.check(PROBLEM, "plan.csv").valid
    status, _, errors = command(*arguments, "--out", "plan.json")
    assert status == 70 and bsp.check(PROBLEM, rescue_file(errors)).valid


@pytest.mark.skipif(sys.platform == "win32", reason="there, a folder in use cannot be removed")
def test_the_rescue_file_goes_elsewhere_if_the_working_folder_has_gone(command, monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    (folder := tmp_path / "work").mkdir()
    monkeypatch.chdir(folder)
    during_the_solve(monkeypatch, folder.rmdir)
    status, _, errors = command("solve", COLOURS, "--out", "plan.json")
    assert status == 2 and rescue_file(errors).parent == tmp_path


@pytest.mark.skipif(sys.platform == "win32", reason="there, an open file cannot be removed")
def test_a_benchmark_goes_on_in_a_rescue_file(command, monkeypatch):
    def solve(problem, method, *arguments, **keywords):
        if method == "sabsp":
            shutil.rmtree("results")
        return bsp.solve(problem, method, *arguments, **keywords)

    os.mkdir("results")
    monkeypatch.setattr("bsp._bench.runs.solve", solve)
    arguments = "bench", COLOURS, "--method", "beam,sabsp,auto", "--jobs", 1, "--out"
    status, out, errors = command(*arguments, "results/runs.csv", "--plot", "results/proved.svg")
    assert status == 2 and "sabsp" in out and errors.count("cannot be written") == 2
    runs = rescue_file(errors).read_text()
    assert runs.count("optimal") == 3
    assert command(*arguments, rescue_file(errors))[0] == 0
    assert rescue_file(errors).read_text() == runs


@pytest.mark.parametrize("form", [*FORMS, "svg"])
def test_a_result_with_no_plan_moves_an_old_plan_aside(command, form):
    output, path = f"--{'plot' if form == 'svg' else 'out'}=plan.{form}", Path(f"plan.{form}")
    bsp.write(LATE, "late.json")
    for aside in (f"plan.previous.{form}", f"plan.previous-2.{form}"):
        assert command("solve", COLOURS, output)[::2] == (0, "")
        old = path.read_bytes()
        status, _, errors = command("solve", "late.json", output)
        assert status == 1 and aside in errors and Path(aside).read_bytes() == old
        assert not path.exists() if form == "svg" else path.read_bytes() != old
        assert "previous" not in command("solve", "late.json", output)[2]
    assert len(list(Path().glob("*previous*"))) == 2


def test_a_signal_is_not_called_ctrl_c(tmp_path):
    result = bsp.Result(status="unknown", cost=None, bound=0, seconds=0, method="auto", stopped="interrupt")
    bsp.save(PROBLEM, result, path := tmp_path / "report.html")
    assert "Stopped by an interrupt." in path.read_text(encoding="utf-8")


def test_save_warns_of_the_plan_that_it_moves_aside(tmp_path):
    bsp.save(PROBLEM, bsp.solve(PROBLEM), path := tmp_path / "plan.json")
    with pytest.warns(UserWarning, match=r"plan\.previous\.json"):
        bsp.save(PROBLEM, bsp.Result(status="unknown", cost=None, bound=0, seconds=0, method="auto"), path)
    assert json.loads(path.read_text())["status"] == "unknown"
    assert bsp.check(PROBLEM, tmp_path / "plan.previous.json").cost == 332
