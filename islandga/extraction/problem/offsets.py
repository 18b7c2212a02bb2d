"""Each device's own threshold shift and gain, as nuisance variables with a Pelgrom prior.

They are fitted together with the card, so that its size terms need not follow the die's mismatch.
They act through the card's own parameters, whose Jacobian columns the kernel has anyway.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from islandga.analysis.mismatch import expected_mismatch
from islandga.arrays import Array, Indices, Mask
from islandga.models.parameter_set import ParameterSet
from islandga.points.points import Points
from islandga.quantities import Kind
from islandga.strategies.strategy import Roles

OBSERVATIONS_PER_DEVICE = 2.5
"""How many independent numbers a device's curves are worth. Most of their residuals are the
model's own shortfall, which neighbouring points and curves share."""
SIGMAS_PER_UNIT = 16.0
"""A variable's unit interval spans eight standard deviations on each side."""
_TAIL_FREEDOM = 2.0
_FEWEST_DEVICES = 3
_MOST_DEVICES = 300
"""Beyond this, mismatch averages out, and the variables would slow every step."""

Scores = Mapping[str, tuple[float, float]]
"""For each structure, its shift in volts and the logarithm of its gain."""


@dataclass(frozen=True)
class Offsets:
    """The variables are all shifts, and then all gains."""

    structures: list[str]
    sigmas: Array
    """[structure, 2]: of the prior."""
    of_device: Indices
    """The structure of each measured device; -1 for one without offsets."""
    shift: Array
    """[parameter]: its change per volt of shift."""
    power: Array
    """[parameter]: the power of the gain that multiplies it."""

    def __len__(self) -> int:
        return 2 * len(self.structures)

    @property
    def observations(self) -> float:
        return OBSERVATIONS_PER_DEVICE * len(self.structures)

    @property
    def stiffness(self) -> float:
        """The prior multiplies the cost by 1 + (sum of (offset / sigma)^2) / observations."""
        return SIGMAS_PER_UNIT**2 / self.observations

    def point_of(self, scores: Scores) -> Array:
        point: Array = 0.5 + self._standardised(scores).T.ravel() / SIGMAS_PER_UNIT
        return point

    def reweighted(self, scores: Scores) -> "Offsets":
        """A step towards a Student's t prior on this die's scale: an odd device pulls less."""
        squares = self._standardised(scores) ** 2
        scale = np.maximum(squares.mean(axis=0), 1.0)
        variances = np.maximum((_TAIL_FREEDOM * scale + squares) / (_TAIL_FREEDOM + 1), scale)
        return replace(self, sigmas=self.sigmas * np.sqrt(variances))

    def _standardised(self, scores: Scores) -> Array:
        found: Array = [scores.get(name, (0.0, 0.0)) for name in self.structures] / self.sigmas
        return found

    def scores_at(self, point: Array) -> Scores:
        pairs = ((point - 0.5) * SIGMAS_PER_UNIT).reshape(2, -1).T * self.sigmas
        return {name: (a, b) for name, (a, b) in zip(self.structures, pairs.tolist(), strict=True)}

    def by_group(self, points: Array, structure: Indices) -> tuple[Array, Array]:
        """[group, candidate, parameter]: what is added to each value, and what multiplies it."""
        halves = (points - 0.5).reshape(len(points), 2, -1)[:, :, structure]
        shifts, gains = (halves * self.units(structure)).transpose(1, 2, 0)[..., None]
        return shifts * self.shift, np.exp(gains * self.power)

    def units(self, structure: Indices) -> Array:
        """[2, group]: the volts and the logarithm of the gain for one unit of its variables."""
        units: Array = SIGMAS_PER_UNIT * self.sigmas[structure].T * (structure >= 0)
        return units


def offsets_of(
    points: Points, among: Mask, card: ParameterSet, roles: Roles, names: Sequence[str]
) -> Offsets | None:
    """For the devices `among` that have I-V curves. None if the parameters `names` cannot act."""
    numbers = [n for n in np.unique(points.device[points.of_kind(Kind.IV)]) if among[n]]
    devices = {points.devices[n].structure: points.devices[n] for n in numbers}
    can_act = roles.shift and all(name in names for name in (*roles.shift, roles.mobility))
    if not can_act or not _FEWEST_DEVICES <= len(devices) <= _MOST_DEVICES:
        return None
    structures, expected = list(devices), expected_mismatch(points, card)
    of_device = np.full(len(points.devices), -1)
    of_device[numbers] = [structures.index(points.devices[n].structure) for n in numbers]
    return Offsets(
        structures,
        np.array([expected.sigmas(device) for device in devices.values()]),
        of_device,
        np.array([card.polarity * roles.shift.get(name, 0.0) for name in names]),
        np.array([roles.gain.get(name, 0.0) for name in names]),
    )
