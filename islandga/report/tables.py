"""Results as text."""

from collections.abc import Mapping, Sequence
from typing import Any

from islandga.errors import printable


def headline(figures: Mapping[str, Any]) -> str:
    return f"linear {shown(figures['linear'], 2)} %, log {shown(figures['log'], 3)} decades"


def error_table(result: Mapping[str, Any]) -> str:
    return aligned(error_rows(result))


def error_rows(result: Mapping[str, Any]) -> list[list[str]]:
    """The headings, a row for each device, and one for all.

    A row has the main quantity's errors, then one figure for each other quantity.
    """
    columns = [_key(each) for each in result["errors"]]
    heads = ["device", "points", "linear %", "log dec", *map(_head, columns[1:])]
    rows = [_row(each["device"], each["errors"], columns) for each in result["devices"]]
    return [heads, *rows, _row("all", result["errors"], columns)]


def main_errors(result: Mapping[str, Any]) -> list[tuple[dict[str, Any], dict[str, Any]]]:
    """The devices on which the main quantity was measured, each with its errors in that."""
    return [
        (device, errors)
        for device in result["devices"]
        for errors in device["errors"]
        if _key(errors) == _key(result["errors"][0])
    ]


def title_of(errors: Mapping[str, Any]) -> str:
    return (
        "Junction " * str(errors["curves"]).startswith("junction")
        + str(errors["quantity"]).capitalize()
    )


def errors_in_words(errors: Sequence[Mapping[str, Any]]) -> str:
    """Of one device."""
    first, *others = errors
    main = f"{shown(first['relative'], 2)} %" if first["quantity"] == "c" else headline(first)
    parts = [f"{title_of(first)}: {main}"]
    for each in others:
        is_capacitance = each["quantity"] == "c"
        if (value := each["relative" if is_capacitance else "log"]) is not None:
            said = f"{shown(value, 2)} %" if is_capacitance else f"{shown(value, 3)} decades"
            parts.append(f"{title_of(each)}: {said}")
    return "; ".join(parts)


def comparison_table(results: Mapping[str, Mapping[str, Any]]) -> str:
    """The main quantity's errors under several cards, by the cards' names."""
    legend = [f"{letter}: {name}" for letter, name in zip("AB", results, strict=True)]
    heads = ["device", "A linear %", "B linear %", "A log dec", "B log dec"]
    by_card = [
        {each["device"]: each["errors"][0] for each in result["devices"]} | {"all": result}
        for result in results.values()
    ]
    rows = [
        [
            label,
            *(
                shown(card.get(label, {}).get(name), decimals)
                for name, decimals in (("linear", 2), ("log", 3))
                for card in by_card
            ),
        ]
        for label in by_card[0]
    ]
    return "\n".join([*map(printable, legend), aligned([heads, *rows])])


def aligned(rows: Sequence[Sequence[str]]) -> str:
    """The first column to the left, the others to the right."""
    plain = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*plain, strict=True)]
    return "\n".join(
        "  ".join([first.ljust(widths[0]), *map(str.rjust, others, widths[1:])]).rstrip()
        for first, *others in plain
    )


def _row(label: str, errors: list[dict[str, Any]], columns: list[tuple[str, str]]) -> list[str]:
    found = {_key(each): each for each in errors}
    main, *others = (found.get(column, {}) for column in columns)
    figures = [shown(main.get("linear"), 2), shown(main.get("log"), 3)]
    for column, each in zip(columns[1:], others, strict=True):
        figures.append(
            shown(each.get("relative"), 2) if column[0] == "c" else shown(each.get("log"), 3)
        )
    return [label, str(max(each["points"] for each in errors)), *figures]


def _key(error: Mapping[str, Any]) -> tuple[str, str]:
    return error["quantity"], error["curves"]


def _head(column: tuple[str, str]) -> str:
    quantity, curves = column
    junction = "junction " * curves.startswith("junction")
    return f"{junction}C %" if quantity == "c" else f"{junction}{quantity} dec"


def shown(value: float | None, decimals: int) -> str:
    if value is None:
        return "-"
    return f"{value:.{decimals}f}" if 10**-decimals <= value < 1e6 else f"{value:.1e}"
