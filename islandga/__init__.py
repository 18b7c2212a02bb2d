"""Extract SPICE model cards from measured transistor curves.

What is listed in `__all__` and in `islandga.modelling` is the interface. All else is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from islandga._version import __version__ as __version__
from islandga.errors import InputError, RunError, Stopped

if TYPE_CHECKING:
    from islandga.analysis.comparison import Comparison
    from islandga.api.cards import diff, read_card
    from islandga.api.comparing import compare, evaluate
    from islandga.api.data import inspect, load
    from islandga.api.exporting import export_verilog_a
    from islandga.api.finished_fit import Fit, load_fit
    from islandga.api.fitting import fit
    from islandga.api.libraries import Library, library
    from islandga.cards.model_card import ModelCard
    from islandga.cards.simulation import Simulation
    from islandga.measurements.dataset import Dataset
    from islandga.measurements.in_memory import from_columns
    from islandga.optimiser import Minimum, minimise
    from islandga.result_types import Result

__all__ = [
    "Comparison",
    "Dataset",
    "Fit",
    "InputError",
    "Library",
    "Minimum",
    "ModelCard",
    "Result",
    "RunError",
    "Simulation",
    "Stopped",
    "compare",
    "diff",
    "evaluate",
    "export_verilog_a",
    "fit",
    "from_columns",
    "inspect",
    "library",
    "load",
    "load_fit",
    "minimise",
    "read_card",
]  # fmt: skip

_EXPORTS = {
    "analysis.comparison": ("Comparison",),
    "api.cards": ("diff", "read_card"),
    "api.comparing": ("compare", "evaluate"),
    "api.data": ("inspect", "load"),
    "api.exporting": ("export_verilog_a",),
    "api.finished_fit": ("Fit", "load_fit"),
    "api.fitting": ("fit",),
    "api.libraries": ("Library", "library"),
    "cards.model_card": ("ModelCard",),
    "cards.simulation": ("Simulation",),
    "measurements.dataset": ("Dataset",),
    "measurements.in_memory": ("from_columns",),
    "optimiser": ("Minimum", "minimise"),
    "result_types": ("Result",),
}


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


# Hidden from type checkers, which would take it to mean that every name exists.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        # Imports wait, since the build loads the models before any kernel or dependency exists.
        for module, names in _EXPORTS.items():
            if name in names:
                return getattr(import_module(f"islandga.{module}"), name)
        raise AttributeError(f"module 'islandga' has no attribute {name!r}")
