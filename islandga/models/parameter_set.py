"""A model with the parameter values that one card gives."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np

from islandga.models.model import Model, Version
from islandga.models.ngspice_versions import OLDEST
from islandga.models.parameters import Values


@dataclass(frozen=True)
class ParameterSet:
    """The part of a card that the equations need. `polarity` is +1 or -1."""

    model: Model
    polarity: int
    version: Version
    given: Mapping[str, float]
    ngspice: int = OLDEST
    """The major version of the ngspice that the card is for."""

    @property
    def ignored(self) -> set[str]:
        """The parameters that this version of the model lacks in this version of ngspice."""
        later = {name for name, first in self.version.since_ngspice.items() if self.ngspice < first}
        return later.union(self.version.ignored)

    def with_changed_defaults(self) -> "ParameterSet":
        """With every default stated that has an effect, and differs in another ngspice."""
        changed, values = self.version.changed_defaults.items(), self.values()
        unstated = (name for name, acts_on in changed if acts_on in ("", *self.given))
        return self.updated({n: float(values[n]) for n in unstated if n not in self.given})

    def updated(self, values: Mapping[str, float]) -> "ParameterSet":
        return replace(self, given={**self.given, **values})

    def without(self, names: Collection[str]) -> "ParameterSet":
        return replace(self, given={k: v for k, v in self.given.items() if k not in names})

    def inputs(self, names: tuple[str, ...]) -> list[float]:
        """The value of each named input of the equations."""
        effective = self._effective()
        return [self.model.parameters.input(name, effective) for name in names]

    def values(self) -> Values:
        """The parameters as equations read them."""
        table, effective = self.model.parameters, self._effective()
        return Values(table, lambda name: np.float64(table.input(name, effective)))

    def _effective(self) -> dict[str, float]:
        ignored = self.ignored
        known = {name: value for name, value in self.given.items() if name not in ignored}
        return known | {
            "polarity": float(self.polarity),
            "version": self.version.number,
            "ngspice": float(self.ngspice),
        }


def instance_values(model: Model, instance: Mapping[str, float]) -> Values:
    """An instance's parameters, `temp` among them, as equations read them."""
    return Values(model.instance, lambda name: np.float64(model.instance.input(name, instance)))
