import os
import signal
from pathlib import Path

import pytest
from hypothesis import settings

from bsp._cli import main

ROOT = Path(__file__).resolve().parent.parent
INSTANCES = ROOT / "instances"
SEEDS = int(os.environ.get("BSP_TEST_SEEDS", 80))  # random problems in a property test

# A job in a shell's background inherits a Ctrl-C that is ignored, and some tests press it.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile("repeatable", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("repeatable")


def press_ctrl_c(when=lambda progress: progress.cost):
    """A progress function that presses Ctrl-C once. It ends a search at a known point on any machine."""
    pressed = []

    def press(progress):
        if when(progress) and not pressed:
            pressed.append(True)
            signal.raise_signal(signal.SIGINT)

    return press


@pytest.fixture
def public_data():
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public benchmark instances are not in ../shared/data")
    return folder


@pytest.fixture
def command(monkeypatch, capfd, tmp_path):
    """Run `bsp` in a scratch folder. Returns its exit status, output and errors."""

    def run(*arguments):
        monkeypatch.setattr("sys.argv", ["bsp", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code or 0, *capfd.readouterr()

    monkeypatch.chdir(tmp_path)
    return run
