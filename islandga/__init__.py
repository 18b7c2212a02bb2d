"""Extract SPICE model cards from measured transistor curves."""
