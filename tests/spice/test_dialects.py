"""What each dialect writes, what it refuses, and that its text reads back to the same currents."""

from dataclasses import replace

import numpy as np
import pytest

import islandga
from islandga.cards.text import netlist_model
from islandga.errors import InputError
from islandga.models.built_in import MODELS
from islandga.spice.dialects import DIALECTS, dialect_named
from islandga.spice.netlist import Draw, Element, Expression, Parameters, Section, Subcircuit
from tests.support.fits import TRUTH
from tests.support.libraries import printed, write

OTHERS = [name for name in DIALECTS if name != "ngspice"]
MOS = {"w": 2e-6, "l": 1e-6, "vd": 1.0, "vg": [0.3, 1.2], "vb": -0.5, "temp": 85}
BIN = ".model n.{} nmos level=54 version=4.6.1 toxe=4n vth0={} lmin={} lmax={} wmin=0.1u wmax=1\n"
BINNED = BIN.format(1, 0.4, "0.1u", "2u") + BIN.format(2, 0.5, "2u", 1)
CARDS = {
    "bsim3": (TRUTH.read_text(), MOS, "id"),
    "bsim4": (
        ".model p pmos level=54 version=4.6.1 toxe=4n vth0=-0.4 vsat=1.2e6",
        MOS | {"vd": -1.0, "vg": [-0.3, -1.2], "vb": 0.5},
        "id",
    ),
    "bins": (BINNED, MOS | {"l": [1e-6, 5e-6]}, "id"),
    "bsimsoi": (
        ".model n nmos level=10 version=4.4 tox=4n vth0=0.4 rbody=1k",
        MOS | {"vb": 0},
        "id",
    ),
    "diode": (
        ".model dio d is=2f n=1.2 rs=30 trs=2m bv=6",
        {"vp": [-6.2, 0.4, 1.0], "area": 3, "temp": 85},
        "ip",
    ),
    "bjt": (
        ".model q pnp is=2f bf=40 ikf=1m nkf=0.6 rb=20 vaf=30",
        {"vb": [-0.6, -0.9], "vc": -2.0, "temp": 85},
        "ic",
    ),
    "vbic": (
        "* Evaluated as in ngspice 46\n"
        ".model q npn level=4 is=2e-17 re=5 rci=50 gamm=1e-12 vo=1 avc1=2 avc2=15 rth=1k",
        {"vb": [0.6, 0.9], "vc": 3.0},
        "ic",
    ),
}
REFUSED = {
    ("bsimsoi", "xyce"): "Xyce has no bsimsoi",
    ("bsimsoi", "ltspice"): "LTspice has no bsimsoi",
    ("bins", "ltspice"): "has bins, which LTspice",
}


def card_of(folder, text, **choice):
    return islandga.read_card(write(folder, text), **choice)


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize("case", CARDS)
def test_a_card_reads_back_to_the_same_currents_or_is_refused(tmp_path, case, dialect):
    text, bias, current = CARDS[case]
    card = card_of(tmp_path, text)
    if (case, dialect) in REFUSED:
        with pytest.raises(InputError, match=REFUSED[case, dialect]):
            card.save(tmp_path / "out.lib", dialect=dialect)
        assert not (tmp_path / "out.lib").exists()
        return
    back = islandga.read_card(card.save(tmp_path / "out.lib", dialect=dialect))
    expected = card.simulate(**bias)[current]
    assert np.abs(expected).max() > 1e-6
    assert back.simulate(**bias)[current] == pytest.approx(expected, rel=1e-12, abs=0)
    assert not any("does not know" in each for each in back.notices)


def library(card):
    """A wrapper with a corner, a process draw and mismatch, beside a resistor."""
    model = netlist_model(card.sets.all, "core")
    shifted = {"vth0": Expression("0.4+shift+0.01*die+0.005*local/sqrt(w*l*m*1e12)")}
    model = replace(
        model,
        values=model.values and {**model.values, **shifted},
        bins=[{**each, **shifted, "u0": 0.03 + 0.01 * n} for n, each in enumerate(model.bins)],
    )
    sizes = {name: Expression(name) for name in ("w", "l", "m")}
    body = [Draw("local", is_mismatch=True), model, Element("m1", "dgsb", "core", sizes)]
    device = Subcircuit("nch", "dgsb", {"w": 1e-6, "l": 1e-6, "m": 1.0}, body)
    resistor = Subcircuit("poly", "pn", {"r": 1e3}, [Element("r1", "pn", Expression("r"))])
    return [
        Section(name, [Parameters({"shift": shift}), Draw("die"), device, resistor])
        for name, shift in (("tt", 0.0), ("ss", 0.05))
    ]


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize("case", ["bsim3", "bins"])
def test_a_library_reads_back_to_the_same_currents(tmp_path, case, dialect):
    text, bias, _ = CARDS[case]
    card = card_of(tmp_path, text)
    if (case, dialect) in REFUSED:
        with pytest.raises(InputError, match=REFUSED[case, dialect]):
            dialect_named(dialect).text(library(card))
        return
    back = card_of(tmp_path, dialect_named(dialect).text(library(card)), name="nch", section="ss")
    flat = card.replace(vth0=0.45)
    if card.bins:
        flat = card_of(tmp_path, BINNED.replace("vth0=0.4", "u0=.03").replace("vth0=0.5", "u0=.04"))
        flat = flat.replace(vth0=0.45)
    expected = 4 * flat.simulate(**bias)["id"]
    assert back.simulate(**bias, m=4)["id"] == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("dialect", ["xyce", "hspice", "spectre"])
