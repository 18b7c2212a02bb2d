"""The VDMOS, assembled from its parts."""

from islandga.models.model import Example, Model, OwnType
from islandga.models.vdmos import device, parameters, rules, simulators, terminals

_FITTED = {"vto": 2.0, "kp": 1.0, "rd": 1.0, "rs": 0.1, "lambda": 0.01, "mtriode": 0.8}

VDMOS = Model(
    name="vdmos",
    levels=(1,),
    own_type=OwnType("vdmos", ("nchan", "pchan")),
    versions=parameters.VERSIONS,
    parameters=parameters.PARAMETERS,
    instance=parameters.INSTANCE,
    instance_flags=("thermal",),
    isothermal={"thermal": 0.0},
    simulators=simulators.SIMULATORS,
    terminals=("s", "d", "g"),
    device=device.build_device,
    rules=rules.rules,
    bias=terminals.terminal_bias,
    evaluate=terminals.evaluate,
    nodes=("series drop", "diode drop", "temperature rise"),
    node_units={"temperature rise": "K"},
    bracketed=True,
    pins=lambda instance: ("d", "g", "s", *("tj", "tcase") * bool(instance.get("thermal"))),
    examples=(Example(_FITTED, {}),),
)
