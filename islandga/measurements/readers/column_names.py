"""What a column's heading means: `Vgs`, `DrainI`, `Drain current (mA)`."""

import re
from dataclasses import dataclass
from functools import lru_cache

TERMINALS = "dgsbecpn"
"""Drain, gate, source, body or base, SOI substrate or emitter, collector, a diode's p and n."""

_WORDS = {
    "drain": "d", "gate": "g", "source": "s", "src": "s", "body": "b", "bulk": "b", "well": "b",
    "substrate": "sub", "subs": "sub", "sub": "sub", "base": "b", "collector": "c", "emitter": "e",
    "ak": "p", "pn": "p", "anode": "p", "cathode": "n", "a": "p", "k": "n",
    "topgate": "g", "frontgate": "g", "tg": "g", "fg": "g", "backgate": "e", "bg": "e",
} | {letter: letter for letter in TERMINALS}  # fmt: skip
_KINDS = {"voltage": "v", "volt": "v", "bias": "v", "v": "v", "u": "v", "current": "i", "i": "i"}
_KIND = "|".join(_KINDS)
_TERMINAL = "|".join(sorted(_WORDS, key=len, reverse=True))
_LONG_TERMINAL = "|".join(word for word in _WORDS if len(word) > 3)
_KIND_FIRST = re.compile(f"(?P<kind>{_KIND})(?P<at>{_TERMINAL})(?P<to>source|[dgsbec])?")
_KIND_LAST = re.compile(f"(?P<at>{_LONG_TERMINAL})(?:to)?(?P<to>source)?(?P<kind>{_KIND})")
_CAPACITANCE = re.compile(r"c_?(?P<at>[dgsbecp])_?(?P<to>[dgsbecn]{1,3})")
_COMMON_SOURCE = {"ciss": ("g", "dsb"), "coss": ("d", "sbg"), "crss": ("g", "d")}
_NODE_VOLTAGE = re.compile(rf"v\(/?v?(?P<at>{_TERMINAL})(?:, ?(?P<to>{_TERMINAL}|0))?\)")
_SOURCE_CURRENT = re.compile(r"i\((v\w+)\)|(v\w+)#branch")
_DEVICE_CURRENT = re.compile(r"(i[dgsbec])\([mqj]\w+\)|@[mqj]\w+\[(i[dgsbec])\]")
_TERMINAL_CURRENT = re.compile(rf"i\(({_TERMINAL})\)")
_OTHER_WORDS = {"up", "us", "use", "ua", "un", "uc", "vpp"}


@dataclass(frozen=True)
class Quantity:
    """A voltage (v), current (i) or capacitance (c) at a terminal, or anything else (x)."""

    kind: str
    terminal: str
    reference: str = ""
    """What a voltage is measured from (ground if empty); the low side of a capacitance."""
    scale: float = 1.0
    """Turns the column's numbers into the quantity: -1 for a column headed -Id."""
    is_common_source: bool = False
    """Whether it is a data sheet's capacitance: gate and body rest at the grounded source."""

    @property
    def name(self) -> str:
        return self.kind + self.terminal + self.reference


@lru_cache(maxsize=4096)
def quantity_of(heading: str) -> Quantity | None:
    """The quantity that a heading without its unit names; None if it is unknown."""
    lower = heading.strip().lower()
    if capacitance := _CAPACITANCE.fullmatch(lower):
        return Quantity("c", capacitance["at"], capacitance["to"])
    if sides := _COMMON_SOURCE.get(lower.replace("_", "")):
        return Quantity("c", *sides, is_common_source=True)
    scale = -1.0 if lower.startswith("-") else 1.0
    word = re.sub(r"[\s_.{}$-]+|measured|meas", "", lower)
    if (found := _SOURCE_CURRENT.fullmatch(word)) and (own := quantity_of(found[1] or found[2])):
        # In SPICE, a source's current flows into its positive node, so out of the terminal.
        return Quantity("i", own.terminal, scale=-scale)
    word = _without_brackets(word)
    found = _KIND_FIRST.fullmatch(word) or _KIND_LAST.fullmatch(word)
    if found is None or word in _OTHER_WORDS:
        return None
    kind, terminal = _KINDS[found["kind"]], _WORDS[found["at"]]
    reference = _WORDS[found["to"]] if found["to"] else ""
    if reference == terminal:
        return None
    if (kind, terminal, reference) == ("i", "s", "d"):
        return Quantity("i", "d", scale=-scale)
    return Quantity(kind, terminal, reference if kind == "v" else "", scale)


def _without_brackets(word: str) -> str:
    """A simulator's `v(g,s)`, `i(drain)` and `id(m1)` as vgs, idrain and id."""
    if found := _NODE_VOLTAGE.fullmatch(word):
        return "v" + found["at"] + _WORDS.get(found["to"], "")
    if found := _TERMINAL_CURRENT.fullmatch(word):
        return "i" + found[1]
    found = _DEVICE_CURRENT.fullmatch(word)
    return found[1] or found[2] if found else word
