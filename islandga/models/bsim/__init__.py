"""Physics that the BSIM models share.

BSIM was developed by the BSIM Research Group at the University of California, Berkeley.
"""
