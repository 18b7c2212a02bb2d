"""The parser: Lark's LALR tables for grammar.lark, fed with the preprocessor's tokens."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from lark import Lark, UnexpectedToken

from islandga.errors import InputError, quote
from islandga.verilog_a.preprocessor import preprocess
from islandga.verilog_a.sources import Sources
from islandga.verilog_a.tokens import Token, string_value

_OPERATORS = ("*", "/", "%", "**", "<=", ">=", "==", "!=", "&&", "||", "&", "|", "^", "<<", ">>")
_UNSUPPORTED_KEYWORDS = (
    *("always", "assign", "casex", "casez", "connectmodule", "defparam", "disable", "forever"),
    *("generate", "genvar", "paramset", "reg", "wire", "wreal"),
)
_UNSUPPORTED = {
    "[": "an array or a bus",
    "{": "an array or a concatenation",
    "~": "the operator ~",
    ".": "a hierarchical name",
    "string": "a string parameter or variable",
    **{word: f"'{word}'" for word in _UNSUPPORTED_KEYWORDS},
}
_KINDS = {"NAME": "a name", "NUMBER": "a value", "$END": "the end of the file"}
_MOST_EXPECTED_SHOWN = 4


class Node(NamedTuple):
    """A rule of the grammar, with its tokens and the nodes of its parts."""

    kind: str
    children: list[Any]


class Syntax(NamedTuple):
    tree: Node
    attributes: dict[Token, dict[str, str]]
    """The attributes with a string for their value, by the token that follows them."""


@cache
def _grammar() -> tuple[Lark, dict[str, str]]:
    """The parser, and the terminal of each keyword and operator."""
    grammar = Path(__file__).with_name("grammar.lark").read_text()
    lark = Lark(grammar, parser="lalr", lexer="basic", tree_class=Node)
    terminals = {terminal.pattern.value: terminal.name for terminal in lark.terminals}
    return lark, terminals | dict.fromkeys(_OPERATORS, "OPERATOR")


def parse(sources: Sources) -> Syntax:
    lark, terminals = _grammar()
    parser: Any = lark.parse_interactive("")
    attributes: dict[Token, dict[str, str]] = {}
    token = previous = earlier = Token("$END", "", sources.path, 1, 1)
    try:
        for token in _without_attributes(preprocess(sources), attributes):
            token.type = terminals.get(token.text, token.type)
            if token.type == "NAME" and token.text in _UNSUPPORTED:
                raise token.unsupported(_UNSUPPORTED[token.text])
            parser.feed_token(token)
            earlier, previous = previous, token
        token = Token("$END", "", token.file, token.line, token.column + len(token.text))
        return Syntax(parser.feed_token(token), attributes)
    except UnexpectedToken as error:
        if token.text == "#" or (token.text == "(" and earlier.type == previous.type == "NAME"):
            raise token.unsupported(
                "an instance of another module", "write its equations here"
            ) from None
        raise _syntax_error(token, previous, error.expected) from None


def _without_attributes(
    tokens: Iterator[Token], attributes: dict[Token, dict[str, str]]
) -> Iterator[Token]:
    found: dict[str, str] = {}
    for token in tokens:
        if token.text == "(*":
            found |= _attribute_list(token, tokens)
            continue
        if found:
            attributes[token], found = found, {}
        yield token


def _attribute_list(start: Token, tokens: Iterator[Token]) -> dict[str, str]:
    inside: list[Token] = []
    for token in tokens:
        if token.text == "*)":
            triples = zip(inside, inside[1:], inside[2:], strict=False)
            return {
                name.text: string_value(value)
                for name, equals, value in triples
                if equals.text == "=" and value.type == "STRING"
            }
        if token.text in (";", "(*"):
            break
        inside.append(token)
    raise start.error("these attributes are never closed; end them with *)")


def _syntax_error(token: Token, previous: Token, expected: set[str]) -> InputError:
    if token.text in _UNSUPPORTED:
        return token.unsupported(_UNSUPPORTED[token.text])
    found = quote(token.text) if token.text else _KINDS["$END"]
    if "SEMICOLON" in expected and token.starts_line and previous.text != ";":
        return previous.error(f"{found} cannot follow {quote(previous.text)}; is a ; missing here?")
    if token.type == "$END":
        return token.error("the file ends too early; add the missing end or endmodule")
    names = {name: f"'{text}'" for text, name in _grammar()[1].items() if name != "OPERATOR"}
    if "NUMBER" in expected:
        expected = {"NUMBER"}
    choices = sorted((names | _KINDS)[each] for each in expected if each in names | _KINDS)
    if 0 < len(choices) <= _MOST_EXPECTED_SHOWN:
        return token.error(f"unexpected {found}; write {' or '.join(choices)} here")
    return token.error(f"unexpected {found}; check the syntax before it")


def first_token(node: Node | Token) -> Token:
    """The token at which an expression is reported."""
    while isinstance(node, Node):
        node = node.children[0]
    return node
