import numpy as np
import pytest

from islandga.errors import InputError
from islandga.extraction.preparation import prepare
from islandga.models.built_in import MODELS
from islandga.recipe.request import read_request
from tests.support.fits import SAMPLE, TRUTH, sample_columns, write_table

HEAD = f"model: bsim3\ndata: '{SAMPLE / 'sample.csv'}'\nfix: {{tox: 7.6n}}\n"
RECIPE = """\
model: bsim3
data: [a.mdm]
fix: {tox: 7.4n, xj: 1e-7}
bounds:
  vth0: [0.3, 800m]
stages:
  - free: vth0, K1
    select: {bias: {vd: low}}
search: {annealing: {schedule: off}, population: 1e2}
"""


def request_of(tmp_path, text, encoding="utf-8", **overrides):
    path = tmp_path / "r.yaml"
    path.write_bytes(text.encode(encoding))
    return read_request(path, overrides, as_flags=True)


def test_numbers_words_and_paths_are_read_as_meant(tmp_path):
    recipe = request_of(tmp_path, RECIPE).recipe
    assert recipe.fix == {"tox": 7.4e-9, "xj": 1e-7}
    assert recipe.bounds == {"vth0": (0.3, 0.8)}
    assert recipe.stages[0].free == ["vth0", "k1"]
    assert (recipe.search.annealing.schedule, recipe.search.population) == ("off", 100)
    assert recipe.data[0].path == str(tmp_path / "a.mdm")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_a_recipe_reads_alike_however_it_was_saved(tmp_path, encoding, ending):
    saved = ("# 0.35 µm\n---\n" + RECIPE).replace("\n", ending)
    assert request_of(tmp_path, saved, encoding).recipe == request_of(tmp_path, RECIPE).recipe


def test_a_flag_overrides_its_key_and_no_other(tmp_path):
    recipe = request_of(tmp_path, RECIPE, fix={"TOX": "5n"}, data=["b.mdm"], seed="3").recipe
    assert recipe.fix == {"tox": 5e-9, "xj": 1e-7}
    assert ([source.path for source in recipe.data], recipe.seed) == (["b.mdm"], 3)


def test_stages_can_share_keys_through_anchors(tmp_path):
    text = "stages:\n  - &a {free: [u0], points: 50}\n  - {<<: *a, free: [ua]}\n"
    second = request_of(tmp_path, text).recipe.stages[1]
    assert (second.free, second.points) == (["ua"], 50)


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("serch: {}", "r.yaml:4: serch: unknown key; did you mean 'search'?"),
        (
            "search:\n  mutation: {rat: 1}",
            "r.yaml:5: search.mutation.rat: unknown key; did you mean 'rate'?",
        ),
        ("search: {islands: 0}", "search.islands: '0' is out of range; give at least 1"),
        ("search: {islands: 2.5}", "write a whole number"),
        ("search: {migration: {topology: rign}}", "did you mean 'ring'?"),
        ("bins: meassured", "did you mean 'measured'?"),
        ("bounds: {vth0: [0.9, 0.1]}", "bounds.vth0: the bounds are reversed; write [0.1, 0.9]"),
        ("bounds: {vth0: 0.9}", "is not a pair of bounds; write [low, high]"),
        ("bounds: {vht0: [0, 1]}", "'vht0' is no parameter of bsim3; did you mean 'vth0'?"),
        ("free: [mobmod]", "mobmod is a switch"),
        ("free: [kf]", "kf has no effect on what is fitted"),
        ("free: [lvth0]", "lvth0 has no built-in bounds"),
        ("free: [cj]", "the data have no junction capacitance curves to fit cj to"),
        ("bounds: {lu0: [0, 1]}\nstages: [{size_terms: u0}]", "lu0 is listed under `fix`"),
        ("free: [tox]", "tox is fixed too"),
        ("model: bsim4", "r.yaml:4: duplicate key 'model'"),
        ("version: 2", "reads up to version 1; upgrade islandga"),
        ("seed: [1", "not valid YAML"),
        ("stopping:\n\tpatience: 3", "indent with spaces"),
        ("name: !!python/name:os.system", "unsupported tag"),
        ("name: 'a b'", "name: 'a b' cannot name a model"),
        ("stages: [{name: x}]", "stages.1: frees nothing"),
        ("stages: [{size_terms: [lint]}]", "lint has no L, W and P terms"),
        ("stages: [{free: u0, select: {temp: 125}}]", "stages.1: 'stage 1' selects no points"),
        ("stages: [{free: u0, select: {bias: {vx: 1}}}]", "unknown bias 'vx'"),
        ("stages: [{free: u0, objective: {quantity: ig}}]", "they are not measured"),
        ("objective: {quantity: idd}", "did you mean 'id'?"),
        ("objective: {quantity: gm, error: logarithmic}", "use relative, scaled or absolute"),
        ("weights: {select: {l: 7u}, weight: 2}", "weights.1: selects no points"),
        ("targets: {w: 1u, l: 1u, vdd: 3}", "give `card`, and no `data`"),
    ],
)
def test_an_error_gives_its_location_and_a_hint(tmp_path, lines, expected):
    with pytest.raises(InputError) as refusal:
        prepare(request_of(tmp_path, HEAD + lines))
    assert expected in str(refusal.value)
    assert "\n" not in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a: " + "[" * 5000, "nested more than"),
        ("a: &a [*a]", "use fewer aliases"),
        (
            "a0: &a0 [x, x]\n"
            + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(25)),
            "use fewer aliases",
        ),
        ("# " + "x" * 2_000_001, "larger than the limit"),
    ],
    ids=["depth", "cycle", "aliases", "size"],
)
def test_input_past_a_limit_is_refused(tmp_path, text, expected):
    with pytest.raises(InputError, match=expected):
        request_of(tmp_path, text)


