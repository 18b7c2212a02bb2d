import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

from benchmarks.verilog_a_files import MODELS, OPENVAF
from islandga.spice.osdi import has_osdi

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


@pytest.fixture(scope="session")
def verilog_a_models():
    if not all(path.exists() for path in MODELS.values()):
        pytest.skip("run/fetch-models has not unpacked the Verilog-A models")


@pytest.fixture(scope="session")
def openvaf(verilog_a_models):
    if not OPENVAF.exists():
        pytest.skip("run/fetch-models found no openvaf-r for this platform")


@pytest.fixture(scope="session")
def ngspice_with_osdi(openvaf):
    if not has_osdi():
        pytest.skip("no ngspice with OSDI is on the PATH")


def pytest_collection_modifyitems(items):
    for item in items:
        if item.get_closest_marker("osdi"):
            item.fixturenames.insert(0, "ngspice_with_osdi")
