"""The parameters of a Verilog-A model that bring an internal node into being when they vary."""

from collections.abc import Iterable, Mapping

import numpy as np

from islandga.models.parameter_set import ParameterSet
from islandga.models.parameters import GIVEN, Value


def node_parameters(card: ParameterSet, instances: Iterable[Mapping[str, float]]) -> list[str]:
    """Such as a resistance of zero. Each set of them that is varied needs a build of its own."""
    module = card.model.verilog_a
    if module is None:
        return []
    deciding, _ = module.inputs_behind(module.configurer.inputs)
    typical = dict(zip(deciding, card.inputs(deciding), strict=True))
    names = [n for n in card.model.parameters.records if n in typical and n not in module.integers]

    def configuration(instance: Mapping[str, float], varied: str) -> object:
        def of_card(name: str) -> Value:
            is_varied = name.removeprefix(GIVEN) == varied
            return np.full(2, typical[name]) if is_varied else typical[name]

        def of_instance(name: str) -> float:
            return card.model.instance.input(name, instance)

        lookups = (module.lookup(each, of_instance) for each in (of_card, typical.__getitem__))
        return module.configurer(*lookups)

    plain = [(each, configuration(each, "")) for each in instances]
    return [name for name in names if any(configuration(i, name) != own for i, own in plain)]
