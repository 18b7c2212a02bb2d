"""Direct tunnelling through the gate oxide. `limit` is where a model holds its exponents."""

from typing import NamedTuple

import numpy as np

from islandga.models.bsim.smoothing import EXPONENT_LIMIT, bounded_exp
from islandga.models.parameters import Value, Values


class Carrier(NamedTuple):
    """The manual's A and B, which follow from the carrier's mass and barrier height."""

    a: Value
    b: Value


CONDUCTION_ELECTRONS = Carrier(4.97232e-7, 7.45669e11)
VALENCE_HOLES = Carrier(3.42537e-7, 1.16645e12)


class Barrier(NamedTuple):
    """One path through the oxide."""

    strength: Value
    """Amperes per square volt, were the oxide transparent."""
    opacity: Value
    a: Value
    b: Value
    c: Value
    """The card's three coefficients, such as AIGC, BIGC and CIGC."""


def channel_carrier(polarity: Value) -> Carrier:
    pairs = zip(CONDUCTION_ELECTRONS, VALENCE_HOLES, strict=True)
    return Carrier(*(np.where(polarity > 0, electron, hole) for electron, hole in pairs))


def barrier(
    p: Values, carrier: Carrier, area: Value, thickness: Value, coefficients: list[Value]
) -> Barrier:
    oxide_ratio = (p.toxref / thickness) ** p.ntox / thickness**2
    return Barrier(carrier.a * area * oxide_ratio, carrier.b * thickness, *coefficients)


def tunnel_current(
    path: Barrier, volts: Value, supply: Value, oxide_volts: Value, limit: float = EXPONENT_LIMIT
) -> Value:
    """`supply` is the voltage that stands for the density of carriers at the barrier."""
    exponent = -path.opacity * (path.a - path.b * oxide_volts) * (1 + path.c * oxide_volts)
    return path.strength * volts * supply * bounded_exp(exponent, limit)


def overlap_current(
    path: Barrier, volts: Value, flat_band: Value, limit: float = EXPONENT_LIMIT
) -> Value:
    """From the gate into the diffusion that lies `volts` below it."""
    oxide_volts = np.sqrt((volts - flat_band) ** 2 + 1e-4)
    return tunnel_current(path, volts, oxide_volts, oxide_volts, limit)


def channel_shares(fall: Value, limit: float = EXPONENT_LIMIT) -> tuple[Value, Value]:
    """The parts of the gate-to-channel current at Vds = 0 that reach the drain and the source.

    `fall` is PIGCD times the drain voltage: the current density falls by exp(-fall) on the way.
    """
    remainder = bounded_exp(-fall, limit)
    scale = fall**2 + 2e-4
    return (1 - remainder + 1e-4 - fall * remainder) / scale, (remainder - 1 + 1e-4 + fall) / scale
