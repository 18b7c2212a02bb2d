"""Translates the logical lines of a file in Spectre's language to SPICE statements."""

import re
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import replace

from islandga.errors import InputError, quote
from islandga.spice.library.deck import MAX_SUBCIRCUIT_DEPTH
from islandga.spice.library.notices import Notices
from islandga.spice.library.spectre.instances import INSTANCE, words_of
from islandga.spice.library.spectre.models import model_statement
from islandga.spice.library.spectre.values import (
    Pair,
    spice_expression,
    spice_statement,
    split_pairs,
)
from islandga.spice.library.statements import Statement

_BIN_LABEL = re.compile(r"([0-9]++)\s*+:")
_INCLUDE = re.compile(r'\S+\s++("[^"]*+")(?:\s++section\s*+=\s*+"?([^\s"]++)"?)?')
_FUNCTION = re.compile(r"real\s++(\w++)\s*+\(([\w\s,]*+)\)")
_RETURN = re.compile(r"return\b([^;]++);?")
_BRANCH = re.compile(r"(else\s++if|if|else)\b(.*)", re.DOTALL)
_ONE_WORD = {"section": ".lib", "endsection": ".endl", "ends": ".ends", "global": ".global"}
_WITHOUT_EFFECT = ("library", "endlibrary", "simulator", "ahdl_include")
_IGNORED = ". ignored"
"""The keyword of an analysis or a check, which the deck reports as no part of a model."""
_OPTIONS = {"scale": "scale", "tnom": "tnom", "scalem": "scalm"}


