"""Discrete MOSFETs in a library."""

import pytest

import islandga

CARDS = {
    "n": "vdmos vto=2 kp=1 rd=0.5 cgs=100p",
    "p": "vdmos pchan vto=-3 kp=4 rd=0.2",
    "small": "nmos level=1 vto=1 kp=1m",
}
VARIATION = {"threshold": 0.5, "gain": 0.2, "resistance": 0.1}


def library(folder, **keys):
    devices = {}
    for name, text in CARDS.items():
        (path := folder / f"{name}.lib").write_text(f".model part {text}\n")
        devices[name] = {"card": str(path), "variation": VARIATION} | keys.get(name, {})
    return islandga.library({"devices": devices}, out=folder / "out")


def test_each_polarity_follows_its_own_letter_of_a_corner(ngspice, tmp_path):
    found = library(tmp_path)
    path = tmp_path / "out" / "library.lib"
    fast, slow = (islandga.read_card(path, name=name, section="fs") for name in "np")
    assert [fast[k] for k in ("vto", "kp", "rd")] == pytest.approx([1.5, 1.2, 0.45])
    assert [slow[k] for k in ("vto", "kp", "rd")] == pytest.approx([-3.5, 3.2, 0.22])
    for verdict in found.verdicts.values():
        assert {e["topic"]: e["status"] for e in verdict["items"]}["ngspice"] == "pass"


def test_level_1_with_a_spread_by_size_is_a_mosfet_of_the_process(ngspice, tmp_path):
    spread = {"w": "10u", "l": "2u", "vth": 0.1, "idsat": 0.15}
    found = library(tmp_path, small={"variation": {}, "vdd": 5, "spread": spread})
    statuses = {each["topic"]: each["status"] for each in found.verdicts["small"]["items"]}
    assert (statuses["ngspice"], "fail" in statuses.values()) == ("pass", False)


def test_a_spread_by_size_does_not_apply_to_a_part_without_one(tmp_path):
    with pytest.raises(islandga.InputError, match=r"vdd.* does not apply to a discrete MOSFET"):
        library(tmp_path, n={"vdd": 5})
