from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

_Reals: TypeAlias = NDArray[np.float64]
_Indices: TypeAlias = NDArray[np.intp]

class Block:
    def __init__(
        self,
        routines: object,
        instance: _Reals,
        volts: _Reals,
        guides: _Indices,
        guide_weights: _Reals,
        quantities: _Indices,
        rows: NDArray[np.void],
        group: int,
        least_ratio: float,
    ) -> None: ...

def costs(
    blocks: list[Block], card: _Reals, varied: _Indices, values: _Reals, out: _Reals
) -> None: ...
def grams(
    blocks: list[Block], card: _Reals, varied: _Indices, values: _Reals, out: _Reals
) -> None: ...
def readings(block: Block, card: _Reals, out: _Reals) -> None: ...
