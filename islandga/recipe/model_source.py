"""The model that a recipe names, in a form that can be sent to every rank."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from islandga.errors import quote, suggest
from islandga.kernel.evaluator import Evaluator
from islandga.kernel.user_models import evaluator_for, model_from_text
from islandga.models.built_in import MODELS
from islandga.models.model import Model
from islandga.recipe.locations import SourceLocations
from islandga.recipe.own_model import is_model_file, is_verilog_a
from islandga.recipe.request import Request
from islandga.recipe.verilog_a import VerilogA, read_verilog_a
from islandga.textfile import read_text

_MOST_MEGABYTES = 1


@dataclass(frozen=True)
class ModelSource:
    name: str
    """A built-in model's name, or the path of a user's file."""
    text: str | None = None
    verilog_a: VerilogA | None = None

    @property
    def file(self) -> str:
        """The absolute path of a user's model; empty for a built-in one."""
        return str(Path(self.name).absolute()) if is_model_file(self.name) else ""

    @cached_property
    def model(self) -> Model:
        if self.verilog_a:
            return self.verilog_a.model
        if self.text is None:
            return MODELS[self.name]
        return model_from_text(self.text, Path(self.name))

    def evaluator(self, level: str | None = None, precision: str = "double") -> Evaluator:
        return evaluator_for(self.model, level, precision)


def source_of(request: Request) -> ModelSource | None:
    """None if the request names no model."""
    recipe, locations = request.recipe, request.locations
    if recipe.model and is_verilog_a(recipe.model):
        found = read_verilog_a(Path(recipe.model), recipe.terminals, recipe.osdi, locations)
        return ModelSource(recipe.model, verilog_a=found)
    for key in ("terminals", "osdi"):
        if getattr(recipe, key):
            raise locations.error((key,), "applies to a Verilog-A model; name its .va file")
    return model_source(recipe.model, locations) if recipe.model else None


def model_source(name: str, locations: SourceLocations) -> ModelSource:
    if is_verilog_a(name):
        return ModelSource(name, verilog_a=read_verilog_a(Path(name), {}, None, locations))
    if is_model_file(name):
        return ModelSource(name, read_text(Path(name), _MOST_MEGABYTES))
    if name.lower() not in MODELS:
        raise locations.error(("model",), f"unknown model {quote(name)}; {suggest(name, MODELS)}")
    return ModelSource(name.lower())
