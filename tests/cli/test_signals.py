"""SIGTERM and SIGHUP act as Ctrl-C does, and none of them loses a plan."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import bsp
from tests.cli.test_exit_status import COLOURS, ENVIRONMENT, LAUNCH

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

NAMES = "SIGINT", "SIGTERM", "SIGHUP"
# It tells a pipe when there is a plan.
ANNOUNCING = """
import os, signal, bsp._api
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.{hangup})
def solve(*arguments, progress, real=bsp._api.solve, pipes=[{pipe}], **keywords):
    def announce(state):
        progress(state)
        if state.cost and pipes:
            os.close(pipes.pop())
    return real(*arguments, progress=announce, **keywords)
bsp._api.solve = solve
"""


@pytest.fixture
def solving(tmp_path, monkeypatch):
    """Starts a solve that has no end, and returns its process once it has a plan."""

    def start(problem, *flags, hangup="SIG_DFL", **streams):
        bsp.write(problem, "problem.json")
        reader, writer = os.pipe()
        program = ANNOUNCING.format(pipe=writer, hangup=hangup) + LAUNCH
        line = [sys.executable, "-c", program, "solve", "problem.json", "--time-limit=inf", "--threads=1"]
        streams = streams or {"stdout": subprocess.DEVNULL}
        started.append(subprocess.Popen([*line, *flags], env=ENVIRONMENT, pass_fds=[writer], **streams))
        os.close(writer)
        os.read(reader, 1)
        os.close(reader)
        return started[-1]

    monkeypatch.chdir(tmp_path)
    started = []
    yield start
    for process in started:
        process.kill()
        process.wait()


def assert_saved(path):
    assert json.loads(Path(path).read_text())["stopped"] == "interrupt"
    assert bsp.check(bsp.read("problem.json"), path).valid


@pytest.mark.parametrize("name", NAMES)
def test_a_signal_ends_the_search_like_a_limit(solving, name):
    process = solving(bsp.generate.shop(60), "--out=plan.json")
    process.send_signal(getattr(signal, name))
    assert process.wait() == 0
    assert_saved("plan.json")


def test_a_signal_to_every_process_leaves_no_worker(solving):
    process = solving(bsp.generate.shop(60), "--method=cp", "--out=plan.json")
    (worker,) = psutil.Process(process.pid).children()
    for name in NAMES:
        worker.send_signal(getattr(signal, name))
    with pytest.raises(psutil.TimeoutExpired):
        worker.wait(0.2)
    process.terminate()
    assert process.wait() == 0 and not worker.is_running()
    assert_saved("plan.json")


def test_nohup_still_ignores_a_hangup(solving):
    process = solving(bsp.generate.shop(60), hangup="SIG_IGN")
    process.send_signal(signal.SIGHUP)
    with pytest.raises(subprocess.TimeoutExpired):
        process.wait(0.5)


@pytest.mark.parametrize("flags", [["--out=plan.json"], []], ids=["named", "rescued"])
def test_the_plan_is_saved_when_the_terminal_is_gone(solving, flags):
    window, terminal = os.openpty()
    process = solving(bsp.generate.shop(60), *flags, stdout=terminal, stderr=terminal)
    os.close(terminal)
    os.close(window)
    process.send_signal(signal.SIGHUP)
    assert process.wait() == 74
    (saved,) = set(Path().iterdir()) - {Path("problem.json")}
    assert saved.name.startswith("plan" if flags else "bsp-rescue")
    assert_saved(saved)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("step", ["bsp._solve._result", "bsp._report.save.write_atomically"])
def test_a_signal_after_the_search_loses_nothing(command, monkeypatch, name, step):
    module, function = step.rsplit(".", 1)
    real = getattr(sys.modules[module], function)

    def signalled(*arguments):
        signal.raise_signal(getattr(signal, name))
        return real(*arguments)

    monkeypatch.setattr(step, signalled)
    before = signal.getsignal(getattr(signal, name))
    assert command("solve", COLOURS, "--out=plan.json", "--out=plan.csv")[::2] == (0, "")
    assert all(bsp.check(bsp.read(COLOURS), path).cost == 332 for path in ("plan.json", "plan.csv"))
    assert signal.getsignal(getattr(signal, name)) is before


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_benchmark_ends_cleanly_with_its_whole_group(tmp_path, name):
    bsp.write(bsp.generate.shop(60), tmp_path / "long.json")
    before = "import signal; signal.signal(signal.SIGHUP, signal.SIG_DFL)\n"
    line = [sys.executable, "-c", before + LAUNCH, "bench", COLOURS, "long.json", "--jobs=2"]
    with subprocess.Popen(
        line, cwd=tmp_path, env=ENVIRONMENT, stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as process:
        while process.poll() is None and not any("optimal" in f.read_text() for f in tmp_path.glob("*.csv")):
            time.sleep(0.05)
        os.killpg(process.pid, getattr(signal, name))
        errors = process.stderr.read()  # until the last worker has gone
    assert process.returncode == 130 and errors.startswith("bsp: interrupted") and "Traceback" not in errors
