"""The interface to a model's kernel, which validates the arguments."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from islandga.arrays import Array, Indices
from islandga.errors import RunError
from islandga.kernel.blocks import Candidates, KernelBlock
from islandga.kernel.compiler.trace import WAIVED
from islandga.kernel.continuation import layout_of
from islandga.kernel.isa import PRECISIONS, Variant, usable_isas
from islandga.kernel.kernels import Kernel, built_in, compiled_kernel
from islandga.kernel.rows import Rows, packed
from islandga.models.model import Model
from islandga.models.parameter_set import ParameterSet

__all__ = ["Candidates", "Evaluator"]


class Evaluator:
    """Evaluates one model with one instruction set. Calls release the GIL and are thread-safe.

    Single precision applies only to `costs`, and only where it is accurate enough.
    """

    def __init__(
        self,
        model: Model,
        isa: str | None = None,
        precision: str = "double",
        *,
        kernel: Kernel | None = None,
    ) -> None:
        """`isa` defaults to the best usable one. Only a built-in model needs no `kernel`."""
        self.model = model
        variant = checked_variant(isa, precision)
        kernel = kernel or compiled_kernel(partial(built_in, model.name), variant)
        if kernel is None:
            raise RunError(f"{model.name} is not built for {variant.isa}; reinstall islandga")
        self._kernel = kernel
        self._positions = {name: index for index, name in enumerate(kernel.card_inputs)}
        self._parameters = tuple(name for name in self._positions if not name.startswith(WAIVED))
        self._parameter_positions = self.positions(self._parameters)
        self._last: tuple[ParameterSet, Candidates] | None = None
        self.isa = variant.isa
        self.quantities = kernel.quantities
        self.precision = kernel.precision
        """Always double if the model has no single-precision kernel."""
        self.lanes = kernel.lanes
        """SIMD width: `costs` rounds the number of candidates up to a multiple of this."""
        self.notice = kernel.notice
        """Why a slower fallback is in use, or None."""

    def reads(self, parameter: str) -> bool:
        return parameter in self._positions

    def positions(self, parameters: Sequence[str]) -> Indices:
        """The indices of parameters in the array that `card` returns."""
        return np.array([self._positions[name] for name in parameters], dtype=np.intp)

    def card(self, card: ParameterSet, waived_rules: Collection[int] = ()) -> Array:
        """A card as the kernel's input array. `waived_rules` are indices of rules to ignore."""
        inputs = np.zeros(len(self._positions))
        inputs[self._parameter_positions] = card.inputs(self._parameters)
        inputs[self.positions([f"{WAIVED}{rule}" for rule in waived_rules])] = 1.0
        return inputs

    def block(
        self,
        instance: Mapping[str, float],
        volts: Mapping[str, Array],
        rows: Sequence[Rows],
        group: int = 0,
    ) -> KernelBlock:
        """A block of one device's points and residuals. An empty one only checks the rules."""
        quantities = list(dict.fromkeys(each.quantity for each in rows))
        return self._block(instance, volts, quantities, rows, group)[0]

    def evaluate(
        self,
        card: ParameterSet,
        instance: Mapping[str, float],
        volts: Mapping[str, Array],
        quantities: Sequence[str] | None = None,
    ) -> dict[str, Array]:
        """The given quantities (default: all) at each point; NaN where nodes do not converge."""
        names = self.quantities if quantities is None else quantities
        block, indices = self._block(instance, volts, names, (), 0)
        found = self._kernel.evaluate(block, self._one_candidate(card))
        return dict(zip(names, found.take(indices, axis=0).T, strict=True))

    def with_offsets(
        self,
        card: ParameterSet,
        instance: Mapping[str, float],
        volts: Mapping[str, Array],
        quantity: str,
    ) -> Callable[[Array], Array]:
        """One quantity at each point, as a function of an offset to each terminal's volts."""
        block, indices = self._block(instance, volts, [quantity], (), 0)
        candidate = self._one_candidate(card)

        def values(offsets: Array) -> Array:
            moved = replace(block, volts=block.volts + offsets)
            return self._kernel.evaluate(moved, candidate).take(indices)

        return values

    def supports_single(self, card: ParameterSet, instances: Iterable[Mapping[str, float]]) -> bool:
        """Whether any of the instances can run in single precision: none with active nodes can."""
        no_points = dict.fromkeys(self.model.terminals, np.empty(0))
        candidate = self._one_candidate(card)
        blocks = (self.block(each, no_points, []) for each in instances)
        return any(self._kernel.supports_single(block, candidate) for block in blocks)

    def costs(self, blocks: list[KernelBlock], candidates: Candidates) -> Array:
        """Sums of squared residuals, [block, candidate]; infinite for an invalid candidate."""
        return self._kernel.costs(list(blocks), self._checked(blocks, candidates))

    def grams(self, blocks: list[KernelBlock], candidates: Candidates, sums: Indices) -> Array:
        """Gram matrices A'A, [sum, candidate, candidate], for the normal equations.

        Column 0 of A is the first candidate's residuals, and each other column is a candidate's
        difference from them. `sums` gives, for each block, the matrix that its rows are added to.
        """
        sums = np.ascontiguousarray(sums, dtype=np.intp)
        if not len(candidates):
            raise ValueError("a Gram matrix needs at least one candidate")
        if sums.shape != (len(blocks),) or sums.min(initial=0) < 0:
            raise ValueError("`sums` needs one non-negative index per block")
        return self._kernel.grams(list(blocks), self._checked(blocks, candidates), sums)

    def _one_candidate(self, card: ParameterSet) -> Candidates:
        """A card is evaluated for one device after another, so the last one is kept."""
        last = self._last
        if last is None or last[0] is not card:
            candidate = Candidates(self.card(card), self.positions([]), np.empty((1, 1, 0)))
            last = self._last = card, candidate
        return last[1]

    def _checked(self, blocks: list[KernelBlock], candidates: Candidates) -> Candidates:
        card = np.ascontiguousarray(candidates.card, dtype=float)
        varied = np.ascontiguousarray(candidates.varied, dtype=np.intp)
        values = np.ascontiguousarray(candidates.values, dtype=float)
        values = values[None] if values.ndim == 2 else values
        inputs, groups, name = len(self._positions), len(values), self.model.name
        within = ((varied >= 0) & (varied < inputs)).all()
        if card.shape != (inputs,) or values.shape[2:] != varied.shape or not within:
            raise ValueError(f"the candidates do not match the {inputs} inputs of {name}")
        if any(block.model != name for block in blocks):
            raise ValueError(f"a block belongs to a model other than {name}")
        if groups != 1 and not all(0 <= block.group < groups for block in blocks):
            raise IndexError("a block's group has no candidates")
        return Candidates(card, varied, values, candidates.approximate, candidates.first_order)

    def _block(
        self,
        instance: Mapping[str, float],
        volts: Mapping[str, Array],
        quantities: Sequence[str],
        rows: Sequence[Rows],
        group: int,
    ) -> tuple[KernelBlock, Indices]:
        """The block in sweep order, and the index in it of each original point."""
        table = np.column_stack([volts[terminal] for terminal in self.model.terminals])
        layout, indices = layout_of(table)
        inputs = [self.model.instance.input(n, instance) for n in self._kernel.instance_inputs]
        read = [self.quantities.index(name) for name in quantities]
        block = KernelBlock(
            self.model.name,
            np.array(inputs, dtype=float),
            layout.points,
            layout,
            quantities=np.array(read, dtype=np.intp),
            wanted=sum(1 << index for index in set(read)),
            rows=packed([each.reindexed(indices) for each in rows], quantities),
            group=group,
        )
        return block, indices


def checked_variant(isa: str | None, precision: str) -> Variant:
    """The validated variant. `isa` defaults to the best usable one."""
    usable = usable_isas()
    if isa not in (None, *usable) or precision not in PRECISIONS:
        raise ValueError(
            f"unusable variant ({isa}, {precision}); choose from {usable} and {PRECISIONS}"
        )
    return Variant(isa or usable[-1], precision)
