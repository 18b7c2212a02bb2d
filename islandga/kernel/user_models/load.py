"""Loading a user model: its Python file is executed, and the model is validated."""

import ast
import hashlib
import sys
import traceback
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from types import ModuleType
from typing import Any

from islandga.errors import InputError, quote, suggest
from islandga.kernel.user_models.checks import ModelDefinitionError, check
from islandga.kernel.user_models.current_drive import with_current_drive
from islandga.kernel.user_models.isothermal import with_isothermal_condition
from islandga.kernel.user_models.verilog_a import SUFFIXES, load_verilog_a
from islandga.models.branches import with_implied
from islandga.models.built_in import MODELS
from islandga.models.model import Model, Response
from islandga.models.parameters import Value
from islandga.models.registry import OWN_SUFFIX
from islandga.textfile import read_text
from islandga.verilog_a.sources import LIMIT_MB as VERILOG_A_LIMIT_MB

_LIMIT_MB = 1
_MAX_MESSAGE_LENGTH = 300


def load_model(path: Path) -> Model:
    """Load the model in a file. A Python file is executed, with the user's privileges."""
    return model_from_text(read_model_text(path), path)


def is_verilog_a(path: Path) -> bool:
    return path.suffix.lower() in SUFFIXES


def read_model_text(path: Path) -> str:
    return read_text(path, VERILOG_A_LIMIT_MB if is_verilog_a(path) else _LIMIT_MB)


def model_from_text(text: str, path: Path, included: Mapping[str, str] | None = None) -> Model:
    """Load a model from the text of its file.

    A Verilog-A file's includes are read from beside `path`, unless their texts are `included`.
    """
    if is_verilog_a(path):
        return load_verilog_a(text, path, included)
    model = None
    try:
        model = _only_model(_execute(text, path), path)
        check(model)
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        line = _line_of(error, path) or _line_of_definition(text)
        raise InputError(f"{path}:{line}: {_cause(error, model)}") from None
    return completed(model)


def completed(model: Model) -> Model:
    """With the quantities that it implies, its conditions, and a name that is not built in."""

    def evaluate(device: Any, bias: Any, unknowns: Sequence[Value]) -> Response:
        response = model.evaluate(device, bias, unknowns)
        return response._replace(quantities=with_implied(model, response.quantities))

    name = model.name + OWN_SUFFIX * (model.name in MODELS)
    implied = replace(model, name=name, evaluate=evaluate)
    return with_isothermal_condition(with_current_drive(implied))


def _execute(text: str, path: Path) -> ModuleType:
    module = ModuleType(f"islandga_user_{hashlib.sha256(text.encode()).hexdigest()[:16]}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module  # dataclasses look a class's module up there.
    exec(compile(text, str(path), "exec"), vars(module))
    return module


def _only_model(module: ModuleType, path: Path) -> Model:
    defined = {each for each in vars(module).values() if isinstance(each, Model)}
    own = defined - set(MODELS.values())
    if len(own) != 1:
        raise InputError(f"{path}: defines {len(own)} models; define one, as MODEL = Model(...)")
    return own.pop()


def _line_of(error: BaseException, path: Path) -> int | None:
    """The innermost line of the user's file in the traceback."""
    if isinstance(error, SyntaxError) and error.filename == str(path):
        return error.lineno
    frames = traceback.extract_tb(error.__traceback__)
    return next((each.lineno for each in reversed(frames) if each.filename == str(path)), None)


def _line_of_definition(text: str) -> int:
    try:
        calls = [node for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Call)]
    except (SyntaxError, RecursionError, MemoryError):
        return 1
    return next((call.lineno for call in calls if ast.unparse(call.func).endswith("Model")), 1)


def _cause(error: BaseException, model: Model | None) -> str:
    if model and isinstance(error, KeyError) and error.args:
        name = str(error.args[0])
        known = (*model.parameters.defaults, *model.instance.defaults, *model.terminals)
        hint = "read it from where it is declared" if name in known else suggest(name, known)
        return f"unknown parameter or terminal {quote(name)}; {hint}"
    message = error.msg if isinstance(error, SyntaxError) else str(error)
    message = " ".join(message.split())[:_MAX_MESSAGE_LENGTH]
    return (
        message if isinstance(error, ModelDefinitionError) else f"{type(error).__name__}: {message}"
    )
