"""From a reader's tables to curves with named terminals."""

from collections.abc import Iterator

import numpy as np

from islandga.errors import InputError
from islandga.measurements.curve import Array, Curve, Device, Drive, Terminal
from islandga.measurements.instance import TEMP, stated_key
from islandga.measurements.quantities import Quantity, quantity_of
from islandga.measurements.sweeps import rows_by_number, split
from islandga.measurements.table import Indices, Table


def assemble(
    table: Table, file: str, given: dict[str, float], temp: float | None
) -> Iterator[Curve]:
    meanings = {h: q for h in table.columns if (q := table.meanings.get(h) or quantity_of(h))}
    sizes = {stated_key(h): v for h, v in table.columns.items() if stated_key(h)}
    keys = [
        np.unique(np.asarray(c), return_inverse=True)[1]
        for c in (*sizes.values(), *table.labels.values())
    ]
    numbers = np.unique(keys, axis=1, return_inverse=True)[1].ravel() if keys else None
    for rows in [np.arange(len(table.lines))] if numbers is None else rows_by_number(numbers):
        stated = {**table.stated, **{k: float(v[rows[0]]) for k, v in sizes.items()}, **given}
        label = {key: column[rows[0]] for key, column in table.labels.items()}
        celsius = stated.pop(TEMP, temp)
        device = Device(
            tuple(sorted(stated.items())), celsius, label.get("device", table.device_name)
        )
        columns = {q: table.columns[h][rows] * q.scale for h, q in meanings.items()}
        forced = {
            q for h, q in meanings.items() if (h in table.forced if table.forced else q.kind == "v")
        }
        if label.get("body") == "floating":
            forced.discard(Quantity("v", "b"))
            columns.pop(Quantity("v", "b"), None)
        if not forced:
            raise InputError(f"{file}: no column is known to be a bias; name them like vg and vd")
        drives = {q.kind + q.terminal: columns[q] for q in forced}
        if table.is_one_curve:
            parts = [("v" + meanings[table.swept].terminal, np.arange(len(rows)))]
        else:
            parts = split(drives)
        for swept, part in parts:
            part = part[np.argsort(drives.get(swept, rows)[part], kind="stable")]
            yield _curve(
                file, int(table.lines[rows[part]].min()), device, swept[1:], columns, forced, part
            )


def _curve(
    file: str,
    line: int,
    device: Device,
    swept: str,
    columns: dict[Quantity, Array],
    forced: set[Quantity],
    rows: Indices,
) -> Curve:
    terminals = {
        q.terminal: Terminal(Drive.VOLTAGE if q.kind == "v" else Drive.CURRENT, columns[q][rows])
        for q in forced
    }
    if "g" in terminals and "d" in terminals:
        terminals.setdefault("s", Terminal(Drive.VOLTAGE, np.zeros(len(rows))))
        if "e" in terminals:
            terminals.setdefault("b", Terminal(Drive.FLOATING, np.zeros(len(rows))))
        terminals.setdefault("b", Terminal(Drive.TIED, terminals["s"].values, "s"))
    measured = {q.name: values[rows] for q, values in columns.items() if q not in forced}
    blank = np.isnan(measured["id"]) if "id" in measured else np.zeros(len(rows), dtype=bool)
    exclusions = {"no-reading": blank} if blank.any() else {}
    return Curve(file, line, device, dict(sorted(terminals.items())), swept, measured, exclusions)
