"""`load` and `inspect`"""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from islandga.api.arguments import DataLike, data_entries, is_frame
from islandga.api.finished_fit import PathLike
from islandga.errors import InputError, quote, suggest
from islandga.families import Family
from islandga.json_text import finite
from islandga.measurements.dataset import Dataset
from islandga.measurements.instance import also_reading
from islandga.measurements.source import DataSource
from islandga.measurements.summary import summarise
from islandga.recipe.data import read_data
from islandga.recipe.request import is_recipe_file, read_request

_FOR_FILES_ONLY = ("pad", "names", "devices")


def load(
    data: "DataLike",
    *,
    temp: float | str | None = None,
    screening: Mapping[str, Any] | None = None,
    model: PathLike | None = None,
    **description: Any,
) -> Dataset:
    """Read and screen measurements: files, folders, patterns, a recipe's data, or a data frame.

    `temp` is in Celsius, for files that state none. `screening` and the other keywords (`device`,
    `bias`, `columns`, `names`, `devices`...) mean what they mean in a recipe. With a Verilog-A
    `model`, the data may state that model's own instance parameters.
    """
    return load_for(None, data, {"temp": temp, "screening": screening, "model": model}, description)


def load_for(
    family: Family | None, data: "DataLike", keys: dict[str, Any], description: Mapping[str, Any]
) -> Dataset:
    """`load`, for a model of this family. `keys` are those of a recipe."""
    known = [name for name in DataSource.model_fields if name != "path"]
    for name in description:
        if name not in known:
            raise InputError(f"load: unknown keyword {quote(name)}; {suggest(name, known)}")
    if isinstance(data, str | os.PathLike) and is_recipe_file(os.fspath(data)) and not description:
        return read_data(read_request(Path(data), keys), family)
    given = data if isinstance(data, list | tuple) else [data]
    with also_reading(read_request(None, {"model": keys.get("model")}).instance_names):
        entries = [_described(each, description) for each in given]
    return read_data(read_request(None, keys | {"data": entries}), family)


def inspect(data: "DataLike") -> dict[str, Any]:
    """What `inspect --json` prints."""
    return finite(summarise(load(data)))


def _described(data: Any, description: Mapping[str, Any]) -> Any:
    for_frames = {key: value for key, value in description.items() if key not in _FOR_FILES_ONLY}
    [entry] = data_entries(data, **for_frames) or [None]
    if isinstance(entry, str | os.PathLike):
        return {"path": entry, **description}
    if isinstance(entry, Mapping):
        return {**description, **entry}
    if unused := [key for key in description if key not in for_frames or not is_frame(data)]:
        raise InputError(
            f"load: `{unused[0]}` does not apply to data that are in memory; remove it"
        )
    return entry
