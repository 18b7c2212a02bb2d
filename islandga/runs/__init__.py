"""A run's life in its folder: checkpoints, the lock, signals and the wall time. Internal."""
