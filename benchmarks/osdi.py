"""A model's OSDI build, called directly: the judge of the Verilog-A front end, and its peer.

It solves the internal nodes by plain nodal analysis, and shares no code with islandga.
"""

import ctypes
from collections.abc import Mapping, Sequence
from ctypes import CFUNCTYPE, POINTER, Structure, byref, c_char_p, c_double, c_uint32, c_void_p
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from islandga.arrays import Array

CURRENTS = 1 | 2048 | 32768
"""The flags for the resistive residuals alone, in a DC analysis."""
_JACOBIANS = 4 | 8
_SET, _ON_INSTANCE = 1, 4
_NONE = 2**32 - 1
_LOG = CFUNCTYPE(None, c_void_p, c_char_p, c_uint32)(lambda *_: None)


def _struct(fields: str, **types: Any) -> Any:
    """A C struct. A field is a uint32 unless it has a star or is given a type."""
    members = [
        (name.lstrip("*"), types.get(name, c_void_p if name[0] == "*" else c_uint32))
        for name in fields.split()
    ]
    return type("Struct", (Structure,), {"_fields_": members})


_Entry = _struct("row column reactive_offset flags")
_Pair = _struct("first second")
_Parameter = _struct("names aliases *description *units flags length", names=POINTER(c_char_p))
_Settings = _struct(
    "names values text_names *texts",
    names=POINTER(c_char_p),
    values=POINTER(c_double),
    text_names=POINTER(c_char_p),
)
_Outcome = _struct("flags error_count *errors")
_Info = _struct(
    "settings time *solution *old_state *new_state flags", settings=_Settings, time=c_double
)
_Descriptor = _struct(
    """*name node_count terminal_count *nodes entry_count entries pair_count pairs collapsed_offset
    *noise noise_count parameter_count instance_parameter_count output_count parameters
    mapping_offset resistive_offset state_count state_offset step_offset instance_size model_size
    access setup_model setup_instance eval *load_noise load_currents *load_charges *limit_resistive
    *limit_reactive *spice_dc *spice_transient load_resistive load_reactive""",
    entries=POINTER(_Entry),
    pairs=POINTER(_Pair),
    parameters=POINTER(_Parameter),
    access=CFUNCTYPE(c_void_p, c_void_p, c_void_p, c_uint32, c_uint32),
    setup_model=CFUNCTYPE(None, *[c_void_p] * 4),
    setup_instance=CFUNCTYPE(None, *[c_void_p] * 3, c_double, c_uint32, c_void_p, c_void_p),
    eval=CFUNCTYPE(c_uint32, *[c_void_p] * 4),
    load_currents=CFUNCTYPE(None, *[c_void_p] * 3),
    load_resistive=CFUNCTYPE(None, c_void_p, c_void_p),
    load_reactive=CFUNCTYPE(None, c_void_p, c_void_p, c_double),
)


class OperatingPoint(NamedTuple):
    currents: Array
    """Into each terminal."""
    charge_slopes: Array
    """[node, terminal]: the derivative of each node's charge."""
    shares: Array
    """[terminal, node]: how a current into a node divides among the terminals."""

    @property
    def capacitances(self) -> Array:
        """Im(Y) over the angular frequency, as that goes to zero."""
        return self.shares @ self.charge_slopes


