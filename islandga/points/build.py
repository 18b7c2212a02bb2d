"""From measured curves to the table of points that one model is fitted to."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from islandga.arrays import Array
from islandga.errors import InputError, quote
from islandga.families import DIODE, MOSFET, PASSIVES, family_of
from islandga.measurements import mosfet
from islandga.measurements.curve import Curve, Device, Drive
from islandga.measurements.dataset import Dataset
from islandga.measurements.instance import implausibility
from islandga.measurements.junctions import as_diode, junction_structures
from islandga.measurements.missing import refuse_missing
from islandga.measurements.missing.record import SizeNeeds
from islandga.measurements.notices import merged
from islandga.models.built_in import MODELS
from islandga.models.model import Model
from islandga.points.leakage import with_leakage_floors
from islandga.points.module_ports import (
    refuse_unknown_ports,
    spare_port_notices,
    with_back_gate_as_body,
)
from islandga.points.points import Curves, Dut, Points
from islandga.points.polarity import polarity_of
from islandga.points.rectangles import defaulted_sizes, with_rectangle
from islandga.points.terminal_map import TerminalMap, terminal_maps
from islandga.points.unmodelled import exclude_unmodelled
from islandga.points.unsized import with_equivalent_squares


@dataclass(frozen=True)
class BuiltPoints:
    points: Points
    notices: list[str]


def build_points(dataset: Dataset, model: Model, floor: float | None) -> BuiltPoints:
    """Curves that do not suit the model are left out, with a notice."""
    refuse_unknown_ports(model, dataset.curves)
    _refuse_other_family(dataset.curves, model)
    refuse_missing(dataset.curves, model.terminals, size_needs(model, dataset.curves))
    curves, junctions = dataset.curves, junction_structures(dataset.curves)
    if family_of(model.terminals) is DIODE:
        curves = tuple(as_diode(each) if each.device in junctions else each for each in curves)
        curves = tuple(with_rectangle(each, model) for each in curves)
    elif "b" not in model.terminals:
        # A body that is shorted to the source makes its diode a part of the drain current.
        junctions = set()
    curves = tuple(with_back_gate_as_body(each, model) for each in curves)
    mapped = [
        (curve, each)
        for curve in curves
        for each in terminal_maps(curve, model, is_junction=curve.device in junctions)
    ]
    if not mapped:
        raise InputError(
            f"{dataset.curves[0].file}: holds no curve that {model.name} describes, nor does any "
            "other file; check the model, and see what `islandga inspect` makes of the data"
        )
    numbers: dict[tuple[Device, tuple[str, ...]], int] = {}
    devices: list[Dut] = []
    notices = _left_out(curves, {id(curve) for curve, _ in mapped}, model)
    for curve, terminal_map in mapped:
        if numbers.setdefault((curve.device, terminal_map.conditions), len(devices)) == len(
            devices
        ):
            devices.append(_dut(curve, terminal_map, model))
    if any(curve.device.parameters.get("nf", 1) != 1 for curve, _ in mapped) and _lacks_nf(model):
        notices.append(f"{model.name} has no NF, so fingers count as devices in parallel")
    notices += spare_port_notices(model)
    notices += _unused_biases([curve for curve, _ in mapped], model)
    notices += _unused_sizes([curve for curve, _ in mapped], model)
    notices += defaulted_sizes([curve for curve, _ in mapped], model)
    notices += mosfet.polarity_warnings(mosfet.transistor_curves(curves))
    files = {file: n for n, file in enumerate(dict.fromkeys(curve.file for curve, _ in mapped))}
    names = sorted({name for _, terminal_map in mapped for name in terminal_map.measured})
    points = Points(
        family_name=model.family.name,
        terminals=list(model.terminals),
        polarity=polarity_of(curves, mapped, model),
        devices=_with_distinct_labels(devices),
        files=list(files),
        curves=Curves(
            device=np.array(
                [numbers[curve.device, terminal_map.conditions] for curve, terminal_map in mapped]
            ),
            file=np.array([files[curve.file] for curve, _ in mapped]),
            kind=np.array([terminal_map.kind for _, terminal_map in mapped]),
            swept=np.array(
                [model.terminals.index(terminal_map.swept) for _, terminal_map in mapped]
            ),
            is_exempt=np.array([curve.is_exempt for curve, _ in mapped]),
            floors={
                name: np.array([floor or curve.floor(name) for curve, _ in mapped])
                for name in names
                if name.startswith("i")
            },
            high=np.array(
                [[t in terminal_map.high for t in model.terminals] for _, terminal_map in mapped]
            ),
            low=np.array(
                [[t in terminal_map.low for t in model.terminals] for _, terminal_map in mapped]
            ),
        ),
        curve=np.repeat(np.arange(len(mapped)), [len(curve) for curve, _ in mapped]),
        bias=np.vstack([terminal_map.bias for _, terminal_map in mapped]),
        measured={name: np.concatenate(list(_readings(mapped, name))) for name in names},
        usable=np.concatenate([curve.usable for curve, _ in mapped]),
        has_capacitors=model.has_capacitors,
    )
    points = with_equivalent_squares(exclude_unmodelled(points, notices))
    return BuiltPoints(points if floor else with_leakage_floors(points), notices)


def size_needs(model: Model, curves: Sequence[Curve]) -> SizeNeeds:
    """A size that may be left out is stated for all devices or for none."""
    stated = any(set(model.sizes) & curve.device.parameters.keys() for curve in curves)
    if stated or model.family is not MOSFET or model.has_default_size or not model.sizes:
        return SizeNeeds(model.sizes if stated else model.required_sizes)
    others = [name for name, m in MODELS.items() if m.family is MOSFET and not m.required_sizes]
    otherwise = f"a discrete transistor needs no size with the model {' or '.join(others)}"
    return SizeNeeds(model.sizes, otherwise if others else "")


def _refuse_other_family(curves: Sequence[Curve], model: Model) -> None:
    """Data that were loaded without the model may have been taken for a diode's."""
    if model.family in PASSIVES and all(curve.family is not model.family for curve in curves):
        name = model.family.name
        raise InputError(
            f"{curves[0].file}: is not read as a {name}'s data, nor is any other file; check the "
            f'model and the columns, and give `load` the keyword family="{name}"'
        )


