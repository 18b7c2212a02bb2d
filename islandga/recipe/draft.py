"""The `data:` section that `islandga init` writes: what was inferred, and what is missing."""

import csv
import glob
import io
import json
import os
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePath

from islandga.measurements.curve import Curve, by_device_and_file
from islandga.measurements.dataset import Dataset
from islandga.measurements.metadata.file_groups import files_by_device, pattern_for
from islandga.measurements.missing import missing_metadata
from islandga.measurements.missing.record import Missing, SizeNeeds
from islandga.measurements.summary import describe_findings

_MAX_COMMENTS = 12
_MAX_SIZES_IN_RECIPE = 3

_Needs = dict[str, tuple[Missing, ...]]
"""By file or path."""


@dataclass(frozen=True)
class Draft:
    section: str
    """YAML. Keys that the user must fill in or confirm are commented out."""
    device_table: str = ""
    """CSV with blanks for the sizes, if many files lack them."""


def draft_data_section(
    datasets: Mapping[str, Dataset],
    folder: Path,
    terminals: Sequence[str] = (),
    table: str = "",
    sizes: SizeNeeds | None = None,
) -> Draft:
    """For a recipe in `folder`, from the data of each path and what its model needs.

    `table` is the name that the recipe is to use for a device table; without one it gets none.
    """
    needs = {
        path: _missing_by_file(each.curves, terminals, sizes) for path, each in datasets.items()
    }
    unsized = {file for own in needs.values() for file in own if _lacks_size(own[file])}
    has_table = bool(table) and len(unsized) > _MAX_SIZES_IN_RECIPE
    lines = ["data:"]
    listed: list[Curve] = []
    for path, dataset in datasets.items():
        by_file = needs[path]
        uses_table = has_table and not unsized.isdisjoint(by_file)
        if uses_table:
            listed += dataset.curves
            by_file = {f: tuple(m for m in own if m.key != "device") for f, own in by_file.items()}
        lines += (f"  # {_one_line(line)}" for line in _comments(dataset))
        for name, own in _entries(path, by_file).items():
            lines.append(f"  - path: {json.dumps(_relative(name, folder), ensure_ascii=False)}")
            if uses_table:
                lines.append(
                    "    # To be filled in there: W and L. Check that a row is one device."
                )
                lines.append(f"    devices: {json.dumps(table, ensure_ascii=False)}")
            lines += (f"    # {_one_line(line)}" for missing in own for line in _offer(missing))
    return Draft("\n".join(lines) + "\n", _device_table(listed) if listed else "")


def _missing_by_file(
    curves: Sequence[Curve], terminals: Sequence[str], sizes: SizeNeeds | None
) -> _Needs:
    by_file: dict[str, dict[str, Missing]] = defaultdict(dict)
    for (_, file), group in by_device_and_file(curves).items():
        by_file[file].update({each.key: each for each in missing_metadata(group, terminals, sizes)})
    return {file: tuple(by_file[file].values()) for file in sorted(by_file)}


def _lacks_size(needs: Sequence[Missing]) -> bool:
    return any(missing.key == "device" for missing in needs)


def _entries(path: str, by_file: _Needs) -> _Needs:
    """Files that lack the same share an entry, if a pattern selects them and it is no size."""
    alike = defaultdict(list)
    for file, own in by_file.items():
        alike[own].append(file)
    entries: _Needs = {}
    for own, files in alike.items():
        pattern = pattern_for({*map(PurePath, files)}, [*map(PurePath, by_file)])
        if _lacks_size(own):
            entries |= dict.fromkeys(files, own)
        elif len(alike) == 1:
            entries[path] = own
        elif pattern and sorted(glob.glob(pattern)) == files:  # noqa: PTH207
            entries[pattern] = own
        else:
            entries |= dict.fromkeys(files, own)
    return dict(sorted(entries.items()))


def _offer(missing: Missing) -> Iterator[str]:
    if not missing.key:
        yield f"To be corrected: {missing.cause}."
        return
    task = "To be filled in" if missing.has_blanks else "To be confirmed"
    condition = f"; the line is right {missing.condition}" if missing.condition else ""
    otherwise = f"; {missing.otherwise}" if missing.otherwise else ""
    yield f"{task}: {missing.cause}{condition}{otherwise}."
    yield f"{missing.key}: {missing.value}"


def _device_table(curves: Sequence[Curve]) -> str:
    """A row for each device. Files that state their size need none, but must be named."""
    root = os.path.commonpath([Path(curve.file).resolve().parent for curve in curves])
    by_file: dict[PurePath, list[Curve]] = defaultdict(list)
    for curve in curves:
        by_file[Path(curve.file).resolve().relative_to(root)].append(curve)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["file", "w (um)", "l (um)", "m"])
    for group in files_by_device(by_file):
        pattern = pattern_for(set(group), by_file)
        for name in [pattern] if pattern else [file.as_posix() for file in group]:
            # A spreadsheet would take a name such as =a or -40C for a formula.
            writer.writerow([name if name[0].isalnum() else f"./{name}", "", "", ""])
    return text.getvalue()


def _comments(dataset: Dataset) -> Iterator[str]:
    curves = dataset.curves
    devices = list(dict.fromkeys(curve.device for curve in curves))
    measured = sorted({name for curve in curves for name in curve.measured})
    yield (
        f"{len(curves)} curves of {', '.join(measured)}; {sum(map(len, curves))} points; "
        + (str(devices[0]) if len(devices) == 1 else f"{len(devices)} devices")
    )
    for key in "wl":
        sizes = sorted({d.parameters[key] * 1e6 for d in devices if key in d.parameters})
        if len(sizes) > 1:
            yield f"{key.upper()} from {sizes[0]:g} to {sizes[-1]:g} um"
    temperatures = sorted({d.temperature for d in devices if d.temperature is not None})
    if len(temperatures) > 1:
        yield f"at {', '.join(f'{celsius:g}' for celsius in temperatures[:_MAX_COMMENTS])} C"
    if assumed := sorted({t for curve in curves if curve.primary == "id" for t in curve.assumed}):
        names = " or ".join(f"v{terminal}" for terminal in assumed)
        yield f"nothing states {names}; `bias` sets a value other than 0 V"
    excluded = describe_findings([finding for finding in dataset.findings if finding.excluded])
    remarks = [*dataset.notices, *(f"excluded as {line}" for line in excluded)]
    yield from remarks[:_MAX_COMMENTS]
    if len(remarks) > _MAX_COMMENTS:
        yield f"and {len(remarks) - _MAX_COMMENTS} more remarks, which `islandga inspect` lists"


def _relative(path: str, folder: Path) -> str:
    """Relative to the recipe's folder, unless the two have only the root in common."""
    absolute, base = Path(path).resolve(), folder.resolve()
    is_near = absolute.parts[:2] == base.parts[:2]
    return os.path.relpath(absolute, base) if is_near else str(absolute)


def _one_line(text: str) -> str:
    return "".join(character if character.isprintable() else "?" for character in text)
