"""`islandga report`"""

from argparse import Namespace
from pathlib import Path

from islandga.errors import printable
from islandga.report import page
from islandga.report.plots import galleries_of
from islandga.report.plots.export import export
from islandga.report.reopen import reopen
from islandga.runs.files import write_whole


def run(options: Namespace) -> None:
    folder = Path(options.folder)
    subject, result = reopen(folder, options.data)
    galleries = galleries_of(subject, result)
    write_whole(folder / page.NAME, page.page_of(result, galleries))
    print(printable(f"wrote {folder / page.NAME}"))
    if options.plots:
        print(printable(f"wrote {export(galleries, folder, options.plots)}"))
