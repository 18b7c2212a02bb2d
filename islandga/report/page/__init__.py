"""report.html: one self-contained file, whose security policy forbids loading anything."""

import base64
import hashlib
from collections.abc import Mapping
from importlib.resources import files

from markupsafe import Markup

from islandga.cards.model_card import ModelCard
from islandga.markup import tag
from islandga.plots.plot import FigureGroup
from islandga.report.page import fit_sections, record, summary
from islandga.report.page.payload import payload
from islandga.report.page.section import Section
from islandga.report.page.widgets import badge
from islandga.result_types import Result

_SCRIPTS = ("axes.js", "chart.js", "keys.js", "page.js")


def page_of(
    result: Result,
    card: ModelCard,
    groups: Mapping[str, FigureGroup],
    ready: Mapping[str, str] | None = None,
) -> bytes:
    """`ready` has the groups that are encoded already."""
    records = card.evaluator.model.parameters
    plotted = [figure.name for figure in groups["checks"].figures] if "checks" in groups else []
    sections = [
        summary.section(result, plotted),
        *fit_sections.sections(result, records, groups, plotted),
        *record.sections(result, records),
    ]
    heading = "Extraction report", result["name"], result["verdict"]["status"]
    title = f"{result['name']}: {result['model']} extraction report"
    return document(title, heading, sections, groups, ready)


def document(
    title: str,
    heading: tuple[str, str, str],
    sections: list[Section],
    groups: Mapping[str, FigureGroup],
    ready: Mapping[str, str] | None = None,
) -> bytes:
    """`heading` is the top of the menu: the kind of report, its subject and its status."""
    style, script = (
        _asset("page.css"),
        Markup("\n").join([Markup('"use strict";'), *map(_asset, _SCRIPTS)]),
    )
    policy = (
        f"default-src 'none'; img-src data:; style-src {_hash(style)}; script-src {_hash(script)}"
    )
    head = tag(
        "head",
        Markup(
            '<meta charset="utf-8">'
            '<meta name="viewport" content="width=device-width, initial-scale=1">'
            f'<meta http-equiv="Content-Security-Policy" content="{policy}">'
            '<link rel="icon" href="data:,">'
        ),
        tag("title", title),
        tag("style", style),
    )
    body = tag(
        "body",
        _navigation(*heading, sections),
        tag("main", (section.markup() for section in sections)),
        tag("script", Markup(payload(groups, ready or {})), type="application/json", id="plots"),
        tag("script", script),
    )
    return f"<!DOCTYPE html>\n{tag('html', head, body, lang='en')}\n".encode(errors="replace")


def _navigation(kind: str, name: str, status: str, sections: list[Section]) -> Markup:
    return tag(
        "nav",
        tag("div.brand", "islandga", tag("small", kind)),
        tag("div.card-name", tag("span", name), badge(status)),
        (tag("a", section.title, href=f"#{section.name}") for section in sections),
    )


def _asset(name: str) -> Markup:
    return Markup(files(__name__).joinpath(name).read_text(encoding="utf-8"))


def _hash(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
