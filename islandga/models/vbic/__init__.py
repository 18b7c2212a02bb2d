"""The VBIC bipolar transistor, version 1.2, as ngspice evaluates it at levels 4 and 9.

The model is by Colin McAndrew and the VBIC committee. Left out on purpose: excess phase, the
thermal capacitance, noise and the simulator's gmin.
"""
