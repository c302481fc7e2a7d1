import pytest

from calc.core import InputError
from ifc_io.model import StructuralResult
from mapping.forces import ForceRow, Forces
from mapping.forces.rows import load_forces
from mapping.grades import Grades
from mapping.job import Job
from mapping.structure import Structure
from tests.mapping.plain_models import beam, model_of, slab

FIRST = beam(guid="0" * 22, name="B1", tag="101")
SECOND = beam(guid="1" * 22, name="B2", tag="102")
TWIN = beam(guid="1" * 21 + "a", name="B2", tag="103")
FLOOR = slab(guid="2" * 22, name="Плита 1")
BLOCK = beam(guid="2" * 21 + "a", name="F1", area=None, length=None)
CONTAINER = "3" * 22


def apart(*members, **more):
    model = model_of(*members, **more)
    return Structure(model, model, Job(), Grades())


@pytest.fixture
def load(tmp_path):
    def loaded(*lines, results=()):
        path = tmp_path / "forces.csv"
        path.write_text("\n".join(lines), encoding="utf-8")
        containers = {CONTAINER: [FIRST.guid, SECOND.guid, FLOOR.guid]}
        return load_forces(path, apart(FIRST, SECOND, TWIN, FLOOR, BLOCK, containers=containers, results=results))

    return loaded


def test_no_table_means_no_forces():
    assert load_forces(None, apart(FIRST)) == Forces()


def test_every_column_of_a_linear_member(load):
    forces = load(
        "GlobalId;Сочетание;x, мм;N, тс;My [kNm];Mz [kNm];Qy [kN];Qz [kN];Mk, кН*м;Доля длительной;My норм, кН*м",
        f"{FIRST.guid};РСУ 1;1500;-10;2;3;4;0;6;0,7;1,5",
    )
    design = {"N": pytest.approx(-98066.5), "My": 2e3, "Mz": 3e3, "Qy": 4e3, "Qz": 0, "T": 6e3}
    assert forces == Forces({FIRST: (ForceRow("РСУ 1", design, 1.5, None, 0.7, {"My": 1500}, concurrent=False),)})
    assert forces.rows[FIRST][0].source == "forces.csv:2"


def test_one_table_for_beams_and_plates_with_no_zero_for_an_empty_cell(load):
    forces = load(
        "Name;x [m];y [m];My [kN*m];Mx [kN*m];Qz [kN];My [kN*m/m];Mx [kN*m/m];Nxy [kN/m]",
        "B1;;;1;2;;0;0;0",
        "Плита 1;1;2;;;;3;4;5",
    )
    assert forces.rows[FIRST] == (ForceRow("#1", {"My": 1e3, "T": 2e3}),)
    assert forces.rows[FLOOR] == (ForceRow("#1", {"My": 3e3, "Mx": 4e3, "Nxy": 5e3}, 1, 2, concurrent=False),)
    assert not forces.unusable


@pytest.mark.parametrize(
    ("header", "cells", "members"),
    [
        ("Name", "B2", {SECOND, TWIN}),
        ("Name", "в1", {FIRST}),
        ("Tag", "103", {TWIN}),
        ("Name;Tag", "B2;102", {SECOND}),
        ("GlobalId;Name", f"{TWIN.guid};B2", {TWIN}),
        ("GlobalId;Name", f"{TWIN.guid};an old name", {TWIN}),
        ("GlobalId", CONTAINER, {FIRST, SECOND}),
        ("Элемент", "101", {FIRST}),
        ("Element", FIRST.guid, {FIRST}),
    ],
)
def test_which_members_a_row_names(load, header, cells, members):
    forces = load(f"{header};N [kN]", f"{cells};1")
    assert (set(forces.rows), forces.unmatched, forces.unusable) == (members, (), {})


