"""The resistor's parameters."""

from islandga.models.parameters import Parameter, Table
from islandga.models.ranges import NON_NEGATIVE, TEMPERATURE

PARAMETERS = Table(
    plain={
        "tnom": Parameter(27.0, "degC", "Temperature of parameter extraction", TEMPERATURE),
        "rsh": Parameter(100.0, "ohm", "Sheet resistance, per square", (1e-4, 1e10)),
        "dw": Parameter(0.0, "m", "Electrical width minus drawn width"),
        "dl": Parameter(0.0, "m", "Electrical length minus drawn length"),
        "rend": Parameter(0.0, "ohm m", "Resistance of each end, times width", NON_NEGATIVE),
        "rcon": Parameter(0.0, "ohm", "Resistance of each end, at any width", NON_NEGATIVE),
        "vc1": Parameter(0.0, "1/V", "Linear voltage coefficient"),
        "vc2": Parameter(0.0, "1/V^2", "Quadratic voltage coefficient"),
        "ec2": Parameter(0.0, "m^2/V^2", "Quadratic coefficient in voltage over length"),
        "tc1": Parameter(0.0, "1/K", "Linear temperature coefficient", (-0.1, 0.1)),
        "tc2": Parameter(0.0, "1/K^2", "Quadratic temperature coefficient"),
        "tc1end": Parameter(0.0, "1/K", "Linear temperature coefficient of the ends, beyond tc1"),
    },
    synonyms={"sheet": "rsh", "end": "rend", "tc1r": "tc1", "tc2r": "tc2", "tref": "tnom"},
)

INSTANCE = Table(
    plain={
        "temp": Parameter(27.0, "degC", "Device temperature", TEMPERATURE),
        "w": Parameter(1e-6, "m", "Drawn width", NON_NEGATIVE),
        "l": Parameter(1e-6, "m", "Drawn length", NON_NEGATIVE),
        "m": Parameter(1.0, "", "Number of resistors in parallel", NON_NEGATIVE),
    }
)
