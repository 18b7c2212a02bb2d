"""Reading and writing SPICE cards, and running ngspice. Internal."""
