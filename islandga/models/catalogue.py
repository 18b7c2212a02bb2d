"""The built-in models."""

from islandga.models.bsim3.definition import BSIM3
from islandga.models.model import Model

MODELS: dict[str, Model] = {
    model.name: model
    for model in (
        BSIM3,
    )
}  # fmt: skip
