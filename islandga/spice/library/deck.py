"""The structure of a library: models, definitions, subcircuits and options, not yet evaluated."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from islandga.errors import InputError, quote
from islandga.models.ngspice_versions import OLDEST
from islandga.spice.library.assignments import NAME, Assignment, definitions
from islandga.spice.library.own_types import stated_type
from islandga.spice.library.statements import Statement

MAX_SUBCIRCUIT_DEPTH = 20
MAX_CONDITIONS = 200

Condition = tuple[Assignment, bool]
"""The test of an `.if` or `.elseif`, and the outcome under which a statement is active."""

_MODEL = re.compile(r"\S+\s+(?P<name>[^\s(=]+)\s+(?P<kind>[A-Za-z]\w*+)(?=[\s(,]|\Z)(?!\s*=)")
_DERIVED_MODEL = re.compile(
    r"\S+\s+(?P<name>[^\s(=]+)\s+ako\s*+:\s*+(?P<base>[^\s(=]++)"
    r"(?:\s++(?P<kind>[A-Za-z]\w*+)(?=[\s(,]|\Z)(?!\s*=))?",
    re.IGNORECASE,
)
_WORD = re.compile(r"\{[^{}]*+\}|'[^']*+'|[^\s(),]+")
_FIRST_PAIR = re.compile(rf"(?<!\S)(?:params:|(?={NAME}\s*+=))", re.IGNORECASE)
_OPTION = re.compile(rf"(?<![\w.])({NAME})\s*+=\s*+(\{{[^{{}}]*+\}}|'[^']*+'|[^\s,]+)")
_BIN = re.compile(r"(.+)\.[0-9]+")
_WITHOUT_EFFECT = {".end", ".title", ".global", ".prot", ".protect", ".unprot", ".unprotect"}
_LOAD_A_MODULE = {".hdl"}
"""Its file is named apart from the card."""


@dataclass(eq=False)
class ModelDefinition:
    """A `.model` statement whose parameters are not yet parsed."""

    name: str
    kind: str
    """Empty if it is left to the base."""
    statement: Statement
    start: int
    """Where the parameters begin in the statement's text."""
    conditions: tuple[Condition, ...]
    base: str = ""
    """The model whose parameters it inherits, with PSpice's `ako:` (a kind of)."""
    error: str = ""
    """Why it cannot be read. Raised only if the model is used."""
    keyword: str = ""
    flags: tuple[str, ...] = ()
    """These two are those of a model with a type of its own."""


@dataclass(frozen=True, eq=False)
class Element:
    """A device line inside a subcircuit."""

    words: tuple[str, ...]
    """All before its pairs, in lower case: its name, nodes, model and any value or flag."""
    statement: Statement
    start: int
    conditions: tuple[Condition, ...]


@dataclass(eq=False)
class DeckScope:
    """The top level of a library, or one subcircuit."""

    name: str = ""
    place: str = ""
    outer: "DeckScope | None" = None
    ports: tuple[str, ...] = ()
    error: str = ""
    """Why a line of the subcircuit cannot be read. Raised only if the subcircuit is used."""
    parameters: dict[str, list[Assignment]] = field(default_factory=dict)
    functions: dict[str, list[Assignment]] = field(default_factory=dict)
    conditional_places: set[str] = field(default_factory=set)
    """The locations of the definitions inside an `.if`."""
    models: dict[str, list[ModelDefinition]] = field(default_factory=dict)
    """By lower-case name. A bin `n.1` is under `n.1` here, and under `n` in `bins`."""
    bins: dict[str, list[ModelDefinition]] = field(default_factory=dict)
    elements: list[Element] = field(default_factory=list)
    subcircuits: dict[str, list["DeckScope"]] = field(default_factory=dict)
    ngspice: int = OLDEST
    """At the top level, the version of ngspice that the library is read for."""

    def enclosing(self) -> list["DeckScope"]:
        """This block and those around it, from the inside out."""
        return [self, *self.outer.enclosing()] if self.outer else [self]

    def defining(self, model: str) -> "DeckScope | None":
        """The innermost block, from this one outwards, that has a model or bins of this name."""
        return next((b for b in self.enclosing() if model in b.models or model in b.bins), None)