def test_the_multiplier_is_not_passed_on_where_the_simulator_applies_it(tmp_path, dialect):
    text = dialect_named(dialect).text(library(card_of(tmp_path, TRUTH.read_text())))
    assert " m=" not in text
    assert " mult=1" in text
    assert "sqrt(w*l*mult*1e12)" in text


def test_spectre_declares_mismatch_outside_the_subcircuit(tmp_path):
    text = dialect_named("spectre").text(library(card_of(tmp_path, TRUTH.read_text())))
    lines = [each.strip() for each in text.splitlines()]
    assert lines[:3] == ["simulator lang=spectre", "library models", "section tt"]
    at = lines.index("vary local dist=gauss std=1")
    assert lines[at - 1] == "mismatch {"
    assert at < lines.index("subckt nch (d g s b)")
    assert lines[lines.index("vary die dist=gauss std=1") - 1] == "process {"
    assert "r1 (p n) resistor r=(r)" in lines


def test_a_draw_has_one_value_in_an_instance_and_another_in_the_next(ngspice):
    sources = [Element(f"v{node}", (node, "0"), Expression("local")) for node in "ab"]
    body = [Draw("local", is_mismatch=True), *sources]
    text = dialect_named("ngspice").text([Subcircuit("s", "ab", {}, body)])
    found = printed([text, "x1 1 2 s", "x2 3 4 s"], [f"v({n})" for n in "1234"])
    assert found[0] == found[1] != found[2] == found[3]


@pytest.mark.parametrize(
    ("case", "dialect", "line"),
    [
        ("bsim3", "xyce", ".model truth nmos level=49 version=3.2.2"),
        ("bsim3", "hspice", ".model truth nmos level=53 version=3.3"),
        ("bsim3", "spectre", "model truth bsim3v3 type=n level=53 version=3.3"),
        ("bsim3", "ltspice", ".model truth nmos level=49 version=3.3"),
        ("bsim4", "spectre", "model p bsim4 type=p version=4.65"),
        ("bsim4", "hspice", "tnom=27"),
        ("bsimsoi", "hspice", ".model n nmos level=70 version=4.4"),
        ("bins", "spectre", "model n bsim4 {\n1: type=n version=4.65"),
        ("bins", "xyce", "Xyce picks a bin by the total width"),
        ("diode", "ltspice", "eg=1.11 ibv=0.001\n+ nbv=1.2"),
        ("diode", "spectre", "nz=1.2"),
        ("bjt", "ltspice", "nk=0.6"),
        ("bjt", "spectre", "model q bjt type=pnp"),
    ],
)
def test_the_simulators_own_words(tmp_path, case, dialect, line):
    assert line in card_of(tmp_path, CARDS[case][0]).in_dialect(dialect).text


@pytest.mark.parametrize(
    ("text", "dialect", "message"),
    [
        (".model dio d ikf=1m", "xyce", "Xyce's diode lacks ikf"),
        (".model dio d jsw=1p", "ltspice", "LTspice's diode lacks jsw"),
        (".model q npn trb1=1m", "xyce", "lacks trb1"),
        (".model q pnp cjs=1p", "xyce", "lacks cjs"),
        (
            ".model n nmos level=54 version=4.8.2",
            "ltspice",
            "no version 4.8.2 of bsim4, only 4.6.1",
        ),
        (".model n-1 nmos level=54 version=4.8.2", "spectre", "'n-1' is not a name in Spectre"),
        (".model dio d", "specter", "'specter' is not a dialect; did you mean"),
    ],
)
def test_what_a_simulator_cannot_express_is_refused_by_name(tmp_path, text, dialect, message):
    with pytest.raises(InputError, match=message):
        card_of(tmp_path, text).in_dialect(dialect)


def test_gate_currents_of_a_later_ngspice_are_refused(tmp_path):
    text = ".model n nmos level=54 version=4.8.2 igcmod=1"
    with pytest.raises(InputError, match="with igcmod, ngspice 46 has other equations than Xyce"):
        card_of(tmp_path, text, ngspice=46).in_dialect("xyce")
    assert "igcmod=1" in card_of(tmp_path, text, ngspice=44).in_dialect("xyce").text


def test_a_lacking_parameter_at_its_default_is_left_out(tmp_path):
    text = card_of(tmp_path, ".model q npn trb1=0 subs=1 cjs=1p").in_dialect("xyce").text
    assert ("trb1" in text, "subs" in text, "cjs" in text) == (False, False, True)


def test_a_lacking_instance_parameter_is_refused(tmp_path):
    model = netlist_model(card_of(tmp_path, TRUTH.read_text()).sets.all, "n")
    with pytest.raises(InputError, match="m1: Xyce's bsim3 lacks the instance parameter delvto"):
        dialect_named("xyce").text([model, Element("m1", "dgsb", "n", {"delvto": 0.1})])


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_the_facts_name_dialects_parameters_and_versions_that_exist(model):
    assert model.simulators.keys() <= set(OTHERS)
    for own in model.simulators.values():
        lacking = (name for kind in model.kinds for name in own.lacking(kind))
        assert {*lacking, *own.stated, *own.names} <= model.parameters.defaults.keys()
        assert {*own.instance_lacks, *own.instance_unused} <= model.instance.defaults.keys()
        assert {*own.versions, *own.same_currents} <= {each.prefix for each in model.versions}
