"""The sections on what was left out, and on provenance."""

from collections.abc import Iterator
from pathlib import PurePath

import yaml

from islandga.formatting import amount, counted
from islandga.markup import Content, facts, folded, table, tag
from islandga.models.parameters import Table
from islandga.report.page.parameters import value_table
from islandga.report.page.section import Section
from islandga.report.page.widgets import definitions, device_link, sorted_by
from islandga.result_types import Result, Setup

_SCOPE = "What belongs to the set-up, what was assumed or not fitted, and what was excluded."
_RECORD = "The same recipe, data, seed and version give the same card."
_MOST_FILES_UNFOLDED = 12
_DUMPER = getattr(yaml, "CSafeDumper", yaml.SafeDumper)


def sections(result: Result, records: Table) -> Iterator[Section]:
    yield Section(
        "scope", "Left out", _SCOPE, [_outside_the_card(result, records), _left_out(result)]
    )
    yield Section("record", "Provenance", _RECORD, _provenance(result))


def _outside_the_card(result: Result, records: Table) -> Iterator[Content]:
    """Older results hold none of this."""
    if "setup" in result:
        yield tag("div.panel", tag("h3", "The set-up"), _setup(result["setup"]))
    if "set_aside" in result:
        rows = (
            [
                device_link(each["device"]),
                f"{each['points']:,}",
                each["cause"],
                _names(each["files"]),
            ]
            for each in result["set_aside"]
        )
        aside = [
            table(["Device", "Points", "Likely cause", "Files"], rows, range(1, 2)),
            tag(
                "p.definitions", "No card could reconcile them with the rest. No error counts them."
            ),
        ]
        yield tag("div.panel", tag("h3", "Set aside"), aside if result["set_aside"] else _list([]))
    if "assumed" in result:
        values = [
            value_table(result["assumed"], records),
            tag("p.definitions", "Plausible values, for what the data cannot show."),
        ]
        yield tag("div.panel", tag("h3", "Assumed"), values if result["assumed"] else _list([]))


def _setup(setup: Setup) -> Content:
    ohms, origin = (
        setup["lead_resistance"],
        "fitted" if setup["lead_resistance_is_fitted"] else "given",
    )
    leads = (
        f"{ohms:.3g} ohm in each lead ({origin}). The plots and the verdict allow for it. The "
        "card does not hold it, so its errors as measured include the leads' drop."
    )
    rows = (
        [device_link(each["device"]), sorted_by(each["amperes"], amount(each["amperes"], "A"))]
        for each in setup["leakage"]
    )
    leakage = [
        tag("div.long", table(["Device", "Leakage floor"], rows, range(1, 2))),
        definitions(
            {"Leakage floor": "a drain current below threshold that the gate does not control."}
        ),
    ]
    parts: list[Content] = [tag("p", leads) if ohms else [], leakage if setup["leakage"] else []]
    return parts if any(parts) else tag("p.none", "No lead resistance and no leakage floor")


def _names(files: list[str]) -> str:
    return ", ".join(PurePath(each).name for each in files)


def _left_out(result: Result) -> list[Content]:
    rows = [
        [each["reason"], f"{each['points']:,}", each["meaning"]] for each in result["exclusions"]
    ]
    excluded = table(["Reason", "Points", "Meaning"], rows, range(1, 2)) if rows else _list([])
    return [
        tag("div.panel", tag("h3", "Not fitted"), _list(result["not_fitted"])),
        tag("div.panel", tag("h3", "Excluded points"), excluded),
        tag("div.panel", tag("h3", "What screening found"), _list(result["findings"])),
        tag("div.panel", tag("h3", "Notices"), _list(result["notices"])),
    ]


def _list(lines: list[str]) -> Content:
    return tag("ul", (tag("li", line) for line in lines)) if lines else tag("p.none", "None")


def _provenance(result: Result) -> list[Content]:
    entries: list[tuple[str, Content]] = [
        ("islandga", result["islandga"]),
        ("Model", f"{result['model']} {result['version']}"),
        ("Seed", str(result["seed"])),
        ("SHA-256 of model.lib", tag("code", result["card_sha256"])),
    ]
    if "verilog_a" in result:
        module, main = result["verilog_a"], PurePath(result["recipe"]["model"]).name
        entries.insert(2, ("Verilog-A module", module["module"]))
        entries += [
            (f"SHA-256 of {name or main}", tag("code", digest))
            for name, digest in module["files"].items()
        ]
    recipe = yaml.dump(
        result["recipe"], Dumper=_DUMPER, sort_keys=False, allow_unicode=True, width=200
    )
    rows = ([file, tag("code", digest)] for file, digest in result["data"].items())
    files = table(["File", "SHA-256"], rows, range(0))
    parts = {"Recipe": tag("pre", recipe), counted(len(result["data"]), "data file"): files}
    if len(result["data"]) > _MOST_FILES_UNFOLDED:
        return [facts(entries), [folded(title, part) for title, part in parts.items()]]
    return [facts(entries), [[tag("h3", title), part] for title, part in parts.items()]]
