"""The recipe's `screening:` section."""

from islandga.settings import Settings


class Screening(Settings):
    """Which of the exclusions hold."""

    enabled: bool = True
    """If not, only points without a valid reading are excluded."""
