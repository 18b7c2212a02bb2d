"""One piece of missing metadata, and the recipe line that supplies it."""

from typing import NamedTuple


class SizeNeeds(NamedTuple):
    """What a model asks of each device."""

    names: tuple[str, ...]
    otherwise: str = ""
    """What can be done without them."""


class Missing(NamedTuple):
    cause: str
    key: str
    """Empty if no line of the recipe can help."""
    value: str
    """The key's value in YAML. What the data do not tell is a blank such as `<volts>`."""
    condition: str = ""
    """When the line is right, if not always."""
    otherwise: str = ""
    """What can be done in its place."""

    @property
    def has_blanks(self) -> bool:
        return any(f"{mark}<" in self.value for mark in " [(")

    def message(self, file: str) -> str:
        if not self.key:
            return f"{file}: {self.cause}"
        line = f"`{self.key}: {self.value}`"
        cure = f"fill in {line} and put it" if self.has_blanks else f"put {line}"
        flag = ", or give --temp" if self.key == "temp" else ""
        condition = f"{self.condition}, " if self.condition else ""
        other = f"; {self.otherwise}" if self.otherwise else ""
        return f"{file}: {self.cause}; {condition}{cure} in its entry under `data:`{flag}{other}"
