"""The netlist that simulates one device. Its sources are functions of the bias point's index."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from islandga.arrays import Array
from islandga.models.model import THERMAL_PIN_OHMS, Model
from islandga.spice.modules import with_multiplier
from islandga.spice.osdi import LINK
from islandga.spice.writer import check_model_name

TIGHT_OPTIONS = "reltol=1e-10 abstol=1e-17 vntol=1e-12 gmin=1e-25 itl1=500 itl2=500"
"""Tolerances and a gmin that leave currents above 1 pA untouched."""
POWER_OPTIONS = "reltol=1e-7 abstol=1e-9 vntol=1e-9 gmin=1e-25 itl1=500 itl2=500"
"""For currents whose rounding exceeds those tolerances."""
_OSDI_OPTIONS = "reltol=1e-5 abstol=1e-10 vntol=1e-7 gmin=1e-25 itl1=500 itl2=500"
"""Rounding across a module's milliohms defeats tighter ones. Repeated solves make up for it."""
_BREAKPOINTS_PER_PART = 500
_BREAKPOINTS_PER_LINE = 20
_NAME = re.compile(r"[a-z][a-z0-9_]*")


@dataclass(frozen=True)
class Call:
    """The device's line, where a library decides its form."""

    letter: str
    parameters: Mapping[str, float]
    spare_ports: int = 0
    """Those after the device's own. They are grounded."""


@dataclass(frozen=True)
class Circuit:
    """Terminal t is the node `pin_t`, and the source `vt` carries its current."""

    cards: str
    """The text that defines the model or its bins."""
    name: str
    model: Model
    instance: Mapping[str, float]
    """With `temp` and the model's other conditions."""
    drives: Mapping[str, Array]
    """Volts by terminal, or amperes into one that is forced. Unused for a floating terminal."""
    options: str = TIGHT_OPTIONS
    call: Call | None = None

    def __post_init__(self) -> None:
        check_model_name(self.name)
        if not all(_NAME.fullmatch(name) for name in (*self.instance, *self.drives)):
            raise ValueError(f"not SPICE names: {[*self.instance, *self.drives]}")
        if not all(np.isfinite(self.drives[terminal]).all() for terminal in self.driven):
            raise ValueError("a drive is not finite")

    @property
    def count(self) -> int:
        return len(next(iter(self.drives.values())))

    @property
    def driven(self) -> list[str]:
        return [each for each in self.drives if not self.instance.get(f"floating_{each}")]

    @property
    def held(self) -> list[str]:
        """The terminals that a voltage source holds."""
        return [each for each in self.driven if not self.instance.get(f"forced_{each}")]

    @property
    def free(self) -> list[str]:
        """The connected terminals whose voltage is a result."""
        return [each for each in self.model.pins(self.instance) if each not in self.held]

    def parts(self) -> Iterator["Circuit"]:
        """The same points in order, in parts: ngspice takes quadratic time to read a table."""
        breakpoints = np.any([_breakpoints(self.drives[each]) for each in self.driven], axis=0)
        starts = [0, *np.flatnonzero(breakpoints)[_BREAKPOINTS_PER_PART::_BREAKPOINTS_PER_PART]]
        for start, end in zip(starts, [*starts[1:], self.count], strict=True):
            yield replace(self, drives={t: values[start:end] for t, values in self.drives.items()})

    def netlist(self, commands: list[str]) -> str:
        """The source `vindex` selects the bias point: its voltage, rounded down, is the index."""
        element = self.model.element(self.instance)
        # A model that no simulator has is written as a subcircuit, whatever its kind of device.
        letter = self.model.letter if self.model.levels else "x"
        parameters, module = element.parameters, self.model.verilog_a
        if module and not module.also_on_instance:
            letter, parameters = self.model.letter, with_multiplier(parameters, module)
        call = self.call or Call(letter, parameters)
        nodes = " ".join(f"pin_{each}" for each in element.terminals) + " 0" * call.spare_ports
        is_heated = self.model.has_thermal_pin and call.letter != "x"
        nodes += " thermal_" * is_heated
        # ngspice's usual first guess is a junction so far on that its heat derails the iteration.
        flags = (*element.flags, *["off"] * is_heated)
        sizes = " ".join(f"{name}={value:.17g}" for name, value in call.parameters.items())
        lines = [
            "islandga",
            f".options {self._options} wnflag=1",
            self.cards,
            f".temp {self.instance['temp']:.17g}",
            "vindex index_ 0 0",
            f"{call.letter}1 {nodes} {self.name} {sizes} {' '.join(flags)}",
        ]
        lines += [f"rthermal thermal_ 0 {THERMAL_PIN_OHMS:g}"] * is_heated
        for terminal in self.driven:
            lines.append(f"v{terminal} pin_{terminal} drive_{terminal} 0")
            source = "drive_{} 0 v" if terminal in self.held else "0 drive_{} i"
            lines.append(f"b{terminal} {source.format(terminal)}={_pwl(self.drives[terminal])}")
        settings = ["set numdgt=16", "set num_threads=1", "set wr_singlescale"]
        # As a last resort ngspice would seek an operating point by a transient, which can hang.
        settings.append("optran 1 1 1 0 0 0")
        # With a module loaded, ngspice can crash on `quit`.
        commands = [f"pre_osdi {LINK}", *commands] if module else [*commands, "quit"]
        return "\n".join([*lines, ".control", *settings, *commands, ".endc", ".end", ""])

    @property
    def _options(self) -> str:
        if self.options != TIGHT_OPTIONS:
            return self.options
        usual = _OSDI_OPTIONS if self.model.verilog_a else TIGHT_OPTIONS
        return self.model.ngspice_options or usual


def _breakpoints(values: Array) -> NDArray[np.bool_]:
    """PWL breakpoints: points that are not, within rounding, midway between their neighbours."""
    before, after = values[:-2], values[2:]
    rounding = 4 * np.finfo(float).eps * np.maximum(abs(before), abs(after))
    breakpoints = np.ones(len(values), dtype=bool)
    breakpoints[1:-1] = abs(np.diff(values, 2)) > rounding
    return breakpoints


def _pwl(values: Array) -> str:
    """A PWL expression of the index. A uniform sweep needs only its two ends."""
    pairs = [f",{index},{values[index]:.17g}" for index in np.flatnonzero(_breakpoints(values))]
    # With a segment that begins at the last point, every breakpoint is read without rounding.
    pairs.append(f",{len(values)},{values[-1]:.17g}")
    rows = range(0, len(pairs), _BREAKPOINTS_PER_LINE)
    body = "".join("\n+ " + "".join(pairs[row : row + _BREAKPOINTS_PER_LINE]) for row in rows)
    return f"pwl(floor(v(index_)){body})"
