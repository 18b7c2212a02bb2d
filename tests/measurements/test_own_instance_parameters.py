"""Fins, and the instance parameters that only one model has."""

from pathlib import PurePath

import pytest

import islandga
from islandga.measurements.metadata.file_names import recognised
from islandga.points.points import Dut, virtual_dut

ROWS = "".join(f"{0.1 * n:.1f},0.05,{1e-6 * (n + 1)}{{0}}\n" for n in range(6))
MODULE = """`include "disciplines.vams"
module fet(d, g, s);
    inout d, g, s;
    electrical d, g, s;
    (* type="instance" *) parameter real l = 1e-6;
    (* type="instance" *) parameter real lgd = 0;
    analog I(d, s) <+ V(d, s) * V(g, s) * 1e-12 / (l + abs(lgd));
endmodule
"""


def only_device(path, **keys):
    [device] = {curve.device for curve in islandga.load(path, temp=27, **keys).curves}
    return device


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("nfin3_l20n.csv", {"nfin": 3, "l": 20e-9}),
        ("idvg_Lg=0p02u_NFIN=12_nf2.csv", {"nfin": 12, "l": 20e-9, "nf": 2}),
        ("nfin3.csv", {}),
    ],
)
def test_a_name_gives_fins_with_a_length(name, expected):
    assert recognised(PurePath(name)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("vg,vd,id,lgd (um),NFIN,l (nm)\n" + ROWS.format(",-2,3,20"), {}),
        ("LGD = -2u\nnfin = 3\nL = 20n\nvg,vd,id\n" + ROWS.format(""), {}),
        ("vg,vd,id\n" + ROWS.format(""), {"device": {"LGD": "-2u", "fins": 3, "l": "20n"}}),
        ("vg,vd,id\n" + ROWS.format(""), {"names": "a{lgd:u}_{nfin}_{l:n}"}),
        ("vg,vd,id,x,y,z\n" + ROWS.format(",-2,3,20"),
         {"columns": {"x": "lgd (um)", "y": "nfin", "z": "l (nm)"}}),
    ],
)  # fmt: skip
def test_data_state_a_models_own_parameter_in_every_way(tmp_path, text, keys):
    (path := tmp_path / "am2_3_20.csv").write_text(text)
    (model := tmp_path / "fet.va").write_text(MODULE)
    device = only_device(path, model=model, **keys)
    assert device.parameters == {"l": 20e-9, "lgd": -2e-6, "nfin": 3}
    assert str(device) == "L 0.02 lgd=-2e-06 nfin=3 27 C"


def test_without_a_model_such_a_name_is_unknown(tmp_path):
    (path := tmp_path / "a.csv").write_text("vg,vd,id\n" + ROWS.format(""))
    with pytest.raises(islandga.InputError, match="unknown instance parameter 'lgd'"):
        only_device(path, device={"lgd": 1})


def test_an_unmeasured_finfet_has_whole_fins_and_the_same_own_parameters():
    like = Dut("", {"l": 2e-8, "nfin": 2, "nf": 4, "tfin": 7e-9, "temp": 85})
    assert like.size == (2e-8, 2e-7)
    expected = {"l": 3e-8, "nfin": 3, "tfin": 7e-9, "temp": 27}
    assert virtual_dut(3e-8, 2.8e-7, 27, like).instance == expected
