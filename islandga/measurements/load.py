"""From the recipe's data sources to screened curves."""

import glob
import hashlib
import re
from collections.abc import Sequence
from pathlib import Path

from islandga.measurements.assemble import assemble
from islandga.measurements.curve import Curve, Dataset
from islandga.measurements.readers import mdm, text_table
from islandga.measurements.screening.noise import with_noise
from islandga.measurements.screening.settings import Screening
from islandga.measurements.source import DataSource
from islandga.textfile import decode, read_bytes

__all__ = ["Screening", "load"]

_DEFAULT_SCREENING = Screening()


def load(
    sources: Sequence[DataSource],
    *,
    temp: float | None = None,
    screening: Screening = _DEFAULT_SCREENING,
) -> Dataset:
    """Read, order and screen the sources. `temp` is for files that state none."""
    curves: list[Curve] = []
    digests = {}
    notices: list[str] = []
    for source in sources:
        for path in _files(source.path):
            contents = read_bytes(path, 200)
            digests[str(path)] = hashlib.sha256(contents).hexdigest()
            text = decode(contents, path)
            given = dict(source.device)
            if size := re.search(r"_w([\dp]+u)_l([\dp]+u)_m(\d+)", path.name):
                w, l = (float(n[:-1].replace("p", ".") + "e-6") for n in size.groups()[:2])
                given = {"w": w, "l": l, "m": float(size[3])} | given
            for table in (mdm if mdm.recognises(text) else text_table).read(text, str(path)):
                curves += assemble(table, str(path), given, temp)
                notices += table.notices
    return Dataset(tuple(with_noise(sorted(curves, key=_by_contents))), digests, tuple(notices))


def _files(name: str) -> list[Path]:
    path = Path(name)
    if path.is_dir():
        return sorted(p for p in path.rglob("*") if p.suffix in (".mdm", ".csv"))
    return [path] if path.exists() else sorted(map(Path, glob.glob(name))) or [path]  # noqa: PTH207


def _by_contents(curve: Curve) -> tuple[object, ...]:
    device = curve.device
    return (
        device.instance,
        device.temperature is None,
        device.temperature,
        curve.swept,
        [(name, t.drive.value, float(t.values[0])) for name, t in curve.terminals.items()],
        curve.terminals[curve.swept].values.tobytes(),
        [(name, curve.measured[name].tobytes()) for name in sorted(curve.measured)],
        device.name,
    )
