import os
from pathlib import Path

import pytest
from hypothesis import settings

ROOT = Path(__file__).resolve().parent.parent
INSTANCES = ROOT / "instances"
SEEDS = int(os.environ.get("BSP_TEST_SEEDS", 120))  # random problems in a property test

settings.register_profile("repeatable", derandomize=True, deadline=None, database=None)
settings.load_profile("repeatable")


@pytest.fixture
def public_data():
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public benchmark instances are not in ../shared/data")
    return folder
