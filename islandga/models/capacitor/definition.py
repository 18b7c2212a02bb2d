"""The capacitor, assembled from its parts."""

from islandga.families import CAPACITOR as FAMILY
from islandga.models.capacitor import equations, parameters
from islandga.models.capacitor.macromodel import NATIVE, macromodel
from islandga.models.model import Model

CAPACITOR = Model(
    name="capacitor",
    family=FAMILY,
    letter="c",
    kinds=("c",),
    parameters=parameters.PARAMETERS,
    instance=parameters.INSTANCE,
    terminals=("n", "p"),
    device=equations.build_device,
    rules=equations.rules,
    bias=equations.bias,
    evaluate=equations.evaluate,
    pins=lambda _: ("p", "n"),
    macromodel=macromodel,
    native=NATIVE,
)
