"""Turns a model's equations into Cython that evaluates one candidate per SIMD lane.

trace -> regroup -> schedule -> emit. The build runs this, and so needs only NumPy and Cython.
"""
