"""`islandga verify`"""

from argparse import Namespace
from pathlib import Path

from islandga.analysis.simulator_check import THOROUGH, verify
from islandga.errors import InputError, RunError, printable
from islandga.json_text import as_json
from islandga.report.load import load_run
from islandga.runs.outputs import CARD
from islandga.runs.signals import exiting_on_signals


def run(options: Namespace) -> int:
    folder = Path(options.folder)
    comparison, result = load_run(
        folder, options.data, {"model": options.model, "osdi": options.osdi}
    )
    card = folder / CARD
    if not card.is_file():
        raise InputError(f"{card}: is not there; run the same `fit` again to write it anew")
    with exiting_on_signals():
        found = verify(comparison, card, result["name"], THOROUGH)
    if options.json:
        print(as_json(found), end="")
    elif found["status"] != "skipped":
        for warning in found["warnings"]:
            print(f"ngspice: {printable(warning)}")
        print(printable(f"{found['status']}: {found['detail']}"))
    if found["status"] == "skipped":
        raise RunError(f"{card}: {found['detail']}")
    return int(found["status"] == "fail")
