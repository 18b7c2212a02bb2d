"""The example of docs/verilog-a.md, run as written."""

import re
import subprocess

import pytest

import islandga
from tests.docs.test_tutorial import BLOCK, DOCS, ENVIRONMENT
from tests.support.verilog_a import OPENVAF, needs_osdi


@needs_osdi
def test_a_model_goes_from_its_text_to_a_simulation(tmp_path):
    (tmp_path / "openvaf").symlink_to(OPENVAF)
    environment = ENVIRONMENT | {"PATH": f"{tmp_path}:{ENVIRONMENT['PATH']}"}
    page = (DOCS / "verilog-a.md").read_text()
    example = page[page.index("## From text") : page.index("## Terminals")]
    printed, shown = "", []
    for block in BLOCK.finditer(example):
        if block["file"]:
            (tmp_path / block["file"]).write_text(block["text"])
        elif block["kind"] == "sh":
            command = ["bash", "-ec", block["text"]]
            done = subprocess.run(
                command, cwd=tmp_path, env=environment, capture_output=True, text=True
            )
            assert done.returncode == 0, done.stderr
            printed = done.stdout
        else:
            shown.append(block["text"])
    card, volts = shown
    (tmp_path / "shown.lib").write_text(card)
    expected = islandga.read_card(tmp_path / "shown.lib", model=tmp_path / "schottky.va")
    assert islandga.read_card(tmp_path / "sd").parameters == pytest.approx(expected.parameters)
    assert printed.startswith("pass: ")
    found, stated = (float(re.search(r"v\(a\) = (\S+)", each)[1]) for each in (printed, volts))
    assert found == pytest.approx(stated, rel=1e-4)
