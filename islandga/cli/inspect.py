"""`islandga inspect`"""

import os
from argparse import Namespace
from pathlib import Path

from islandga.json_text import as_json
from islandga.measurements.dataset import Dataset
from islandga.measurements.files import SUFFIXES
from islandga.measurements.load import load
from islandga.measurements.source import DataSource
from islandga.measurements.summary import describe, summarise


def run(options: Namespace) -> None:
    dataset = _dataset(options.paths)
    print(as_json(summarise(dataset)).rstrip() if options.json else describe(dataset))


def _dataset(paths: list[str]) -> Dataset:
    """A recipe or a run's folder needs most of the package, and a data file does not."""
    if all(Path(each).suffix.lower() in SUFFIXES and not os.path.isdir(each) for each in paths):  # noqa: PTH112
        return load([DataSource.model_construct(path=each) for each in paths])
    from islandga.api import data

    return data.load(paths[0] if len(paths) == 1 else paths)
