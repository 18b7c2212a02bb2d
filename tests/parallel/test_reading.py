"""Files are read on all ranks, with the results and the errors of one process."""

from pathlib import Path

import numpy as np
import pytest

from islandga.errors import InputError
from islandga.measurements import read_ahead
from islandga.measurements.instance import also_reading
from islandga.measurements.load import load
from islandga.measurements.source import DataSource
from islandga.serialisation import from_bytes, structure, to_bytes, unstructure
from tests.support.cluster.launchers import mpiexec, program, run
from tests.support.cluster.reading import loaded


def write_files(folder, count):
    folder.mkdir()
    for number in range(1, count + 1):
        rows = "".join(f"{number}u,1u,27,{vg / 10},1,0,{number * vg**2}e-6\n" for vg in range(1, 9))
        (folder / f"{number}.csv").write_text(f"w,l,temp,vg,vd,vb,id\n{rows}")
    return folder


class ThroughMessages:
    """A delegate that sends everything there and back."""

    def __init__(self):
        self.files = []

    def map(self, function, kind, items, common=None):
        def sent(value):
            return from_bytes(memoryview(bytearray(to_bytes(unstructure(value)))))

        found = [structure(kind, each) for each in sent(function(*sent([common, items])))]
        if function is read_ahead.read_files:
            self.files.append(
                [Path(item[0]).stem for item, each in zip(items, found, strict=True) if each.digest]
            )
        return found


def assert_same_with_ranks(source, **keys):
    delegate = ThroughMessages()
    shared, alone = (load([source], delegate=each, **keys) for each in (delegate, None))
    np.testing.assert_equal(unstructure(shared), unstructure(alone))
    assert [vars(each.origin) for each in shared.curves] == [
        vars(each.origin) for each in alone.curves
    ]
    return delegate.files


@pytest.mark.parametrize("launcher", ["mpich", "openmpi"])
def test_ranks_share_the_files(tmp_path, reports, launcher):
    many, few, broken = (write_files(tmp_path / str(count), count) for count in (7, 2, 5))
    (many / "notes.txt").write_text("Measured on a Tuesday.\n")
    for name in ("2.csv", "4.csv"):
        (broken / name).write_bytes(b"vg,id\n1,2\0\n" + bytes(range(256)))
    with pytest.raises(InputError, match=r"2\.csv") as error:
        loaded(broken)
    command = [*mpiexec(launcher, 3), *program("reading", tmp_path, many, broken, few)]
    each_rank = reports(run(command))
    expected = [loaded(many), str(error.value), loaded(few)]
    assert [each["found"] for each in each_rank] == [expected] * 3
    assert [len(each["parsed"]) for each in each_rank] == [3 + 2 + 1, 3 + 2 + 1, 2 + 1 + 0]


def test_batches_are_limited_and_a_large_file_stays_on_the_master(tmp_path, monkeypatch):
    folder = write_files(tmp_path / "data", 5)
    (folder / "3.csv").write_text((folder / "3.csv").read_text() + "\n" * 500)
    monkeypatch.setattr(read_ahead, "_BATCH_BYTES", 500)
    assert assert_same_with_ranks(DataSource(path=str(folder))) == [["1", "2"], ["4", "5"]]


def test_the_ranks_know_all_that_the_recipe_says(tmp_path):
    rows = "".join(f"{vg / 10},{vd * vg**2}\n" for vd in (1, 2) for vg in range(1, 9))
    for name in ("a_L1", "b_L2"):
        (tmp_path / f"{name}.csv").write_text(f"V1,I2\n{rows}")
    (tmp_path / "sizes.csv").write_text("file,w (um),sa\na_L1,1,1e-6\nb_L2,3,2e-6\n")
    with also_reading(["sa"]):
        source = DataSource(
            path=str(tmp_path),
            devices=str(tmp_path / "sizes.csv"),
            names="*_L{l:u}*",
            columns={"V1": "vg", "I2": "id (uA)"},
            bias={"vd": [0.1, 1.0], "vb": "floating"},
            magnitudes=True,
        )
        assert assert_same_with_ranks(source, temp=85.0) == [["a_L1", "b_L2"]]


@pytest.mark.parametrize(
    "pattern",
    [
        "instrument-files/unit_text",
        "instrument-files/keithley4200",
        "ihp-sg13g2/hbt",
        "ihp-sg13g2/nmos-lv/*W10u0_L0u13*",
        "sky130/mim",
    ],
)
def test_measured_files_give_the_same_curves(shared_data, pattern):
    [files] = assert_same_with_ranks(DataSource(path=str(shared_data / pattern)))
    assert len(files) > 1
