"""Resistors and capacitors of a width and a length, between the terminals p and n."""

from islandga.families.family import Family

RESISTOR = Family(
    name="resistor",
    terminals=("p", "n"),
    types={"r": "res"},
    reference="n",
    currents=("ip",),
    sizes=("l", "w"),
    conductances={"gp": "p"},
    bias_labels={"vp": "V"},
)

CAPACITOR = Family(
    name="capacitor",
    terminals=("p", "n"),
    types={"c": "cap"},
    reference="n",
    currents=("ip",),
    sizes=("l", "w"),
    bias_labels={"vp": "V"},
)

PASSIVES = (RESISTOR, CAPACITOR)
"""They have a diode's terminals, so a model or a curve belongs to them only if it says so."""
