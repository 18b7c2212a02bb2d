"""The SPICE junction diode, level 1, as ngspice evaluates it.

The model comes from SPICE, of the University of California, Berkeley.
Left out on purpose: self-heating, noise and the simulator's gmin.
"""
