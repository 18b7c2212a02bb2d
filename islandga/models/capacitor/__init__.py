"""An integrated capacitor: a rectangle with a capacitance per area and per edge."""
