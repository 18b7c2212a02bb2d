"""BSIM4's currents and charges, as ngspice evaluates versions 4.5 to 4.8.

BSIM4 was developed by the BSIM Research Group at the University of California, Berkeley.
Left out on purpose: noise, the simulator's gmin, stress, well proximity and mtrlMod.

Where a function takes a `side`, it is "d" or "s": the letter in that side's parameter names.
"""
