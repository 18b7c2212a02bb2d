"""How an internal node's unknown is declared, read and solved for, by its unit."""

from typing import NamedTuple


class NodeForm(NamedTuple):
    """Templates in the unknown's `name`, a spare `node`, and the `residual`."""

    declarations: tuple[str, ...]
    unknown: str
    contributions: tuple[str, ...]


BY_UNIT = {
    "V": NodeForm(("electrical {name};",), "V({name})", ("I({name}) <+ {residual};",)),
    "K": NodeForm(("thermal {name};",), "Temp({name})", ("Pwr({name}) <+ {residual};",)),
    # As a potential, a current would get the tolerances of a voltage. So it flows round a loop of
    # its own, through 1 ohm, since OpenVAF loses the current of a shorted branch.
    "A": NodeForm(
        ("electrical {node};", "branch ({node}) {name};"),
        "I({name})",
        ("I({node}) <+ V({node});", "V({name}) <+ V({name}) + ({residual});"),
    ),
}
