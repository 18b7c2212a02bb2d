"""The sections on how well the card fits, and how it was found."""

from collections.abc import Collection, Iterator, Mapping

from markupsafe import Markup

from islandga.analysis.merit import DISPLAYS
from islandga.markup import Content, folded, table, tag
from islandga.models.parameters import Table
from islandga.plots.plot import FigureGroup
from islandga.report.page import alignment, choice, parameters, sizes, statistics
from islandga.report.page.section import Section, number
from islandga.report.page.widgets import badge, check_link, definitions, device_link
from islandga.report.plots.convergence import RESIDUAL
from islandga.result_types import (
    Merit,
    Result,
)

_DEVICES = (
    "Circles are measured, lines are the model, and crosses were excluded. Drag to zoom, "
    "double-click to go back, and click a legend's entry to hide its curves. On a plot, the "
    "arrow keys move among the points, + and - zoom, Shift and an arrow pans, and 0 goes back."
)
_MAP = "Each cell is a device; of several with one size, the worst. Click one to see its curves."
_SCALING = "Each circle is the median of a device's readings, and lines are the model."
_MERIT = (
    "Read from the measured curves, and in the same way from the model at the same points, and "
    "signed as for an NMOS. An error is model minus data, at the body bias nearest to zero, so it "
    "includes the device's own mismatch. Circles are measured, and lines are the model."
)
_CHECKS = (
    "The card is simulated where nothing was measured: for a MOSFET, on a dense grid of L, W and "
    "temperature within the measured range, with gate and drain up to 10 % past the highest "
    "measured voltage. Leakage, and currents below the noise, are not checked."
)
_SEARCH = (
    "The islands search, annealing works on the best of them, and least squares finishes. The "
    "islands may see fewer points than least squares, so the residual can step between the two."
)


def sections(
    result: Result,
    records: Table,
    groups: Mapping[str, FigureGroup],
    plotted_checks: Collection[str],
) -> Iterator[Section]:
    def plots(name: str) -> list[Content]:
        if name not in groups:
            return []
        note = [tag("p.notice", groups[name].note)] * bool(groups[name].note)
        without_script = tag("noscript", "The plots need JavaScript.")
        return [note, tag("div.gallery", without_script, data_gallery=name)]

    every = folded("The errors of every device", sizes.error_table(result))
    yield Section("devices", "Measured and model", _DEVICES, [plots("devices"), every])
    if "map" in groups:
        yield Section("map", "Error map", _MAP, plots("map"))
    if "scaling" in groups:
        yield Section("scaling", "Size and temperature", _SCALING, plots("scaling"))
    yield from alignment.sections(result)
    yield from statistics.sections(result, plots("statistics"))
    if merit := result["merit"]:
        yield Section("merit", "Figures of merit", _MERIT, [_merit(merit), plots("merit")])
    yield Section("checks", "Checks", _CHECKS, [_checks(result, plotted_checks), plots("checks")])
    yield from sizes.sections(result)
    yield parameters.section(result, records)
    yield from choice.sections(result)
    if result["stages"]:
        yield Section(
            "convergence", "Convergence", _SEARCH, [plots("convergence"), _stages(result)]
        )


def _merit(merit: Merit) -> Markup:
    rows = []
    for name, (title, unit, scale, definition) in DISPLAYS.items():
        each = merit["summary"][name]
        values = [v and v * scale for v in (each["median"], each["offset"], each["worst"])]
        missing = f" (+{each['missing_in_model']} not in the model)" * bool(
            each["missing_in_model"]
        )
        where = (
            device_link(each["worst_device"])
            if each["worst_device"]
            else "the curves do not show it"
        )
        rows.append(
            [
                title,
                tag("small", definition),
                unit,
                f"{each['devices']}{missing}",
                *(number(v, 3) for v in values),
                where,
            ]
        )
    heads = [
        "Figure",
        "Definition",
        "Unit",
        "Devices",
        "Median |error|",
        "Median error",
        "Worst error",
        "On",
    ]
    return table(heads, rows, range(3, 7))


def _checks(result: Result, plotted: Collection[str]) -> list[Content]:
    rows: list[list[Content]] = [
        [
            badge(each["status"]),
            each["title"],
            f"{each['faulty']} of {each['tried']}",
            [each["detail"], [" ", check_link(each["title"])] * (each["title"] in plotted)],
        ]
        for each in result["checks"].values()
    ]
    verification = result["verification"]
    rows.append([badge(verification["status"]), "Check in ngspice", "", verification["detail"]])
    warnings = [tag("h3", "ngspice warnings"), tag("pre", "\n".join(verification["warnings"]))]
    heads = ["Result", "Check", "Failing cases", "Worst case"]
    cases = definitions({"Failing cases": "sizes and temperatures of the grid, or bin edges."})
    return [table(heads, rows, range(2, 3)), cases, warnings if verification["warnings"] else []]


def _stages(result: Result) -> Content:
    rows = (
        [
            f"{n}. {stage['name']}",
            str(len(stage["free"])),
            str(len(stage["size_terms"])),
            f"{stage['evaluations']:,}",
            str(stage["restarts"]),
            number(stage["error"]),
        ]
        for n, stage in enumerate(result["stages"], 1)
    )
    heads = ["Stage", "Parameters", "With size terms", "Evaluations", "Restarts", "RMS residual"]
    return [table(heads, rows, range(1, 6)), definitions({"RMS residual": RESIDUAL})]
