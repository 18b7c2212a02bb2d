"""Building HTML so that text stays text."""

from collections.abc import Iterable, Sequence
from html import escape

from islandga.errors import printable


class Markup(str):
    """Already HTML. Any other string is escaped."""


Content = str | Iterable["Content"]


def tag(name: str, *contents: Content, **attributes: str) -> Markup:
    """A name such as `td.number` gives the class; `data_device` is the attribute `data-device`."""
    element, *classes = name.split(".")
    stated = ({"class": " ".join(classes)} if classes else {}) | attributes
    listed = "".join(f' {k.replace("_", "-")}="{_text(v)}"' for k, v in stated.items())
    return Markup(f"<{element}{listed}>{_joined(contents)}</{element}>")


def table(heads: Sequence[str], rows: Iterable[Sequence[Content]], numbers: range) -> Markup:
    """The columns in `numbers` are set to the right."""

    def row(cell: str, cells: Sequence[Content]) -> Markup:
        return tag("tr", (tag(cell + ".number" * (n in numbers), c) for n, c in enumerate(cells)))

    head, body = tag("thead", row("th", heads)), tag("tbody", (row("td", each) for each in rows))
    return tag("div.table", tag("table", head, body))


def facts(entries: Iterable[tuple[str, Content]]) -> Markup:
    return tag("dl", ([tag("dt", name), tag("dd", value)] for name, value in entries))


def badge(status: str, text: str = "") -> Markup:
    return tag(f"span.badge.{status}", text or status)


def device_link(label: str) -> Markup:
    return tag("a", label, href="#devices", data_device=label)


def folded(summary: str, *contents: Content) -> Markup:
    return tag("details", tag("summary", summary), contents)


def _joined(content: Content) -> str:
    if isinstance(content, Markup):
        return content
    if isinstance(content, str):
        return "\n".join(map(_text, content.split("\n")))
    return "".join(map(_joined, content))


def _text(text: str) -> str:
    return escape(text if text.isprintable() else printable(text))
