"""Xyce, by its Reference Guide."""

from islandga.spice.dialects.translating import TranslatingDialect


class Xyce(TranslatingDialect):
    name, title = "xyce", "Xyce"
    before_defaults = "params:"
    celsius = "temp"