class OsdiDevice:
    """One instance. Its first `terminals` ports are driven, and the others are left open."""

    def __init__(
        self, build: Path, terminals: int, card: Mapping[str, float], instance: Mapping[str, float]
    ) -> None:
        self._library = library = ctypes.CDLL(str(build))
        c_void_p.in_dll(library, "osdi_log").value = ctypes.cast(_LOG, c_void_p).value
        self.descriptor = osdi = _Descriptor.in_dll(library, "OSDI_DESCRIPTORS")
        self._terminals = terminals
        self.model = (c_double * (osdi.model_size // 8 + 1))()
        self.instance = (c_double * (osdi.instance_size // 8 + 1))()
        self._set(card, 0)
        self._set({n: value for n, value in instance.items() if n != "temp"}, _ON_INSTANCE)
        settings = _Settings((c_char_p * 2)(b"gmin"), (c_double * 1)(0.0), (c_char_p * 1)())
        outcomes, kelvin = (_Outcome(), _Outcome()), instance.get("temp", 27.0) + 273.15
        osdi.setup_model(None, self.model, byref(settings), byref(outcomes[0]))
        arguments = (kelvin, osdi.terminal_count, byref(settings), byref(outcomes[1]))
        osdi.setup_instance(None, self.instance, self.model, *arguments)
        if any(each.flags or each.error_count for each in outcomes):
            raise ValueError("the build refuses this card")

        self.rows = self._collapsed_rows()
        """The row of each of the module's nodes. Ground has the last."""
        self.size = max(self.rows) + 1
        self._in_instance(c_uint32, osdi.mapping_offset, osdi.node_count)[:] = self.rows[:-1]
        self._in_instance(c_uint32, osdi.state_offset, osdi.state_count)[:] = range(
            osdi.state_count
        )
        self._matrices = np.zeros((2, self.size, self.size))
        pointers = self._in_instance(c_void_p, osdi.resistive_offset, osdi.entry_count)
        for index, entry in enumerate(osdi.entries[: osdi.entry_count]):
            row, column = self.rows[entry.row], self.rows[entry.column]
            pointers[index], reactive = (m[row, column:].ctypes.data for m in self._matrices)
            if entry.reactive_offset != _NONE:
                self._in_instance(c_void_p, entry.reactive_offset, 1)[0] = reactive
        self.solution, self._states = np.zeros(self.size), np.zeros(osdi.state_count + 1)
        states = self._states.ctypes.data
        self.info = _Info(settings, 0.0, self.solution.ctypes.data, states, states, CURRENTS)

    def operating_point(self, volts: Sequence[float]) -> OperatingPoint:
        """By source stepping from zero bias."""
        outer, inner = slice(self._terminals), slice(self._terminals, -1)
        self.solution[:] = 0
        for fraction in np.linspace(0, 1, 21) if self.solution[inner].size else [1.0]:
            self._load()
            change, slopes = fraction * np.asarray(volts) - self.solution[outer], self._matrices[0]
            self.solution[inner] -= np.linalg.solve(
                slopes[inner, inner], slopes[inner, outer] @ change
            )
            self.solution[outer] = fraction * np.asarray(volts)
            currents = self._solve(inner, 1e-10 if fraction == 1 else 1e-3)
        resistive, reactive = self._matrices
        # How the nodes follow the terminals, and how a current into a node divides among them.
        follow, divide = (
            np.vstack([np.eye(self._terminals), -np.linalg.solve(m[inner, inner], m[inner, outer])])
            for m in (resistive, resistive.T)
        )
        return OperatingPoint(currents[outer], reactive[:-1, :-1] @ follow, divide.T)

    def _solve(self, inner: slice, tolerance: float) -> Array:
        for _ in range(200):
            currents, resistive = self._load(), self._matrices[0]
            step = -np.linalg.solve(resistive[inner, inner], currents[inner])
            size = (abs(step) / (1 + abs(self.solution[inner]))).max(initial=0)
            if size < tolerance:
                self.solution[inner] += step
                return currents + resistive[:, inner] @ step
            self.solution[inner] += step * min(1, 0.2 / size)
        raise ArithmeticError("the build's nodes do not converge")

    def _load(self) -> Array:
        osdi, currents = self.descriptor, np.zeros(self.size)
        self._matrices[:] = 0
        self.info.flags = CURRENTS | _JACOBIANS
        osdi.eval(None, self.instance, self.model, byref(self.info))
        osdi.load_currents(self.instance, self.model, currents.ctypes.data)
        osdi.load_resistive(self.instance, self.model)
        osdi.load_reactive(self.instance, self.model, 1.0)
        # A node that nothing drives in DC, such as that of an effect that is off, stays at zero.
        idle = np.flatnonzero(~self._matrices[0].any(axis=1))
        self._matrices[0][idle, idle] = idle >= self._terminals
        return currents

    def _in_instance(self, kind: Any, offset: int, count: int) -> Any:
        return (kind * count).from_buffer(self.instance, offset if count else 0)

    def _set(self, values: Mapping[str, float], where: int) -> None:
        osdi = self.descriptor
        parameters = osdi.parameters[: osdi.parameter_count]
        indices = {each.names[0].decode().lower(): i for i, each in enumerate(parameters)}
        if where and indices.get("m", _NONE) >= osdi.instance_parameter_count:
            indices["m"] = indices["$mfactor"]
        for name, value in values.items():
            address = osdi.access(self.instance, self.model, indices[name], _SET | where)
            if parameters[indices[name]].flags & 3:
                ctypes.c_int32.from_address(address).value = int(value)
            else:
                c_double.from_address(address).value = value

    def _collapsed_rows(self) -> list[int]:
        osdi = self.descriptor
        ground, groups = osdi.node_count, list(range(osdi.node_count + 1))
        flags = self._in_instance(ctypes.c_bool, osdi.collapsed_offset, osdi.pair_count)
        for pair, is_collapsed in zip(osdi.pairs[: osdi.pair_count], flags, strict=True):
            if is_collapsed:
                ends = {groups[min(node, ground)] for node in (pair.first, pair.second)}
                kept = ground if ground in ends else min(ends)
                groups = [kept if group in ends else group for group in groups]
        return [sorted(set(groups)).index(group) for group in groups]
