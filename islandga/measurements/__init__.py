"""Measured curves: reading, units, polarity and screening. Knows no model. Internal."""
