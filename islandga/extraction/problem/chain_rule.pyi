"""Compiled from ext/chain_rule.pyx."""

from islandga.arrays import Array, Indices

def chain_rule(grams: Array, weights: Array, columns: Indices, /) -> tuple[Array, Array]:
    """J'r and J'J, summed over the groups. Column 0 of each Gram matrix is the residuals'.

    In a group, variable v's column of J is `columns[v]` times `weights[group, v]`. A column with a
    weight of zero is not read, so it need not be finite.
    """
