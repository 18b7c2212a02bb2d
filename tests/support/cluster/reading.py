"""Loads folders with the help of all ranks. Usage: REPORTS FOLDER..."""

import json
import sys
from functools import partial
from pathlib import Path

from islandga.errors import InputError
from islandga.measurements import read_ahead
from islandga.measurements.load import load
from islandga.measurements.screening.noise import noises_of
from islandga.measurements.source import DataSource
from islandga.measurements.summary import summarise
from islandga.parallel.delegation import delegating
from islandga.parallel.start import open_pool


def loaded(folder, delegate=None):
    dataset = load([DataSource(path=str(folder))], delegate=delegate)
    return json.dumps([summarise(dataset), dataset.digests, dataset.notices])


def main():
    found, parsed, tables_of = [], [], read_ahead.tables_of
    read_ahead.tables_of = lambda contents, path: (
        parsed.append(path.name) or tables_of(contents, path)
    )
    functions = [read_ahead.read_files, noises_of]
    with open_pool() as pool:
        for folder in sys.argv[2:]:
            try:
                found.append(delegating(pool, partial(loaded, folder), functions))
            except InputError as error:
                found.append(str(error))
        report = json.dumps({"found": found, "parsed": parsed})
        Path(sys.argv[1], f"rank {pool.rank}.json").write_text(report)


if __name__ == "__main__":
    main()
