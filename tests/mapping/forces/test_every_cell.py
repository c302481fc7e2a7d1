"""However a table is laid out, a row is either applied, or reported and held against the member that it names."""

from dataclasses import replace

import pytest

import ifcverdict
from ifc_io.model import Container
from mapping.concrete.typed_tables import Case
from mapping.forces.rows import load_forces
from mapping.grades import Grades
from mapping.job import Job
from mapping.structure import Structure
from tests.mapping.methods.rc.parts import find
from tests.mapping.plain_models import beam, model_of
from tests.mapping.tables.test_reader import workbook

NAMES = ("B1", "Б-2", "К 1-1", "К11", "P-3", "P 3", "part")
MEMBERS = {name: beam(guid=f"{number:022}", name=name, tag=f"10{number}") for number, name in enumerate(NAMES)}
ASSEMBLY = Container(
    guid="3" * 22, ifc_class="IfcElementAssembly", name="БМ-1", tag="A7", parts=frozenset({MEMBERS["part"].guid})
)
HEADER = ["Name", "Case", "My [kN*m]"]
LIGHT, HEAVY = ["B1", "1", 100], ["B1", "2", 400]


@pytest.fixture
def load(tmp_path):
    def loaded(content):
        path = tmp_path / "forces.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        model = replace(model_of(*MEMBERS.values()), containers=(ASSEMBLY,))
        return load_forces(path, Structure(model, model, Job(), Grades()))

    return loaded


def text(*rows):
    return "\n".join(row if isinstance(row, str) else ";".join(map(str, row)) for row in rows)


def names(members):
    return {member.name for member in members}


READ = {
    "a pasted row": text(HEADER, LIGHT, "B1\t2\t400"),
    "a row in one cell": text(HEADER, LIGHT, '"B1;2;400"'),
    "a row in one cell of a workbook": workbook(a=[HEADER, LIGHT, ["B1;2;400"]]),
    "a number in the header": workbook(a=[HEADER, LIGHT], b=[[*HEADER, None, "γn =", 1.1], HEAVY]),
    "code page 866": text("Имя;Сочетание;My [кН*м]", LIGHT, HEAVY).encode("cp866"),
    "two header rows": workbook(a=[["Name", "Case", "Усилия"], [None, None, "My [kN*m]"], LIGHT, HEAVY]),
    "three header rows": text("Name;Case;Усилия;", ";;My;N", ";;kN*m;kN", LIGHT, HEAVY),
    "two header rows twice": text(*["Name;Case;x [m];Усилия", ";;;My [kN*m]", "B1;1;;100", "B1;2;;400"] * 2),
    "a wide sheet beside": workbook(a=[HEADER, LIGHT, HEAVY], notes=[list(range(300))]),
    "a title that is no caption": text("Усилия, нормативные см. ниже", HEADER, LIGHT, HEAVY),
    "a title that names the member": text("Балка B1 от 12 мая 2024", HEADER, LIGHT, HEAVY),
}
HELD = {
    "a sheet with no header": workbook(a=[HEADER, LIGHT], b=[HEAVY]),
    "a row above the header": text(HEAVY, HEADER, LIGHT),
    "a row beside the table": workbook(a=[HEADER, [*LIGHT, None, None, *HEAVY]]),
    "a row beside and below": workbook(a=[HEADER, LIGHT, [None] * 5 + HEAVY]),
    "a row under columns of one's own": text([*HEADER, "a", "b", "c"], LIGHT, ["", "", "", *HEAVY]),
    "a short pasted row": text(HEADER, LIGHT, "B1\t400"),
    "a row with spaces": text(HEADER, LIGHT, "B1 2 3 400"),
    "a row with commas": text(HEADER, LIGHT, "B1,2,3,400"),
    "a tag at the head": workbook(a=[HEADER, LIGHT], b=[[100, 2, 400]]),
}


@pytest.mark.parametrize("layout", READ)
def test_layouts_that_are_read(load, layout):
    forces = load(READ[layout])
    assert {(row.case, row.design["My"]) for row in forces.rows[MEMBERS["B1"]]} == {("1", 100e3), ("2", 400e3)}
    assert (forces.unusable, forces.unmatched) == ({}, ())


@pytest.mark.parametrize("layout", HELD)
def test_a_row_that_is_not_read_is_quoted_and_held_against_its_member(load, layout):
    forces = load(HELD[layout])
    assert names(forces.unusable) == {"B1"}
    for quoted in (forces.unusable[MEMBERS["B1"]][0], forces.warnings[0]):
        assert "400" in quoted.render()
        assert "400" in quoted.render("ru")


