"""`islandga report`"""

from argparse import Namespace
from pathlib import Path

from islandga.cli.console import print_notice
from islandga.errors import printable
from islandga.report.load import load_run
from islandga.report.page import page_of
from islandga.report.plots import figure_groups
from islandga.report.result_file import reading_result, refuse_edited_card
from islandga.runs.outputs import PAGE
from islandga.runs.run_folder import RunFolder


def run(options: Namespace) -> None:
    folder = Path(options.folder)
    comparison, result = load_run(folder, options.data, {"model": options.model})
    refuse_edited_card(folder, result)
    with reading_result(folder):
        groups = figure_groups(comparison, result)
        page = page_of(result, comparison.card, groups)
    run_folder = RunFolder(folder, print_notice)
    print(printable(f"wrote {run_folder.write(PAGE, page)}"))
    if options.plots:
        from islandga.report.plots.export import export

        print(printable(f"wrote {export(groups, run_folder, options.plots)}"))
