from islandga.kernel.compiled.driver_baseline import *  # noqa: F403
