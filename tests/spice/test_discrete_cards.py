"""VDMOS and level 1 cards as vendors write them, and as they are written here."""

import numpy as np
import pytest

import islandga
from islandga.spice.card_file import simulate_file

VALUES = "Rg=3 Vto=-2 Rd=52m Rs=13m Rb=65m Kp=9 Cgdmax=.5n Cgs=.9n Is=26p ksubthres=.1"
RATINGS = "mfg=Some_Maker Vds=-20 Ron=130m Qg=13n"


def read(tmp_path, text, **keys):
    (path := tmp_path / "part.lib").write_text(text + "\n")
    return islandga.read_card(path, **keys)


@pytest.mark.ngspice_version
@pytest.mark.parametrize(
    "text",
    [
        f".model PX1 VDMOS(pchan {VALUES} {RATINGS})",
        f".MODEL PX1 VDMOS Pchan {RATINGS}\n+ {VALUES}",
        f".model PX1 VDMOS ({VALUES} {RATINGS} pchan)",
    ],
)
def test_a_vendors_card_and_its_copy_agree_with_ngspice(ngspice, tmp_path, text):
    card = read(tmp_path, text)
    assert (card.model, card.type, card["ron"]) == ("vdmos", "pmos", 0.13)
    volts = {"s": np.zeros(3), "d": np.array([-0.1, -5, 0.8]), "g": np.array([-4.5, -2.2, 0])}
    ours = card.simulate(vg=volts["g"], vd=volts["d"])["id"]
    for path in (tmp_path / "part.lib", card.save(tmp_path / "copy.lib")):
        found = simulate_file(path, "px1", card.evaluator.model, {"temp": 27}, volts)
        assert (ours, found.complaints) == (pytest.approx(found.currents["id"], rel=1e-5), ())


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        (".model x vdmos(kp=2 mfg=Two Words)", "nmos"),
        (".model x vdmos nchan kp=2", "nmos"),
        (".model x vdmosp kp=2", "pmos"),
        (".model base vdmos(pchan kp=1)\n.model x ako:base vdmos(kp=2)", "pmos"),
        (".model m vdmos pchan kp=2\n.subckt x d g s\nm1 d g s m\n.ends", "pmos"),
    ],
)
def test_the_polarity_is_a_flag(tmp_path, text, kind):
    card = read(tmp_path, text, name="x")
    assert (card.model, card.type, card["kp"]) == ("vdmos", kind, 2)


def test_a_written_card_states_the_defaults_that_ngspice_has_changed(tmp_path):
    old = read(tmp_path, ".model x vdmos rd=1", ngspice=39)
    new = read(tmp_path, old.text, ngspice=46)
    assert [new[name] for name in ("vto", "kp", "cgs", "cjo")] == [0, 1, 0, 0]


def test_only_ltspice_has_it_and_not_all_of_it(tmp_path):
    card = read(tmp_path, f".model x vdmos pchan {VALUES}")
    assert ".model x vdmos pchan\n" in card.in_dialect("ltspice").text
    with pytest.raises(islandga.InputError, match="LTspice's vdmos lacks theta"):
        card.replace(theta=0.1).in_dialect("ltspice")
    with pytest.raises(islandga.InputError, match="HSPICE has no vdmos"):
        card.in_dialect("hspice")


def test_a_name_that_ngspice_takes_for_the_type_is_refused(tmp_path):
    with pytest.raises(islandga.InputError, match="leave out 'vdmos'"):
        read(tmp_path, ".model my_vdmos vdmos kp=2").save(tmp_path / "copy.lib")


@pytest.mark.parametrize("dialect", ["xyce", "hspice", "spectre", "ltspice"])
def test_level_1_states_what_it_derived_and_reads_back(tmp_path, dialect):
    card = read(tmp_path, ".model x pmos tox=20n nsub=2e16 uo=200")
    copy = read(tmp_path, card.in_dialect(dialect).text)
    assert (copy.model, copy.type) == ("mos1", "pmos")
    assert all(copy.parameters[name] == card[name] for name in ("vto", "kp", "gamma", "phi"))


def test_a_wrapper_that_shorts_the_body_adds_its_capacitors_to_the_sources(tmp_path):
    text = ".model m nmos cbd=2p cgso=10n cgbo=30n\n.subckt x d g s\nm1 d g s s m\n.ends"
    found = read(tmp_path, text, name="x").simulate(vg=0, vd=0)
    assert [found[name] for name in ("cds", "cgs", "cgb")] == pytest.approx(
        [2e-12, 4e-12, 0], abs=1e-18
    )
