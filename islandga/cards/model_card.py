"""A model card, plain or binned."""

import dataclasses
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from islandga.arrays import Array
from islandga.cards.cautions import cautions_for
from islandga.cards.convert import check_settings, known_name
from islandga.cards.parameter_sets import LibrarySets, PlainSets, Selected
from islandga.cards.simulation import Simulation
from islandga.cards.text import spice_text
from islandga.errors import InputError, UnknownKeyError, quote, suggest
from islandga.formatting import counted
from islandga.kernel.evaluator import Evaluator
from islandga.models.parameter_set import ParameterSet
from islandga.models.parameters import Parameter
from islandga.notebook import Displayed, TextTable, View
from islandga.runs.new_file import write_new
from islandga.settings import to_number
from islandga.spice.card_file import library_files
from islandga.spice.dialects import DEFAULT, dialect_named
from islandga.spice.versions import version_comment
from islandga.spice.writer import comment_lines

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class ModelCard(Displayed):
    """A model's parameter values, plain or binned. A fit or `islandga.read_card` makes one.

    It never changes: `replace` returns a new card. `card["NAME"]` is a parameter's value.
    """

    PUBLIC = (
        "bins", "describe", "dialect", "in_dialect", "model", "name", "ngspice", "notices",
        "parameters", "replace", "save", "simulate", "text", "to_frame", "type", "version",
    )  # fmt: skip

    name: str
    """What a netlist calls it."""
    sets: PlainSets | LibrarySets
    evaluator: Evaluator
    origin: str = ""
    """The file that it was read from."""
    model_file: str = ""
    """The Python file of a user's own model."""
    notices: tuple[str, ...] = ()
    """What you should know about how it was read."""
    comments: tuple[str, ...] = ()
    """The header of its text."""
    dialect: str = DEFAULT
    """The simulator that `text` is written for."""
    library_text: str = ""
    """The whole library that it lies in, if a fit has moved that."""

    @classmethod
    def of(cls, name: str, sets: Iterable[ParameterSet], evaluator: Evaluator) -> "ModelCard":
        return cls(name, PlainSets(tuple(sets)), evaluator)

    @property
    def model(self) -> str:
        """The model's name, as `--model` takes it."""
        return self.evaluator.model.name

    @property
    def version(self) -> str:
        """The model's version; empty if it has none."""
        return self.sets.first.version.prefix

    @property
    def ngspice(self) -> int:
        """The major version of the ngspice that evaluates it as islandga does."""
        return self.sets.first.ngspice

    @property
    def type(self) -> str:
        """Such as nmos or pnp."""
        return self.evaluator.model.kind(self.sets.first.polarity)

    @cached_property
    def parameters(self) -> Mapping[str, float]:
        """The values that the card gives. With bins, those that all bins share."""
        first, *others = (each.given for each in self.sets.all)
        shared = {k: v for k, v in first.items() if all(each.get(k) == v for each in others)}
        return MappingProxyType(shared)

    @cached_property
    def bins(self) -> tuple["ModelCard", ...]:
        """Each bin as a card of its own; none for a plain card."""
        named = zip(self.sets.names(self.name), self.sets.all, strict=True)
        bins = (
            dataclasses.replace(
                self, name=name, sets=PlainSets((each,)), comments=(), library_text=""
            )
            for name, each in named
        )
        return tuple(bins) if self.is_binned else ()

    @property
    def text(self) -> str:
        """The card as a SPICE file in SI units, without a library's wrapper and expressions.

        That of a library which a fit has moved is the whole library.
        """
        version = version_comment(self.ngspice)
        if self.library_text:
            header = comment_lines([*self.comments, version])
            return "".join(f"{line}\n" for line in header) + self.library_text
        return spice_text(
            self.sets.all, self.name, [*self.comments, *self.notices, version], self.dialect
        )

    def in_dialect(self, dialect: str) -> "ModelCard":
        """A copy whose `text` is for this simulator. What that cannot express is refused."""
        if self.library_text and dialect != DEFAULT:
            raise InputError(
                f"{self.name}: a moved library keeps its original's syntax; "
                "convert one of its `bins`, or a flat card"
            )
        spice_text(self.sets.all, self.name, (), dialect)
        return dataclasses.replace(self, dialect=dialect_named(dialect).name)

    def __getitem__(self, name: str) -> float:
        """A parameter's value: the card's, or else the model's default."""
        table = self.evaluator.model.parameters
        spelling = table.canonical(str(name))
        if spelling in self.parameters:
            return self.parameters[spelling]
        if any(spelling in each.given for each in self.sets.all):
            raise UnknownKeyError(f"{spelling} differs between the bins; ask one of `bins`")
        if spelling not in table.defaults:
            hint = suggest(str(name), self._ipython_key_completions_())
            raise UnknownKeyError(f"{self.name} has no value for {quote(name)}; {hint}")
        return float(self.sets.first.values()[spelling])

    def __contains__(self, name: object) -> bool:
        return self.evaluator.model.parameters.canonical(str(name)) in self.parameters

    __iter__ = None  # Python would otherwise iterate by number, through __getitem__.

    def describe(self, name: str) -> Parameter:
        """A parameter's default, unit, description and physical range."""
        model = self.evaluator.model
        return model.parameters.describe(known_name(name, model, "describe"))

    def replace(
        self, values: Mapping[str, float | str] | None = None, /, **more: float | str
    ) -> "ModelCard":
        """A copy with some parameters changed, in every bin. Their size terms stay as they are."""
        changes = {}
        for name, value in {**(values or {}), **more}.items():
            try:
                changes[known_name(name, self.evaluator.model, "replace")] = to_number(value)
            except ValueError as error:
                raise InputError(f"replace: {name}: {error}") from None
        sets = self.sets.updated(changes)
        check_settings(sets.first, lambda _: "replace")
        # The header of a fitted card states its errors, which no longer hold.
        return dataclasses.replace(self, sets=sets, comments=(), library_text="")

    def simulate(self, **inputs: ArrayLike) -> Simulation:
        """Currents, conductances, charges and capacitances at given sizes and biases.

        Keywords are instance parameters (`w="3u"`), `temp` in Celsius (27 if left out), and
        biases (`vg`, `vds`, a forced `ib`, or `vb="floating"`). Arrays are broadcast together.
        """
        return Simulation(self, inputs)

    def save(
        self, path: str | os.PathLike[str], *, overwrite: bool = False, dialect: str | None = None
    ) -> Path:
        """Write `text` to a file. One with other contents is replaced only with `overwrite`.

        A file that the card was read from is then kept under another name, with a warning.
        """
        sources = chain([self.model_file], library_files(self.origin))
        card = self if dialect is None else self.in_dialect(dialect)
        return write_new(Path(path), card.text.encode(), overwrite, sources)

    def to_frame(self) -> "pd.DataFrame":
        """A row for each given parameter: its value (one for each bin), unit and description."""
        import pandas as pd

        headings = self.sets.names(self.name) if self.is_binned else ["value"]
        columns = zip(headings, self.sets.all, strict=True)
        frame = pd.DataFrame({heading: dict(each.given) for heading, each in columns}, dtype=float)
        records = [self.evaluator.model.parameters.describe(name) for name in frame.index]
        return frame.rename_axis("parameter").assign(
            unit=[each.unit for each in records], description=[each.description for each in records]
        )

    # The rest is internal.

    @property
    def is_binned(self) -> bool:
        return len(self.sets.names(self.name)) > 1

    @property
    def place(self) -> str:
        """To begin an error message with."""
        return self.origin or self.name

    def for_ngspice(self, version: int | None) -> "ModelCard":
        """The same numbers, with the equations and defaults of another version if one is given."""
        if version is None or version == self.ngspice:
            return self
        if isinstance(self.sets, LibrarySets):
            library = self.sets.library
            if len(library.cards) > 1 or library.connections:
                raise InputError(
                    f"{self.place}: was read for ngspice {self.ngspice}; "
                    f"read it again with ngspice={version}"
                )
        sets = PlainSets(tuple(dataclasses.replace(e, ngspice=version) for e in self.sets.all))
        check_settings(sets.first, lambda _: self.place)
        return dataclasses.replace(self, sets=sets, comments=())

    def faults(self, instances: Iterable[Mapping[str, float]]) -> list[str]:
        """A notice for each thing that ngspice gets wrong with these devices."""
        found = cautions_for(map(self.select, instances))
        return [f"{self.place}: {each}" for each in found if each.is_fault]

    def select(self, instance: Mapping[str, float]) -> Selected:
        """The parameters that ngspice would use for a device."""
        return self.sets.select(instance, self.place)

    def evaluate(
        self, instance: Mapping[str, float], bias: Array, quantities: Sequence[str]
    ) -> dict[str, Array]:
        """`bias` is [point, terminal]."""
        drives = dict(zip(self.evaluator.model.terminals, bias.T, strict=True))
        return self.evaluator.evaluate(*self.select(instance), drives, quantities)

    def _ipython_key_completions_(self) -> list[str]:
        return list(dict.fromkeys([*self.parameters, *self.evaluator.model.parameters.defaults]))

    def _view(self) -> View:
        size = counted(len(self.parameters), "parameter")
        if self.is_binned:
            size = f"{len(self.sets.all)} bins that share {size}"
        table = self.evaluator.model.parameters
        rows = [["parameter", "value", "unit", "description"]] + [
            [name, f"{value:.6g}", table.describe(name).unit, table.describe(name).description]
            for name, value in self.parameters.items()
        ]
        title = f"{self.name}: {f'{self.model} {self.version}'.strip()}, {self.type}, {size}"
        return View(
            title, self.comments, [TextTable("Parameters", rows, range(1, 2))], self.notices
        )
