"""BSIM3v3's currents and charges, as ngspice evaluates versions 3.1, 3.2 and 3.3.

BSIM3 was developed by the BSIM Research Group at the University of California, Berkeley.
Left out on purpose: noise, the simulator's gmin, and the ACM diodes.
"""
