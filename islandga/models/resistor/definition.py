"""The resistor, assembled from its parts."""

from islandga.families import RESISTOR as FAMILY
from islandga.models.model import Model
from islandga.models.resistor import equations, parameters
from islandga.models.resistor.macromodel import NATIVE, macromodel

RESISTOR = Model(
    name="resistor",
    family=FAMILY,
    letter="r",
    kinds=("r",),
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
