"""The preprocessor: includes, conditionals and macros."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from islandga.errors import quote, suggest
from islandga.verilog_a.sources import Sources
from islandga.verilog_a.tokens import Token, check_valid, string_value, tokenize

MAX_INCLUDES = 200
MAX_MACRO_DEPTH = 50
MAX_TOKENS = 2_000_000
"""Read from files or produced by macros."""

_PREDEFINED = ("`__VAMS_ENABLE__", "`__VAMS_COMPACT_MODELING__")
_CONDITIONALS = ("`ifdef", "`ifndef", "`elsif", "`else", "`endif")
_IGNORED = ("`timescale", "`resetall", "`default_transition", "`default_nettype")
_UNSUPPORTED = ("`default_discipline", "`line", "`pragma", "`begin_keywords", "`protect")
_NESTING = {"(": 1, "[": 1, "{": 1, "(*": 1, ")": -1, "]": -1, "}": -1, "*)": -1}


class _Macro(NamedTuple):
    parameters: list[str] | None
    body: list[Token]


@dataclass
class _Conditional:
    start: Token
    is_active: bool
    is_decided: bool
    """Whether no later arm can be taken."""
    has_else: bool = False


def preprocess(sources: Sources) -> Iterator[Token]:
    return _Preprocessor(sources).tokens()


class _Preprocessor:
    def __init__(self, sources: Sources) -> None:
        self._sources = sources
        self._macros = {name: _Macro(None, []) for name in _PREDEFINED}
        self._conditionals: list[_Conditional] = []
        self._pending: list[Token] = []
        """The tokens still to be read, last first."""
        self._token_count = self._include_count = 0
        self._push_file(tokenize(sources.text, sources.path))

    def tokens(self) -> Iterator[Token]:
        while self._pending:
            token = self._pending.pop()
            if token.type == "directive" and token.text in _CONDITIONALS:
                self._conditional(token)
            elif not self._is_active:
                if token.type == "directive" and token.text == "`define":
                    self._rest_of_line()
            elif token.type == "directive":
                self._directive(token)
            else:
                check_valid(token)
                yield token
        if self._conditionals:
            start = self._conditionals[-1].start
            raise start.error(f"this {start.text} is never closed; add `endif")

    @property
    def _is_active(self) -> bool:
        return not self._conditionals or self._conditionals[-1].is_active

    def _push_file(self, tokens: Iterator[Token]) -> None:
        found = []
        for token in tokens:
            self._count(1, token)
            found.append(token)
        self._pending += reversed(found)

    def _count(self, more: int, cause: Token) -> None:
        self._token_count += more
        if self._token_count > MAX_TOKENS:
            raise cause.beyond(MAX_TOKENS, "tokens, with macros expanded")

    def _directive(self, token: Token) -> None:
        if token.text == "`include":
            self._include(self._next(token, "STRING", "a file name in double quotes"))
        elif token.text == "`define":
            self._define(token)
        elif token.text == "`undef":
            self._macros.pop(self._macro_name(token), None)
        elif token.text in self._macros:
            self._expand(token)
        elif token.text in _IGNORED:
            self._rest_of_line()
        elif token.text in _UNSUPPORTED:
            raise token.unsupported(f"the directive {token.text}", "remove it")
        else:
            cure = suggest(token.text, self._macros, "") if len(self._macros) > 12 else ""
            raise token.error(
                f"undefined macro {quote(token.text)}; "
                f"{cure or 'define it, or include the file that does'}"
            )

    def _next(self, after: Token, kind: str, description: str) -> Token:
        if not self._pending or self._pending[-1].type != kind or self._pending[-1].starts_line:
            raise after.error(f"{after.text} needs {description}; add one")
        return self._pending.pop()

    def _macro_name(self, directive: Token) -> str:
        return "`" + self._next(directive, "NAME", "a macro's name").text

    def _rest_of_line(self) -> list[Token]:
        found = []
        while self._pending and not self._pending[-1].starts_line:
            found.append(self._pending.pop())
        return found

    def _conditional(self, token: Token) -> None:
        if token.text in ("`ifdef", "`ifndef"):
            self._conditionals.append(_Conditional(token, False, is_decided=not self._is_active))
        elif not self._conditionals or (self._conditionals[-1].has_else and token.text != "`endif"):
            raise token.error(f"this {token.text} belongs to no `ifdef; remove it, or add one")
        if token.text == "`endif":
            self._conditionals.pop()
            return
        current = self._conditionals[-1]
        current.has_else = holds = token.text == "`else"
        if not holds:
            holds = (self._macro_name(token) in self._macros) != (token.text == "`ifndef")
        current.is_active = holds and not current.is_decided
        current.is_decided |= holds

    def _include(self, name: Token) -> None:
        self._include_count += 1
        if self._include_count > MAX_INCLUDES:
            raise name.error(
                f"more than the limit of {MAX_INCLUDES} includes; check that none includes itself"
            )
        found = self._sources.find(string_value(name), name.file)
        if found is None:
            raise name.error(
                f"cannot find the included file {quote(string_value(name))}; put it beside this one"
            )
        path, text = found
        if self._pending:
            self._pending[-1].starts_line = True  # The file's last line may be a definition.
        self._push_file(tokenize(text, path))

    def _define(self, directive: Token) -> None:
        name = self._next(directive, "NAME", "a macro's name")
        body, parameters = self._rest_of_line(), None
        touches = body and (body[0].line, body[0].column) == (
            name.line,
            name.column + len(name.text),
        )
        if touches and body[0].text == "(":
            end = next((index for index, each in enumerate(body) if each.text == ")"), 0)
            names, commas = body[1:end:2], body[2:end:2]
            is_list = all(n.type == "NAME" for n in names) and all(c.text == "," for c in commas)
            if not (end and is_list):
                raise name.error("invalid macro arguments; write `define name(a, b) text")
            body, parameters = body[end + 1 :], [each.text for each in names]
        self._macros["`" + name.text] = _Macro(parameters, body)

    def _expand(self, call: Token) -> None:
        if len(call.calls) >= MAX_MACRO_DEPTH:
            raise call.error(
                f"macros nest deeper than the limit of {MAX_MACRO_DEPTH}; "
                "check that none uses itself"
            )
        macro = self._macros[call.text]
        arguments = {} if macro.parameters is None else self._arguments(call, macro.parameters)
        for token in reversed(macro.body):
            argument = arguments.get(token.text)
            replacement = [token.expanded_at(call)] if argument is None else argument
            self._count(len(replacement) or 1, call)
            self._pending += reversed(replacement)

    def _arguments(self, call: Token, parameters: list[str]) -> dict[str, list[Token]]:
        if not self._pending or self._pending.pop().text != "(":
            raise call.error(f"macro {call.text} needs arguments; write them in parentheses")
        arguments: list[list[Token]] = [[]]
        depth = 0
        while self._pending:
            token = self._pending.pop()
            depth += _NESTING.get(token.text, 0)
            if depth < 0:
                break
            if token.text == "," and depth == 0:
                arguments.append([])
            else:
                arguments[-1].append(token)
        else:
            raise call.error(f"the arguments of {call.text} are never closed; add )")
        if len(arguments) != len(parameters) and (parameters or arguments != [[]]):
            raise call.error(
                f"macro {call.text} takes {len(parameters)} arguments, not {len(arguments)}; "
                "check its definition"
            )
        return dict(zip(parameters, arguments, strict=False))
