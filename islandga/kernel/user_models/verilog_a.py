"""Loading a Verilog-A model, through the cache of elaborated circuits."""

import json
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path

from islandga.kernel.user_models.cache import cached_text, digest
from islandga.models.model import Model
from islandga.verilog_a.circuit import Circuit
from islandga.verilog_a.model import general_model
from islandga.verilog_a.module import VerilogAModule
from islandga.verilog_a.sources import Sources

SUFFIXES = (".va", ".vams")


def load_verilog_a(text: str, path: Path, included: Mapping[str, str] | None = None) -> Model:
    """With `included`, the texts of the included files are taken from it, not from the disk."""
    sources = Sources(text, path, included)

    def elaborated() -> str:
        from islandga.verilog_a.elaboration import elaborate  # The parser is slow to import.

        sources.included.clear()
        circuit = elaborate(sources)
        stored = {field.name: getattr(circuit, field.name) for field in fields(circuit)}
        files = {name: _digest_of(each) for name, each in sources.included.items()}
        return json.dumps({"files": files, "circuit": stored})

    def is_current(entry: str) -> bool:
        files = json.loads(entry)["files"]
        return all(_digest_of(sources.read(name)) == each for name, each in files.items())

    entry = json.loads(cached_text([path.name, text], elaborated, is_current))
    texts = {name: each for name in entry["files"] if (each := sources.read(name)) is not None}
    whole = digest([text, *(part for item in texts.items() for part in item)])
    return general_model(
        VerilogAModule(Circuit.from_json(entry["circuit"]), path, text, texts, whole)
    )


def _digest_of(text: str | None) -> str | None:
    return None if text is None else digest([text])
