"""The kernel of a Verilog-A model: one build for each configuration, chosen at each call."""

from collections.abc import Iterator
from functools import lru_cache
from importlib import import_module
from threading import Lock

import numpy as np

from islandga.arrays import Array, Indices
from islandga.errors import InputError, RunError
from islandga.kernel.blocks import Candidates, KernelBlock
from islandga.kernel.compiler.emit import Source, cython_source
from islandga.kernel.compiler.trace import WAIVED
from islandga.kernel.isa import PACKAGE, Variant
from islandga.kernel.kernels import Kernel, compiled_kernel
from islandga.kernel.numpy_kernel import NumpyKernel
from islandga.kernel.user_models.cache import CachedBuilds, CompileError, cached_text, check_tools
from islandga.kernel.user_models.current_drive import driven_ends, with_drive_at
from islandga.models.model import Model
from islandga.verilog_a.configuration import Configuration
from islandga.verilog_a.model import configured_model, quantities

_CONFIGURATIONS_REMEMBERED = 4096


class ConfiguredKernel:
    """A block's build depends on the card, the instance and which inputs vary, not on their values.

    So no result depends on the other candidates or blocks.
    """

    precision = "double"

    def __init__(self, model: Model, variant: Variant) -> None:
        assert model.verilog_a is not None
        self._module, self._terminals = model.verilog_a, model.terminals
        self._variant = Variant(variant.isa)
        self._driven = driven_ends(model)
        card, instance = self._module.inputs
        self.instance_inputs = (*instance, *(f"forced_{end}" for end in self._driven))
        rules = range(len(self._module.circuit.checks) + bool(self._driven))
        self.card_inputs = (*card, *(f"{WAIVED}{index}" for index in rules))
        self.quantities = (*quantities(self._module), *(f"v{end}" for end in self._driven))
        self._charges = sum(1 << i for i, name in enumerate(self.quantities) if name[0] == "q")
        self._deciding = self._module.inputs_behind(self._module.configurer.inputs)
        self._in_card, self._in_instance = (
            np.array([names.index(name) for name in deciding], dtype=np.intp)
            for names, deciding in zip(self._module.inputs, self._deciding, strict=True)
        )
        self._configuration = lru_cache(_CONFIGURATIONS_REMEMBERED)(self._find_configuration)
        self._kernels: dict[Configuration, Kernel] = {}
        self._lock = Lock()
        self.notice: str | None = None
        self.lanes: int = 1
        try:
            check_tools()
            driver = import_module(f"{PACKAGE}.{self._variant.module('driver')}")
            self.lanes = driver.CANDIDATES_PER_TILE
        except CompileError as error:
            self.notice = f"model {model.name} runs on NumPy, which is slow: {error}"

    def evaluate(self, block: KernelBlock, candidate: Candidates) -> Array:
        kernel, _ = next(self._by_kernel([block], candidate, is_fit=False))
        return kernel.evaluate(block, candidate)

    def costs(self, blocks: list[KernelBlock], candidates: Candidates) -> Array:
        out = np.empty((len(blocks), len(candidates)))
        for kernel, indices in self._by_kernel(blocks, candidates):
            out[indices] = kernel.costs([blocks[index] for index in indices], candidates)
        return out

    def grams(self, blocks: list[KernelBlock], candidates: Candidates, sums: Indices) -> Array:
        out = np.zeros((sums.max(initial=-1) + 1, len(candidates), len(candidates)))
        for kernel, indices in self._by_kernel(blocks, candidates):
            part = kernel.grams([blocks[index] for index in indices], candidates, sums[indices])
            out[: len(part)] += part
        return out

    def supports_single(self, block: KernelBlock, candidates: Candidates) -> bool:
        return False

    def _by_kernel(
        self, blocks: list[KernelBlock], candidates: Candidates, is_fit: bool = True
    ) -> Iterator[tuple[Kernel, list[int]]]:
        """Each kernel with the indices of its blocks, in an order that no other block changes."""
        card = candidates.card[self._in_card].tobytes()
        varies = np.isin(self._in_card, candidates.varied).tobytes()
        groups: dict[Configuration, list[int]] = {}
        for index, block in enumerate(blocks):
            instance = block.instance[self._in_instance].tobytes()
            groups.setdefault(self._configuration(card, varies, instance), []).append(index)
        for configuration in sorted(groups, key=repr) if len(groups) > 1 else groups:
            if is_fit and any(blocks[i].wanted & self._charges for i in groups[configuration]):
                self._require_charges(configuration)
            with self._lock:
                if configuration not in self._kernels:
                    self._kernels[configuration] = self._build(configuration)
            yield self._kernels[configuration], groups[configuration]

    def _require_charges(self, configuration: Configuration) -> None:
        places = self._module.circuit.without_charge
        if places and not self._module.equations(configuration).has_charges:
            raise InputError(
                f"{self._module.path}: capacitances cannot be fitted, since the ddt at "
                f"{', '.join(places)} is not that of a charge; write it as ddt(q), with no factor "
                "that depends on bias, or leave the capacitances out"
            )

    def _find_configuration(self, card: bytes, varies: bytes, instance: bytes) -> Configuration:
        typical, sizes = (
            dict(zip(names, np.frombuffer(values), strict=True))
            for names, values in zip(self._deciding, (card, instance), strict=True)
        )
        varied = {
            n: np.full(2, typical[n]) for n, each in zip(typical, varies, strict=True) if each
        }
        cards = (typical | varied, typical)
        return self._module.configurer(
            *(self._module.lookup(each.__getitem__, sizes.__getitem__) for each in cards)
        )

    def _build(self, configuration: Configuration) -> Kernel:
        module = self._module

        def model() -> Model:
            configured = configured_model(module, configuration, self._terminals)
            if not self._driven:
                return configured
            ends = [configured.terminals[self._terminals.index(end)] for end in self._driven]
            currents = [f"i{module.terminals.index(end)}" for end in self._driven]
            return with_drive_at(configured, ends, currents)

        if self.notice:
            return NumpyKernel(model())
        binding = (module.terminals, self._terminals, module.polarity, module.instance_parameters)
        text = cached_text(
            [module.digest, repr((binding, self._driven)), repr(configuration)],
            lambda: cython_source(model()).text,
        )
        try:
            kernel = compiled_kernel(CachedBuilds(Source(text, has_single=False)), self._variant)
        except CompileError as error:
            raise RunError(f"{module.path}: cannot be compiled: {error}") from None
        assert kernel is not None
        return kernel