@dataclass
class Deck:
    top: DeckScope = field(default_factory=DeckScope)
    options: dict[str, list[Assignment]] = field(default_factory=dict)
    ignored: list[Statement] = field(default_factory=list)
    unreadable_models: list[Statement] = field(default_factory=list)
    """Those without a name or a type."""

    def blocks(self) -> list[DeckScope]:
        """The top level, then its subcircuits. Of two with one name, ngspice takes the first."""
        found = [self.top]
        for block in found:
            found += [first for first, *_ in block.subcircuits.values()]
        return found


def build_deck(statements: Iterable[Statement]) -> Deck:
    builder = _Builder()
    for statement in statements:
        builder.add(statement)
    return builder.finish()


class _Builder:
    def __init__(self) -> None:
        self._deck = Deck()
        self._block = self._deck.top
        self._branches: list[tuple[Statement, int]] = []
        """Each open `.if`, with the number of conditions that held before it."""
        self._conditions: tuple[Condition, ...] = ()
        self._previous = ""
        self._last_model: ModelDefinition | None = None
        self._handlers = {
            ".model": self._model,
            ".subckt": self._subcircuit,
            ".ends": self._end_subcircuit,
            ".if": self._if,
            **dict.fromkeys((".elseif", ".else", ".endif"), self._next_branch),
            **dict.fromkeys((".param", ".params", ".func"), self._define),
            **dict.fromkeys((".option", ".options", ".opt"), self._options),
        }

    def add(self, statement: Statement) -> None:
        if statement.keyword not in _WITHOUT_EFFECT | _LOAD_A_MODULE:
            self._handlers.get(statement.keyword, self._other)(statement)
        self._previous = statement.keyword

    def finish(self) -> Deck:
        if self._branches:
            raise InputError(f"{self._branches[-1][0].place()}: .if is never closed; add .endif")
        if self._block.outer:
            raise InputError(
                f"{self._block.place}: .subckt is never closed; "
                "add .ends, or copy the file again if it was cut off"
            )
        for block in self._deck.blocks():
            block.elements[:] = [_as_in_ngspice(each, block) for each in block.elements]
        return self._deck

    def _model(self, statement: Statement) -> None:
        derived = _DERIVED_MODEL.match(statement.text)
        head = derived or _MODEL.match(statement.text)
        if head is None:
            self._deck.unreadable_models.append(statement)
            self._last_model = None
            return
        word, base = (head["kind"] or "").lower(), derived["base"].lower() if derived else ""
        kind, keyword, flags = stated_type(word, statement.text[head.end() :], bool(base))
        model = ModelDefinition(head["name"], kind, statement, head.end(), self._conditions, base)
        model.keyword, model.flags = keyword, flags
        self._last_model = model
        self._block.models.setdefault(model.name.lower(), []).append(model)
        if binned := _BIN.fullmatch(model.name.lower()):
            self._block.bins.setdefault(binned[1], []).append(model)

    def _define(self, statement: Statement, start: int | None = None, error: str = "") -> None:
        block = self._block
        for written in definitions(statement, len(statement.keyword) if start is None else start):
            each = replace(written, error=error) if error else written
            if not each.name:
                self._deck.ignored.append(statement)
                continue
            table = block.parameters if each.arguments is None else block.functions
            table.setdefault(each.name, []).append(each)
            if self._conditions:
                block.conditional_places.add(each.place)

    def _options(self, statement: Statement) -> None:
        for found in _OPTION.finditer(statement.text):
            option = Assignment(found[1].lower(), found[2], statement.place(found.start()))
            self._deck.options.setdefault(option.name, []).append(option)

    def _subcircuit(self, statement: Statement) -> None:
        words, start = _split_at_pairs(statement)
        if len(words) < 2:
            raise InputError(f"{statement.place()}: .subckt has no name; give it one")
        if len(self._block.enclosing()) > MAX_SUBCIRCUIT_DEPTH:
            raise InputError(
                f"{statement.place()}: subcircuits nest deeper than the limit of "
                f"{MAX_SUBCIRCUIT_DEPTH}; close them with .ends"
            )
        inner = DeckScope(words[1], statement.place(), self._block, words[2:])
        self._block.subcircuits.setdefault(inner.name, []).append(inner)
        self._block = inner
        self._define(statement, start)

    def _end_subcircuit(self, statement: Statement) -> None:
        if self._block.outer is None:
            raise InputError(f"{statement.place()}: .ends closes no .subckt; remove it")
        self._block = self._block.outer

    def _if(self, statement: Statement) -> None:
        self._branches.append((statement, len(self._conditions)))
        self._add_test(statement)

    def _next_branch(self, statement: Statement) -> None:
        if not self._branches:
            raise InputError(f"{statement.place()}: {statement.keyword} has no .if; remove it")
        if statement.keyword == ".endif":
            self._conditions = self._conditions[: self._branches.pop()[1]]
            return
        test, open_to_more = self._conditions[-1]
        if not open_to_more:
            raise InputError(f"{statement.place()}: {statement.keyword} follows .else; remove one")
        self._conditions = (*self._conditions[:-1], (test, False))
        if statement.keyword == ".elseif":
            self._add_test(statement)

    def _add_test(self, statement: Statement) -> None:
        if len(self._conditions) >= MAX_CONDITIONS:
            raise InputError(
                f"{statement.place()}: more open conditions than the limit of {MAX_CONDITIONS}; "
                "close them with .endif"
            )
        text = statement.text[len(statement.keyword) :].strip()
        self._conditions += ((Assignment(statement.keyword, text, statement.place()), True),)

    def _other(self, statement: Statement) -> None:
        words, start = _split_at_pairs(statement)
        if not words and self._previous in (".model", ".param", ".subckt"):
            self._lost_continuation(statement)
        elif words and self._block.outer and not statement.keyword.startswith("."):
            self._block.elements.append(Element(words, statement, start, self._conditions))
        else:
            self._deck.ignored.append(statement)

    def _lost_continuation(self, statement: Statement) -> None:
        """A line of pairs without its `+` spoils what it was meant to continue."""
        error = (
            f"{statement.place()}: {quote(statement.text)} belongs to no statement; "
            "begin the line with '+'"
        )
        if self._previous == ".param":
            self._define(statement, 0, error)
        elif self._previous == ".subckt":
            self._block.error = error
        elif self._last_model:
            self._last_model.error = error


def _as_in_ngspice(element: Element, block: DeckScope) -> Element:
    """A Verilog-A device is an `n` element. HSPICE and Spectre call it as a subcircuit.

    Xyce has `y` and the module's name before the element's own.
    """
    first, *others = element.words
    if first[0] not in "xy" or not others:
        return element
    owner = block.defining(others[-1])
    if owner is None or any(others[-1] in each.subcircuits for each in block.enclosing()):
        return element
    if first[0] == "x":
        return replace(element, words=(f"n{first[1:]}", *others))
    if first[1:] in [each.kind for each in owner.models.get(others[-1], ())]:
        return replace(element, words=("n" + others[0].removeprefix("n"), *others[1:]))
    return element


def _split_at_pairs(statement: Statement) -> tuple[tuple[str, ...], int]:
    """The words before a statement's `name=value` pairs, and where the pairs begin."""
    text = statement.text
    found = _FIRST_PAIR.search(text)
    end, start = found.span() if found else (len(text), len(text))
    return tuple(_WORD.findall(text[:end].lower())), start
