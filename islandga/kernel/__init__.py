"""Compiled evaluation of models: the compiler, its products, and their use. Internal."""
