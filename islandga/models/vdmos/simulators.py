"""The VDMOS in LTspice, whose core ngspice took over. The other simulators lack it."""

from islandga.models.implementation import Implementation

# fmt: off
_NGSPICE_ONLY = (
    "theta", "subshift", "rq", "vq", "tcvth", "mu", "texp0", "texp1", "trd1", "trd2", "trs1",
    "trs2", "trb1", "trb2", "tksubthres1", "tksubthres2", "rthjc", "rthca",
)
# fmt: on

SIMULATORS = {
    "ltspice": Implementation(
        lacks=_NGSPICE_ONLY, stated=("ksubthres", "vj"), instance_lacks=("thermal",)
    ),
}
