"""A SPICE model statement as plain values, independent of any model."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from islandga.models.ngspice_versions import OLDEST


@dataclass(frozen=True)
class ModelStatement:
    """One `.model` statement, with its expressions evaluated."""

    name: str
    kind: str
    """The statement's type in lower case: nmos, pmos, d, npn..."""
    level: int | None
    version: str | None
    """As written, since `3.3.0` is not a number."""
    parameters: Mapping[str, float]
    """By lower-case name, in the order written, without level and version."""
    file: str = ""
    line: int = 0
    places: Mapping[str, str] = field(default_factory=dict)
    """The location of each parameter, as `file:line`."""
    ngspice: int = OLDEST
    """The major version of the ngspice that it was read for."""
    keyword: str = ""
    """The type as it is written, if that names a model and not a kind."""

    @property
    def selector(self) -> str:
        """What selects its model, for a message."""
        return self.keyword or f"{self.kind} of level {self.level or 1}"

    def place(self, parameter: str = "") -> str:
        """The location of a parameter or of the statement, for an error message."""
        return self.places.get(parameter, f"{self.file}:{self.line}")
