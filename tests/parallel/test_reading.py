"""Files are parsed on all ranks, with the results and the errors of one process."""

from pathlib import Path

import numpy as np
import pytest

from islandga.errors import InputError
from islandga.measurements import read_ahead
from islandga.measurements.instance import also_reading
from islandga.measurements.readers.registry import tables_of
from islandga.serialisation import from_bytes, to_bytes
from tests.support.cluster.launchers import mpiexec, program, run
from tests.support.cluster.reading import loaded


def write_files(folder, count):
    folder.mkdir()
    for number in range(1, count + 1):
        rows = "".join(f"{number}u,1u,27,{vg / 10},1,0,{number * vg**2}e-6\n" for vg in range(1, 9))
        (folder / f"{number}.csv").write_text(f"w,l,temp,vg,vd,vb,id\n{rows}")
    return folder


def through_messages(items):
    def sent(value):
        return from_bytes(memoryview(bytearray(to_bytes(value))))

    return sent([read_ahead.parse(item) for item in sent(items)])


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
    folder, batches = write_files(tmp_path / "data", 5), []
    (folder / "3.csv").write_text((folder / "3.csv").read_text() + "\n" * 500)
    monkeypatch.setattr(read_ahead, "_BATCH_BYTES", 500)

    def delegate(items):
        batches.append([Path(item[0]).stem for item in items])
        return through_messages(items)

    assert loaded(folder, delegate) == loaded(folder)
    assert batches == [["1", "2"], [], ["4", "5"]]


def test_every_format_survives_the_messages(shared_data):
    paths = [path for path in (shared_data / "instrument-files").glob("*/*") if path.is_file()]
    paths += sorted((shared_data / "ihp-sg13g2").glob("*/*.mdm"))[::40]
    with also_reading(["sa"]), np.errstate(all="ignore"):
        found = dict(zip(paths, read_ahead.read_ahead(paths, through_messages), strict=True))
        tables = {path: parsed.tables for path, parsed in found.items() if parsed}
        assert len(tables) > 0.8 * len(paths)
        for path, own in tables.items():
            expected = tables_of(path.read_bytes(), path)
            np.testing.assert_equal(list(map(vars, own)), list(map(vars, expected)))
