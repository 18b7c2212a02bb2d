"""The SPICE Gummel-Poon bipolar transistor, level 1, as ngspice evaluates it.

The model comes from SPICE, of the University of California, Berkeley. Left out on purpose:
quasi-saturation, excess phase, the substrate's diode current, noise and the simulator's gmin.
"""
