"""Parses the `name = value` pairs of a statement. The values stay text until they are needed."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from islandga.errors import InputError, quote
from islandga.spice.library.statements import Statement
from islandga.spice.literals import LITERAL, is_literal

MAX_UNREADABLE_PAIRS = 20
LABELS = ("mfg", "manufacturer", "type")
"""Text that vendors add to a `.model` for a schematic editor's list of parts."""

NAME = r"[A-Za-z_][A-Za-z0-9_.]*+"
_HEAD = rf"(?P<name>{NAME})\s*+(?:\((?P<arguments>[\w\s,]*+)\)\s*+)?"
_DEFINITION = re.compile(rf"{_HEAD}(?P<equals>=(?!=))?\s*")
_NEXT_DEFINITION = re.compile(rf"{_HEAD}=(?!=)|\Z")
_MODEL_PARAMETER = re.compile(rf"(?P<name>{NAME})\s*+=?\s*")
_NEXT_PAIR = re.compile(rf"(?<![^\s,]){NAME}\s*+=(?!=)")
# Words are part of a label until one is followed by a value.
_LABEL = re.compile(
    r'"[^"]*+"|(?:[^\s,()=]++(?!\s*+=))?' r"(?:[ \t]++[^\s,()=]++(?!\s*+[-+.=\d{']))*+"
)
# A Monte Carlo tolerance after a value: `dev/gauss=0.1`, or in a `.model` also `lot 5%`.
_TOLERANCE = re.compile(r"(?:dev|lot)(?:/\w++)++\s*+=\s*+", re.IGNORECASE)
_MODEL_TOLERANCE = re.compile(r"(?:dev|lot)(?:/\w++)*+(?:\s*+=\s*+|\s++)", re.IGNORECASE)
_VALUE_THEN_OPERATOR = re.compile(
    rf"(?:[-+]?{LITERAL}|\{{[^{{}}]*+\}}|'[^']*+')(?=[-+*/^<>?&|])", re.IGNORECASE
)
_VALUE_START = re.compile(r"(?!\{(?:n|p|npn|pnp)\})[-+0-9{']")
"""Spectre's `type=n` is no value."""
_SEPARATOR = re.compile(r"[\s,]*")
_MODEL_SEPARATOR = re.compile(r"[\s,()]*")
_TOKEN = re.compile(r"""'[^']*+'|"[^"]*+"|[<>=!]=|[^\s,=(){}'"<>!]++|.""", re.DOTALL)


@dataclass(frozen=True)
class Assignment:
    name: str
    """In lower case."""
    text: str
    place: str
    arguments: tuple[str, ...] | None = None
    """Those of a function; None for a parameter."""
    notice: str = ""
    """Reported if the value is used."""
    error: str = ""
    """Why the pair cannot be read. Raised only if the value is used."""
    offsets: tuple[int, int] = (0, 0)
    """In a `.model`: where its name and its value begin in the statement's text."""
    is_label: bool = False


def model_parameters(
    statement: Statement, start: int, of_module: bool = False, flags: Collection[str] = ()
) -> Iterator[Assignment]:
    """The pairs of a `.model`: parentheses and `=` are optional, and a space ends a value.

    A Verilog-A module has no labels, and may have a parameter of such a name. `flags` are
    the words that have no value, and are skipped.
    """
    text = statement.text
    position = _skip(_MODEL_SEPARATOR, text, start)
    while position < len(text):
        head = _MODEL_PARAMETER.match(text, position)
        if head is None:
            raise _not_a_pair(statement, position)
        name, place = head["name"].lower(), statement.place(position)
        if name in flags:
            position = _skip(_MODEL_SEPARATOR, text, head.end("name"))
            continue
        if name in LABELS and not (of_module and _VALUE_START.match(text, head.end())):
            end = _skip(_LABEL, text, head.end())
            yield Assignment(name, text[head.end() : end], place, is_label=True)
            position = _skip(_MODEL_SEPARATOR, text, end)
            continue
        end = _end_of_word(statement, head.end())
        if end == head.end() or text.startswith("=", _skip(_SEPARATOR, text, end)):
            raise _no_value(statement, head)
        value, notice = _model_value(name, text[head.end() : end])
        position, tolerance = _skip_tolerances(statement, end, _MODEL_TOLERANCE)
        yield Assignment(name, value, place, notice=notice or tolerance, offsets=head.span())
        position = _skip(_MODEL_SEPARATOR, text, position)