def test_a_number_in_the_header_is_reported(load):
    (warning,) = load(READ["a number in the header"]).warnings
    assert warning.render() == 'forces.csv, sheet "b", row 1: numbers that stand under no header were not read: 1.1'


def test_a_place_with_no_forces(load):
    assert names(load(text("Name;x [m];My [kN*m]", "B1;0;5", "B1;3;")).unusable) == {"B1"}


def test_punctuation_does_not_turn_windows_text_into_dos(load):
    assert names(load(text("«Plan»\u00a0— 1", HEADER, "Б-2;1;5").encode("cp1251")).rows) == {"Б-2"}


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("в 1", "B1"), ("B-1", "B1"), ("б2", "Б-2"), ("Б – 2", "Б-2"), ("K1_1", "К 1-1"), ("K-11", "К11"),
        ("P 3", "P 3"), ("бм1", "part"), ("БМ-1", "part"),
    ],
)  # fmt: skip
def test_names_as_people_type_them(load, typed, name):
    forces = load(text(HEADER, [typed, 1, 5]))
    assert (names(forces.rows), forces.unusable, forces.unmatched) == ({name}, {}, ())


def test_the_tag_of_an_assembly(load):
    assert names(load("Tag;My [kN*m]\nA7;5").rows) == {"part"}


@pytest.mark.parametrize(
    ("header", "cells", "suspects"),
    [
        ("Name", "P3", {"P-3", "P 3"}),
        ("Name", "B2", {"Б-2"}),
        ("Name", "Bl", {"B1"}),
        ("Name", "B.01", {"B1"}),
        ("Name;Tag", "B1;999", {"B1"}),
        ("GlobalId;Name", f"{'2' * 22};B1", {"B1"}),
        ("Name", "B9", set()),
    ],
)
def test_a_row_that_fits_no_one_member_is_held_against_those_it_resembles(load, header, cells, suspects):
    forces = load(f"{header};My [kN*m]\n{cells};5")
    assert (forces.rows, names(forces.unusable), len(forces.unmatched)) == ({}, suspects, 1)


@pytest.mark.parametrize(
    "header",
    [
        "Name;My [kNm];My_l [kNm];My_n [kNm];My_nl [kNm]",
        "Name;My, кН*м;My дл, кН*м;My норм, кН*м;My норм. дл., кН*м",
        "Name;Расчётные;Расчётные длительные;Нормативные усилия;Нормативные длительные\n" + ";My [kNm]" * 4,
    ],
)
def test_long_term_and_characteristic_columns(load, header):
    (row,) = load(f"{header}\nB1;4;3;2;1").rows[MEMBERS["B1"]]
    assert [each["My"] for each in (row.design, row.long, row.characteristic, row.characteristic_long)] == [
        4e3, 3e3, 2e3, 1e3
    ]  # fmt: skip


def test_a_long_term_torque_with_no_design_one(load):
    assert names(load("Name;My [kNm];T_l [kNm]\nB1;4;3").unusable) == {"B1"}


def test_typed_vectors_give_the_result_of_the_share_and_factor_that_they_spell_out():
    def cracks(**more):
        forces = {"N_kN": 0, "My_kNm": 120, "Mz_kNm": 0, "Qy_kN": 0, "Qz_kN": 0, **more}
        bottom = {"count": 3, "diameter_mm": 20, "a_mm": 50}
        sizes = {"kind": "beam", "length_m": 6, "b_mm": 300, "h_mm": 500, "concrete": "B25", "rebar": "A500"}
        (subject,) = ifcverdict.calc({"rc": [{**sizes, "bottom": bottom, "forces": [forces]}]}).subjects
        return [find(subject, name).utilisation for name in ("strength", "crack_short", "crack_long")]

    vectors = {"long": {"My_kNm": 90}, "characteristic": {"My_kNm": 100}}
    spelt_out = cracks(**vectors, characteristic_long={"My_kNm": 75})
    assert spelt_out == pytest.approx(cracks(long_share=0.75, load_safety_factor=1.2))
    assert cracks(**vectors, characteristic_long={"My_kNm": 90})[2] > spelt_out[2]


def test_a_typed_long_term_force_needs_its_design_one():
    with pytest.raises(ValueError, match="T_kNm is given as long-term"):
        Case(My_kNm=1, long={"T_kNm": 1})
