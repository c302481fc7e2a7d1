"""Bars from the job, a schedule or the model's properties. Capacities are held against SP 63 (8.4) by hand."""

import ifcopenshell.guid
import openpyxl
import pytest
from pytest import approx

import ifcverdict
from tests.mapping.methods.rc import parts
from tests.mapping.methods.rc.parts import area, block_moment, find
from tests.mapping.methods.rc.required.bare import Model, notes, typed, unmet

BOTTOM = {"bottom": {"count": 3, "diameter_mm": 20, "a_mm": 50}}
BARS = BOTTOM | {"stirrups": {"diameter_mm": 8, "pitch_mm": 150}, "rebar": "A500"}
CAPACITY = block_moment(3 * area(0.02), 0.3, 0.45)
LOAD = [{"My": 120, "Qz": 110}]


@pytest.fixture
def model():
    model = Model()
    model.element = model.beam()
    return model


def test_stated_bars_are_checked_as_typed_ones(tmp_path, model):
    (stated,) = model.check(tmp_path, BARS, rows=LOAD).subjects
    as_typed = typed({"My_kNm": 120, "Qz_kN": 110}, kind="beam", b_mm=300, h_mm=500, **BARS)
    assert stated.status == as_typed.status == "pass"
    assert stated.values == approx(as_typed.values)
    assert stated.values["My_ult_kNm"] == approx(CAPACITY, rel=0.02)
    assert "stated and not drawn" in notes(stated)
    assert model.check(tmp_path, BARS, rows=[{"My": 1.1 * CAPACITY}]).subjects[0].status == "fail"


def test_their_cover_and_class_are_needed(tmp_path, model):
    thin = BARS | {"bottom": {"count": 3, "diameter_mm": 20, "a_mm": 25}}
    assert unmet(model.check(tmp_path, thin, rows=LOAD).subjects[0]).keys() == {"rc.cover", "rc.cover_exposure"}
    (unclassed,) = model.check(tmp_path, BOTTOM, rows=LOAD).subjects
    assert (unclassed.status, find(unclassed, "strength").reason.code) == ("not_checked", "stated_no_class")
    deep = BARS | {"bottom": {"count": 3, "diameter_mm": 20, "a_mm": 600}}
    assert find(model.check(tmp_path, deep, rows=LOAD).subjects[0], "strength").reason.code == "stated_bars_outside"


def test_drawn_bars_outrank_them_and_that_is_said(tmp_path):
    job = "[[member]]\nbottom = { count = 4, diameter_mm = 32, a_mm = 60 }"
    subject = parts.verdict(tmp_path, parts.beam(top=False), {"My": 100}, job=job)
    assert subject.values["My_ult_kNm"] == approx(CAPACITY, rel=0.02)
    assert "They are not used" in notes(subject)


def test_keys_for_another_shape_are_reported(tmp_path, model):
    (subject,) = model.check(tmp_path, {"top_x": {"diameter_mm": 12, "pitch_mm": 200, "a_mm": 30}}).subjects
    assert subject.status == "not_checked"
    assert "top_x" in notes(subject)


def test_a_shortfall_in_a_tapered_beam_is_not_proven(tmp_path):
    model = Model()
    side = model.add("IfcBeam", "M", [(0, 0), (4, 0.3), (4, 0.7), (0, 0.7)], 0.3)  # 700 to 400 wide in plan
    (subject,) = model.check(tmp_path, BARS, rows=[{"x": 2, "My": 150}]).subjects
    assert side.GlobalId in subject.guids
    assert (subject.status, find(subject, "strength").reason.code) == ("review", "stated_laid_cautiously")


SCHEDULE = [
    ["Марка", "Нижняя", "Хомуты", "Нижняя x", "Нижняя y", "a, мм", "Класс"],
    ["Б-1", "3Ø20", "Ø8 А240 шаг 150", "", "", 50, "А500С"],
    ["П-1", "", "", "ф12/200", "d10/200", 30, "A500"],
    ["Б-9", "2Ø16", "", "", "", 40, "A500"],
]


