"""The base of every group of recipe keys."""

import math
from numbers import Real
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from islandga.errors import quote
from islandga.spice_numbers import parse_number


def _to_number(value: object) -> float:
    if isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
        return float(value)
    try:
        return parse_number(str(value))
    except ValueError:
        raise ValueError(f"{quote(value)} is not a number; write it like 1e-9 or 7.4n") from None


Number = Annotated[float, BeforeValidator(_to_number)]
Positive = Annotated[Number, Field(gt=0)]
NonNegative = Annotated[Number, Field(ge=0)]
Fraction = Annotated[Number, Field(ge=0, le=1)]
Celsius = Annotated[Number, Field(gt=-273.15, le=1000)]


class Settings(BaseModel):
    """Immutable, and strict about unknown keys. Values arrive as text and are converted here.

    A validator raises ValueError with the cause and the cure; the recipe reader adds the
    file, the line and the key.
    """

    model_config = ConfigDict(frozen=True, extra="forbid")
