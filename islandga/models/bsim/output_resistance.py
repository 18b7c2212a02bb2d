"""What raises the current beyond saturation. `excess` is Vds - Vdseff throughout."""

import numpy as np

from islandga.models.bsim.channel import Channel, bias_factor, mean_charge
from islandga.models.bsim.smoothing import EXPONENT_LIMIT, LARGEST_EXP
from islandga.models.parameters import Value, Values


def early_voltage_at_saturation(channel: Channel, vdsat: Value) -> Value:
    feedback = channel.saturated_conductance * channel.rds
    rise = channel.esat_l + vdsat + 2 * feedback * mean_charge(channel, vdsat)
    return rise / (2 * channel.inverse_lambda - 1 + channel.abulk * feedback)


def early_voltage_of_dibl(
    p: Values, channel: Channel, vdsat: Value, drain_coupling: Value, vbseff: Value
) -> Value:
    """Without coupling, it is too large to matter."""
    strength = np.maximum(drain_coupling, 1 / LARGEST_EXP) * bias_factor(p.pdiblcb * vbseff)
    return channel.pinch_off**2 / (strength * (channel.pinch_off + channel.abulk * vdsat))


def gate_dependence(p: Values, channel: Channel) -> Value:
    """The PVAG factor on the Early voltage."""
    return bias_factor(p.pvag * (channel.vgsteff / channel.esat_l))


def substrate_current_gain(p: Values, excess: Value, leff: Value, litl: Value) -> Value:
    """The factor by which the substrate current, through the body effect, raises the current."""
    gain = p.pscbe2 / leff * excess * _hot_share(p.pscbe1 * litl, excess)
    return 1 + np.where(p.pscbe2 > 0, gain, 0.0)


def ionisation_ratio(p: Values, excess: Value, leff: Value) -> Value:
    """The substrate current over the channel current."""
    alpha = p.alpha0 / leff + p.alpha1
    ratio = alpha * excess * _hot_share(p.beta0, excess)
    return np.where((alpha > 0) & (p.beta0 > 0), ratio, 0.0)


def _hot_share(critical: Value, excess: Value) -> Value:
    """exp(-critical / excess). Short of deep saturation it is at BSIM's floor."""
    share = np.exp(-critical / np.maximum(excess, 1e-30))
    return np.where(excess >= critical / EXPONENT_LIMIT, share, np.exp(-EXPONENT_LIMIT))
