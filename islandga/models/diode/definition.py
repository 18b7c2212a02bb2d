"""The diode, assembled from its parts."""

from islandga.models.diode import device, parameters, rules, simulators, terminals
from islandga.models.model import Model

DIODE = Model(
    name="diode",
    letter="d",
    kinds=("d",),
    levels=(1,),
    versions=parameters.VERSIONS,
    parameters=parameters.PARAMETERS,
    instance=parameters.INSTANCE,
    simulators=simulators.SIMULATORS,
    terminals=("n", "p"),
    device=device.build_device,
    rules=rules.rules,
    bias=terminals.junction_bias,
    evaluate=terminals.evaluate,
    nodes=("resistance drop",),
    bracketed=True,
    pins=lambda _: ("p", "n"),
    conditions=("temp", "forced_p", "forced_n"),
)
