"""The capacitor's parameters."""

from islandga.models.parameters import Parameter, Table
from islandga.models.ranges import NON_NEGATIVE, TEMPERATURE

PARAMETERS = Table(
    plain={
        "tnom": Parameter(27.0, "degC", "Temperature of parameter extraction", TEMPERATURE),
        # From a millimetre of air to the densest deep trenches.
        "cj": Parameter(1e-3, "F/m^2", "Capacitance per area", (1e-8, 5.0)),
        "cjsw": Parameter(0.0, "F/m", "Capacitance per length of edge", NON_NEGATIVE),
        "dw": Parameter(0.0, "m", "Electrical width minus drawn width"),
        "dl": Parameter(0.0, "m", "Electrical length minus drawn length"),
        "vc1": Parameter(0.0, "1/V", "Linear voltage coefficient"),
        "vc2": Parameter(0.0, "1/V^2", "Quadratic voltage coefficient"),
        "tc1": Parameter(0.0, "1/K", "Linear temperature coefficient", (-0.1, 0.1)),
        "tc2": Parameter(0.0, "1/K^2", "Quadratic temperature coefficient"),
    },
    synonyms={"area": "cj", "cox": "cj", "perimeter": "cjsw", "capsw": "cjsw", "tref": "tnom"},
)

INSTANCE = Table(
    plain={
        "temp": Parameter(27.0, "degC", "Device temperature", TEMPERATURE),
        "w": Parameter(1e-6, "m", "Drawn width", NON_NEGATIVE),
        "l": Parameter(1e-6, "m", "Drawn length", NON_NEGATIVE),
        "m": Parameter(1.0, "", "Number of capacitors in parallel", NON_NEGATIVE),
    }
)
