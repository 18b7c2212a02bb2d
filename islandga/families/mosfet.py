"""MOSFETs: drain d, gate g, source s, body b, and on SOI the substrate e."""

from islandga.families.family import Family

MOSFET = Family(
    name="mosfet",
    terminals=("d", "g", "s"),
    types={"nmos": "nch", "pmos": "pch"},
    reference="s",
    substrate="e",
    control="g",
    currents=("id",),
    sizes=("l", "w"),
    width_label="finger W",
    conductances={"gm": "g", "gds": "d", "gmb": "b"},
    interchangeable=("d", "s"),
    bias_labels={"vg": "Vgs", "vd": "Vds", "vb": "Vbs", "ve": "Ves"},
)
