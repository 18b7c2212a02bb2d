"""The search: islands, annealing and least squares. Internal.

It knows only points in the unit cube and their costs. Every random number comes from a stream
named by the seed and a position in the run, so the state holds no generator.
"""
