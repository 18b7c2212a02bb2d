"""Others' Verilog-A models, and the marks of the tests that need them.

`needs_models` is for `MODELS` and `IHP_LIBRARIES`, and `needs_openvaf` for `osdi` too.
`needs_osdi` adds an ngspice with OSDI on the PATH; CI runs those tests against ngspice 46 alone.
"""

import pytest

from benchmarks.verilog_a_files import IHP_LIBRARIES, MODELS, OPENVAF, osdi

__all__ = [
    "IHP_LIBRARIES",
    "MODELS",
    "OPENVAF",
    "needs_models",
    "needs_openvaf",
    "needs_osdi",
    "osdi",
]

needs_models = pytest.mark.usefixtures("verilog_a_models")
needs_openvaf = pytest.mark.usefixtures("openvaf")
needs_osdi = pytest.mark.osdi
