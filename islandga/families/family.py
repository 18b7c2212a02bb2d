"""The record that describes a device family."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True, eq=False, kw_only=True)
class Family:
    """What all models and measurements of one kind of device have in common.

    Code that needs more than these facts keeps a table of functions, keyed by family.
    """

    name: str
    terminals: tuple[str, ...] = ()
    """Those that every model of the family has."""
    types: Mapping[str, str] = field(default_factory=dict)
    """Its `.model` types, the positive polarity first, each with the name of a new card."""
    reference: str = ""
    """The terminal that biases are measured from."""
    substrate: str = ""
    """A terminal that is at the reference's potential where a file does not mention it."""
    control: str = ""
    """The terminal that turns the device on."""
    currents: tuple[str, ...] = ()
    """The currents that a card is judged on, the main one first. The rest is leakage."""
    sizes: tuple[str, ...] = ()
    """The instance parameters that span its geometry. Cards are checked and binned along them."""
    width_label: str = "W"
    """What reports call the width along which cards are checked."""
    conductances: Mapping[str, str] = field(default_factory=dict)
    """The derivatives of the main current, each with the terminal whose voltage moves."""
    interchangeable: tuple[str, ...] = ()
    """Two terminals that swap roles when the voltage between them changes sign."""
    bias_labels: Mapping[str, str] = field(default_factory=dict)
    """What the field calls each terminal's voltage from the reference."""

    @property
    def main_current(self) -> str:
        return self.currents[0] if self.currents else ""

    def __repr__(self) -> str:
        return f"<Family {self.name}>"
