"""`islandga export`"""

from argparse import Namespace
from pathlib import Path

from islandga.api.exporting import exported
from islandga.cli.console import print_notice, print_notices
from islandga.errors import printable
from islandga.runs.new_file import check_target, write_named


def run(options: Namespace) -> None:
    text, inputs, notices = exported(options.source, options.name, options.section, options.model)
    print_notices(notices)
    if options.out is None:
        print(text, end="")
        return
    check_target(Path(options.out), inputs)
    write_named(Path(options.out), text.encode(), options.overwrite, print_notice)
    print(printable(f"wrote {options.out}"))
