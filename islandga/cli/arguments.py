"""The commands and their flags."""

import argparse
from typing import NoReturn

from islandga._version import __version__
from islandga.errors import InputError
from islandga.models.registry import NAMES

_CARD = "a SPICE file, or the folder that `fit` wrote"
_PATHS = "files, folders or patterns"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see `{self.prog} --help`")


def parser() -> argparse.ArgumentParser:
    top = _Parser(
        prog="islandga",
        description="Extract SPICE model cards from measured transistor curves.",
        epilog="Exit status: 0 done, 2 bad input, 75 stopped with a checkpoint, 1 anything else.",
        allow_abbrev=False,
    )
    top.add_argument("--version", action="version", version=f"islandga {__version__}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, (summary, add_flags) in _COMMANDS.items():
        add_flags(commands.add_parser(name, help=summary, description=summary, allow_abbrev=False))
    return top


def _fit(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("recipe", nargs="?", help="a YAML recipe; a flag overrides its key")
    add("--model", help=f"{', '.join(NAMES)}, or a .va or .py file")
    _osdi(command)
    _data(command)
    _ngspice(command)
    add("--card", metavar="START", help="starting values, and the value of all that is not free")
    add("--fix", action="append", metavar="NAME=VALUE", help="hold a parameter; may be repeated")
    add("--free", action="append", metavar="NAME,...", help="fit just these parameters")
    add("--bins", metavar="auto|measured", help="write a binned card")
    add("--cross-validate", metavar="FOLDS", help="also measure the error on left-out sizes")
    add("--name", metavar="MODEL_NAME", help="the name of the written model")
    add("--dialect", metavar="SIMULATOR", help="ngspice (default), xyce, hspice, spectre, ltspice")
    add("--seed", metavar="N", help="the seed of the search (default 0)")
    add("--wall-time", metavar="SECONDS", help="stop with a checkpoint after this long")
    add("--out", metavar="DIR", help="where to write, and to resume from (default: out)")
    add("--fresh", action="store_true", help="start again in DIR, and keep its run in a subfolder")


def _eval(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("card", help=_CARD)
    _data(command)
    add("--recipe", help="take the data, and what it says of them, from a recipe")
    _choice_of_card(command)
    add("--floor", metavar="AMPS", help="the least current in the log error (default 1e-10)")
    add("--all-points", action="store_true", help="also count the points that screening excludes")
    add("--against", metavar="CARD", help="a second card, to compare on the same data")
    add("--csv", metavar="FILE", help="write every point, measured and modelled")
    _json(command)


def _simulate(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("card", help=_CARD)
    add(
        "inputs",
        nargs="+",
        metavar="NAME=VALUES",
        help="a size, temp or a bias, with a value, a list A,B,C or a sweep START:STOP:STEP",
    )
    _choice_of_card(command)
    add(
        "--quantities",
        action="append",
        default=[],
        metavar="NAME,...",
        help="such as id,gm,cgg (default: the currents and conductances)",
    )
    add("--csv", metavar="FILE", help="write the table to a file, not to standard output")
    add("--plot", metavar="FILE", help="draw the curves into a .png, .pdf or .svg file")
    add("--overwrite", action="store_true", help="keep no backup of files that are replaced")
    command.epilog = "Example: islandga simulate out w=3u l=0.7u vg=0:1.2:0.02 vd=0.05,1.2"


def _inspect(command: argparse.ArgumentParser) -> None:
    command.add_argument("paths", nargs="+", metavar="PATH", help=f"{_PATHS}; or one recipe")
    _json(command)


def _init(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("paths", nargs="*", metavar="PATH", help=_PATHS)
    add("--sample", action="store_true", help="write simulated sample data and their recipe")
    add("--strategy", metavar="NAME", help="write a copy of a built-in strategy file, such as psp")
    add("--model", help="the model to name in the recipe")
    add("--out", metavar="FILE", default="recipe.yaml", help="default: recipe.yaml; - prints it")


def _status(command: argparse.ArgumentParser) -> None:
    _folder(command)
    _json(command)


def _report(command: argparse.ArgumentParser) -> None:
    _folder(command)
    command.add_argument("--plots", choices=("png", "pdf"), help="also write the plots as files")
    _moved_files(command)


def _verify(command: argparse.ArgumentParser) -> None:
    _folder(command)
    _moved_files(command)
    _osdi(command)
    _json(command)


def _library(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("recipe", help="a YAML file that lists the devices")
    add("--out", metavar="DIR", required=True, help="where to write, and to resume fits from")
    add("--dialect", metavar="SIMULATOR", help="ngspice (default), xyce, hspice, spectre, ltspice")
    add("--fresh", action="store_true", help="start the devices' fits again, and keep the old runs")


def _export(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("source", metavar="MODEL|CARD", help=f"a built-in model, your own file.py, or {_CARD}")
    add("--out", metavar="FILE.va", help="write the module to a file, not to standard output")
    add("--overwrite", action="store_true", help="keep no backup of a file that is replaced")
    add("--name", help="the model, if the card's file holds several")
    add("--section", help="the .lib section")
    add("--model", metavar="FILE.py", help="your own model, if the card is one of it")


def _data(command: argparse.ArgumentParser) -> None:
    command.add_argument("--data", nargs="+", action="extend", metavar="PATH", help=_PATHS)
    command.add_argument("--temp", metavar="CELSIUS", help="for files that state no temperature")


def _choice_of_card(command: argparse.ArgumentParser) -> None:
    command.add_argument("--model", metavar="FILE", help="the card's model, if a .va or .py file")
    command.add_argument("--name", help="the model, if the file holds several")
    command.add_argument("--section", help="the .lib section")
    _ngspice(command)


def _moved_files(command: argparse.ArgumentParser) -> None:
    command.add_argument("--data", nargs="+", metavar="PATH", help="where the data are now")
    command.add_argument("--model", metavar="FILE", help="where the model's own file is now")


def _osdi(command: argparse.ArgumentParser) -> None:
    command.add_argument("--osdi", metavar="FILE", help="a Verilog-A model, compiled for ngspice")


def _ngspice(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--ngspice",
        metavar="VERSION",
        help="the version to follow, such as 46 (default: the card's, the installed, the newest)",
    )


def _folder(command: argparse.ArgumentParser) -> None:
    command.add_argument("folder", metavar="DIR", help="the folder that `fit` wrote")


def _json(command: argparse.ArgumentParser) -> None:
    command.add_argument("--json", action="store_true", help="print JSON")


_COMMANDS = {
    "fit": ("Extract a card. The same command resumes.", _fit),
    "eval": ("Compare a card with measurements.", _eval),
    "simulate": ("Write a card's curves at given sizes and biases, as CSV or a plot.", _simulate),
    "inspect": ("Show what measurement files hold, and what screening finds.", _inspect),
    "init": ("Write a commented recipe for some measurement files.", _init),
    "status": ("Show how far a run is.", _status),
    "report": ("Write a run's report again, or export its plots.", _report),
    "verify": ("Check a run's card against ngspice.", _verify),
    "library": ("Write a library with corners, mismatch and Monte Carlo.", _library),
    "export": ("Write a model as Verilog-A, with a card's values if one is given.", _export),
}
