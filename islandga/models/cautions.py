"""What a card's user must know, and the simulator does not say."""

from typing import NamedTuple

from islandga.models.parameters import Value


class Caution(NamedTuple):
    applies: Value
    detail: str
    cure: str
    is_fault: bool = True
    """Whether the simulator's results are wrong for this device, whatever its netlist."""

    def __str__(self) -> str:
        return f"{self.detail}; {self.cure}"
