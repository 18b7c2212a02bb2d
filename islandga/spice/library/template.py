"""Evaluates the parameters of `.model` statements."""

from collections.abc import Mapping, Sequence

from islandga.errors import InputError, quote
from islandga.families import UNKNOWN, family_of_type
from islandga.spice.library.assignments import LABELS, Assignment, model_parameters
from islandga.spice.library.bins import LIMITS
from islandga.spice.library.deck import ModelDefinition
from islandga.spice.library.notices import listed
from islandga.spice.library.scope import Scope, duplicate_notice
from islandga.spice.literals import is_literal, read_literal
from islandga.spice.model_statement import ModelStatement

_FIRST_VALUE_WINS = ("level", "version")


class Template:
    """A `.model` statement, parsed once and evaluated for as many devices as need it."""

    def __init__(self, lineage: Sequence[ModelDefinition]) -> None:
        """The model comes last, after those that it inherits from."""
        self.model, self._kind = lineage[-1], lineage[0].kind
        self._of_module = family_of_type(self._kind) is UNKNOWN
        self._keyword = lineage[0].keyword
        self._written: dict[str, list[Assignment]] = {}
        flags = lineage[0].flags
        for model in lineage:
            if model.error:
                raise InputError(model.error)
            own: dict[str, list[Assignment]] = {}
            for each in model_parameters(model.statement, model.start, self._of_module, flags):
                # In the order of their last values, so that of two aliases the last one wins.
                self._written.pop(each.name, None)
                self._written[each.name] = own.setdefault(each.name, [])
                own[each.name].append(each)
        labels = [n for n in LABELS if n in self._written and self._written[n][-1].is_label]
        self._labels = {name: self._written.pop(name)[0].place for name in labels}

    def evaluate(self, scope: Scope, defaults: Mapping[str, Assignment]) -> ModelStatement:
        """The evaluated model statement, with `defaults` for the parameters that it omits."""
        statement = self.model.statement
        if statement.text.count("(") > statement.text.count(")"):
            scope.notices.add(
                statement.place(), "'(' is never closed; check that the file was not cut off"
            )
        if self._labels:
            are = "are labels" if len(self._labels) > 1 else "is a label"
            scope.notices.add(
                next(iter(self._labels.values())), f"{listed(self._labels)} {are}, with no effect"
            )
        written = {k: [v] for k, v in defaults.items() if k not in self._written} | self._written
        names = [name for name in written if name not in _FIRST_VALUE_WINS]
        return ModelStatement(
            name=self.model.name,
            kind=self._kind,
            level=self._level(scope),
            version=self._version(scope),
            parameters={name: last_value(written[name], scope) for name in names},
            file=statement.file,
            line=statement.line_numbers[0],
            places={
                name: each[0 if name in _FIRST_VALUE_WINS else -1].place
                for name, each in written.items()
            },
            ngspice=scope.ngspice,
            keyword=self._keyword,
        )

    def limits(self, scope: Scope) -> dict[str, float]:
        return {n: last_value(self._written[n], scope) for n in LIMITS if n in self._written}

    def _level(self, scope: Scope) -> int | None:
        written = self._first("level")
        if written is None:
            return None
        level = parameter_value(written, scope)
        scope.notices.add(written.place, self._duplicate_notice("level"))
        if scope.evaluation.undefined:
            return None
        if self._of_module:
            return round(level)  # As ngspice does for a module's integer parameter.
        if not level.is_integer():
            raise InputError(f"{written.place}: level {level:g} is not an integer; correct it")
        return int(level)

    def _version(self, scope: Scope) -> str | None:
        written = self._first("version")
        if written is None:
            return None
        scope.notices.add(written.place, self._duplicate_notice("version"))
        text = written.text.strip('"')
        return text if text[:1].isdigit() else f"{scope.value(written):.15g}"

    def _first(self, name: str) -> Assignment | None:
        return self._written[name][0] if name in self._written else None

    def _duplicate_notice(self, name: str) -> str:
        first, *later = self._written[name]
        return duplicate_notice(later[0], first.text) if later else ""


def parameter_value(written: Assignment, scope: Scope) -> float:
    """The value of a model's or a device's parameter."""
    text = written.text.lower().strip('"')
    if written.error or not is_literal(text):
        return scope.value(written)
    scope.notices.add(written.place, written.notice)
    if "d-" in text or "d+" in text:
        raise InputError(f"{written.place}: ngspice drops the exponent of {quote(text)}; use 'e'")
    try:
        value, notice = read_literal(text, in_expression=False, ngspice=scope.ngspice)
    except ValueError:
        raise InputError(f"{written.place}: {quote(text)} is out of range; correct it") from None
    scope.notices.add(written.place, notice)
    return value


def last_value(written: Sequence[Assignment], scope: Scope) -> float:
    value = parameter_value(written[-1], scope)
    if len(written) > 1:
        scope.notices.add(written[-1].place, duplicate_notice(written[-2], value))
    return value
