"""Cards as their owners ship them are read, and evaluate as in ngspice."""

import numpy as np
import pytest

from islandga.models import reference
from islandga.models.built_in import MODELS, find_model
from islandga.models.parameter_set import ParameterSet
from islandga.spice.circuit import Circuit
from islandga.spice.library import read_model
from islandga.spice.ngspice import sweep
from islandga.spice.writer import format_card
from tests.support.libraries import check_flat_card, error_message, write
from tests.support.random_cards import worst_error

PLAIN = [
    ("cards/openram_scn4m_nmos.sp", "nmos", "n", 49, "3.1"),
    ("cards/ptm_45nm_hp.pm", "nmos", "nmos", 54, "4.7.0"),
    ("cards/ptm_45nm_hp.pm", "pmos", "pmos", 54, "4.7.0"),
    ("cards/minimalfab_soi_cmos.txt", "nmos", "nch", 8, "3.3.0"),
    ("cards/minimalfab_soi_cmos.txt", "pmos", "pch", 8, "3.3.0"),
    ("soi-simulated/truth.lib", "nmos", "nsoi1", 10, None),
]
SKY130 = "sky130_fd_pr__nfet_03v3_nvt"
SKY130_UNDEFINED = (
    *("dlc_rotweak", "wlod_diff", "kvth0_diff", "lkvth0_diff", "wkvth0_diff"),
    *("ku0_diff", "lku0_diff", "wku0_diff", "kvsat_diff"),
)
SIZE = {"l": 2e-6, "w": 2e-5}


@pytest.fixture
def sky130(shared_data, tmp_path):
    corners = [f"{shared_data}/cards/{SKY130}__{each}.corner.spice" for each in ("mismatch", "tt")]
    lines = [f'.include "{each}"' for each in corners]
    lines += [f".param {SKY130}__{each}=0" for each in SKY130_UNDEFINED]
    return write(tmp_path, "\n".join([*lines, ""]))


def middle(card):
    return {k: (card.parameters[f"{k}min"] + card.parameters[f"{k}max"]) / 2 for k in "lw"}


def assert_equations_agree(card, instance, definition):
    """Our equations on the card as read, against ngspice on the text of its definition."""
    model = find_model(card.kind, card.level)
    polarity = model.polarity(card.kind)
    versions = (each for each in model.versions if (card.version or "").startswith(each.prefix))
    stated = {model.parameters.canonical(name): value for name, value in card.parameters.items()}
    ours = ParameterSet(model, polarity, next(versions, model.versions[0]), stated)
    instance = {**instance, "temp": 60.0}
    rng = np.random.default_rng(0)
    volts = {t: polarity * rng.uniform(0, 1.5 if t == "g" else 0.65, 40) for t in model.terminals}
    expected = sweep(Circuit(definition, card.name, model, instance, volts)).currents
    found = reference.respond(ours, instance, volts)
    expected = {name: values for name, values in expected.items() if name in found}
    assert max(abs(values).max() for values in expected.values()) > 1e-7
    # ngspice gets a resistor's current from its two potentials, each good to a rounding error.
    # BSIM4's gate and body resistors come down to about an ohm.
    siemens = 1.0 if stated.get("rgatemod") or stated.get("rbodymod") else 0.0
    # VBIC always has three internal resistors, of 0.1 ohm by default.
    siemens += 30.0 * (model.name == "vbic")
    # Behind a resistive contact, the body is a solved node: the bound of all such tests applies.
    bound = 1e-4 if stated.get("rbody") else 1e-6
    assert worst_error(found, expected, noise=1.5 * np.finfo(float).eps * siemens) < bound


def test_no_published_card_is_left_untested(shared_data):
    files = {f"cards/{path.name}" for path in (shared_data / "cards").iterdir()}
    untested = files - {file for file, *_ in PLAIN} - {"cards/SOURCES.tsv"}
    assert all(SKY130 in file for file in untested)


@pytest.mark.parametrize(("file", "kind", "name", "level", "version"), PLAIN)
def test_a_plain_card(ngspice, shared_data, file, kind, name, level, version):
    card = check_flat_card(shared_data / file, f"m {name} l=2u w=20u", SIZE, kind=kind)
    assert (card.name.lower(), card.level, card.version) == (name, level, version)


@pytest.mark.parametrize(
    ("file", "kind"), [(file, kind) for file, kind, _, level, _ in PLAIN if find_model(kind, level)]
)
def test_a_plain_card_of_a_built_in_model(ngspice, shared_data, file, kind):
    card, instance = read_model(shared_data / file, kind=kind).for_instance(SIZE)
    assert_equations_agree(card, instance, f'.include "{shared_data / file}"')


def test_every_bin_of_a_foundry_library(ngspice, sky130):
    library = read_model(sky130)
    assert len(library.cards) == 9
    for each in library.cards:
        size = middle(each)
        device = f"x {SKY130} l={size['l'] * 1e6:g} w={size['w'] * 1e6:g}"
        assert check_flat_card(sky130, device, size, before=".option scale=1u").name == each.name
        if find_model(each.kind, each.level):
            card, instance = library.for_instance(size)
            assert_equations_agree(card, instance, format_card(card))


def test_a_corner_file_alone_names_all_that_it_lacks(shared_data):
    message = error_message(shared_data / "cards" / f"{SKY130}__tt.corner.spice")
    assert all(f"{SKY130}__{each}=VALUE" in message for each in SKY130_UNDEFINED)


@pytest.mark.parametrize(
    ("model", "kind"),
    [(m, kind) for m in MODELS.values() for kind in m.kinds if m.levels and not m.own_type],
    ids=lambda each: getattr(each, "name", each),
)
def test_a_bare_card_of_each_built_in_model(ngspice, tmp_path, model, kind):
    text = f".param nominal=20\n.MODEL Dut {kind} (level={model.levels[0]}\n+ TNOM={{nominal+5}})\n"
    size = SIZE if model.letter == "m" else {}
    card, instance = read_model(write(tmp_path, text)).for_instance(size)
    assert_equations_agree(card, instance, text)
