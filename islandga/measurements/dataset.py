"""A set of measured curves: what `islandga.load` returns."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from islandga.formatting import counted
from islandga.measurements.curve import Curve, Device, ScreeningFinding
from islandga.measurements.frame import curves_frame
from islandga.measurements.subset import SpanLike, subset
from islandga.measurements.summary import describe_findings, device_rows, missing_for_a_fit
from islandga.notebook import Displayed, TextTable, View

if TYPE_CHECKING:
    import matplotlib.figure
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Dataset(Displayed):
    """Measured curves, read and screened. `islandga.load` makes one."""

    PUBLIC = ("curves", "devices", "notices", "plot", "select", "to_frame")

    curves: tuple[Curve, ...]
    """In an order that depends on their contents alone."""
    digests: Mapping[str, str]
    """The SHA-256 of each file that was read, by path."""
    notices: tuple[str, ...] = ()
    """What was skipped, assumed or set aside, one line each."""
    findings: tuple[ScreeningFinding, ...] = ()

    @property
    def devices(self) -> tuple[Device, ...]:
        """Each test structure, once for each temperature."""
        return tuple(dict.fromkeys(curve.device for curve in self.curves))

    def select(
        self,
        *,
        device: Device | Sequence[Device] | None = None,
        name: str | None = None,
        file: str | os.PathLike[str] | None = None,
        sweep: str | None = None,
        quantity: str | None = None,
        **spans: SpanLike,
    ) -> "Dataset":
        """The points that meet every condition: `select(l="0.13u", vb=0, vd=(0.5, None))`.

        `name` and `file` are patterns for a device's name and a file's. `sweep` is the swept bias,
        and `quantity` one that a curve holds. Each other keyword is `temp`, a size or a bias with
        its true sign. It takes a value, a pair (from, to), "low" or "high".
        """
        labels = {"device": device, "name": name, "file": file, "sweep": sweep}
        curves = subset(self.curves, labels | {"quantity": quantity}, spans)
        kept = {(curve.device, curve.file) for curve in curves}
        dropped = {curve.file for curve in self.curves} - {curve.file for curve in curves}
        return replace(
            self,
            curves=curves,
            digests={path: each for path, each in self.digests.items() if path not in dropped},
            findings=tuple(each for each in self.findings if (each.device, each.file) in kept),
        )

    def to_frame(self) -> "pd.DataFrame":
        """A row for each point, in SI units. `excluded` is screening's reason, or empty."""
        return curves_frame(self.curves)

    def plot(self, device: Device | str | None = None) -> "matplotlib.figure.Figure":
        """The key plots of each device, or all plots of one. `device` is words of its label."""
        from islandga.measurements.plotting import curves_figure
        from islandga.plots.draw import draw

        return draw(curves_figure(self.curves, device))

    def _view(self) -> View:
        points = sum(map(len, self.curves))
        counts = {"device": len(self.devices), "curve": len(self.curves), "point": points}
        excluded = describe_findings([each for each in self.findings if each.excluded])
        return View(
            ", ".join(counted(number, noun) for noun, number in counts.items()),
            tables=[TextTable("Devices", device_rows(self.curves), range(1, 4))],
            notices=[*missing_for_a_fit(self.curves), *excluded, *self.notices],
        )
