"""The strategy that a strategy file describes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import prod

from islandga.models.model import Model
from islandga.models.parameter_set import ParameterSet
from islandga.points.channel import has_channel
from islandga.points.coverage import DataCoverage
from islandga.quantities import CAPACITANCE, Kind
from islandga.recipe.strategy_keys import Entry, Factor, GroupStage, StrategyKeys
from islandga.strategies import automatic, mosfet_terms
from islandga.strategies.applicability import with_points
from islandga.strategies.oxide_estimate import estimate_oxide
from islandga.strategies.strategy import (
    FitParameter,
    Keys,
    RequiredParameter,
    Roles,
    Strategy,
    unbounded,
    vary,
)
from islandga.strategies.variations.variation import Variation

_MICROMETRE = 1e-6
_CAPACITANCE_GROUP = "capacitance"


@dataclass(frozen=True)
class FileStrategy:
    """Names that the model lacks are passed over, so that one file serves several versions."""

    name: str
    keys: StrategyKeys
    model: Model

    @property
    def strategy(self) -> Strategy:
        roles, required = self.keys.roles, self.keys.required
        return Strategy(
            self._fit_parameters,
            self._objective,
            self._stages,
            self._switches,
            required={
                name: RequiredParameter(each.meaning, f"{name}={each.example}")
                for name, each in required.items()
                if self._has(name)
            },
            first_order=tuple(filter(self._has, roles.first_order)),
            subthreshold=tuple(filter(self._has, roles.subthreshold)),
            roles=Roles(
                roles.oxide * self._has(roles.oxide),
                roles.mobility * self._has(roles.mobility),
                self._known(roles.shift),
                self._known(roles.gain),
            ),
            assumed=self._assumed,
            source={"name": self.name, "keys": self.keys.stated()},
        )

    @property
    def variation(self) -> Variation | None:
        if (keys := self.keys.variation) is None:
            return None
        return Variation(
            {quantity: self._known(powers) for quantity, powers in keys.powers.items()},
            {name: each for name, each in keys.threshold.items() if self._has(name)} or None,
            tuple(filter(self._has, keys.pinned)),
        )

    @property
    def lacking(self) -> list[str]:
        groups = self.keys.groups.values()
        names = (name for each in groups for name in (*each.switches, *each.parameters))
        return [name for name in names if not self._has(name)]

    def _has(self, name: str) -> bool:
        return name in self.model.parameters.records

    def _known(self, numbers: dict[str, float]) -> dict[str, float]:
        return {name: value for name, value in numbers.items() if self._has(name)}

    @cached_property
    def _entries(self) -> dict[str, tuple[str, Entry]]:
        return {
            name: (group, entry)
            for group, each in self.keys.groups.items()
            for name, entry in each.parameters.items()
            if self._has(name)
        }

    def _fit_parameters(
        self, coverage: DataCoverage, card: ParameterSet
    ) -> dict[str, FitParameter]:
        """Whatever the file does not name can still be freed by a recipe."""
        records, measured = self.model.parameters.records, self._measured_groups(coverage)
        found = {
            name: replace(unbounded(each.range), identifiable=False)
            for name, each in records.items()
            if name not in self._entries
        }
        freed = {n for each in self.keys.stages if each.groups[0] in measured for n in each.free}
        for name, (group, entry) in self._entries.items():
            factor = self._factor(entry, coverage, card)
            each = unbounded(records[name].range)
            if entry.bounds:
                low, high = (factor * end for end in entry.bounds)
                each = vary(low, high, knee=entry.knee and entry.knee * abs(factor))
            found[name] = replace(
                each,
                initial=None if entry.start is None else factor * entry.start,
                identifiable=entry.fit and (group in measured or name in freed),
                tied=tuple(filter(self._has, entry.tied)),
                group=group,
                is_optional=True,
                left_out=f"needs curves of the {group}" * (entry.fit and group not in measured),
            )
        return found

    def _factor(self, entry: Entry, coverage: DataCoverage, card: ParameterSet) -> float:
        def value(factor: Factor) -> float:
            if factor == "oxide":
                return self._oxide(coverage, card)
            if factor == "supply":
                return coverage.supply if has_channel(coverage.points) else 1.0
            if factor == "polarity":
                return card.polarity
            return (coverage.shortest if factor == "length" else coverage.narrowest) / _MICROMETRE

        return prod(map(value, entry.times)) / prod(map(value, entry.per))

    def _oxide(self, coverage: DataCoverage, card: ParameterSet) -> float:
        name = self.keys.roles.oxide
        if name not in card.given and coverage.has(Kind.CV):
            return estimate_oxide(coverage.points)
        return float(card.values()[name]) if self._has(name) else 1.0

    def _switches(self, coverage: DataCoverage) -> dict[str, float]:
        values = dict.fromkeys(self.keys.roles.nominal_temperature, coverage.nominal)
        for group in self._measured_groups(coverage):
            values |= {name: float(v) for name, v in self.keys.groups[group].switches.items()}
        return self._known(values)

    def _assumed(self, coverage: DataCoverage, card: ParameterSet) -> dict[str, float]:
        found = self._fit_parameters(coverage, card)
        measured = self._measured_groups(coverage)
        return {
            each: initial
            for name, (group, entry) in self._entries.items()
            if (initial := found[name].initial) is not None and (group in measured or entry.assume)
            for each in (name, *found[name].tied)
        }

    def _measured_groups(self, coverage: DataCoverage) -> list[str]:
        """That of the temperature is among them, since self-heating shows it at one ambient."""
        own = self._own_terms(coverage)
        return [name for name in self.keys.groups if own.get(name, coverage.has_currents)]

    def _own_terms(self, coverage: DataCoverage) -> dict[str, list[Keys]]:
        """For the groups that are not fitted to the main currents."""
        if has_channel(coverage.points):
            return mosfet_terms.secondary_terms(coverage)
        term = {"quantity": CAPACITANCE, "error": "relative", "robust": 0.2}
        return {_CAPACITANCE_GROUP: with_points(coverage, [term])}

    def _objective(self, coverage: DataCoverage, groups: set[str]) -> list[Keys]:
        return list(self._terms(coverage, sorted(groups), ""))

    def _terms(self, coverage: DataCoverage, groups: list[str], first: str) -> Iterator[Keys]:
        own = self._own_terms(coverage)
        if any(group not in own for group in groups):
            yield from automatic.current_objective(coverage)
        for group in groups:
            weight = mosfet_terms.weight_of(group, is_first=group == first)
            weight = 0.5 if group == _CAPACITANCE_GROUP else weight
            yield from (term | {"weight": weight} for term in own.get(group, ()))

    def _stages(
        self, coverage: DataCoverage, fit_parameters: dict[str, FitParameter]
    ) -> list[Keys]:
        measured = self._measured_groups(coverage)
        stages = (
            self._stage(each, coverage, fit_parameters)
            for each in self.keys.stages
            if each.groups[0] in measured
        )
        return [each for each in stages if each["objective"] and (each["free"] or each["choose"])]

    def _stage(
        self, stage: GroupStage, coverage: DataCoverage, fit_parameters: dict[str, FitParameter]
    ) -> Keys:
        own = [name for name, each in fit_parameters.items() if each.group in stage.groups]
        wanted = (name for name in own if not fit_parameters[name].is_optional)
        free = list(dict.fromkeys([*(n for n in stage.free if n in fit_parameters), *wanted]))
        choose = [
            name
            for name in dict.fromkeys([*own, *stage.choose])
            if name in fit_parameters and fit_parameters[name].is_optional and name not in free
        ]
        keys = {key: v for key, v in stage.stated().items() if key not in ("groups", "slopes")}
        main = coverage.points.quantities[0]
        stated = [{"quantity": main} | term for term in keys.get("objective") or ()]
        terms = stated or list(self._terms(coverage, stage.groups, stage.groups[0]))
        terms += mosfet_terms.SLOPES * stage.slopes
        keys |= {"free": free, "choose": choose, "objective": with_points(coverage, terms)}
        return {"name": stage.groups[0]} | keys
