"""Cards as their owners ship them give the same currents once flattened."""

import pytest

from islandga.spice.library import read_model
from tests.support.libraries import check_flat_card, refusal, write

SKY130 = "sky130_fd_pr__nfet_03v3_nvt"
SKY130_LEAVES_OUT = (
    *("dlc_rotweak", "wlod_diff", "kvth0_diff", "lkvth0_diff", "wkvth0_diff"),
    *("ku0_diff", "lku0_diff", "wku0_diff", "kvsat_diff"),
)


@pytest.mark.parametrize(
    ("file", "kind", "name", "level", "version"),
    [
        ("openram_scn4m_nmos.sp", "nmos", "n", 49, "3.1"),
        ("ptm_45nm_hp.pm", "nmos", "nmos", 54, "4.7.0"),
        ("ptm_45nm_hp.pm", "pmos", "pmos", 54, "4.7.0"),
        ("minimalfab_soi_cmos.txt", "nmos", "nch", 8, "3.3.0"),
        ("minimalfab_soi_cmos.txt", "pmos", "pch", 8, "3.3.0"),
    ],
)
def test_a_plain_card(ngspice, shared_data, file, kind, name, level, version):
    path = shared_data / "cards" / file
    card = check_flat_card(path, f"m {name} l=2u w=20u", {"l": 2e-6, "w": 2e-5}, kind=kind)
    assert (card.name.lower(), card.level, card.version) == (name, level, version)


def test_every_bin_of_a_foundry_library(ngspice, shared_data, tmp_path):
    corners = [f"{shared_data}/cards/{SKY130}__{each}.corner.spice" for each in ("mismatch", "tt")]
    lines = [f'.include "{each}"' for each in corners]
    lines += [f".param {SKY130}__{each}=0" for each in SKY130_LEAVES_OUT]
    path = write(tmp_path, "\n".join([*lines, ""]))
    bins = read_model(path).cards
    assert len(bins) == 9
    for each in bins:
        size = {k: (each.parameters[f"{k}min"] + each.parameters[f"{k}max"]) / 2 for k in "lw"}
        device = f"x {SKY130} l={size['l'] * 1e6:g} w={size['w'] * 1e6:g}"
        assert check_flat_card(path, device, size, before=".option scale=1u").name == each.name


def test_a_corner_file_alone_names_all_that_it_lacks(shared_data):
    message = refusal(shared_data / "cards" / f"{SKY130}__tt.corner.spice")
    assert all(f"{SKY130}__{each}=VALUE" in message for each in SKY130_LEAVES_OUT)