def test_damaged_recipes_give_clean_errors_only(tmp_path):
    rng, refused = np.random.default_rng(0), 0
    pieces = [
        *"[]{}:,-&*!|>'\"#%?\n\t \x85\x1b",
        "null",
        "1e999",
        ".nan",
        "<<",
        "? [a]",
        "\\U0011FFFF",
    ]
    for _ in range(400):
        text = RECIPE
        for start in rng.integers(len(RECIPE), size=rng.integers(1, 4)):
            text = text[:start] + rng.choice(pieces) + text[start + rng.integers(4) :]
        try:
            request_of(tmp_path, text)
        except InputError:
            refused += 1
    assert 200 < refused < 400


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"fix": {"acm": 2}}, "acm=2 is not implemented in bsim3; set it to 0"),
        ({"fix": {"mobmod": 7}}, "use one of 1, 2, 3"),
        ({"model": "bsim4"}, "is a nmos of level 8, and so no bsim4 card"),
        (
            {"card": None, "model": "bsimsoi", "fix": {"tox": "7n", "tsi": "1u"}, "bins": "auto"},
            "ngspice cannot bin bsimsoi",
        ),
        ({"card": None, "model": "bsimsoi", "fix": {"mtrlmod": 1}}, "mtrlmod=1 is not implemented"),
        ({"card": None, "model": "diode"}, "holds no curve that diode describes"),
    ],
)
def test_unsupported_requests_are_refused_by_name(keys, expected):
    with pytest.raises(InputError, match=expected):
        prepare(read_request(None, {"data": SAMPLE / "sample.csv", "card": TRUTH} | keys))


def test_the_strategy_leaves_alone_what_the_user_or_the_version_rules_out(tmp_path):
    (tmp_path / "old.lib").write_text(".model old nmos level=54 version=4.5 toxe=7.6n")
    keys = {"data": SAMPLE / "sample.csv", "card": tmp_path / "old.lib", "fix": {"lvth0": 0.01}}
    plan = prepare(read_request(None, keys))[0].plan
    assert not set(plan.ranges) & set(plan.start(MODELS["bsim4"]).version.ignored)
    assert "u0" in plan.stages[-1].size_terms
    assert "vth0" not in plan.stages[-1].size_terms


def test_both_types_in_one_fit_are_refused_and_a_misnamed_file_gets_a_notice(tmp_path):
    columns = sample_columns()
    mirrored = columns | {name: -columns[name] for name in ("vg", "vd", "vb", "id")}
    keys = {"model": "bsim3", "fix": {"tox": "7.6n"}}
    unsigned = write_table(tmp_path / "pmos.csv", columns)
    assert (
        "named PMOS, but biased as NMOS"
        in prepare(read_request(None, keys | {"data": unsigned}))[0].notices[0]
    )
    both = [SAMPLE / "sample.csv", write_table(tmp_path / "p.csv", mirrored)]
    with pytest.raises(InputError, match=r"is NMOS, but .* is PMOS"):
        prepare(read_request(None, keys | {"data": both}))
