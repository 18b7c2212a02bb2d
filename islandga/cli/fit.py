"""`islandga fit`"""

from argparse import Namespace
from pathlib import Path

from islandga.analysis.tables import fit_table, fit_table_legend
from islandga.api.arguments import data_entries
from islandga.api.fitting import extract
from islandga.cli.assignments import assignments
from islandga.cli.console import print_notice, print_table
from islandga.parallel.launcher import is_first_rank, joining_notice
from islandga.report.verdict import verdict_text

_RECIPE_KEYS = ("model", "temp", "card", "free", "bins", "cross_validate", "name", "seed", "out")


def run(options: Namespace) -> None:
    keys = {name: getattr(options, name) for name in _RECIPE_KEYS}
    keys |= {"dialect": options.dialect, "osdi": options.osdi}
    keys["data"] = data_entries(options.data)
    keys["ngspice"] = options.ngspice
    if options.fix:
        keys["fix"] = assignments(",".join(options.fix).split(","), "--fix")
    if options.wall_time:
        keys["stopping"] = {"wall_time": options.wall_time}
    recipe = Path(options.recipe) if options.recipe else None
    if notice := joining_notice():
        print_notice(notice)
    written = extract(
        recipe, keys, progress=True, fresh=options.fresh, as_flags=True, default_folder=Path("out")
    )
    if not is_first_rank():
        return
    result = written["result"]
    print(*fit_table_legend(result), sep="\n")
    print_table(fit_table(result))
    print(f"\n{verdict_text(result['verdict'])}")
    print(f"wrote {written['folder']}")
