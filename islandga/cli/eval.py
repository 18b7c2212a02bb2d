"""`islandga eval`"""

import re
from argparse import Namespace
from itertools import chain
from pathlib import Path

from islandga.analysis.comparison import Comparison
from islandga.analysis.errors import DEFAULT_FLOOR
from islandga.analysis.tables import floor_line
from islandga.api.arguments import data_entries, family_of_card, model_keys_for
from islandga.api.comparing import compare_cards
from islandga.cli.console import print_notice, print_notices, print_table
from islandga.cli.csv_text import csv_text
from islandga.errors import InputError, printable
from islandga.json_text import as_json
from islandga.measurements.dataset import Dataset
from islandga.recipe.data import read_data
from islandga.recipe.own_model import is_model_file, keys_in
from islandga.recipe.request import read_request
from islandga.runs.new_file import check_target, first_bytes, write_named
from islandga.spice.card_file import library_files

_OWN_HEADINGS = re.compile(
    rb"file,device,curve,[a-z0-9_,]*,quantity,measured,model(?:,excluded)?\n"
)
"""Of an earlier table of this command, to which no column was added."""


def run(options: Namespace) -> None:
    keys = {"data": data_entries(options.data), "temp": options.temp, "floor": options.floor}
    keys |= {"ngspice": options.ngspice, "model": options.model}
    recipe, card = Path(options.recipe) if options.recipe else None, options.card
    own = model_keys_for(card).get("model") if options.model is None else None
    names = read_request(None, {"model": own}).instance_names if not recipe else ()
    request = read_request(recipe, keys, as_flags=True, instance_names=names)
    if options.model and not is_model_file(options.model):
        raise InputError("--model: a card names its built-in model itself; give a .va or .py file")
    if options.name or options.section:
        card = {"path": card, "name": options.name, "section": options.section}
    model_keys = keys_in(request.recipe.stated())
    dataset = read_data(request, family_of_card(card, model_keys))
    comparison = compare_cards(
        card,
        options.against,
        dataset,
        request.recipe.floor or DEFAULT_FLOOR,
        options.all_points,
        model_keys,
        request.recipe.ngspice,
    )
    if options.csv:
        _write_csv(options, comparison, dataset)
    print_notices([*comparison.notices, *(comparison.against or comparison).notices])
    if options.json:
        print(as_json(comparison.summary()), end="")
        return
    print(floor_line(comparison.floor))
    if options.against:
        print(printable(f"A: {options.card}"), printable(f"B: {options.against}"), sep="\n")
    print_table(comparison.table())


def _write_csv(options: Namespace, comparison: Comparison, dataset: Dataset) -> None:
    path = Path(options.csv)
    cards = [each.card for each in (comparison, comparison.against) if each]
    inputs = chain(
        [options.recipe, *dataset.digests, *(card.model_file for card in cards)],
        *map(library_files, [card.origin for card in cards], [options.section, None]),
    )
    check_target(path, inputs)
    text = csv_text(comparison.columns(), nan_is_a_value=["model"])
    is_own = bool(_OWN_HEADINGS.match(first_bytes(path, 1024) or b""))
    write_named(path, text.encode(errors="replace"), is_own, print_notice)