def definitions(statement: Statement, start: int) -> Iterator[Assignment]:
    """The pairs of a `.param`, `.func`, `.subckt` or device: a value runs to the next pair.

    A pair that cannot be read holds its error, and has no name if that is unreadable too.
    """
    text = statement.text
    position, errors = _skip(_SEPARATOR, text, start), 0
    while position < len(text):
        head = _DEFINITION.match(text, position)
        try:
            found, position = _definition(statement, position, head)
        except InputError as error:
            found = _assignment(statement, position, head, error=str(error))
            following = _NEXT_PAIR.search(text, head.end() if head else position + 1)
            position = following.start() if following else len(text)
            # Each unclosed bracket costs a pass over the rest of the statement.
            if (errors := errors + 1) > MAX_UNREADABLE_PAIRS:
                raise
        yield found


def _definition(
    statement: Statement, position: int, head: re.Match[str] | None
) -> tuple[Assignment, int]:
    """One pair, and where the next begins."""
    text = statement.text
    if head is None or (not head["equals"] and head["arguments"] is None):
        raise _not_a_pair(statement, position)
    end = following = head.end()
    while not (_NEXT_DEFINITION.match(text, following) or _is_tolerance(text, following, head)):
        end = _end_of_word(statement, following)
        if end == following:
            raise _not_a_pair(statement, following)
        following = _skip(_SEPARATOR, text, end)
    if end == head.end():
        raise _no_value(statement, head)
    following, notice = _skip_tolerances(statement, following, _TOLERANCE)
    return _assignment(statement, position, head, text[head.end() : end], notice), following


def _assignment(
    statement: Statement,
    position: int,
    head: re.Match[str] | None,
    value: str = "",
    notice: str = "",
    error: str = "",
) -> Assignment:
    name, written = (head["name"].lower(), head["arguments"]) if head else ("", None)
    arguments = None if written is None else tuple(written.lower().replace(",", " ").split())
    return Assignment(name, value, statement.place(position), arguments, notice, error)


def _model_value(name: str, text: str) -> tuple[str, str]:
    """What ngspice reads of a value, and a notice if that is not all of it."""
    first = _VALUE_THEN_OPERATOR.match(text)
    if first is None or name == "version" or is_literal(text.lower()):
        return text, ""
    return first[0], (
        f"{name} is read as {quote(first[0])}, since ngspice drops {quote(text[first.end() :])}; "
        "put the whole expression in {}"
    )


def _is_tolerance(text: str, position: int, head: re.Match[str]) -> bool:
    """Right after the `=`, `dev/2` is a quotient."""
    return position > head.end() and _TOLERANCE.match(text, position) is not None


def _skip_tolerances(statement: Statement, start: int, form: re.Pattern[str]) -> tuple[int, str]:
    """Where the text goes on after any tolerances, and a notice if there are some."""
    position, notice = _skip(_SEPARATOR, statement.text, start), ""
    while found := form.match(statement.text, position):
        position = _skip(_SEPARATOR, statement.text, _end_of_word(statement, found.end()))
        notice = "a value with a dev or lot tolerance is taken at its nominal value"
    return position, notice


def _skip(separator: re.Pattern[str], text: str, position: int) -> int:
    found = separator.match(text, position)
    return found.end() if found else position


def _end_of_word(statement: Statement, start: int) -> int:
    """The first space, comma, `=` or closing bracket that is outside brackets and quotes."""
    depth = 0
    for found in _TOKEN.finditer(statement.text, start):
        token = found[0]
        if token in ("'", '"'):
            depth = 1
            break
        if token in ("(", "{"):
            depth += 1
        elif depth and token in (")", "}"):
            depth -= 1
        elif not depth and (token.isspace() or token in (",", "=", ")", "}")):
            return found.start()
    if depth:
        raise InputError(
            f"{statement.place(start)}: {quote(_line_from(statement, start))} opens a bracket "
            "or quote that is never closed; close it"
        )
    return len(statement.text)


def _line_from(statement: Statement, position: int) -> str:
    return statement.text[position:].partition("\n")[0]


def _not_a_pair(statement: Statement, position: int) -> InputError:
    rest = _line_from(statement, position)
    if re.fullmatch(r"\d,\d", statement.text[max(position - 2, 0) : position + 1]):
        hint = "write numbers with a decimal point, not a comma"
    else:
        hint = "write NAME=VALUE, with an expression in {} and a comment after ';'"
    return InputError(f"{statement.place(position)}: cannot read {quote(rest)}; {hint}")


def _no_value(statement: Statement, head: re.Match[str]) -> InputError:
    return InputError(
        f"{statement.place(head.start())}: {quote(head['name'])} has no value; "
        "give it one or remove it"
    )
