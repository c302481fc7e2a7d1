import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calc.core import CannotCheck, InputError, NoteKind, Origin
from ifc_io.model import Material
from mapping.grades import EXAMPLES, Family, Grades, read_grade
from mapping.grades.names import read_material
from tests.mapping.plain_models import bar, beam, model_of, slab

CONCRETE, STEEL, REBAR, OTHER, UNKNOWN = Family

NAMES = {
    (CONCRETE, "B25"): [
        "B25", "В25", "b 25", "В-25", "Бетон_В25", "БетонВ25W6F150", "CONCRETE/B25", "C20/25", "Бетон М350 (В25)",
        "M.101.06.01 Бетон тяжелый B25 F200 W6", "БСТ В25 П4 F200 W8", "Бетон В25, 200 мм", "Concrete B25, painted",
        "Бетон В25 с гидроизоляционной добавкой", "Бетон В25 на гранитном щебне", "Железобетон В25, арматура А500С",
        "Блок насадки, бетон В25", "Бетон B25 (C20/25)", "Бетон тяжелый В25 D2400", "Бетон В25 под кладку",
    ],
    (CONCRETE, "B35"): ["C30/37", "С30/37", "Concrete, C30/37", "Beton C 30/37 XC4", "Concrete C28-35"],
    (CONCRETE, "B12.5"): ["Бетон В12,5", "B12.5"],
    (CONCRETE, "B7.5"): ["Бетон В7,5"],
    (CONCRETE, None): [
        "Stahlbeton 65690", "Concrete - Cast-in-Place Concrete - 35 MPa", "Бетон М300", "CONCRETE/FAKTOR",
        "Magerbeton", "Spritzbeton SC 11", "Beton NPK G", "Бетон в 25 мм", "Бетон b=300", "Concrete B300", "Бетон B26",
        "Бетон B25x40", "Бетон В25-30", "Бетон B250", "Concrete C30/50", "4000Psi", "Железобетон (блок А)",
        "Бетон В25/В30", "Concrete AB25", "Steel fibre concrete", "CONCRETE/C30",
    ],
    (REBAR, "A500"): ["А500С", "A500C", "A 500", "Арматура А500СП, ГОСТ", "STEEL/A500C", "Epoxy-coated rebar A500"],
    (REBAR, "A400"): ["A-III", "А-III", "AIII", "А-Ш", "Сталь А400", "A400 (A-III)"],
    (REBAR, "A240"): ["А-I", "A240"],
    (REBAR, "B500"): ["B500B", "В500С", "STEEL/B500A"],
    (REBAR, None): ["ReinforcingSteel", "Betonstahl", "B550B", "Rebar, ASTM A615, Grade 60", "Арматура для бетона"],
    (STEEL, "C255"): ["STEEL/C255", "Undefined/C255", "Сталь С255 ГОСТ 27772-2015", "С255-4", "Пластина С255"],
    (STEEL, "C345"): ["С345", "С345-3", "С345К", "С345 (09Г2С)"],
    (STEEL, "C255B"): ["С255Б"],
    (STEEL, "09G2S"): ["09Г2С", "09G2S", "Сталь 09Г2С-12", "345-09Г2С-12", "09Г2С ГОСТ 19281-2014"],
    (STEEL, None): [
        "S235JR", "STEEL/S275J0", "Metal - Steel - 345 MPa", "ASTM A36", "Steel ASTM A500, Grade B", "Ст3сп",
        "265-09Г2С-12", "09Г2С-295", "Steel C255x30", "A992Fy50",
    ],
    (OTHER, None): [
        "M.104.03.02 Блок I/600х200х250/D600/B3.5/F100 ГОСТ31360-2007", "Бетон, газобетон", "Пенобетон В15",
        "Concrete Masonry Units", "Concrete screed B15", "Стяжка из бетона В15", "Non-shrink grout", "STEEL/NEOPRENE",
        "Плитка бетонная фасадная", "Грунтовка под штукатурку по бетону", "Шлифовка бетонной поверхности",
        "TIMBER/HOUT", "Timber C24", "Металл_Алюминий", "Керамзитобетонный блок В5", "Асфальтобетон",
        "Арматура стеклопластиковая",
    ],
    (UNKNOWN, None): ["", " <Unnamed>", "Undefined", "7798", "Solid 397409098", "M30-1", "Default Wall", "B1", "30Б1"],
}  # fmt: skip
LIGHT = ["Керамзитобетон В20", "Leichtbeton 102890359", "Lightweight concrete C25/30", "LC25/28", "Бетон B15 D1600"]
LIGHT += ["Бетон лёгкий В25", "Concrete, Light Weight B25", "Бетон мелкозернистый В30"]


