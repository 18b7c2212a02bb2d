"""VBIC, assembled from its parts."""

from islandga.models.model import Model
from islandga.models.vbic import device, parameters, rules, simulators, terminals

VBIC = Model(
    name="vbic",
    letter="q",
    kinds=("npn", "pnp"),
    levels=(9, 4),
    versions=parameters.VERSIONS,
    parameters=parameters.PARAMETERS,
    instance=parameters.INSTANCE,
    simulators=simulators.SIMULATORS,
    terminals=("s", "e", "c", "b"),
    device=device.build_device,
    rules=rules.rules,
    cautions=rules.cautions,
    bias=terminals.junction_bias,
    evaluate=terminals.evaluate,
    nodes=terminals.NODES,
    node_units={terminals.HEATING: "K"},
    # The collector always has a node, so this only keeps Newton's method to stable solutions.
    bracketed=True,
    pins=lambda _: ("c", "b", "e", "s"),
    has_thermal_pin=True,
    ngspice_options="reltol=1e-8 abstol=1e-12 vntol=1e-10 gmin=1e-25 itl1=500 itl2=500",
    conditions=("temp", "forced_b", "forced_e", "substrate_resistance", "thermal_resistance"),
)
