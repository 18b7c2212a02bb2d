"""BSIMSOI, assembled from its parts."""

from islandga.models.bsim.examples import FITTED, POCKETS, SIZE
from islandga.models.bsim.scaling import SCALING
from islandga.models.bsimsoi import device, parameters, rules, simulators, terminals
from islandga.models.model import Example, Model

BSIMSOI = Model(
    name="bsimsoi",
    levels=(10, 58),
    versions=parameters.VERSIONS,
    parameters=parameters.PARAMETERS,
    instance=parameters.INSTANCE,
    simulators=simulators.SIMULATORS,
    terminals=("s", "e", "b", "d", "g"),
    size_factors=device.size_factors,
    scaling=SCALING,
    device=device.build_device,
    rules=rules.rules,
    bias=terminals.intrinsic_bias,
    evaluate=terminals.evaluate,
    nodes=("body rise", "drain drop", "source drop", "temperature rise"),
    node_units={"temperature rise": "K"},
    # Even below threshold, this much body voltage moves a current by about a part in 1e6.
    abstol={"body rise": 1e-7},
    bracketed=True,
    pins=terminals.pins,
    isothermal={"rth0": 0.0},
    conditions=("temp", "floating_b"),
    examples=(
        Example({"rbody": 1e3}, SIZE),
        Example(FITTED | POCKETS | {"vrec0": 1.0}, SIZE | {"floating_b": 1}),
    ),
)