def graded(element, job=None):
    grading = Grades(job).of(element)
    return grading.family, grading.grade


@pytest.mark.parametrize(("name", "expected"), [(name, key) for key, names in NAMES.items() for name in names])
def test_a_material_name(name, expected):
    assert graded(beam(name)) == expected


@pytest.mark.parametrize(
    ("name", "category", "family"),
    [("NPK G", "CONCRETE", CONCRETE), ("Кровля, черепица", "Металл", OTHER), ("Плита гипсовая", "Бетон", OTHER)],
)
def test_the_category_decides_only_where_the_name_does_not(name, category, family):
    assert graded(beam(Material(name, category))) == (family, None)


@pytest.mark.parametrize("name", LIGHT)
def test_light_concrete_gets_no_strength_unless_the_job_calls_it_heavy(name):
    member = beam(name, stated=(("StrengthClass", "B20"),))
    for job in ({}, {name: "B20"}, {"IfcBeam": "B20"}, {member.guid: "B20"}):
        assert graded(member, job) == (CONCRETE, None)
        assert Grades(job).missing(member).reason.code == "grade_not_heavy_concrete"
    assert graded(member, {name: "тяжёлый В20"}) == (CONCRETE, "B20")


def test_light_concrete_is_seen_in_a_type_or_a_property():
    assert Grades().of(beam("Бетон В20", type_name="Керамзитобетон 300")).light
    assert Grades().of(beam("Бетон В20", stated=(("StrengthClass", "LC20/22"),))).light


def test_only_an_unconfirmed_equivalent_says_so():
    kinds = [[note.kind for note in Grades().of(beam(name)).notes] for name in ("C30/37", "C25/30", "B35 (C30/37)")]
    assert kinds == [[NoteKind.UNCONFIRMED], [NoteKind.INFO], []]


@pytest.mark.parametrize(
    ("element", "expected"),
    [
        (beam("Beton", stated=(("StrengthClass", "C25/30"),)), (CONCRETE, "B30")),
        (beam(Material("Beton", stated=(("Класс бетона", "В30"),))), (CONCRETE, "B30")),
        (beam(stated=(("Grade", "C255"),)), (STEEL, "C255")),
        (beam(stated=(("ReinforcementStrengthClass", "B500B"),)), (UNKNOWN, None)),
        (beam("Beton", stated=(("Марка", "B25"), ("ExposureClass", "XC4"))), (CONCRETE, None)),
        (beam(stated=(("Finish material", "Paint"),)), (UNKNOWN, None)),
        (beam(stated=(("Structural Material", "B25"),)), (CONCRETE, "B25")),
        (beam("Wood", stated=(("StrengthClass", "C25/30"),)), (OTHER, None)),
        (beam("Beton", name="B25", type_name="Concrete-Rectangular Beam:B30"), (CONCRETE, None)),
        (beam(name="C255"), (UNKNOWN, None)),
        (beam(name="Стена, блок А"), (UNKNOWN, None)),
        (beam(type_name="Балка 300x600 бетон В30"), (CONCRETE, "B30")),
        (beam("Бетон", type_name="Стена 200 В30 W6"), (CONCRETE, "B30")),
        (bar(type_name="Ø12 А500С"), (REBAR, "A500")),
        (bar(name="B25"), (REBAR, None)),
        (bar("Бетон В25"), (REBAR, None)),
        (bar("Steel", stated=(("SteelGrade", "A-III"),)), (REBAR, "A400")),
    ],
)
def test_properties_and_names_of_elements(element, expected):
    assert graded(element) == expected


def test_conflicting_grades_give_none_and_a_reason():
    member = beam("Бетон В25", stated=(("StrengthClass", "C25/30"),))
    with pytest.raises(CannotCheck, match="B25, B30") as refusal:
        Grades().require(member, CONCRETE)
    assert refusal.value.fix == '[materials]\n"Бетон В25" = "B25"'
    assert graded(member, {"IfcBeam": "B40"}) == (CONCRETE, None)


def layers(*pairs):
    return Grades().of(slab(*(Material(name, thickness=thickness) for name, thickness in pairs)))


