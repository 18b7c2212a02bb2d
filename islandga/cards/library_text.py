"""A library that is kept whole, and the card in it."""

from dataclasses import dataclass, replace
from pathlib import Path

from islandga.cards.model_card import ModelCard
from islandga.cards.read import library_card
from islandga.models.model import Model
from islandga.runs.outputs import CARD
from islandga.spice.library import model_among
from islandga.spice.library.includes import statements_in
from islandga.spice.library.notices import Notices


@dataclass(frozen=True)
class LibraryText:
    text: str
    """Without includes."""
    section: str | None
    name: str
    """What a netlist calls the device: its wrapper, or else its bins."""
    kind: str
    ngspice: int

    def card(self, model: Model) -> ModelCard:
        statements = statements_in(self.text, Path(CARD), self.section)
        library = model_among(
            statements, Path(CARD), self.section, self.kind, self.name, Notices(), self.ngspice
        )
        card = library_card(library, model, "", self.kind)
        return replace(card, name=self.name, notices=(), library_text=self.text)
