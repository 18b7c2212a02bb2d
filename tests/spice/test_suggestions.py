"""A name that is suggested for an unknown parameter is the one that was meant."""

from dataclasses import replace

import pytest

from islandga.cards.convert import known_name
from islandga.errors import InputError
from islandga.models.built_in import MODELS
from islandga.models.parameters import Table


def hint(name, model):
    with pytest.raises(InputError) as caught:
        known_name(name, model, "fix")
    return str(caught.value).partition("; ")[2]


@pytest.mark.parametrize(
    ("model", "name", "meant"),
    [
        ("bsim3", "vto", "vth0"),
        ("bsim3", "UO", "u0"),
        ("bsim3", "toxe", "tox"),
        ("bsim3", "vht0", "vth0"),
        ("bsim4", "tox", "toxe"),
        ("bsim4", "lnch", "lndep"),
        ("bsim4", "nfactr", "nfactor"),
        ("bsimsoi", "ndep", "nch"),
        ("fdsoi-charge", "tox", "tof"),
        ("diode", "vb", "bv"),
        ("bjt", "beta", "bf"),
    ],
)
def test_the_meant_name_is_suggested(model, name, meant):
    assert hint(name, MODELS[model]) == f"did you mean '{meant}'?"


@pytest.mark.parametrize(
    ("model", "name", "expected"),
    [
        ("bsim3", "kp", "it belongs to mos1, vdmos"),
        ("bsim3", "dvtp0", "it belongs to bsim4, bsimsoi"),
        ("bsim3", "w", "it describes a device"),
        ("bsim3", "mobility", "these have it in their description: "),
        ("diode", "bf", "it belongs to "),
    ],
)
def test_a_similar_name_of_another_meaning_is_not_suggested(model, name, expected):
    assert hint(name, MODELS[model]).startswith(expected)


def test_a_users_model_gets_the_synonyms_of_its_family():
    model = replace(MODELS["fdsoi-charge"], name="own", parameters=Table({"vto": 0.5, "vth1": 0}))
    assert hint("vth0", model) == "did you mean 'vto'?"


@pytest.mark.parametrize("model", MODELS)
def test_every_synonym_leads_to_a_parameter_that_is_evaluated(model):
    table = MODELS[model].parameters
    assert set(table.synonyms.values()) <= table.records.keys()
