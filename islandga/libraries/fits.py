"""The fits of a library's devices, at once on groups of ranks. Each has its own folder."""

import os
import time
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from islandga.extraction.run import run_extraction
from islandga.parallel.pool import WorkerPool
from islandga.recipe.request import read_request
from islandga.report.write import write_results
from islandga.runs.groups import Group, run_at_once
from islandga.runs.progress import open_progress
from islandga.runs.signals import catching_signals
from islandga.runs.supervisor import Supervisor


@dataclass(frozen=True)
class DeviceFits:
    recipes: Mapping[str, Path]
    """By the device's name."""
    keys: Mapping[str, Any]
    """They override each recipe's."""
    folder: Path
    """The library's."""
    progress: bool
    fresh: bool
    began: float = field(default_factory=time.monotonic)

    def run(self, pool: WorkerPool) -> dict[str, str]:
        """Returns the folder of each device."""
        batches, supervisor = pool.from_master(self.batches), Supervisor(pool)
        folders: dict[str, str] = {}
        # A signal would kill a rank that is between fits, and the launcher then all the others.
        with catching_signals(supervisor.on_signal) if pool.ranks > 1 else nullcontext():
            for names in batches:
                found = run_at_once(partial(self._fit, names), len(names), supervisor)
                folders |= zip(names, found, strict=True)
        return folders

    def batches(self) -> list[list[str]]:
        """The fits of one batch are independent. Those that share files keep the recipe's order."""
        paths = {name: self._paths_of(name) for name in self.recipes}
        levels: dict[str, int] = {}
        for name, own in paths.items():
            earlier = (level for each, level in levels.items() if _share_files(own, paths[each]))
            levels[name] = max(earlier, default=-1) + 1
        return [
            [name for name in levels if levels[name] == level]
            for level in sorted(set(levels.values()))
        ]

    def _paths_of(self, name: str) -> list[Path]:
        """The fit's folder, and then its starting card if it has one."""
        recipe = read_request(self.recipes[name], self.keys).recipe
        paths = [recipe.out or self.folder / name, *([recipe.card.path] if recipe.card else [])]
        return [Path(os.path.realpath(each)) for each in paths]

    def _fit(self, names: list[str], number: int, group: Group) -> str:
        name = names[number]
        with open_progress(self.progress, group.pool.is_master, f"{name}: ") as log:
            written = run_extraction(
                lambda: read_request(self.recipes[name], self.keys),
                group.pool,
                log,
                write_results,
                self.folder / name,
                self.fresh,
                meetings=group,
                began=self.began,
            )
        return str(written["folder"])


def _share_files(first: list[Path], second: list[Path]) -> bool:
    """Whether one fit writes where the other reads or writes."""
    pairs = ((first[0], second), (second[0], first))
    return any(path.is_relative_to(folder) for folder, paths in pairs for path in paths)
