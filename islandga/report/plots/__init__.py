"""The plots of a report."""

from islandga.analysis.comparison import Comparison
from islandga.analysis.plotting import device_figures
from islandga.plots.plot import FigureGroup
from islandga.report.plots import convergence, passives, pelgrom, size_map, trends, worst_curves
from islandga.result_types import Result


def figure_groups(
    comparison: Comparison, result: Result, devices: FigureGroup | None = None
) -> dict[str, FigureGroup]:
    """By the name of their section; only those that have something to show."""
    statistics = result.get("statistics")
    found = {
        "devices": devices or device_figures(comparison),
        "map": size_map.figures(result),
        "scaling": passives.figures(comparison),
        "statistics": FigureGroup(pelgrom.figures(statistics) if statistics else []),
        "merit": trends.figures(result),
        "checks": worst_curves.figures(comparison, result),
        "convergence": convergence.figures(result),
    }
    return {name: group for name, group in found.items() if group.figures}