def schedule(path, rows):
    if path.suffix == ".csv":
        path.write_text("\n".join(";".join(map(str, row)) for row in rows), encoding="utf-8")
    else:
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(path)
    return {"schedule": str(path)}


@pytest.mark.parametrize("name", ["bars.csv", "bars.xlsx"])
def test_a_schedule_by_mark(tmp_path, name):
    model = Model()
    model.beam("Б-1")
    model.add("IfcSlab", "П-1", (5, 4), 0.2, at=(0, 5, 0))
    results = model.check(tmp_path, schedule(tmp_path / name, SCHEDULE))
    values = {subject.name: subject.values for subject in results.subjects}
    assert values["Б-1"]["My_ult_kNm"] == approx(CAPACITY, rel=0.02)
    assert values["П-1"]["Mx_ult_bottom_kNm_per_m"] == approx(block_moment(5 * area(0.012), 1, 0.17), rel=0.02)
    assert values["П-1"]["My_ult_bottom_kNm_per_m"] == approx(block_moment(5 * area(0.01), 1, 0.159), rel=0.02)
    assert any("Б-9" in str(warning) for warning in results.warnings)
    assert name in [file.name for file in results.inputs]


@pytest.mark.parametrize(
    ("row", "code"),
    [
        (["M", "2Ø20+2Ø16", "", "", "", 50, "A500"], "schedule_not_bars"),
        (["M", "Ø20", "", "", "", 50, "A500"], "schedule_not_bars"),
        (["M", "3Ø20", "Ø8", "", "", 50, "A500"], "schedule_not_bars"),
        (["M", "3Ø20", "", "", "", 50, "B25"], "schedule_not_bars"),
        (["M", "3Ø20", "", "", "", "", "A500"], "schedule_no_centre"),
        (["M", "3Ø20 A400", "", "", "", 50, "A500"], "schedule_two_classes"),
        (SCHEDULE[1], "schedule_mark_twice"),
    ],
)
def test_a_schedule_is_never_guessed(tmp_path, model, row, code):
    with pytest.raises(ifcverdict.InputError) as error:
        model.check(tmp_path, schedule(tmp_path / "bars.csv", [*SCHEDULE, row]))
    assert error.value.text.code == code


def test_each_storey_of_a_column_keeps_its_own_bars(tmp_path):
    """4Ø32 carry a tension of 1399 kN, and 4Ø16 one of 350 kN."""
    model = Model()
    for storey in (0, 1):
        model.add("IfcColumn", f"K{storey}", (0.4, 0.4), 3, at=(0, 0, 3 * storey))
    entries = []
    for name, size in (("K0", 32), ("K1", 16)):
        row = {"count": 2, "diameter_mm": size, "a_mm": 50}
        entries.append(BARS | {"select": f"IfcColumn, Name={name}", "bottom": row, "top": row})
    for upper, used in ((100, 700 / 1399), (400, 400 / 350)):
        rows = [{"name": "K0", "N": 700}, {"name": "K1", "N": upper}]
        subjects = model.check(tmp_path, *entries, rows=rows).subjects
        assert max(find(each, "strength").utilisation for each in subjects) == approx(used, rel=0.01)


def define(model, *sets):
    """Each set is (role, from, to, count, diameter, depth), in millimetres."""
    ifc, sections = model.ifc, []
    for role, start, end, count, size, depth in sets:
        bars = ifc.createIfcReinforcementBarProperties(count * area(size / 1000), "A500", None, depth, size, count)
        shape = ifc.createIfcSectionProperties("UNIFORM", ifc.by_type("IfcProfileDef")[0])
        sections.append(ifc.createIfcSectionReinforcementProperties(start, end, None, role, shape, [bars]))
    definition = ifc.createIfcReinforcementDefinitionProperties(
        ifcopenshell.guid.new(), None, None, None, None, sections
    )
    ifc.createIfcRelDefinesByProperties(ifcopenshell.guid.new(), None, None, None, [model.element], definition)


