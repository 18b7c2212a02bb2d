"""From the Gram matrices of groups of devices to the normal equations of the variables."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from islandga.extraction.problem.chain_rule import chain_rule

COLUMNS = np.array([1, 1, 3, 2, 3])


def problem():
    rng = np.random.default_rng(0)
    matrices, weights = rng.normal(size=(3, 7, 4)), rng.normal(size=(3, len(COLUMNS)))
    return matrices, weights * (rng.random(weights.shape) < 0.7)


def test_it_gives_the_normal_equations_of_the_stacked_jacobian():
    matrices, weights = problem()
    jacobian = np.vstack(matrices[:, :, COLUMNS] * weights[:, None])
    gradient, jtj = chain_rule(matrices.mT @ matrices, weights, COLUMNS)
    assert_allclose(gradient, matrices[:, :, 0].ravel() @ jacobian)
    assert_allclose(jtj, jacobian.T @ jacobian)


def test_a_column_without_weight_need_not_be_finite():
    matrices, weights = problem()
    weights[1, COLUMNS == 2] = 0
    expected = chain_rule(matrices.mT @ matrices, weights, COLUMNS)
    matrices[1, :, 2] = np.nan
    assert_allclose(
        chain_rule(matrices.mT @ matrices, weights, COLUMNS)[1], expected[1], equal_nan=False
    )


@pytest.mark.parametrize("columns", [COLUMNS + 1, COLUMNS - 2, COLUMNS[:4]])
def test_mismatched_arguments_are_rejected(columns):
    matrices, weights = problem()
    with pytest.raises(ValueError, match="do not match"):
        chain_rule(matrices.mT @ matrices, weights, columns)
