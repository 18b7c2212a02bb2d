"""Writes a model's equations as a Verilog-A module."""
