"""Real exports of LIRA-SAPR and SCAD. The expected rows are typed from the same cells, read by openpyxl."""

import math
import warnings

import numpy as np
import openpyxl
import pytest

import ifcverdict
from ifcverdict import InputError
from samples.builder import Builder, Rectangle
from tests.mapping.forces.analysis.helpers import by_name, imported, structure_of
from tests.mapping.forces.analysis.layouts import STATED, TONNE, write

# Place, levels, size along X and along Y, and the elements from the bottom up with their lengths.
COLUMNS = {
    "A": ((76.25, 23), (0, 9.4), (0.6, 0.4), {6: (0, 9.4)}),
    "B": ((27.7, 22.85), (0, 11.75), (0.4, 0.6), {23: (0, 4.2), 22: (4.2, 11.75)}),
    "C": ((34.25, 17), (0, 8.4), (0.4, 0.4), {323: (0, 4.2), 295: (4.2, 8.4)}),
    "D": ((21.7, 35), (-2.4, 0), (0.4, 0.4), {441: (0, 2.4)}),
    "E": ((27.7, 35), (-2.4, 0), (0.4, 0.4), {442: (0, 2.4)}),
}
TURN, ORIGIN = 31.0, (41000.0, 308000.0, 150.0)


@pytest.fixture(scope="module")
def files(shared):
    return shared / "analysis"


@pytest.fixture(scope="module")
def entry(files):
    model = [str(files / name) for name in ("lira-nodes.xlsx", "lira-elements.xlsx", "lira-stiffnesses.xls")]
    return {"program": "lira", "model": model, "design": [str(files / "lira-rsu-design.xlsx")]}


def built(path, sizes=None):
    cos, sin = math.cos(math.radians(TURN)), math.sin(math.radians(TURN))
    matrix = np.array([[cos, -sin, 0, ORIGIN[0]], [sin, cos, 0, ORIGIN[1]], [0, 0, 1, ORIGIN[2]], [0, 0, 0, 1]])
    model = Builder("real", bars="group", transform=matrix)
    for name, ((x, y), (bottom, top), size, _) in COLUMNS.items():
        a, b = (sizes or {}).get(name, size)
        model.prism("IfcColumn", Rectangle(b, a), (x, y, bottom), (x, y, top), name=name, material="B25")
        corners = np.array([(1, 1), (-1, 1), (-1, -1), (1, -1), (1, 1)]) * (a / 2 - 0.05, b / 2 - 0.05)
        model.bars(
            [[(x + u, y + v, z) for z in (bottom + 0.02, top - 0.02)] for u, v in corners[:4]], 0.025, material="A500"
        )
        ties = [
            [(x + u, y + v, z) for u, v in corners + np.sign(corners) * 0.017]
            for z in np.arange(bottom + 0.1, top, 0.25)
        ]
        model.bars(ties, 0.008, material="A240")
    return model.write(path)


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return built(tmp_path_factory.mktemp("real") / "model.ifc")


def cells(path):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return list(openpyxl.load_workbook(path).active.iter_rows(min_row=4, values_only=True))


def test_the_columns_give_the_results_of_a_typed_table(model, entry, tmp_path):
    """Each column's z is its Z1: along its longer side, or in a square one the side nearest to world X.

    The typed rows share one case name, which makes them an envelope, as the imported ones are.
    """
    rows = [["Name", "Case", "x [m]", "N [tf]", "T [tf*m]", "My [tf*m]", "Qz [tf]", "Mz [tf*m]", "Qy [tf]"]]
    for element, section, _, _, _, _, N, T, My, Qz, Mz, Qy, _ in cells(entry["design"][0]):
        name, elements = next((name, each[3]) for name, each in COLUMNS.items() if element in each[3])
        rows.append([name, "РСУ", float(elements[element][section - 1]), *map(float, (N, T, My, Qz, -Mz, Qy))])
    settings = [{"long_share": 0.5, "anchored_ends": True, "effective_length_factor": 1.0, "determinate": False}]
    typed = ifcverdict.check(model, {"member": settings}, write(tmp_path / "typed.csv", [rows]))
    found = ifcverdict.check(model, {"member": settings, "analysis": [entry]})

    placed = found.analysis[0].document("en")
    assert [*placed["origin_m"], placed["turn_deg"]] == pytest.approx([*ORIGIN, TURN], abs=1e-3)
    assert len(placed["members"]["matched"]) == 5 and len(placed["elements"]["matched"]) == 7
    for ours, theirs in zip(found.subjects, typed.subjects, strict=True):
        assert (ours.name, ours.status) == (theirs.name, theirs.status)
        usage = {check.id: check.utilisation or 0 for check in theirs.checks}
        assert usage["rc.strength"] > 0.02
        assert {check.id: check.utilisation or 0 for check in ours.checks} == pytest.approx(usage, rel=1e-3)


