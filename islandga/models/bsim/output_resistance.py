"""What raises the current beyond saturation. `excess` is Vds - Vdseff throughout."""

import numpy as np

from islandga.models.bsim.channel import Channel, bias_factor, mean_charge
from islandga.models.bsim.smoothing import LARGEST_EXP, decay
from islandga.models.parameters import Value, Values


def early_voltage_at_saturation(channel: Channel, vdsat: Value) -> Value:
    feedback = channel.saturated_conductance * channel.rds
    rise = channel.esat_l + vdsat + 2 * feedback * mean_charge(channel, vdsat)
    return rise / (2 * channel.inverse_lambda - 1 + channel.abulk * feedback)


def early_voltage_of_dibl(
    p: Values, channel: Channel, vdsat: Value, drain_coupling: Value, vbseff: Value
) -> Value:
    strength = drain_coupling * bias_factor(p.pdiblcb * vbseff)
    early = channel.pinch_off**2 / (strength * (channel.pinch_off + channel.abulk * vdsat))
    return np.where(drain_coupling > 0, early, LARGEST_EXP)


def gate_dependence(p: Values, channel: Channel) -> Value:
    """The PVAG factor on the Early voltage."""
    return bias_factor(p.pvag * (channel.vgsteff / channel.esat_l))


def substrate_current_gain(p: Values, excess: Value, leff: Value, litl: Value) -> Value:
    """The factor by which the substrate current, through the body effect, raises the current."""
    exponent = p.pscbe1 * litl / np.maximum(excess, 1e-30)
    return 1 + np.where(p.pscbe2 > 0, p.pscbe2 / leff * excess * decay(exponent), 0.0)


def ionisation_ratio(p: Values, excess: Value, leff: Value) -> Value:
    """The substrate current over the channel current."""
    alpha = p.alpha0 / leff + p.alpha1
    ratio = alpha * excess * decay(p.beta0 / np.maximum(excess, 1e-30))
    return np.where((alpha > 0) & (p.beta0 > 0), ratio, 0.0)
