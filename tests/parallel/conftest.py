import json

import pytest

from tests.support.cluster.recipes import omit_checks
from tests.support.cluster.searches import findings


@pytest.fixture(scope="session")
def found_alone():
    """By one thread, without a pause."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ISLANDGA_THREADS", "1")
        omit_checks(patch.setattr)
        return findings()


@pytest.fixture
def reports(tmp_path):
    """Reads what each rank of a finished program wrote."""

    def read(ended):
        assert ended.returncode == 0, ended.stderr
        return [json.loads(path.read_text()) for path in sorted(tmp_path.glob("rank *.json"))]

    return read
