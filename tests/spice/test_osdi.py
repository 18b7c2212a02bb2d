from islandga.spice.ngspice import run_netlist
from tests.support.verilog_a import MODELS, needs_osdi, osdi


@needs_osdi
def test_ngspice_loads_a_build(tmp_path):
    netlist = f"""*
.model m ekv_va
n1 d d 0 0 m
vd d 0 1.5
.control
pre_osdi {osdi(MODELS["ekv"])}
op
print i(vd)
.endc
.end
"""
    assert "i(vd) = -" in run_netlist(netlist, tmp_path)