def test_all_four_kinds_arrive_as_vectors_of_their_own(model, entry, files):
    kinds = ("design_long", "characteristic", "characteristic_long")
    paths = {kind: [str(files / f"lira-rsu-{kind.replace('_', '-')}.xlsx")] for kind in kinds}
    rows = [row for own in imported(structure_of(model), {**entry, **paths, **STATED}).rows.values() for row in own]
    for whole, long, tables in (
        ("design", "long", (entry["design"], paths["design_long"])),
        ("characteristic", "characteristic_long", (paths["characteristic"], paths["characteristic_long"])),
    ):
        pairs = zip(*(cells(each[0]) for each in tables), strict=True)
        given = {(round(a[6], 5), round(b[6], 5), round(abs(a[8]), 5), round(abs(b[8]), 5)) for a, b in pairs}
        found = set()
        for row in rows:
            a, b = getattr(row, whole), getattr(row, long)
            found.add((a["N"] / TONNE, b["N"] / TONNE, abs(a["My"]) / TONNE, abs(b["My"]) / TONNE))
        distances = np.abs(np.array(list(given))[:, None] - np.array(list(found))).max(axis=2)
        assert distances.min(axis=0).max() < 1e-4 and distances.min(axis=1).max() < 1e-4


def test_a_column_turned_by_a_quarter_and_one_of_another_size_are_found(entry, tmp_path):
    structure = structure_of(built(tmp_path / "model.ifc", {"B": (0.6, 0.4), "D": (0.5, 0.5)}))
    applied = by_name(imported(structure, entry).imported.members)
    found = {name: [doubt.reason.code for doubt in each.doubts] for name, each in applied.items() if each.doubts}
    assert found == {"B": ["analysis_section_turned"], "D": ["analysis_section_differs"]}


@pytest.mark.parametrize(
    ("change", "code", "named"),
    [
        ({"design": ["lira-other-run-rsu.xls"]}, "analysis_other_run", "lira-other-run-rsu.xls"),
        ({"design": ["lira-nodes.xlsx"]}, "analysis_no_forces", "lira-nodes.xlsx"),
        ({"design": ["lira-rsu-characteristic.xlsx"]}, "analysis_not_design", "lira-rsu-characteristic.xlsx"),
        ({"design": ["scad-solids-stresses.xls"]}, "analysis_no_forces", "scad-solids-stresses.xls"),
        ({"design_long": ["lira-rsu-design.xlsx"]}, "analysis_named_twice", "lira-rsu-design.xlsx"),
        (
            {"design": ["lira-rsu-design-long.xlsx"], "design_long": ["lira-rsu-design.xlsx"]},
            "analysis_swapped",
            "long",
        ),
        ({"model": ["lira-elements.xlsx"]}, "analysis_model_incomplete", "lira-elements.xlsx"),
        ({"model": ["lira-rsu-design.xlsx"]}, "analysis_not_a_model", "lira-rsu-design.xlsx"),
        ({"model": ["scad-solids-model.xls"]}, "analysis_no_elements", "scad-solids-model.xls"),
        ({"design": ["absent.xls"]}, "input_missing", "absent.xls"),
    ],
)
def test_a_wrong_file_gets_one_line(model, entry, files, change, code, named):
    changed = {key: [str(files / name) for name in names] for key, names in change.items()}
    with pytest.raises(InputError) as caught:
        ifcverdict.inspect(model, {"analysis": [{**entry, **changed}]})
    assert caught.value.text.code == code
    assert named in str(caught.value) and "\n" not in caught.value.text.render("ru")


@pytest.mark.parametrize("kept", [600, 9000, 30000])
def test_a_workbook_that_is_cut_short_is_refused(model, entry, files, tmp_path, kept):
    (tmp_path / "cut.xls").write_bytes((files / "lira-other-run-rsu.xls").read_bytes()[:kept])
    with pytest.raises(InputError, match=r"cut\.xls: damaged"):
        ifcverdict.inspect(model, {"analysis": [{**entry, "design": [str(tmp_path / "cut.xls")]}]})
