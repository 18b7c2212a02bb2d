"""Whatever a file states is used, or named in a notice or an error."""

from pathlib import PurePath

import numpy as np
import pytest

from islandga.errors import InputError
from islandga.measurements.curve import Curve
from islandga.measurements.load import load
from islandga.measurements.metadata import file_names
from islandga.measurements.source import DataSource
from islandga.serialisation import structure, unstructure
from tests.support import measured
from tests.support.measured import GATES, long_csv, output_rows, points, read, workbook

ROWS = output_rows()


def with_columns(heading, *columns):
    """The output curves after further columns. A column is one value, or one for each row."""
    columns = [each if isinstance(each, list) else [each] * len(ROWS) for each in columns]
    rows = [(*cells, *row) for *cells, row in zip(*columns, ROWS, strict=True)]
    return long_csv(rows, f"{heading},vg,vd,id")


def devices(dataset):
    return sorted(map(str, dataset.devices))


def notices(dataset):
    return "\n".join(dataset.notices)


@pytest.mark.parametrize("heading", ["Vchuck", "T", "bias 3"])
def test_a_column_that_is_not_read_is_named_with_the_assumed_terminals(tmp_path, heading):
    text = with_columns(f"Index,Time,{heading}", list(range(30)), list(range(30)), -3)
    assert f"not read: '{heading}', and nothing states vb or vs" in notices(read(tmp_path, text))
    assert not read(tmp_path, text, columns={heading: "ignore"}).notices


@pytest.mark.parametrize("heading", ["VBB", "Vpw", "V(B)"])
def test_other_names_of_the_body(tmp_path, heading):
    assert read(tmp_path, with_columns(heading, -3)).curves[0].voltage("b")[0] == -3


def test_more_headings_than_cells_are_named(tmp_path):
    assert "5 headings over 3 cells" in notices(read(tmp_path, long_csv(heading="vg,vd,id,ig,x")))


def once(*values):
    return [cell for value in values for cell in [value, *[""] * (len(ROWS) // len(values) - 1)]]


@pytest.mark.parametrize(
    ("heading", "columns", "expected"),
    [
        ("w,l,m", ["1u", "1u", once(4)], ["W/L 1/1 m=4"]),
        ("w,l,m", ["1u", "1u", [4] * 29 + [""]], ["W/L 1/1 m=4"]),
        ("w,l", [["1u"] * 20 + [""] + ["1u"] * 9, "1u"], ["W/L 1/1"]),
        (
            "w,l,temp",
            [once("1u"), once("1u", "2u", "3u"), once(85)],
            [f"W/L 1/{l} 85 C" for l in "123"],
        ),
        ("device,w,l", [once(*"abc"), once("1u"), once("1u")], [f"{n} W/L 1/1" for n in "abc"]),
        (
            "w,l,m",
            ["1u", ["1u"] * 20 + ["2u"] * 10, [4] * 20 + [""] * 10],
            ["W/L 1/1 m=4", "W/L 1/2"],
        ),
    ],
)
def test_values_given_once_fill_their_block(tmp_path, heading, columns, expected):
    dataset = read(tmp_path, with_columns(heading, *columns))
    assert devices(dataset) == expected
    assert "blank" in notices(dataset)


def test_a_stepped_bias_given_once_fills_its_curve(tmp_path):
    rows = [(vg if vd == 0 else "", vd, i) for vg, vd, i in ROWS]
    assert points(read(tmp_path, long_csv(rows))) == ROWS


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        (["1u", once("1u", "2u", "3u"), once(4)], ":12: m is blank, .* the 4.0 of line 2"),
        (["1u", "1u", [4, 4] + [""] * 28], ":4: m is blank"),
        ([[""] * 10 + ["1u"] * 20, "1u", 1], ":2: w is blank"),
    ],
)
def test_an_ambiguous_blank_is_refused_by_its_line(tmp_path, columns, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, with_columns("w,l,m", *columns))


@pytest.mark.parametrize("names", [("ref", "#2", "#3"), ("#1", "#2", "ref"), ("*a", "*b", "*c")])
def test_a_name_that_looks_like_a_comment_is_a_device(tmp_path, names):
    dataset = read(tmp_path, with_columns("device", np.repeat(names, 10).tolist()))
    assert (devices(dataset), sorted(points(dataset))) == (sorted(names), ROWS)


@pytest.mark.parametrize("names", [("1", "#2", "3"), ("#old", "a", "b")])
def test_rows_that_are_commented_out_are_counted(tmp_path, names):
    dataset = read(tmp_path, with_columns("device", np.repeat(names, 10).tolist()))
    assert len(dataset.curves) == 2
    assert "and 9 more such lines" in notices(dataset)


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (with_columns("Temp (F)", 77), {}),
        (with_columns("T [°F]", 77), {}),
        (with_columns("temp", "77 °F"), {}),
        (with_columns("Temperature (Kelvin)", 298.15), {}),
        (with_columns("chuck", 77), {"columns": {"chuck": "temp (degF)"}}),
        (with_columns("temp (K)", 298.15), {"columns": {"temp": "temp (K)"}}),
        ("Temperature: 77 F\n" + long_csv(), {}),
        ("T = 298.15 K\n" + long_csv(), {}),
        (measured.mdm('TEMP "77F"'), {}),
    ],
    ids=range(9),
)
def test_every_temperature_scale(tmp_path, text, keys):
    assert read(tmp_path, text, **keys).curves[0].device.temperature == 25


