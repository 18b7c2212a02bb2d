"""Small extractions on the sample's process, and the command line as a function."""

from importlib.resources import files
from pathlib import Path

import numpy as np

from islandga.cli import main

SAMPLE = Path(str(files("islandga.sample")))
TRUTH = SAMPLE / "truth.lib"
QUICK = {"generations": 4}


def sample_columns():
    """The sample's table, in SI units."""
    rows = [line.split(",") for line in (SAMPLE / "sample.csv").read_text().splitlines()[1:]]
    cells = [[float(cell.replace("u", "e-6")) for cell in row] for row in rows[1:]]
    return dict(zip(rows[0], np.array(cells).T, strict=True))


def write_table(path, columns):
    rows = np.column_stack(np.broadcast_arrays(*columns.values())).tolist()
    path.write_text("\n".join([",".join(columns), *(",".join(map(repr, row)) for row in rows)]))
    return path


def command(capsys, *words):
    """The exit status, the standard output and the standard error."""
    status = main([str(word) for word in words])
    captured = capsys.readouterr()
    return status, captured.out, captured.err
