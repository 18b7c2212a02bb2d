"""Where the build puts its modules: `cpu`, `driver_LEVEL`, and `MODEL_LEVEL` for each model."""
