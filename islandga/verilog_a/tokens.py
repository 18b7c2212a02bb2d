"""Tokens, and errors that point at one."""

import re
from collections.abc import Iterator
from pathlib import Path

from islandga.errors import InputError, printable, quote

_TOKEN = re.compile(
    r"""(?P<blank>[ \t\f\v]+|\\[ \t]*\n|//[^\n]*\\[ \t]*\n|//[^\n]*|/\*[\s\S]*?\*/)
      | (?P<newline>\n)
      | (?P<NAME>[A-Za-z_][\w$]*|\\[!-~]+)
      | (?P<NUMBER>(?:\d[\d_]*(?:\.[\d_]*)?|\.\d[\d_]*)(?:[eE][-+]?\d+|[TGMKkmunpfa])?(?![\w.]))
      | (?P<SYSTEM>\$[\w$]+)
      | (?P<directive>`[A-Za-z_][\w$]*)
      | (?P<STRING>"(?:[^"\\\n]|\\[\s\S])*")
      | (?P<unclosed>/\*[\s\S]*|"[^\n]*)
      | (?P<operator><\+|\(\*|\*\)|\*\*|[<>=!]=|&&|\|\||<<|>>|[-+*/%<>=!~&|^?:;,()\[\]{}@#.])
      | (?P<invalid>\d[\w.]*|.)""",
    re.VERBOSE | re.ASCII,
)
_MAX_MACROS_SHOWN = 3


class Token:
    __slots__ = ("call", "column", "file", "line", "starts_line", "text", "type")

    def __init__(
        self,
        kind: str,
        text: str,
        file: Path,
        line: int,
        column: int,
        starts_line: bool = False,
        call: "Token | None" = None,
    ) -> None:
        self.type = kind
        self.text = text
        self.file = file
        self.line = line
        self.column = column
        self.starts_line = starts_line
        """Whether it is the first of a line that does not continue the one before."""
        self.call = call
        """The use of the macro whose body it comes from."""

    def expanded_at(self, call: "Token") -> "Token":
        return Token(self.type, self.text, self.file, self.line, self.column, False, call)

    @property
    def calls(self) -> list["Token"]:
        """The uses of macros that led to it, innermost first."""
        found, call = [], self.call
        while call:
            found.append(call)
            call = call.call
        return found

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"

    @property
    def short_place(self) -> str:
        """The file's name and the line outside any macro. It is the same wherever the file is."""
        outermost = [self, *self.calls][-1]
        return printable(f"{outermost.file.name}:{outermost.line}")

    def error(self, message: str) -> InputError:
        calls = self.calls
        shown = calls[: _MAX_MACROS_SHOWN - 1] + calls[_MAX_MACROS_SHOWN - 1 :][-1:]
        uses = ", ".join(f"in macro {call.text[:60]} used at {call.place}" for call in shown)
        return InputError(printable(f"{self.place}: {message}" + (f" ({uses})" if uses else "")))

    def unsupported(self, what: str, cure: str = "rewrite the model without it") -> InputError:
        return self.error(f"{what} is not supported; {cure}")

    def beyond(self, limit: int, what: str) -> InputError:
        return self.error(f"more than the limit of {limit:,} {what}; simplify the model")


def tokenize(text: str, file: Path) -> Iterator[Token]:
    """The tokens of a file. Invalid text is a token too, since `ifdef may skip it."""
    line, line_start, starts_line = 1, 0, True
    for match in _TOKEN.finditer(text):
        kind, found = str(match.lastgroup), match[0]
        if kind == "newline":
            starts_line = True
        elif kind != "blank":
            name = found.removeprefix("\\") if kind == "NAME" else found
            yield Token(kind, name, file, line, match.start() - line_start + 1, starts_line)
            starts_line = False
        if "\n" in found:
            line += found.count("\n")
            line_start = match.start() + found.rindex("\n") + 1


def check_valid(token: Token) -> None:
    if token.type == "unclosed":
        what, end = ("string", '"') if token.text[0] == '"' else ("comment", "*/")
        raise token.error(f"this {what} is never closed; end it with {end}")
    if token.type == "invalid" and token.text[0] in "0123456789":
        raise token.error(f"invalid number {quote(token.text)}; write it like 1.5, 1e-6 or 1u")
    if token.type == "invalid":
        raise token.error(f"unexpected character {quote(token.text)}; remove it")


def string_value(token: Token) -> str:
    """A string's text, on one line."""
    unescaped = re.sub(r"\\([\s\S])", lambda m: " " if m[1] in "nt" else m[1], token.text[1:-1])
    return " ".join(printable(unescaped).split())
