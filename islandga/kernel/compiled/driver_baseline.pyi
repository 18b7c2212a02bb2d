"""Every variant of ext/driver.pyx has this interface."""

from types import ModuleType

from islandga.arrays import Array, Indices
from islandga.kernel.blocks import Candidates
from islandga.kernel.blocks import KernelBlock as Block

CANDIDATES_PER_TILE: int

def costs(module: ModuleType, blocks: list[Block], candidates: Candidates, out: Array) -> None: ...
def grams(
    module: ModuleType, blocks: list[Block], candidates: Candidates, out: Array, sums: Indices
) -> None: ...
def evaluate(module: ModuleType, block: Block, candidates: Candidates, out: Array) -> None: ...
