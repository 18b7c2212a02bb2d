"""One entry of a recipe's `data:` list: where the files are, and their metadata."""

import glob
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, field_validator

from islandga.errors import quote, suggest
from islandga.measurements.instance import implausibility, instance_keys, metadata_key
from islandga.measurements.metadata.file_names import compile_pattern
from islandga.measurements.metadata.metadata import Bias
from islandga.measurements.metadata.sites import site_key
from islandga.measurements.readers.column_names import quantity_of
from islandga.measurements.readers.units import split_unit
from islandga.settings import Celsius, Number, Positive, Settings
from islandga.spice_numbers import parse_number

IGNORE = "ignore"
FLOATING = "floating"
_LABELS = ("device", "body", "sweep")
MAX_LISTED_BIASES = 100

_Text = Annotated[str, BeforeValidator(str)]


def label_key(heading: str) -> str:
    """The key of a column that holds names and not numbers, or ''."""
    return heading.lower() if heading.lower() in _LABELS else site_key(heading)


def _bias(key: object, value: object) -> Bias:
    if value is None:
        raise ValueError(f"{quote(key)} has no value; give one, or remove the key")
    try:
        if isinstance(value, list | tuple) and 0 < len(value) <= MAX_LISTED_BIASES:
            return tuple(parse_number(str(each)) for each in value)
        return FLOATING if str(value).lower() == FLOATING else parse_number(str(value))
    except ValueError:
        raise ValueError(
            f"invalid bias {quote(value)}; give a number, the word floating, or a list of up to "
            f"{MAX_LISTED_BIASES} numbers"
        ) from None


class Description(Settings):
    """Metadata for a source. It overrides the files, except for a bias that has a column."""

    device: dict[str, Number] = Field(default_factory=dict)
    """Instance parameters: w, l, m, nf, ad..."""
    temp: Celsius | None = None
    bias: dict[str, Number | Literal["floating"] | tuple[Number, ...]] = Field(default_factory=dict)
    """The drives that no column holds: `vb: 0`, `ib: 1u`, `vb: floating`, `vd: [0.1, 1.8]`."""
    columns: dict[_Text, str] = Field(default_factory=dict)
    """What a heading (or a column's number) means: `V1: vg`, `I3: id (mA)`, `Id2: ignore`."""
    magnitudes: bool = False
    """The device is a PMOS, and its data were saved without their signs."""
    compliance: dict[str, Positive] = Field(default_factory=dict)
    """The instrument's limits: `id: 0.1`."""
    pad: Number = 0.0
    """The capacitance of pads and probes, subtracted from every measured capacitance."""
    family: Literal["resistor", "capacitor"] | None = None
    """What a two-terminal device is, if neither the model nor the file's name tells."""

    @field_validator("device")
    @classmethod
    def _check_device(cls, device: dict[str, float]) -> dict[str, float]:
        for key in device:
            if metadata_key(key) not in instance_keys():
                raise ValueError(
                    f"unknown instance parameter {quote(key)}; {suggest(key, instance_keys())}"
                )
        named = {metadata_key(key): value for key, value in device.items()}
        if problem := implausibility(named):
            raise ValueError(problem)
        return named

    @field_validator("bias", mode="before")
    @classmethod
    def _check_bias_words(cls, bias: object) -> object:
        if not isinstance(bias, dict):
            return bias
        return {key: _bias(key, value) for key, value in bias.items()}

    @field_validator("bias", "compliance")
    @classmethod
    def _check_quantities(cls, values: dict[str, object]) -> dict[str, object]:
        for key in values:
            quantity = quantity_of(key)
            if quantity is None or quantity.kind == "c":
                raise ValueError(
                    f"{quote(key)} is not a voltage or a current; name it like vb or id"
                )
        return values

    @field_validator("columns")
    @classmethod
    def _check_columns(cls, columns: dict[str, str]) -> dict[str, str]:
        for meaning in columns.values():
            name = split_unit(meaning)[0]
            if not (
                quantity_of(name) or metadata_key(name) or label_key(name) or name.lower() == IGNORE
            ):
                raise ValueError(
                    f"unknown quantity {quote(meaning)}; "
                    "write it like vg, -id, id (mA), w (um) or ignore"
                )
        return columns


class DataSource(Description):
    """Files, and the metadata that apply to all of them."""

    path: str = Field(min_length=1)
    """A file, a folder or a pattern."""
    names: str | None = None
    """A pattern that extracts metadata from file names: `*_W{w:u}_L{l:u}_{temp}C*`."""
    devices: str | None = None
    """A table of sizes, temperatures and biases, with a row for each file or device."""

    @field_validator("names")
    @classmethod
    def _check_names(cls, names: str | None) -> str | None:
        if names is not None:
            compile_pattern(names)
        return names

    def relative_to(self, folder: Path) -> Self:
        """The same source, with relative paths resolved against `folder`."""
        path = Path(self.path).expanduser()
        is_pattern = not (folder / path).exists() and glob.escape(self.path) != self.path
        base = Path(glob.escape(str(folder))) if is_pattern else folder
        devices = self.devices and str(folder / Path(self.devices).expanduser())
        return self.model_copy(update={"path": str(base / path), "devices": devices})
