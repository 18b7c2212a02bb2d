"""BSIMSOI 4.4 as ngspice evaluates it: partially and fully depleted, floating or contacted.

BSIMSOI was developed by the BSIM Research Group at the University of California, Berkeley.
Left out on purpose: noise and the simulator's gmin. `parameters.VERSIONS` names the settings that
are refused.
"""
