"""Writes a netlist in the syntax that SPICE simulators share, with numbers that round-trip.

Each dialect overrides what its simulator does differently.
"""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Context, Decimal

from islandga.errors import InputError, quote
from islandga.models.built_in import find_model
from islandga.models.macromodel import CELSIUS, VOLTS
from islandga.models.model import Model as CompactModel
from islandga.spice.literals import is_literal
from islandga.spice.model_statement import ModelStatement
from islandga.spice.modules import with_modules, with_subcircuits
from islandga.spice.netlist import (
    Behaviour,
    Comment,
    Draw,
    Element,
    Expression,
    Item,
    Load,
    Model,
    Parameters,
    Section,
    Subcircuit,
    Value,
    walk,
)
from islandga.verilog_a.module import VerilogAModule

_PAIRS_PER_LINE = 3
_MAX_NAME_LENGTH = 200
_MAX_PLAIN = 1e6
_MODEL_NAME = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_.-]*")
_PART_NUMBER = re.compile(r"[0-9]+[A-Za-z]+[0-9]\w*")
_WORD = re.compile(r"[A-Za-z_][A-Za-z0-9_.]*")
_VERSION = re.compile(r"[0-9][A-Za-z0-9_.+-]*")
_NODE = re.compile(r"\w+", re.ASCII)
_EXPRESSION = re.compile(r"[\w.+*/() -]+", re.ASCII)
# On a device line, ngspice takes these for a node, a flag and the temperature.
_RESERVED_NAMES = ("gnd", "off", "temper")


def check_model_name(name: str, keyword: str = "") -> str:
    """The name, if a netlist can use it for a model. `keyword` is the model's own type."""
    if not _MODEL_NAME.fullmatch(name) or len(name) > _MAX_NAME_LENGTH:
        hint = f"use up to {_MAX_NAME_LENGTH} letters, digits, '_', '.' and '-', a letter first"
    elif name[0].isdigit() and (is_literal(name.lower()) or not _PART_NUMBER.fullmatch(name)):
        hint = "begin it with a letter, or ngspice reads a number"
    elif name.lower() in _RESERVED_NAMES:
        hint = "choose one that ngspice does not reserve"
    elif keyword and keyword in name.lower():
        hint = f"leave out '{keyword}', which older versions of ngspice take for the type"
    else:
        return name
    raise InputError(f"{quote(name)} cannot name a model; {hint}")


