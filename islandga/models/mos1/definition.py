"""The level 1 MOSFET, assembled from its parts."""

from islandga.models.model import Model
from islandga.models.mos1 import device, parameters, rules, simulators, terminals

MOS1 = Model(
    name="mos1",
    levels=(1,),
    versions=parameters.VERSIONS,
    parameters=parameters.PARAMETERS,
    instance=parameters.INSTANCE,
    simulators=simulators.SIMULATORS,
    terminals=("s", "b", "d", "g"),
    has_default_size=True,
    has_capacitors=True,
    device=device.build_device,
    rules=rules.rules,
    bias=terminals.intrinsic_bias,
    evaluate=terminals.evaluate,
    nodes=("drain drop", "source drop"),
)
