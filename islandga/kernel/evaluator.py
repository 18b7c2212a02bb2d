"""The checked interface to a model's compiled kernel."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Protocol, cast

import numpy as np
from numpy.typing import NDArray

from islandga.kernel.compiler.trace import WAIVED
from islandga.kernel.continuation import guides, sweep_order
from islandga.kernel.levels import usable_levels
from islandga.kernel.rows import LEAST_RATIO, Rows, packed
from islandga.models.model import Model
from islandga.models.parameter_set import ParameterSet

if TYPE_CHECKING:
    from islandga.kernel.compiled.driver_baseline import Block

Array = NDArray[np.float64]
Indices = NDArray[np.intp]


class _CompiledModel(Protocol):
    ROUTINES: object
    CARD_INPUTS: tuple[str, ...]
    INSTANCE_INPUTS: tuple[str, ...]
    QUANTITIES: tuple[str, ...]


@dataclass(frozen=True)
class Candidates:
    """Cards that differ in a few inputs."""

    card: Array
    varied: Indices
    values: Array
    """[candidate, varied input], or [group, candidate, varied input] if blocks differ in them."""

    def __len__(self) -> int:
        return int(self.values.shape[-2])


class Evaluator:
    """One model at one CPU level. Its calls release the interpreter and may run in parallel."""

    def __init__(self, model: Model, level: str | None = None) -> None:
        self.model = model
        self.level = level or usable_levels()[-1]
        prefix = "islandga.kernel.compiled."
        self._driver = import_module(f"{prefix}driver_{self.level}")
        module = import_module(f"{prefix}{model.name.replace('-', '_')}_{self.level}")
        self._compiled = cast(_CompiledModel, module)
        self._positions = {name: index for index, name in enumerate(self._compiled.CARD_INPUTS)}

    @property
    def quantities(self) -> tuple[str, ...]:
        return self._compiled.QUANTITIES

    def reads(self, parameter: str) -> bool:
        return parameter in self._positions

    def positions(self, parameters: Sequence[str]) -> Indices:
        """Where parameters stand in the array that `card` returns."""
        return np.array([self._positions[name] for name in parameters], dtype=np.intp)

    def card(self, card: ParameterSet, waived_rules: Collection[int] = ()) -> Array:
        """A card as the kernel takes it."""
        parameters = tuple(name for name in self._positions if not name.startswith(WAIVED))
        inputs = np.zeros(len(self._positions))
        inputs[self.positions(parameters)] = card.inputs(parameters)
        inputs[self.positions([f"{WAIVED}{rule}" for rule in waived_rules])] = 1.0
        return inputs

    def block(
        self,
        instance: Mapping[str, float],
        volts: Mapping[str, Array],
        rows: Sequence[Rows],
        group: int = 0,
    ) -> "Block":
        """Points of one device with their residuals. Without points it only checks the rules."""
        quantities = list(dict.fromkeys(each.quantity for each in rows))
        return self._block(instance, volts, quantities, rows, group)[0]

    def readings(
        self, card: ParameterSet, instance: Mapping[str, float], volts: Mapping[str, Array]
    ) -> dict[str, Array]:
        """Every quantity at each point; NaN where the internal nodes find no balance."""
        block, distinct = self._block(instance, volts, self.quantities, (), 0)
        found = np.empty((distinct.max(initial=-1) + 1, len(self.quantities)))
        self._driver.readings(block, self.card(card), found.reshape(-1))
        return dict(zip(self.quantities, found[distinct].T, strict=True))

    def costs(self, blocks: list["Block"], candidates: Candidates) -> Array:
        """[block, candidate]: the sum of squared residuals; infinite for a bad candidate."""
        found = np.empty((len(blocks), len(candidates)))
        self._driver.costs(blocks, *self._checked(candidates), found)
        return found

    def grams(self, blocks: list["Block"], candidates: Candidates) -> Array:
        """[block]: A'A, where A holds the first candidate's residuals and the others' changes."""
        size = len(candidates)
        lower = np.zeros((len(blocks), size, size))
        self._driver.grams(blocks, *self._checked(candidates), lower)
        return lower + np.triu(lower.transpose(0, 2, 1), k=1)

    def _checked(self, candidates: Candidates) -> tuple[Array, Indices, Array]:
        card, varied, values = candidates.card, candidates.varied, candidates.values
        inputs = len(self._positions)
        within = ((varied >= 0) & (varied < inputs)).all()
        if card.shape != (inputs,) or values.shape[-1:] != varied.shape or not within:
            raise ValueError(f"the candidates do not fit the {inputs} inputs of {self.model.name}")
        return card, varied, np.ascontiguousarray(values if values.ndim == 3 else values[None])

    def _block(
        self,
        instance: Mapping[str, float],
        volts: Mapping[str, Array],
        quantities: Sequence[str],
        rows: Sequence[Rows],
        group: int,
    ) -> tuple["Block", Indices]:
        """The block, and where each point stands in it: sorted, so that few pivots change."""
        table = np.column_stack([volts[terminal] for terminal in self.model.terminals])
        distinct, places = sweep_order(table)
        inputs = [self.model.instance.input(n, instance) for n in self._compiled.INSTANCE_INPUTS]
        block = self._driver.Block(
            self._compiled.ROUTINES,
            np.array(inputs, dtype=float),
            distinct,
            *guides(distinct),
            np.array([self.quantities.index(name) for name in quantities], dtype=np.intp),
            packed([each.moved(places) for each in rows], quantities),
            group,
            LEAST_RATIO,
        )
        return block, places
