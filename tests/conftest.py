import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="count a skipped test as failed")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and item.config.getoption("--no-skips"):
        report.outcome = "failed"
    return report


@pytest.fixture(scope="session")
def shared_data():
    """The folder of measured data, which is not part of the project."""
    folder = os.environ.get("ISLANDGA_DATA")
    if not folder:
        pytest.skip("ISLANDGA_DATA does not name the folder of measured data")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def ngspice():
    if not shutil.which("ngspice"):
        pytest.skip("ngspice is not installed")
