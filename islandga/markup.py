"""Building HTML so that text stays text."""

from collections.abc import Iterable, Iterator, Sequence

from markupsafe import Markup, escape

from islandga.errors import printable

Content = str | Iterable["Content"]
"""Markup is HTML already. Any other string is escaped."""


def tag(name: str, *contents: Content, **attributes: str) -> Markup:
    """A name such as `td.number` gives the class; `data_device` is the attribute `data-device`."""
    element, *classes = name.split(".")
    stated = ({"class": " ".join(classes)} if classes else {}) | attributes
    listed = "".join(
        f' {escape(key.replace("_", "-"))}="{escape(printable(value))}"'
        for key, value in stated.items()
    )
    return Markup(f"<{element}{listed}>{''.join(_flat(contents))}</{element}>")


def table(heads: Sequence[str], rows: Iterable[Sequence[Content]], numbers: range) -> Markup:
    """The columns in `numbers` are set to the right."""

    def row(cell: str, cells: Sequence[Content]) -> Markup:
        return tag("tr", (tag(cell + ".number" * (n in numbers), c) for n, c in enumerate(cells)))

    head, body = tag("thead", row("th", heads)), tag("tbody", (row("td", each) for each in rows))
    return tag("div.table", tag("table", head, body))


def facts(entries: Iterable[tuple[str, Content]]) -> Markup:
    return tag("dl", ([tag("dt", name), tag("dd", value)] for name, value in entries))


def folded(summary: str, *contents: Content) -> Markup:
    return tag("details", tag("summary", summary), contents)


def _flat(content: Content) -> Iterator[str]:
    if not isinstance(content, str):
        for each in content:
            yield from _flat(each)
    elif isinstance(content, Markup):
        yield content
    else:
        yield escape("\n".join(map(printable, content.split("\n"))))
