"""Every reading with its measured and its modelled value, as columns."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from islandga.analysis.errors import QuantityErrors
from islandga.points.points import Points

_SIZES = ("w", "l", "m", "nf", "nfin", "area", "temp")


def point_columns(points: Points, by_quantity: list[QuantityErrors]) -> dict[str, NDArray[Any]]:
    """A forced terminal's column holds amperes. A size that a device does not state is NaN."""
    at = np.concatenate([each.at for each in by_quantity])
    curve, device, devices = points.curve[at], points.device[at], points.devices
    names = np.array([each.quantity for each in by_quantity], dtype=object)
    stated = {name for each in devices for name in each.own_parameters}
    return {
        "file": np.array(points.files, dtype=object)[points.curves.file[curve]],
        "device": np.array([each.label for each in devices], dtype=object)[device],
        "curve": curve + 1,
        **{
            name: np.array([each.instance.get(name, np.nan) for each in devices])[device]
            for name in (*_SIZES, *sorted(stated))
            if any(name in each.instance for each in devices)
        },
        **{f"v{name}": points.bias[at, n] for n, name in enumerate(points.terminals)},
        "quantity": np.repeat(names, [len(each.at) for each in by_quantity]),
        "measured": np.concatenate([each.measured for each in by_quantity]),
        "model": np.concatenate([each.modelled for each in by_quantity]),
        "excluded": ~points.usable[at],
    }