def test_a_general_temperature_that_loses_to_a_file_is_named(tmp_path):
    (tmp_path / "a.mdm").write_text(measured.mdm('TEMP "298"'))
    dataset = load([DataSource(path=str(tmp_path))], temp=25)
    assert "the 25 C of --temp or the recipe's `temp` is not used" in notices(dataset)


@pytest.mark.parametrize(
    ("heading", "factor", "columns"),
    [
        ("Id (A/um)", 1, {}),
        ("Id (A/um)", 1, {"Id (A/um)": "id"}),
        ("Id/W [µA/µm]", 1e6, {}),
        ("Ids (mA/mm)", 1e6, {}),
        ("J", 1e3, {"J": "id (mA/um)"}),
    ],
)
def test_currents_per_width_are_multiplied_by_the_total_width(tmp_path, heading, factor, columns):
    text = long_csv([(vg, vd, i * factor / 20) for vg, vd, i in ROWS], f"vg,vd,{heading}")
    dataset = read(tmp_path, text, device={"w": "10u", "l": "1u", "m": 2}, columns=columns)
    np.testing.assert_allclose(points(dataset), ROWS, rtol=1e-12)


def test_a_current_wins_over_its_copy_per_width(tmp_path):
    assert points(read(tmp_path, with_columns("Ids (A/um)", list(range(30))))) == ROWS


def test_a_unit_in_both_the_heading_and_the_recipe_counts_once(tmp_path):
    text = long_csv([(vg, vd, f"{i * 1e3:.6g}") for vg, vd, i in ROWS], "vg,vd,I2 (mA)")
    assert points(read(tmp_path, text, columns={"I2": "id (mA)"})) == ROWS


@pytest.mark.parametrize(
    ("name", "biases"),
    [
        ("n_VD_0.1_VB_-1.0.csv", {"vd": 0.1, "vb": -1}),
        ("IdVg Vds=50mV Vbs=0.csv", {"vds": 0.05, "vbs": 0}),
        ("vbm1p5/idvg_vd1V.csv", {"vb": -1.5, "vd": 1}),
        ("out_ib10uA.csv", {"ib": 1e-5}),
        ("idvg_vb-2.csv", {"vb": -2}),
        ("Id_Vd_2.csv", {}),
        ("Vg_0_to_1.8.csv", {}),
        ("run_vd_2.csv", {"vd": np.nan}),
        ("lot-7-vb-1.0.csv", {"vb": np.nan}),
    ],
)
def test_biases_in_names(name, biases):
    assert file_names.biases(PurePath(name)) == pytest.approx(biases, nan_ok=True)


@pytest.mark.parametrize(
    ("name", "bias", "body", "notice"),
    [
        ("a_VB_-1.0.csv", {}, -1, "took vb from the name"),
        ("a_VSB=1.csv", {}, -1, "took vsb from the name"),
        ("a_VB_-1.0.csv", {"vb": -2}, -2, "which the recipe overrides"),
        ("a_VB_2.csv", {}, 0, "may give vb"),
        ("a_VB_2.0V.csv", {}, 0, "may give vb"),
    ],
)
def test_a_bias_in_a_name_is_used_or_named(tmp_path, name, bias, body, notice):
    dataset = read(tmp_path, long_csv(), name, bias=bias)
    assert dataset.curves[0].voltage("b")[0] == body
    assert notice in notices(dataset)


