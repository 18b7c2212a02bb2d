"""User models: loading their files, and choosing their evaluator."""

from islandga.kernel.compiler.emit import cython_source
from islandga.kernel.evaluator import Evaluator, checked_variant
from islandga.kernel.kernels import compiled_kernel
from islandga.kernel.numpy_kernel import NumpyKernel
from islandga.kernel.user_models.cache import CachedBuilds, CompileError
from islandga.kernel.user_models.configured_kernel import ConfiguredKernel
from islandga.kernel.user_models.load import load_model, model_from_text
from islandga.models.built_in import MODELS
from islandga.models.model import Model

__all__ = ["evaluator_for", "load_model", "model_from_text"]


def evaluator_for(model: Model, isa: str | None = None, precision: str = "double") -> Evaluator:
    """An evaluator for a built-in or user model. Show its `notice`, if any, to the user."""
    if model in MODELS.values():
        return Evaluator(model, isa, precision)
    variant = checked_variant(isa, precision)
    if model.verilog_a:
        return Evaluator(model, isa, precision, kernel=ConfiguredKernel(model, variant))
    try:
        kernel = compiled_kernel(CachedBuilds(cython_source(model)), variant)
    except CompileError as error:
        kernel = NumpyKernel(model, f"model {model.name} runs on NumPy, which is slow: {error}")
    return Evaluator(model, isa, precision, kernel=kernel)
