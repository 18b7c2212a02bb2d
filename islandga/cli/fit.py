"""`islandga fit`"""

from argparse import Namespace
from pathlib import Path

from islandga.api import extract
from islandga.errors import InputError, quote
from islandga.parallel.launcher import is_first_rank
from islandga.report.tables import error_table
from islandga.report.verdict import verdict_text

_AS_THEY_ARE = (
    "model",
    "data",
    "temp",
    "card",
    "free",
    "bins",
    "cross_validate",
    "name",
    "seed",
    "out",
)


def run(options: Namespace) -> None:
    keys = {name: getattr(options, name) for name in _AS_THEY_ARE}
    keys["fix"] = _assignments(options.fix) if options.fix else None
    keys["stopping"] = {"wall_time": options.wall_time} if options.wall_time else None
    recipe = Path(options.recipe) if options.recipe else None
    found = extract(recipe, keys, progress=True, as_flags=True, default_folder=Path("out"))
    if is_first_rank():
        print(error_table(found["result"]))
        print(f"\n{verdict_text(found['result']['verdict'])}")
        print(f"wrote {found['folder']}")


def _assignments(flags: list[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for assignment in (part for flag in flags for part in flag.split(",")):
        name, _, value = (part.strip() for part in assignment.partition("="))
        if not name or not value:
            raise InputError(f"--fix: {quote(assignment)} is no NAME=VALUE; write it like tox=7.4n")
        if values.setdefault(name.lower(), value) != value:
            raise InputError(f"--fix: {quote(name)} is given two values; keep one")
    return values
