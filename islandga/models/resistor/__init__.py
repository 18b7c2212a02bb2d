"""An integrated resistor: a body of some sheet resistance between two ends."""
