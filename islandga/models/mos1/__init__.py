"""The level 1 MOSFET, as ngspice evaluates it.

The model comes from SPICE, of the University of California, Berkeley. Its current is Shichman and
Hodges's, and its gate capacitances are Meyer's.
Left out on purpose: noise and the simulator's gmin.
"""
