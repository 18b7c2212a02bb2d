"""Turns a model's equations into Cython that evaluates one candidate per SIMD lane.

docs/kernel.md follows the steps. The build runs this, and so it needs only NumPy and Cython.
"""
