"""What the ports of a subcircuit or a module are called, and the terminals that this tells."""

from collections.abc import Mapping, Sequence

from islandga.families.bipolar import BIPOLAR
from islandga.families.diode import DIODE
from islandga.families.family import Family
from islandga.families.mosfet import MOSFET

PORT_NAMES = {
    MOSFET: {
        "d": "drain nd",
        "g": "gate ng fg gf tg",
        "s": "source ns",
        "b": "body bulk nb",
        "e": "substrate sub bg gb backgate",
    },
    BIPOLAR: {"c": "collector nc", "b": "base nb", "e": "emitter ne", "s": "sub substrate ns"},
    DIODE: {"p": "a anode pos plus n1", "n": "k c cathode neg minus n2"},
}
"""Besides the terminal's own letter."""
TERMINAL_NAMES = {
    **{letter: letter for names in PORT_NAMES.values() for letter in names},
    **{"drain": "d", "gate": "g", "source": "s", "body": "b", "collector": "c", "base": "b"},
    **{"emitter": "e", "anode": "p", "cathode": "n"},
}


def terminal_named(name: str) -> str:
    """Empty if there is none."""
    return TERMINAL_NAMES.get(name, "")


def terminals_by_name(ports: Sequence[str], given: Mapping[str, str]) -> dict[str, str]:
    """Each port's terminal. One that neither `given` nor its name places keeps that name."""
    for family in PORT_NAMES:
        found = {port: given.get(port) or _terminal(port, family, given) for port in ports}
        if set(family.terminals) <= set(found.values()):
            return _with_body(found, given) if family is MOSFET else found
    if len(ports) == len(DIODE.terminals) and not given:
        return dict(zip(ports, DIODE.terminals, strict=True))
    return {port: given.get(port, port) for port in ports}


def _terminal(port: str, family: Family, given: Mapping[str, str]) -> str:
    named = (letter for letter, names in PORT_NAMES[family].items() if port in names.split())
    return next((letter for letter in named if letter not in given.values()), port)


def _with_body(found: dict[str, str], given: Mapping[str, str]) -> dict[str, str]:
    """A fourth terminal plays the part of the body, be it a substrate or a back gate."""
    if "b" in found.values():
        return found
    return {p: "b" if t == MOSFET.substrate and p not in given else t for p, t in found.items()}
