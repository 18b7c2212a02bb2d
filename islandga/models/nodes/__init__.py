"""The solvers of a model's internal nodes: Newton's method, and a bracket for a lone node.

A point that has converged no longer moves, so no result depends on another point or lane.
"""
