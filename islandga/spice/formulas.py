"""Translation of a model's graph into ngspice expressions.

Terms that depend only on the card and the size become `.param` lines. A bias-dependent term with
several uses gets its own node, since inlining it would make the text grow exponentially.
"""

from collections import Counter
from collections.abc import Sequence

from islandga.graph.operations import OPERATIONS
from islandga.graph.simplifying import finite
from islandga.graph.symbols import CARD_ONLY, Symbol, topological_order

_MAX_INLINED_LENGTH = 400
"""Characters. Shorter terms are inlined, because every extra node slows ngspice down."""
_COMPOSITES = {
    "power": "(({0}>0) ? exp({1}*ln({0})) : 0)",
    # ngspice's exp stops at 1e99.
    "softplus": "(({0}>40) ? {0} : ln(1+exp({0})))",
    "tanh": "tanh({0})",
}
_EXPONENTIALS = ("exp", "power")
_CARD_DIVISION = "(({1}==0) ? 0 : ({0}/{1}))"
"""A `.param` is evaluated even where no branch reads it, and must then be finite too."""


class Formulas:
    """The expression of each root, and the `.param` lines and B sources that those rely on."""

    def __init__(self, roots: Sequence[Symbol]) -> None:
        self._names: dict[str, str] = {}
        self.sources: list[str] = []
        self._texts: dict[int, str] = {}
        symbols = list(topological_order(roots))
        uses = _use_counts(roots, symbols)
        read_at_bias = {
            operand.number
            for symbol in symbols
            if symbol.depends_on != CARD_ONLY
            for operand in symbol.operands
        }
        for symbol in symbols:
            text, shared = self._expression(symbol), uses[symbol.number] > 1
            if symbol.operands and symbol.depends_on == CARD_ONLY:
                text = self._parameter(text) if shared or symbol.number in read_at_bias else text
            elif shared and len(text) > _MAX_INLINED_LENGTH:
                text = text if symbol.operation in _EXPONENTIALS else self._node(text)
            self._texts[symbol.number] = text

    @property
    def parameters(self) -> list[str]:
        return [f".param {name}={{{text}}}" for text, name in self._names.items()]

    def __getitem__(self, symbol: Symbol) -> str:
        return self._texts[symbol.number]

    def _expression(self, symbol: Symbol) -> str:
        if symbol.operation == "input":
            return symbol.text
        if symbol.operation == "constant":
            value = finite(float.fromhex(symbol.text))
            return f"(0-{-value!r})" if value < 0 else repr(abs(value))
        operands = [self[operand] for operand in symbol.operands]
        if (
            symbol.operation == "divide"
            and symbol.operands[1].depends_on == CARD_ONLY != symbol.depends_on
        ):
            # When it differentiates, ngspice adds 1e-32 to the squared divisor, spoiling a small
            # one.
            inverse = self._parameter(_CARD_DIVISION.format(1, operands[1]))
            return f"({operands[0]}*{inverse})"
        return _template(symbol).format(*operands)

    def _parameter(self, text: str) -> str:
        return self._names.setdefault(text, f"derived_{len(self._names) + 1}")

    def _node(self, text: str) -> str:
        node = f"term_{len(self.sources) + 1}"
        self.sources.append(f"b{node} {node} 0 v={text}")
        return f"v({node})"


def _template(symbol: Symbol) -> str:
    if symbol.operation == "divide" and symbol.depends_on == CARD_ONLY:
        return _CARD_DIVISION
    template = _COMPOSITES.get(symbol.operation) or OPERATIONS[symbol.operation].spice
    assert template is not None, "only the kernel's compiler introduces other operations"
    return template


def _use_counts(roots: Sequence[Symbol], symbols: Sequence[Symbol]) -> Counter[int]:
    """How many times each symbol's expression appears in the text.

    An exponential is always inlined, and its exponent gets the node: a Newton step could drive a
    node that held the exponential below zero.
    """
    uses = Counter(root.number for root in roots)
    for symbol in reversed(symbols):
        copies = uses[symbol.number] if symbol.operation in _EXPONENTIALS else 1
        for position, operand in enumerate(symbol.operands):
            uses[operand.number] += copies * _template(symbol).count(f"{{{position}}}")
    return uses
