"""The checks and the smoothness penalty tell a module's self-heating from a fault of its card."""

import numpy as np
import pytest

import islandga
from tests.support.fits import write_table

MODULE = """
`include "disciplines.vams"
`define SOFT(x) (0.1 * ln(1 + exp((x) / 0.1)))
module hot(d, g, s, dt);
  inout d, g, s, dt;
  electrical d, g, s;
  thermal dt;
  (* type="instance" *) parameter real w = 10u;
  (* type="instance" *) parameter real l = 1u;
  parameter real k = 100u, rth = 1k, droop = 0;
  real current;
  analog begin
    current = k * w / l * (pow(`SOFT(V(g, s) - 0.7), 2) - pow(`SOFT(V(g, d) - 0.7), 2))
        / (1 + 0.005 * Temp(dt)) / (1 + droop * V(d, s));
    I(d, s) <+ current;
    Pwr(dt) <+ Temp(dt) / rth - V(d, s) * current;
  end
endmodule
"""


@pytest.mark.parametrize(("droop", "status"), [(0.0, "pass"), (0.02, "fail")])
def test_only_a_fall_that_remains_without_heat_is_a_fault(tmp_path, droop, status):
    (model := tmp_path / "hot.va").write_text(MODULE)
    (tmp_path / "truth.lib").write_text(f".model truth hot k=200u droop={droop}\n")
    truth = islandga.read_card(tmp_path / "truth.lib", model=model)
    found = truth.simulate(vd=np.linspace(0, 5, 26), vg=[[1.5], [2.0], [3.0]], w=1e-5, l=1e-6)
    assert found["id"][-1, -1] < 0.95 * found["id"][-1].max()
    columns = {name: found[name].ravel() for name in ("vd", "vg", "id", "w", "l", "temp")}
    result = islandga.fit(
        model=model,
        data=write_table(tmp_path / "data.csv", columns),
        fix={"droop": droop},
        bounds={"k": [5e-5, 5e-4]},
        stages=[{"free": "k", "method": "local", "smooth": not droop}],
    ).result
    assert result["checks"]["negative_gds"]["status"] == status
    assert result["parameters"]["k"] == pytest.approx(2e-4, rel=1e-4)
