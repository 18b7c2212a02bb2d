"""The diode as seen from its terminals: the junction behind its series resistance.

The internal unknown is how far the junction's voltage lies below a first guess. The guess is the
voltage between the terminals or, if a current is forced, the one that an ideal junction needs.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from islandga.models.diode.balance import logarithmic_imbalance
from islandga.models.diode.current import junction_current
from islandga.models.diode.device import Device
from islandga.models.diode.junction import depletion_charge, ideal_volts
from islandga.models.model import Response
from islandga.models.parameters import Value


class Bias(NamedTuple):
    anode: Value
    cathode: Value
    """Each terminal's volts, or its amperes if it is current-driven."""
    junction: Value


def junction_bias(device: Device, volts: Mapping[str, Value], drop: Sequence[Value]) -> Bias:
    anode, cathode = volts["p"], volts["n"]
    amperes = _forced_current(device, anode, cathode)
    forward = ideal_volts(amperes, device.bottom_saturation, device.p.n * device.vt)
    reverse = np.where(device.p.given("bv") & (amperes < 0), -device.breakdown_onset, 0.0)
    guess = np.where(_is_forced(device), forward + reverse, anode - cathode)
    return Bias(anode, cathode, guess - drop[0])


def respond(device: Device, bias: Bias, drop: Sequence[Value]) -> Response:
    instance, vt = device.instance, device.vt
    current = junction_current(device, bias.junction)
    charge = (
        device.transit_time * current
        + depletion_charge(bias.junction, device.bottom)
        + depletion_charge(bias.junction, device.sidewall)
    )
    across = bias.junction + device.resistance * current
    quantities = {
        "ip": current,
        "in": -current,
        "qp": charge,
        "qn": -charge,
        "vp": np.where(instance.forced_p == 1, bias.cathode + across, bias.anode),
        "vn": np.where(instance.forced_n == 1, bias.anode - across, bias.cathode),
    }
    forced = _is_forced(device)
    imbalance = logarithmic_imbalance(
        offered=np.where(forced, _forced_current(device, bias.anode, bias.cathode), drop[0]),
        taken=current * np.where(forced, 1.0, device.resistance),
        unit=np.where(forced, device.bottom_saturation, vt),
        vt=vt,
    )
    return Response(quantities, (imbalance,))


def _is_forced(device: Device) -> Value:
    return (device.instance.forced_p == 1) | (device.instance.forced_n == 1)


def _forced_current(device: Device, anode: Value, cathode: Value) -> Value:
    return np.where(device.instance.forced_p == 1, anode, -cathode)
