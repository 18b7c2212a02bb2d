"""Every variant of ext/driver.pyx has this interface."""

from types import ModuleType

from islandga.arrays import Array, Indices
from islandga.kernel.blocks import Candidates
from islandga.kernel.blocks import KernelBlock as Block

CANDIDATES_PER_TILE: int

class Plans:
    """`card` and `varied` are the bytes of the candidates' arrays."""

    def __init__(self, module: ModuleType, card: bytes, varied: bytes) -> None: ...

def costs(plans: Plans, blocks: list[Block], candidates: Candidates, out: Array) -> None: ...
def grams(
    plans: Plans, blocks: list[Block], candidates: Candidates, out: Array, sums: Indices
) -> None: ...
def evaluate(plans: Plans, block: Block, candidates: Candidates, out: Array) -> None: ...