class Translation:
    """One file's. A block may be left open across a part in SPICE's language."""

    def __init__(self, notices: Notices) -> None:
        self._notices = notices
        self._lines: deque[Statement] = deque()
        self._branches: list[Statement] = []
        self._spellings: list[dict[str, str]] = [{}]
        """Of the parameters in the file and in each open subcircuit, by their lower case."""
        self._handlers = {
            "model": self._model,
            "parameters": self._parameters,
            "statistics": self._statistics,
            "real": self._function,
            "}": self._end_branch,
            **dict.fromkeys(("subckt", "inline"), self._subcircuit),
            **dict.fromkeys(("include", "#include"), self._include),
            **dict.fromkeys(_WITHOUT_EFFECT, lambda _: iter(())),
            **dict.fromkeys(_ONE_WORD, self._one_word),
            "if": self._branch,
        }

    def statements(self, lines: Iterable[Statement]) -> Iterator[Statement]:
        self._lines.extend(lines)
        while self._lines:
            line = self._lines.popleft()
            yield from self._handlers.get(line.keyword, self._other)(line)

    def finish(self) -> None:
        if self._branches:
            raise _never_closed(self._branches[-1])

    def _model(self, line: Statement) -> Iterator[Statement]:
        head, pairs = split_pairs(line)
        if len(words := words_of(head)) != 3:
            raise _unreadable(line, "model NAME MASTER NAME=VALUE ...")
        _, name, master = words
        self._notices.add(line.file, "Spectre's models are evaluated with ngspice's equations")
        if not self._opens_block():
            yield model_statement(name, master, pairs, line)
            return
        bins: list[tuple[str, Statement, list[Pair]]] = []
        for row in self._block(line):
            before, own = split_pairs(row)
            if label := _BIN_LABEL.fullmatch(before.strip()):
                bins.append((f"{name}.{label[1]}", row, list(pairs)))
            elif before or not bins:
                raise _unreadable(row, "each bin as NUMBER: NAME=VALUE ...")
            bins[-1][2].extend(own)
        yield from (model_statement(each, master, own, row) for each, row, own in bins)

    def _parameters(self, line: Statement) -> Iterator[Statement]:
        head, pairs = split_pairs(line)
        spellings = self._spellings[-1]
        for pair in pairs:
            key = pair.name.lower()
            other = next((each[key] for each in self._spellings if key in each), None)
            if other not in (None, pair.name):
                raise InputError(
                    f"{line.file}:{pair.line}: {quote(pair.name)} and {quote(other)} differ "
                    "only in case, which is not read; rename one"
                )
            spellings[key] = pair.name
        # A subcircuit may declare a parameter without a default.
        bare = [Pair(name, "0", line.line_numbers[0]) for name in head.split()[1:]]
        yield spice_statement(".param", [*bare, *pairs], line)

    def _statistics(self, line: Statement) -> Iterator[Statement]:
        if self._opens_block():
            self._block(line)
        self._notices.add(line.file, "what `statistics` varies is taken at its nominal value")
        return iter(())

    def _function(self, line: Statement) -> Iterator[Statement]:
        head = _FUNCTION.fullmatch(line.text)
        body = " ".join(each.text for each in self._block(line)) if self._opens_block() else ""
        if not (head and (returned := _RETURN.fullmatch(body))):
            raise _unreadable(line, "real NAME(real A, ...) { return EXPRESSION; }")
        arguments = ",".join(each.split()[-1] for each in head[2].split(",") if each.strip())
        value = spice_expression(returned[1], line.place())
        yield spice_statement(f".func {head[1]}({arguments})={{{value}}}", [], line)

    def _subcircuit(self, line: Statement) -> Iterator[Statement]:
        words = words_of(line.text)[2 if line.keyword == "inline" else 1 :]
        # The deck refuses deep nesting, but only once the whole file is translated.
        self._spellings[MAX_SUBCIRCUIT_DEPTH:] = []
        self._spellings.append({})
        yield spice_statement(" ".join([".subckt", *words]), [], line)

    def _include(self, line: Statement) -> Iterator[Statement]:
        found = _INCLUDE.fullmatch(line.text)
        if found is None:
            raise _unreadable(line, 'include "FILE", with section=NAME if it has sections')
        text = f".lib {found[1]} {found[2]}" if found[2] else f".include {found[1]}"
        yield spice_statement(text, [], line)

    def _one_word(self, line: Statement) -> Iterator[Statement]:
        if line.keyword == "ends" and len(self._spellings) > 1:
            self._spellings.pop()
        words = [_ONE_WORD[line.keyword], *line.text.split()[1:]]
        yield spice_statement(" ".join(words), [], line)

    def _branch(self, line: Statement) -> Iterator[Statement]:
        found = _BRANCH.fullmatch(line.text)
        if not (found and self._opens_block()):
            raise _unreadable(line, "if (CONDITION) { ... } else { ... }")
        self._branches.append(line)
        keyword = "." + "".join(found[1].split())
        yield spice_statement(f"{keyword} {spice_expression(found[2], line.place())}", [], line)

    def _end_branch(self, line: Statement) -> Iterator[Statement]:
        if not self._branches:
            raise InputError(f"{line.place()}: '}}' closes nothing; remove it")
        self._branches.pop()
        if self._lines and self._lines[0].keyword == "else":
            yield from self._branch(self._lines.popleft())
        else:
            yield spice_statement(".endif", [], line)

    def _other(self, line: Statement) -> Iterator[Statement]:
        head, pairs = split_pairs(line)
        words = words_of(head)
        if not words or line.text == "{":
            raise InputError(
                f"{line.place()}: {quote(line.text)} belongs to no statement; "
                "begin the line with '+'"
            )
        if line.keyword.startswith("."):
            raise InputError(
                f"{line.place()}: {quote(line.keyword)} is SPICE's syntax in Spectre's "
                "language; put `simulator lang=spice` above it"
            )
        if words[1:] == ["options"]:
            kept = [replace(p, name=_OPTIONS[p.name]) for p in pairs if p.name in _OPTIONS]
            yield spice_statement(".options", kept, line)
        elif (has_block := self._opens_block()) or len(words) < 3:
            if has_block:
                self._block(line)
            yield replace(line, keyword=_IGNORED)
        else:
            yield replace(line, keyword=INSTANCE)

    def _opens_block(self) -> bool:
        """Takes the opening brace, if one comes next."""
        if self._lines and self._lines[0].text == "{":
            self._lines.popleft()
            return True
        return False

    def _block(self, owner: Statement) -> list[Statement]:
        """Takes the lines up to the closing brace."""
        inside: list[Statement] = []
        depth = 1
        while self._lines:
            line = self._lines.popleft()
            depth += {"{": 1, "}": -1}.get(line.text, 0)
            if not depth:
                return inside
            inside.append(line)
        raise _never_closed(owner)


def _unreadable(line: Statement, form: str) -> InputError:
    return InputError(f"{line.place()}: cannot read {quote(line.text)}; write {form}")


def _never_closed(line: Statement) -> InputError:
    return InputError(
        f"{line.place()}: '{{' is never closed; add '}}', or copy the file again if it was cut off"
    )