def test_a_reinforcement_definition(tmp_path, model):
    define(model, ("MAIN", 0.0, 6000.0, 3, 20.0, 450.0), ("SHEAR", 0.0, 6000.0, 40, 8.0, None))
    (subject,) = model.check(tmp_path, rows=LOAD).subjects
    assert subject.status == "pass"
    assert subject.values == approx(
        typed({"My_kNm": 120, "Qz_kN": 110}, kind="beam", b_mm=300, h_mm=500, **BARS).values
    )


def test_bars_that_stop_short_count_only_where_they_are(tmp_path, model):
    whole, extra = ("MAIN", 0.0, 6000.0, 2, 16.0, 450.0), ("MAIN", 2500.0, 3500.0, 2, 25.0, 450.0)
    define(model, whole, extra, ("SHEAR", 0.0, 6000.0, 40, 8.0, None))
    (subject,) = model.check(tmp_path, rows=[{"x": 0, "Qz": 80}, {"x": 6, "Qz": -80}]).subjects
    at_the_cut_off = 80 * 2.5 * (1 - 2.5 / 6)
    assert find(subject, "strength").utilisation == approx(
        at_the_cut_off / block_moment(2 * area(0.016), 0.3, 0.45), rel=0.02
    )


def test_pitches_of_a_wall(tmp_path):
    model = Model()
    wall = model.add("IfcWall", "M", (5, 0.2), 3)
    pitches = {"VerticalBarPitch": 200.0, "HorizontalBarPitch": 250.0, "BarAllocationType": "DOUBLE"}
    model.describe(wall, "Pset_ReinforcementBarPitchOfWall", **pitches, Reference="Wall D200")
    assert "Description" in notes(model.check(tmp_path).subjects[0])
    model.describe(wall, "Pset_ReinforcementBarPitchOfWall", Description="Ø12")
    assert "ConcreteCover" in notes(model.check(tmp_path).subjects[0])
    model.describe(wall, "Pset_ConcreteElementGeneral", ConcreteCover=25.0, ReinforcementStrengthClass="A500")
    values = model.check(tmp_path).subjects[0].values
    assert (values["As_y_top_mm2_per_m"], values["As_x_bottom_mm2_per_m"]) == approx((565.5, 452.4), rel=1e-3)
    assert values["Mx_ult_top_kNm_per_m"]


def test_a_slab_takes_its_lightest_zone(tmp_path):
    model = Model()
    slab = model.add("IfcSlab", "M", (6, 4), 0.2)
    pitches = {
        "ShortInsideCenterLowerBarPitch": 100.0,
        "ShortOutsideLowerBarPitch": 200.0,
        "LongOutsideLowerBarPitch": 250.0,
    }
    model.describe(slab, "Pset_ReinforcementBarPitchOfSlab", **pitches, Description="Ø12 A500")
    (subject,) = model.check(tmp_path, {"bar_centre_mm": 30}, rows=[{"My": 50}], plate=True).subjects
    assert subject.values["As_y_bottom_mm2_per_m"] == approx(565.5, rel=1e-3)
    assert find(subject, "strength_y").status == "review"


def test_punching_takes_its_depth_from_stated_bars(tmp_path):
    """F_ult = Rbt*u*h0 at an inner column of 400 x 400, with u = 4*(400 + h0)."""
    model = Model()
    model.add("IfcSlab", "S", (6, 6), 0.25, at=(0, 0, 3))
    model.add("IfcColumn", "M", (0.4, 0.4), 3, at=(2.8, 2.8, 0))
    mats = {f"top_{axis}": {"diameter_mm": 16, "pitch_mm": 150, "a_mm": a} for axis, a in (("x", 72), ("y", 88))}
    for keys in (mats | {"rebar": "A500"}, {"bar_centre_mm": 80}):
        subjects = model.check(tmp_path, {"select": "IfcSlab"} | keys, rows=[{"N": -300}]).subjects
        slab = next(each for each in subjects if each.name == "S")
        assert find(slab, "punching").utilisation == approx(300e3 / (parts.RBT * 4 * 0.57 * 0.17), rel=0.01)