def _with_distinct_labels(devices: list[Dut]) -> list[Dut]:
    """Structures may differ only in what a label omits, such as a junction's area."""
    seen: Counter[str] = Counter()
    named = []
    for device in devices:
        seen[device.label] += 1
        repeat = f" ({seen[device.label]})" if seen[device.label] > 1 else ""
        named.append(replace(device, label=device.label + repeat))
    return named


def _readings(mapped: list[tuple[Curve, TerminalMap]], name: str) -> Iterator[Array]:
    for curve, terminal_map in mapped:
        yield (
            terminal_map.measured[name]
            if name in terminal_map.measured
            else np.full(len(curve), np.nan)
        )


def _left_out(curves: Sequence[Curve], kept: set[int], model: Model) -> list[str]:
    files = Counter(curve.file for curve in curves if id(curve) not in kept)
    if not files:
        return []
    others = f" and {len(files) - 1} more files" if len(files) > 1 else ""
    return [
        f"{next(iter(files))}{others}: {files.total()} curves are left out, "
        f"since {model.name} has no such terminals or quantities; if it should, rename them under "
        "`columns:` in the file's entry under `data:`"
    ]


def _unused_biases(curves: Sequence[Curve], model: Model) -> list[str]:
    return merged(
        (curve.file, f"{curve.file}: v{name} is not used, since {model.name} has no such terminal")
        for curve in curves
        for name, terminal in curve.terminals.items()
        if name not in model.terminals
        and terminal.drive is not Drive.TIED
        and terminal.values.any()
    )


def _descriptive_sizes(model: Model) -> set[str]:
    """Sizes that a file may state, such as an emitter's W and L, but the model has no use for."""
    return {"w", "l"} - {"w" if name == "nfin" else name for name in model.instance.names}


def _unused_sizes(curves: Sequence[Curve], model: Model) -> list[str]:
    """Devices that only those sizes tell apart cannot share a card."""
    names = _descriptive_sizes(model)
    scale = "m" if model.family is MOSFET else "area"
    sized = [curve for curve in curves if names & curve.device.parameters.keys()]
    files = {
        tuple(map(curve.device.parameters.get, names)): curve.file
        for curve in sized
        if scale not in curve.device.parameters
    }
    words = " or ".join(sorted(names, reverse=True)).replace("w", "W").replace("l", "L")
    if len(files) > 1:
        one, other, *_ = files.values()
        raise InputError(
            f"{one}: differs in {words} from {other}, and {model.name} takes "
            f"{'neither' if len(names) > 1 else 'none'}; "
            f"give each its relative `{scale}` under `device`, or fit them separately"
        )
    unused = (
        f"W and L are not used, since {model.name} takes neither"
        if len(names) > 1
        else f"{words} is not used, since {model.name} takes none"
    )
    return merged((curve.file, f"{curve.file}: {unused}") for curve in sized)


def _lacks_nf(model: Model) -> bool:
    return "nf" not in model.instance.names and "m" in model.instance.names


def _dut(curve: Curve, terminal_map: TerminalMap, model: Model) -> Dut:
    given = {model.instance.canonical(k): v for k, v in curve.device.parameters.items()}
    assert curve.device.temperature is not None
    given = _by_width_or_fins(given, model, curve.file)
    if _lacks_nf(model):
        given = _as_parallel_fingers(given)
    for name, value in given.items():
        if name not in {*model.instance.names, *_descriptive_sizes(model)} and value != 0:
            hint = (
                "remove it from the data, or choose another model"
                if implausibility({name: 0})
                else "to ignore it, set it to 0 under `device` in the file's entry under `data:`"
            )
            raise InputError(
                f"{curve.file}: {model.name} does not implement the instance parameter "
                f"{quote(name)}; {hint}"
            )
    instance = {name: value for name, value in given.items() if name in model.instance.names}
    instance |= {"temp": curve.device.temperature} | dict.fromkeys(terminal_map.conditions, 1.0)
    states = [" ".join(reversed(condition.split("_"))) for condition in terminal_map.conditions]
    structure = repr((curve.device.name, curve.device.instance))
    return Dut(", ".join([str(curve.device), *states]), instance, structure, curve.device.site)


def _by_width_or_fins(given: dict[str, float], model: Model, file: str) -> dict[str, float]:
    """A FinFET's data may state both, and a model takes one."""
    for own, other in (("w", "nfin"), ("nfin", "w")):
        if other in given and own in model.instance.names and other not in model.instance.names:
            if own not in given:
                raise InputError(
                    f"{file}: states {other}, but {model.name} takes {own}; "
                    "give that under `device` in the file's entry under `data:`"
                )
            return {name: value for name, value in given.items() if name != other}
    return given


def _as_parallel_fingers(given: dict[str, float]) -> dict[str, float]:
    fingers = given.pop("nf", 1.0)
    if fingers == 1:
        return given
    shared = {n: given[n] / fingers for n in ("w", "ad", "as", "pd", "ps") if n in given}
    squares = {name: given[name] * fingers for name in ("nrd", "nrs") if name in given}
    return given | shared | squares | {"m": given.get("m", 1.0) * fingers}
