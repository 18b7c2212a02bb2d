"""A search that stops once its islands agree."""

from dataclasses import replace

import numpy as np
import pytest

from islandga.search.engine import begin_search, is_evolving
from islandga.search.settings import Search, Stopping


@pytest.mark.parametrize(
    ("costs", "agree"),
    [
        ([1.0, 1.005, 1.009, 3.0], True),
        ([1.0, 1.005, 1.02, 1.02], False),
        ([1.0, 1.0], False),
        ([1.0] * 4 + [2.0] * 4, False),
        ([np.inf] * 4, False),
    ],
)
def test_most_islands_and_at_least_three_must_agree(costs, agree):
    progress = begin_search(Search())
    progress = replace(progress, archipelago=replace(progress.archipelago, last_costs=costs))
    assert is_evolving(progress, Search(), Stopping(agreement=0.01)) != agree
    assert is_evolving(progress, Search(), Stopping())