def test_the_names_of_sheets_give_biases(tmp_path):
    sheets = {f"Vg={g}V": [["Vd", "Id"], *(r[1:] for r in ROWS if r[0] == g)] for g in GATES}
    assert points(read(tmp_path, workbook(sheets))) == ROWS


@pytest.mark.parametrize(
    "text",
    [measured.grouped(names=("Id({})", "Vd({})")), long_csv([row[1:] for row in ROWS], "vd,id")],
    ids=["groups", "long"],
)
def test_curves_that_differ_at_one_bias_are_questioned_and_a_list_answers(tmp_path, text):
    assert "list of 3 values" in notices(read(tmp_path, text, bias={"vg": 1}))
    dataset = read(tmp_path, text, bias={"vg": list(GATES)})
    assert (points(dataset), dataset.notices) == (ROWS, ())
    with pytest.raises(InputError, match="holds 3 curves, but `bias` lists 2"):
        read(tmp_path, text, bias={"vg": [1, 2]})


@pytest.mark.parametrize(
    ("old", "new", "notice"),
    [
        ("ICCAP_VAR vs 0", "ICCAP_VAR vs 0.5", "vs is 0.5 in this block, but 0 in the header"),
        ("ICCAP_VAR vg 1.8", "ICCAP_VAR vg 2.5", "vg is 2.5 in this block, but 0.6 to 1.8 in"),
        ("LIN 1 0 1.8", "LIN 1 0 0.9", "vd is 1 in this block, but 0 to 0.9 in"),
        ("CON 0", "SYNC 1 0 vg", "vs is 0 in this block, but follows vg to 0.6"),
    ],
)
def test_an_mdm_block_that_contradicts_its_header_is_named(tmp_path, old, new, notice):
    assert notice in notices(read(tmp_path, measured.mdm().replace(old, new)))


def test_formulas_without_stored_values_are_named(tmp_path):
    rows = [["vg", "vd", "raw", "id"], *([*row, f"=-C{k}"] for k, row in enumerate(ROWS, 2))]
    with pytest.raises(InputError, match=r":2: .* under 'id' has no stored value"):
        read(tmp_path, workbook({"a": rows}))
    rows = [["vb", "=-1*2"], ["vg", "vd", "id"], *ROWS]
    assert "[a]:1: a formula has no stored value" in notices(read(tmp_path, workbook({"a": rows})))


def with_table(folder, table, data=None):
    (folder / "devices.csv").write_text(table)
    return read(folder, data or long_csv(), "a.csv", devices=str(folder / "devices.csv"))


def test_a_device_table_can_have_a_row_of_units_and_names_what_it_does_not_read(tmp_path):
    dataset = with_table(
        tmp_path, "# lot 7\nFile Name,W,L,T,Rows\n,um,nm,K,\n# a note\na,2,150,300,4\n"
    )
    assert devices(dataset) == ["W/L 2/0.15 26.85 C"]
    assert "devices.csv: columns not read: 'Rows'" in notices(dataset)


def test_a_blank_in_a_device_table_is_named(tmp_path):
    dataset = with_table(tmp_path, "file,w,l,m\nb,1u,1u,4\na,1u,2u,\n")
    assert devices(dataset) == ["W/L 1/2"]
    assert "devices.csv:3: m is blank" in notices(dataset)


def test_a_device_table_lists_names_that_look_like_comments(tmp_path):
    dataset = with_table(tmp_path, "device,w,l,vb\n#2,1u,2u,-1\n", with_columns("device", "#2"))
    assert devices(dataset) == ["#2 W/L 1/2"]
    assert "columns not read: 'vb'" in notices(dataset)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("file,w,l\n", ":1: no row follows the headings"),
        ("file,w,l\n,um,um\n", ":1: no row follows the headings"),
        ("file,w,l\n,-,-\n", ":1: no row follows the headings"),
        ("file,w,l\n,1u,1u\n", ":2: names no file"),
        ("file,w,width\na,1u,2u\n", ":2: two columns give w"),
    ],
)
def test_faulty_device_tables(tmp_path, table, message):
    with pytest.raises(InputError, match=message):
        with_table(tmp_path, table)


def test_a_curve_keeps_its_origin_in_a_checkpoint_and_opens_without_one(tmp_path):
    curve = read(tmp_path, long_csv(heading="vg,vd,I2"), columns={"I2": "-id"}).curves[0]
    tree = unstructure(curve)
    assert structure(Curve, tree).origin == curve.origin
    del tree["origin"]
    assert not structure(Curve, tree).origin.headings