def test_a_row_that_matches_nothing_is_reported_with_a_near_miss(load):
    forces = load("GlobalId;Name;N [kN]", ";Плитка 1;1", f"{TWIN.guid.upper()};;1", ";zzz;1")
    assert [text.render() for text in forces.unmatched] == [
        'forces.csv, row 2: no member matches "Плитка 1"; the nearest is "Плита 1"',
        f'forces.csv, row 3: no member matches "{TWIN.guid.upper()}"; the nearest is "{TWIN.guid}"',
        'forces.csv, row 4: no member matches "zzz"',
    ]
    assert not forces.rows


@pytest.mark.parametrize(
    ("lines", "members", "cause"),
    [
        (["Name;My [kN*m/m]", "B1;5"], {FIRST}, "is for walls and slabs"),
        (["Name;My [kN*m]", "Плита 1;0"], {FLOOR}, "is for linear members"),
        (["Name;My_n [kN*m];Mx [kNm/m]", "Плита 1;1;1"], {FLOOR}, "is for linear members"),
        (["Name;N [kN]", "F1;5"], {BLOCK}, "neither linear nor a plate"),
        (["Name;x [m];N [kN]", "B1;6.2;5"], {FIRST}, "x = 6.2 m lies outside"),
        (["Name;y [m];Nx [kN/m]", "Плита 1;-1;5"], {FLOOR}, "y = -1 m lies outside"),
        (["Name;Long share;N [kN]", "B1;70;5"], {FIRST}, "share 70"),
        (["Name;Case;N [kN]", "B1;1;5", "B1;2;", "B2;1;"], {FIRST}, 'case "2" has no forces'),
        (["Name;Fz [kN]", "B1;5"], {FIRST}, "looks like a force"),
        (["GlobalId;Tag;N [kN]", f"{FIRST.guid};102;5"], {FIRST, SECOND}, "to another"),
        *(
            ([f"Name;N [kN];{header}", "B1;5;7", "B2;5;0"], {FIRST}, "looks like a force")
            for header in (
                "M",
                "Fx",
                "M3, тс*м",
                "My max [kN*m]",
                "Wind [kN]",
                "Поперечная сила",
                "Q (кН)",
                "Long-term",
            )
        ),
    ],
)
def test_a_row_that_cannot_be_applied_is_held_against_the_member(load, lines, members, cause):
    unusable = load(*lines).unusable
    assert set(unusable) == members
    assert all(cause in texts[0].render() and texts[0].render("ru") for texts in unusable.values())


def test_harmless_columns_and_lines_are_passed_over(load):
    forces = load("N п/п;Name;Этаж;Length [m];x [m];N [kN]", "1;B1;2;6;6.004;5", "2;B2;;;;", "Составил Иванов")
    assert (forces.rows, forces.unusable) == ({FIRST: (ForceRow("#1", {"N": 5e3}, 6.0, concurrent=False),)}, {})
    (warning,) = forces.warnings
    assert warning.render() == "forces.csv: the numbers in these columns are not used: N п/п, Этаж, Length [m]"


def test_forces_with_no_member_named_are_refused(load):
    with pytest.raises(InputError, match="row 3: the row has forces but no GlobalId"):
        load("Name;N [kN]", "B1;5", ";7")


def test_results_in_the_model_join_the_table(load):
    results = (
        StructuralResult(FIRST.guid, "Dead", 3.0, {"My": 9.0}),
        StructuralResult(SECOND.guid, "Dead", 7.0, {"My": 9.0}),
        StructuralResult("0" * 21 + "z", "Dead", None, {"My": 9.0}),
    )
    forces = load("Name;Case;N [N]", "B1;Live;5", results=results)
    live, dead = ForceRow("Live", {"N": 5.0}), ForceRow("Dead", {"My": 9.0}, 3.0)
    assert (forces.rows, forces.readings) == ({FIRST: (live,)}, {FIRST: ((live, dead),)})
    assert (list(forces.unusable), len(forces.unmatched)) == ([SECOND], 1)
