"""BSIM4, assembled from its parts."""

from islandga.models.bsim.examples import FITTED, JUNCTIONS, POCKETS, SIZE
from islandga.models.bsim.scaling import BINNABLE_SCALING
from islandga.models.bsim4 import device, parameters, rules, simulators, terminals, versions
from islandga.models.model import Example, Model

_LEAKAGE = {"igcmod": 1, "igbmod": 1, "agidl": 1e-10}
_RESISTANCES, _SQUARES = {"rsh": 7.0, "rgatemod": 1}, {"nrd": 1.0, "nrs": 1.0}
_PDK = {"rbodymod": 1, "pigcd": 1.0}
_TRAPS = dict.fromkeys(("jtss", "jtsd", "jtssws", "jtsswd"), 1e-9)

BSIM4 = Model(
    name="bsim4",
    levels=(54, 14),
    versions=versions.VERSIONS,
    parameters=parameters.PARAMETERS,
    instance=parameters.INSTANCE,
    simulators=simulators.SIMULATORS,
    terminals=("s", "b", "d", "g"),
    size_factors=device.size_factors,
    scaling=BINNABLE_SCALING,
    device=device.build_device,
    rules=rules.rules,
    bias=terminals.intrinsic_bias,
    evaluate=terminals.evaluate,
    nodes=tuple(f"{node} drop".replace("_", " ") for node in terminals.Drops._fields),
    examples=(
        Example({}, SIZE),
        Example(FITTED | POCKETS | _LEAKAGE, SIZE | JUNCTIONS),
        Example(_LEAKAGE | _TRAPS | {"pigcd": 1.0}, SIZE | JUNCTIONS),
        Example(_RESISTANCES, SIZE | _SQUARES),
        Example(FITTED | POCKETS | _LEAKAGE | _RESISTANCES, SIZE | JUNCTIONS | _SQUARES),
        Example(FITTED | POCKETS | _LEAKAGE | _RESISTANCES | _PDK, SIZE | JUNCTIONS),
    ),
)
