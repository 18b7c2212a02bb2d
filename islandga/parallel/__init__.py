"""Sharing work among ranks and threads. Internal.

Every rank runs the same program on the same state, and `Team.map` deals out the costly parts.
A lone process is the same code with a team of threads. Only `ranks` and `bell` import mpi4py.
"""
