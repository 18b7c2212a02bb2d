"""The vertical double-diffused power MOSFET, as ngspice evaluates it.

The model comes from LTspice. Holger Vogt and Dietmar Warning wrote ngspice's, and added
self-heating, and quasi-saturation after D'Alessandro, Frisina and Rinaldi.
Left out on purpose: noise, the thermal capacitance and the simulator's gmin.
"""