class Dialect:
    """One simulator's syntax."""

    name = "spice"
    """As `--dialect` takes it."""
    title = "SPICE"
    brackets = "{}"
    """What encloses an expression."""
    before_defaults = ""
    """The word between a subcircuit's nodes and its parameters."""
    standard_normal = "agauss(0,1,1)"
    bin_option = ""
    """The statement that makes the simulator pick a bin by the width of one finger."""
    celsius = "temper"
    """The circuit's temperature in an expression."""

    def text(self, items: Sequence[Item]) -> str:
        """The file. Raises InputError for what the simulator cannot express."""
        return "".join(f"{line}\n" for line in self.file(with_modules(with_subcircuits(items))))

    def level(self, item: Model) -> int | None:
        return item.model.levels[0]

    def file(self, items: Sequence[Item]) -> Iterator[str]:
        return self.scope(items)

    def scope(self, items: Sequence[Item]) -> Iterator[str]:
        """The lines of a file or a section: the places where an option may stand."""
        for item in items:
            if not isinstance(item, Section):
                yield from self._bin_option(item)
            yield from self.lines([item])

    def lines(self, items: Sequence[Item]) -> Iterator[str]:
        for item in items:
            match item:
                case Comment():
                    yield from self.comment(item.text)
                case Parameters():
                    yield from self.parameters(item.values)
                case Draw():
                    yield from self.draw(item)
                case Load():
                    yield from self.load(item.module, item.pins)
                case Model() | Element():
                    yield from self._model_or_element(item)
                case Subcircuit():
                    yield from self.subcircuit(item)
                case Section():
                    yield from self.section(item)

    def comment(self, text: str) -> Iterator[str]:
        return comment_lines([text])

    def parameters(self, values: Mapping[str, Value]) -> Iterator[str]:
        return (f".param {pair}" for pair in self.pairs(values, "parameters"))

    def draw(self, draw: Draw) -> Iterator[str]:
        """A parameter that calls the function is drawn anew at each use. Its copy is not."""
        drawn = f"{word(draw.name, 'draw')}_draw"
        yield f".param {drawn}={self.enclosed(self.standard_normal)}"
        yield f".param {draw.name}={self.enclosed(drawn)}"

    def model(self, item: Model) -> Iterator[str]:
        level, version = self.level(item), item.version or None
        named = {f"{item.name}.{n}": each for n, each in enumerate(item.bins, 1)}
        for name, own in (named or {item.name: {}}).items():
            yield from self.model_statement(
                name, item.type, level, version, {**item.values, **own}, item.model.keyword
            )

    def load(self, module: VerilogAModule, pins: Sequence[str]) -> Iterator[str]:
        raise InputError(f"{self.title} cannot load Verilog-A; choose another dialect")

    def model_of_module(self, item: Model, module: VerilogAModule) -> Iterator[str]:
        return self.model_statement(item.name, module.name.lower(), None, None, item.values)

    def element_of_module(self, item: Element, module: VerilogAModule) -> str:
        return self.element(item)

    def model_statement(
        self,
        name: str,
        kind: str,
        level: int | None,
        version: str | None,
        values: Mapping[str, Value],
        keyword: str = "",
    ) -> Iterator[str]:
        owner = f"model {name}"
        head = f".model {check_model_name(name, keyword)} {_type(kind, keyword, owner)}"
        if level is not None and not keyword:
            head += f" level={level:d}"
        if version is not None:
            head += f" version={word(version, owner, _VERSION)}"
        yield head
        yield from self.continued(values, owner)

    def element(self, item: Element) -> str:
        what = item.model_or_value
        what = check_model_name(what) if isinstance(what, str) else self.value(what, item.name)
        words = [word(item.name, "element"), node_list(item), what]
        flags = (word(each, item.name) for each in item.flags)
        return " ".join([*words, *self.pairs(item.values, item.name), *flags])

    def behavioural(self, item: Element, behaviour: Behaviour) -> str:
        """A resistor or a capacitor whose value depends on its voltage or its temperature."""
        value = self.enclosed(self.formula(item, behaviour))
        return f"{word(item.name, 'element')} {node_list(item)} {behaviour.quantity}={value}"

    def formula(self, item: Element, behaviour: Behaviour, volts: str = "") -> str:
        """In this simulator's names. It includes `m`, which not all take on such a line."""
        text = word(behaviour.text, item.name, _EXPRESSION)
        if isinstance(count := item.values.get("m"), Expression):
            text = f"({text}){'/' if behaviour.quantity == 'r' else '*'}{count.text}"
        names = {VOLTS: volts or f"v({','.join(item.nodes)})", CELSIUS: self.celsius}
        return _WORD.sub(lambda found: names.get(found[0], found[0]), text)

    def subcircuit(self, item: Subcircuit) -> Iterator[str]:
        pairs = self.pairs(item.defaults, f"subcircuit {item.name}")
        words = [check_model_name(item.name), node_list(item), pairs and self.before_defaults]
        yield " ".join([".subckt", *(each for each in words if each), *pairs])
        yield from self.lines(item.body)
        yield f".ends {item.name}"

    def section(self, item: Section) -> Iterator[str]:
        yield f".lib {word(item.name, 'section')}"
        yield from self.scope(item.body)
        yield f".endl {item.name}"

    def continued(self, values: Mapping[str, Value], owner: str) -> Iterator[str]:
        """The values on continuation lines."""
        pairs = self.pairs(values, owner)
        for start in range(0, len(pairs), _PAIRS_PER_LINE):
            yield "+ " + " ".join(pairs[start : start + _PAIRS_PER_LINE])

    def pairs(self, values: Mapping[str, Value], owner: str) -> list[str]:
        return [
            f"{word(name, owner)}={self.value(value, f'{owner}: {quote(name)}')}"
            for name, value in values.items()
        ]

    def value(self, value: Value, subject: str) -> str:
        if isinstance(value, Expression):
            return self.enclosed(word(value.text, subject, _EXPRESSION))
        if not math.isfinite(value):
            raise InputError(f"{subject} is {value}; give it a finite value")
        return _shortest(float(value))

    def enclosed(self, expression: str) -> str:
        return self.brackets[:1] + expression + self.brackets[1:]

    def _model_or_element(self, item: Model | Element) -> Iterator[str]:
        match item:
            case Model(model=CompactModel(verilog_a=VerilogAModule() as module)):
                yield from self.model_of_module(item, module)
            case Model():
                yield from self.model(item)
            case Element(model_or_value=Behaviour() as behaviour):
                yield self.behavioural(item, behaviour)
            case Element(module=VerilogAModule() as module):
                yield self.element_of_module(item, module)
            case Element():
                yield self.element(item)

    def _bin_option(self, item: Item) -> Iterator[str]:
        count = sum(len(each.bins) for each in walk([item]) if isinstance(each, Model))
        if count and self.bin_option:
            about = f"{count} bins. Each is picked by finger width, which needs this option:"
            yield from self.comment(about)
            yield self.bin_option


def format_card(card: ModelStatement, comments: Sequence[str] = ()) -> str:
    """The text of a `.model` statement at the level that it states, after its comments."""
    lines = Dialect().model_statement(
        card.name, card.kind, card.level, card.version, card.parameters, card.keyword
    )
    return "\n".join([*comment_lines(comments), *lines]) + "\n"


def quoted_path(module: VerilogAModule) -> str:
    text = str(module.path)
    if not text.isprintable() or set(text) & set("\"'\\"):
        raise InputError(f"{quote(text)} cannot stand in a netlist; rename it without quotes")
    return f'"{text}"'


def _type(kind: str, keyword: str, owner: str) -> str:
    model = find_model(kind, None, keyword) if keyword else None
    if model and model.own_type:
        return f"{keyword} {model.own_type.flags[model.kinds.index(kind)]}"
    return word(kind, owner)


def node_list(item: Element | Subcircuit) -> str:
    return " ".join(word(node, item.name, _NODE) for node in item.nodes)


def word(text: str, owner: str, form: re.Pattern[str] = _WORD) -> str:
    """The text, if it cannot be mistaken for other syntax."""
    if not form.fullmatch(text):
        raise InputError(f"{owner}: {quote(text)} is not valid in SPICE; use letters and digits")
    return text


def _shortest(value: float) -> str:
    """The fewest digits that read back to the same number, with an exponent if it is large."""
    if abs(value) < _MAX_PLAIN:
        return repr(value).removesuffix(".0")
    return f"{Decimal(repr(value)).normalize(Context(prec=17)):e}"


def comment_lines(comments: Sequence[str]) -> Iterator[str]:
    for comment in comments:
        for line in comment.splitlines() or [""]:
            text = "".join(each if each.isprintable() else " " for each in line).rstrip()
            # The space after the star keeps `#` from making the line a command, and the
            # closing star keeps backslashes from joining the next line to it.
            yield f"* {text} *" if text.endswith("\\") else f"* {text}".rstrip()