def test_layers():
    floor = layers(("Плитка", 0.01), ("Керамзитобетон В10", 0.05), ("Бетон В25", 0.2), ("Штукатурка", 0.02))
    assert (floor.grade, floor.layered, floor.concrete_layer, floor.concrete_thickness) == ("B25", True, 2, 0.2)
    sandwich = layers(("B25", 0.08), ("Insulation", 0.1), ("B25", 0.1), ("B25", 0.06))
    assert (sandwich.concrete_layer, sandwich.concrete_thickness) == (2, pytest.approx(0.16))
    assert layers(("B25", 0.2), ("B15", 0.1)).doubt.code == "grade_conflict"
    assert layers(("B25", 0.2), ("Бетон", 0.1)).grade is None
    assert not layers(("B25", None), ("A500", None), ("Membrane", 0.0)).layered
    assert layers(("Brick", 0.25), ("Default", 0.2)).family is UNKNOWN
    assert layers(("Brick", 0.25), ("Plaster", 0.02)).family is OTHER


def test_the_job_overrides_the_model_and_says_so():
    grading = Grades({"бетон  b25": "в30"}).of(beam("Бетон В25"))
    assert (grading.grade, grading.origin) == ("B30", Origin.JOB)
    assert "B25" in grading.notes[0].text.render()
    assert graded(beam("CONCRETE/ISOLEX"), {"CONCRETE/ISOLEX": "other"}) == (OTHER, None)


def test_a_class_or_a_type_grades_only_what_has_no_grade():
    job = {"IfcWall": "B20", "IfcBeam": "B30", "Type 1": "B40", "IfcReinforcingBar": "A400", "Undefined": "B15"}
    assert graded(beam(ifc_class="IfcWallStandardCase"), job) == (CONCRETE, "B20")
    assert graded(beam("Beton", type_name="Type 1"), job) == (CONCRETE, "B40")
    assert [graded(beam(name), job)[1] for name in ("Beton", "B25", "Wood", "S235")] == ["B30", "B25", None, None]
    assert graded(bar("Undefined"), job) == (REBAR, "A400")


def test_keys_that_match_nothing_are_listed():
    grades = Grades({"beton": "B25", "Betton": "B25", "IfcReinforcingBar": "A500", "IfcPile": "B25", "0" * 22: "B30"})
    assert grades.unused(model_of(beam("Beton"), bar())) == ("Betton", "IfcPile")


@pytest.mark.parametrize("value", ["", "B26", "M300", "S235JR", "25", "B25 or B30", "light B20", "heavy A500"])
def test_a_value_that_is_no_grade_is_refused(value):
    with pytest.raises(InputError):
        Grades({"Beton": value})


def test_a_typed_grade_is_normalised():
    assert [read_grade(text).grade for text in ("в25 F200 W6", " А500С ", "09г2с")] == ["B25", "A500", "09G2S"]


PIECES = ["B", "В", "C", "A", "25", "500", "255", "30/37", "-", " ", "/", ",5", "Бетон", "steel", "III", "D600", "блок"]
TEXTS = st.text(max_size=12) | st.lists(st.sampled_from(PIECES), max_size=6).map("".join)
TEXTS |= st.sampled_from([name for names in NAMES.values() for name in names] + LIGHT)


@given(st.sampled_from([beam, bar]), st.lists(TEXTS, max_size=1), TEXTS, TEXTS)
def test_any_text_is_graded_and_the_offered_fix_works(make, names, label, strength):
    element = make(*names, name=label, stated=(("StrengthClass", strength),))
    family = REBAR if make is bar else CONCRETE
    grading, refusal = Grades().of(element), Grades().missing(element, family)
    assert refusal.reason.render("ru") != refusal.reason.render("en")
    if grading.grade:
        assert read_grade(grading.grade).family is grading.family
    elif refusal.fix:
        mended = Grades(tomllib.loads(refusal.fix)["materials"]).of(element)
        assert mended.light or (mended.family, mended.grade) == (family, EXAMPLES[family])


@given(TEXTS, st.sampled_from(["керамзитобетон", "Lightweight concrete", "газобетон", "Porenbeton"]), TEXTS)
def test_no_other_words_make_light_concrete_heavy(before, word, after):
    family, grade = graded(beam(f"{before} {word} {after}"))
    assert family is not CONCRETE or grade is None


@pytest.mark.parametrize(
    ("family", "names"),
    [
        ("other", "Mineral wool, Steinwolle, Fichte, Eiken, Chêne, Madeira, Alvenaria, Tégla, Известняк, Limestone"),
        ("steel", "Aço, Acero, Acciaio, Acél, Stahlblech"),
        ("concrete", "Concreto - Moldado in loco, Betão, Limestone concrete, Granitbeton, Kiesbeton"),
    ],
)
def test_common_words_of_other_languages(family, names):
    assert {name: read_material(name).family for name in names.split(", ")} == dict.fromkeys(names.split(", "), family)
