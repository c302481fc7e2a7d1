import numpy as np
import pytest
import shapely
from scipy.spatial.transform import Rotation

import ifcverdict
from samples import catalog
from samples.builder import Builder, Circle, Pipe, Rectangle, pipe_wall
from tests.calc.sheet_pile.examples import by_name
from tests.geometry.sheet_pile.test_rows import circle, tube
from tests.mapping.methods.sheet_pile.walls import (
    ABUTMENT,
    PIPE,
    ROAD,
    add,
    job_file,
    line,
    row,
    run,
    walls,
    with_keys,
    without,
)

FAR = np.eye(4)
FAR[:3, :3], FAR[:3, 3] = Rotation.from_euler("z", 37, degrees=True).as_matrix(), (412_345.6, 6_123_456.7, 0)


def is_the_road_wall(subject):
    values = subject.values
    sizes = [values[key] for key in ("diameter_mm", "wall_mm", "pitch_m", "exposed_height_m", "embedment_m")]
    assert sizes == pytest.approx([820, 13, 0.99, 6.7, 16.3], rel=2e-4)
    assert values["top_displacement_mm"] == pytest.approx(33, abs=1.5)
    assert (values["fixity_depth_m"], values["M_max_kNm_per_m"]) == pytest.approx((8.15, 1273), rel=0.02)
    return True


def is_the_abutment(subject):
    values = subject.values
    assert values["top_displacement_mm"] == pytest.approx(13, abs=1)
    assert (values["fixity_depth_m"], values["M_max_kNm_per_m"]) == pytest.approx((3.54, 577), rel=0.02)
    assert values["bearing_capacity_kN"] == pytest.approx(2810, rel=0.005)
    return True


def test_the_samples(tmp_path):
    found = []
    for name in ("sheet-pile-road", "sheet-pile-abutment"):
        files = catalog.write(name, tmp_path / name)
        job = files.job.read_text(encoding="utf-8")
        assert not any(size in job for size in ("820", "1220", "pitch", "toe_m"))
        files.job.write_text(job.replace("continuum]", "continuum]\nrefinement = 0.5"), encoding="utf-8")
        found += [each for each in ifcverdict.check(files.model, job=files.job).subjects if each.method == "sheet_pile"]
    road, abutment = found
    assert is_the_road_wall(road) and is_the_abutment(abutment)
    assert (road.status, abutment.status) == ("pass", "pass")
    assert (len(road.guids), len(abutment.guids)) == (24 + 24 + 23, 13 + 13 + 12)
    assert abutment.values["stability_factor"] > 1.25
    assert any("assumed" in note.text.en for note in by_name(abutment)["stability"].notes)
    bearing = by_name(abutment)["bearing"].comparison
    assert (bearing.value.shown, bearing.limit.shown) == pytest.approx((1569, 1703), rel=0.005)


@pytest.mark.parametrize(
    ("ifc_class", "options", "material"),
    [
        ("IfcColumn", {"schema": "IFC2X3", "unit": "ft"}, "Steel"),
        ("IfcMember", {"body": "brep", "transform": FAR}, "STEEL/C255"),
        ("IfcBuildingElementProxy", {"body": "mesh", "unit": "m", "transform": FAR}, None),
        ("IfcBeam", {"schema": "IFC4X3", "transform": np.diag([-1.0, 1, 1, 1])}, "Default"),
        ("IfcSlab", {"body": "mesh", "schema": "IFC2X3"}, "Металл"),
    ],
)
def test_any_class_body_unit_and_place(tmp_path, ifc_class, options, material):
    model = Builder("wall", **options)
    guids = add(model, line(5), ifc_class=ifc_class, material=material)
    (subject,) = run(tmp_path, model).subjects
    assert is_the_road_wall(subject) and set(subject.guids) == set(guids)


LOCKED = tube(sides=16) | (shapely.box(-0.495, -0.006, 0.495, 0.006) - circle(0.8, 16))
WHOLE = shapely.union_all(
    [shapely.transform(LOCKED, lambda points, at=at: points + at) for at in line(5, step=(0.99, 0))]
)


@pytest.mark.parametrize("body", ["extrusion", "mesh"])
def test_locks_in_the_profile_and_a_wall_in_one_body(tmp_path, body):
    model = Builder("wall", body=body, transform=FAR)
    add(model, line(4, step=(0, 0.99)), LOCKED)
    model.plan("IfcWall", shapely.transform(WHOLE.buffer(1e-7, join_style="mitre"), lambda p: p + 20), -16.3, 6.7)
    first, second = walls(tmp_path, model)
    assert is_the_road_wall(first) and is_the_road_wall(second)
    assert sorted([len(first.guids), len(second.guids)]) == [1, 4]
    assert by_name(first)["lock_free_length"].status == "pass"


def test_solid_pipes_take_their_wall_from_the_designation_or_the_job(tmp_path):
    (named,) = walls(tmp_path, row(section=Circle(0.82), name="Свая ШТС-820х13-ЗСГ1 ТУ 5264-017", material=None))
    (unnamed,) = walls(tmp_path, row(section=Circle(0.82)))
    (given,) = walls(tmp_path, row(section=Circle(0.82)), ROAD + "[sheet_pile.pipes]\nwall_mm = 13")
    assert is_the_road_wall(named) and is_the_road_wall(given)
    assert by_name(named)["lock"].status == "pass"
    assert (unnamed.status, unnamed.checks[0].reason.code) == ("not_checked", "sheet_pile_solid_pipe")


def test_the_body_outranks_a_designation_that_differs(tmp_path):
    (subject,) = walls(tmp_path, row(name="ШТС-820x10"))
    assert is_the_road_wall(subject) and by_name(subject)["designation"].status == "review"


def test_a_row_splits_where_its_section_or_levels_change(tmp_path):
    model = Builder("wall", transform=FAR)
    first = add(model, line(4))
    second = add(model, line(4, (3.96, 0)), toe=-9.0)
    third = add(model, line(4, (7.92, 0)), Pipe(0.82, 0.01))
    found = walls(tmp_path, model)
    assert [set(subject.guids) for subject in found] == [set(first), set(second), set(third)]
    assert is_the_road_wall(found[0]) and (found[1].status, found[2].values["wall_mm"]) == ("fail", 10)
    assert len({subject.id for subject in found}) == 3


@pytest.mark.parametrize(("start", "status"), [((3.96, 0.99), "pass"), ((4.66, 0.7), "fail")])
def test_a_corner(tmp_path, start, status):
    model = row()
    add(model, line(4, start, (0, 0.99)))
    (subject,) = walls(tmp_path, model)
    assert is_the_road_wall(subject) and by_name(subject)["corner"].status == status


def test_a_missing_pile_is_noticed(tmp_path):
    model = row(4)
    add(model, line(4, (4.95, 0)))
    _, beside, _ = walls(tmp_path, model)
    assert (beside.values["pitch_m"], by_name(beside)["interlocked"].status) == (pytest.approx(1.485), "review")


def test_piles_in_pieces_have_splices(tmp_path):
    model = Builder("wall")
    for at, level in zip(line(4), (0, 2.5, -2.5, -1.5), strict=True):
        add(model, [at], top=level)
        add(model, [at], toe=level)
    (subject,) = walls(tmp_path, model)
    checks = by_name(subject)
    assert is_the_road_wall(subject) and len(subject.guids) == 8
    assert (checks["splice_count"].status, checks["splice_stagger"].status) == ("pass", "fail")


def test_lifting_holes_do_not_cut_a_pile(tmp_path):
    model = Builder("wall")
    for (x, _), guid in zip(line(3), add(model, line(3)), strict=True):
        model.opening(guid, (x - 0.04, -1, 6.2), (x + 0.04, 1, 6.3))
    (subject,) = walls(tmp_path, model)
    assert is_the_road_wall(subject) and "splice_count" not in by_name(subject)


def test_raked_and_broken_piles_are_not_checked(tmp_path):
    raked, broken = Builder("raked"), Builder("broken")
    for x, _ in line(3):
        raked.prism("IfcPile", PIPE, (x, 0, -16.3), (x, 2.3, 6.7), material="С345")
    add(broken, line(3), top=-1)
    add(broken, line(3), toe=0)
    codes = [subject.checks[0].reason.code for model in (raked, broken) for subject in walls(tmp_path, model)]
    assert codes == ["sheet_pile_raked", "sheet_pile_broken"]


def test_other_members_are_left_alone(tmp_path):
    model = row()
    add(model, line(3, (0, 5), (2.5, 0)), Circle(0.8), material="B25")
    add(model, line(3, (0, -0.6)), Pipe(0.1, 0.004), toe=6.7, top=7.8)
    add(model, [(30, 30)], name="stray")
    model.prism("IfcMember", Pipe(0.3, 0.005), (0, 1, 0), (5, 1, 0), material="С245")
    results = run(tmp_path, model)
    (subject,) = (each for each in results.subjects if each.method == "sheet_pile")
    assert is_the_road_wall(subject) and len(subject.guids) == 5
    assert any("stray" in warning.render() for warning in results.warnings)
    _, stray = walls(tmp_path, model, with_keys(ROAD, 'select = "IfcPile"'))
    assert (stray.status, len(stray.guids)) == ("not_checked", 1)


def test_a_job_that_finds_no_wall_says_so(tmp_path):
    (subject,) = walls(tmp_path, row(section=Rectangle(0.4, 0.4), material="B25"))
    assert (subject.status, subject.checks[0].reason.code) == ("not_checked", "sheet_pile_no_row")


@pytest.mark.parametrize(
    ("edges", "statuses"),
    [
        ([(-0.5, 23.3)], ("fail", "pass")),
        ([(-0.5, 11.375), (11.395, 23.3)], ("pass", "pass")),
        ([(-0.5, 11.385), (11.385, 23.3)], ("review", "pass")),
        ([(-0.5, 11.87), (11.89, 23.3)], ("pass", "fail")),
        ([(-0.5, 11.375)], ("review", "pass")),
    ],
)
def test_the_cap_and_its_joints(tmp_path, edges, statuses):
    model = row(24)
    for start, end in edges:
        model.box("IfcFooting", (start, -0.6, 6.7), (end, 0.6, 7.2), material="B25")
    (subject,) = walls(tmp_path, model)
    assert (by_name(subject)["cap"].status, by_name(subject)["cap_joint"].status) == statuses


def test_with_no_retained_level_the_soil_reaches_the_top_of_the_cap(tmp_path):
    model = row()
    model.box("IfcBeam", (-0.5, -0.6, 6.4), (4.5, 0.6, 7.2), material="B25")
    (subject,) = walls(tmp_path, model, without(ROAD, "retained_level_m"))
    assert by_name(subject)["height"].comparison.value.si == pytest.approx(7.2)


def test_locks_that_stop_too_high(tmp_path):
    model = row()
    pipe_wall.add_locks(model, line(5), PIPE, -10.0, 6.7)
    (subject,) = walls(tmp_path, model)
    assert by_name(subject)["lock_free_length"].comparison.value.si == pytest.approx(6.3)
    assert (subject.status, len(subject.guids)) == ("fail", 9)


@pytest.mark.parametrize(("material", "status"), [("ЦПС", "pass"), ("Sand", "fail"), ("Default", "not_checked")])
def test_infill_by_its_material(tmp_path, material, status):
    model = row(3)
    add(model, line(3), Circle(0.794), toe=-1, material=material, ifc_class="IfcBuildingElementProxy")
    (subject,) = walls(tmp_path, model)
    assert is_the_road_wall(subject) and by_name(subject)["infill"].status == status


def abutment(count=7, first=0, concrete="B25", **options):
    model, pipe = Builder("abutment", **options), Pipe(1.22, 0.012)
    for index, at in enumerate(line(count, step=(1.4, 0))):
        deep = index % 2 == first
        add(model, [at], pipe, -11.8 if deep else -2.0, 3.8)
        if deep and concrete:
            add(model, [at], Circle(1.196), -11.8, 3.8, name="Заполнение 1220x12", material=concrete)
        if deep:
            turns = np.arange(24) * np.pi / 12
            places = np.array(at) + 0.54 * np.column_stack([np.cos(turns), np.sin(turns)])
            model.bars([[(*place, -11.7), (*place, 3.8)] for place in places], 0.022, material="A400")
    return model


@pytest.mark.parametrize(
    "options", [{"body": "mesh", "bars": "mapped", "transform": FAR}, {"body": "brep", "unit": "m"}]
)
def test_the_abutment_modelled_otherwise(tmp_path, options):
    (subject,) = walls(tmp_path, abutment(**options), ABUTMENT)
    assert is_the_abutment(subject) and subject.values["pitch_m"] == pytest.approx(2.8)
    assert by_name(subject)["cage_rings"].status == "review"


def test_short_piles_at_the_ends_load_the_last_bearing_pile(tmp_path):
    found = walls(tmp_path, abutment(first=1), ABUTMENT)
    assert [subject.values["pitch_m"] for subject in found] == pytest.approx([3.5, 2.8, 3.5])


def test_concrete_from_the_job_with_bars_from_the_model(tmp_path):
    infill = '[[sheet_pile.infill]]\nkind = "concrete"\npiles = "bearing"'
    (subject,) = walls(tmp_path, abutment(3, concrete=None), with_keys(ABUTMENT, 'concrete = "В25"') + infill)
    (ungraded,) = walls(tmp_path, abutment(3, concrete="Бетон"), ABUTMENT)
    assert is_the_abutment(subject)
    assert ungraded.checks[0].reason.code == "sheet_pile_no_concrete_class"


def test_the_job_may_name_the_short_piles(tmp_path):
    model = Builder("wall")
    for index, at in enumerate(line(5)):
        add(model, [at], name="short" if index % 2 else "deep")
    (subject,) = walls(tmp_path, model, with_keys(ROAD, 'short_piles = "IfcPile, Name=short"'))
    assert subject.values["pitch_m"] == pytest.approx(1.98)


@pytest.mark.parametrize(("keys", "way"), [('retained_side = "-Y"', -1), ("retained_at_m = [2, 5]", 1)])
def test_the_retained_side_is_shown(tmp_path, keys, way):
    (subject,) = walls(tmp_path, row(), with_keys(without(ROAD, "retained_side"), keys))
    points = np.concatenate([each.points for each in subject.overlays if each.layer.en == "Retained soil"])
    assert (np.sign(points[:, 1].mean()), points[:, 2].max()) == (way, 6.7)


def test_a_survey_is_matched_to_the_piles(tmp_path):
    model = Builder("wall")
    guids = [add(model, [at], tag=f"Ш-{index}", toe=-16.3 - index // 2)[0] for index, at in enumerate(line(4))]
    rows = [
        f"{name};{offset};0,01;0,005;0;нет"
        for name, offset in zip(["Ш-0", guids[1], "3", "Ш-3"], (10, 20, 30, 160), strict=True)
    ]
    header = "Свая;Смещение, мм;Наклон;Веерность;Недобивка, мм;Выход из замка"
    (tmp_path / "survey.csv").write_text("\n".join([header, *rows]), encoding="cp1251")
    first, second = walls(tmp_path, model, ROAD + '[sheet_pile.survey]\nfile = "survey.csv"')
    assert {check.status for name, check in by_name(first).items() if name.startswith("survey")} == {"pass"}
    assert (by_name(second)["survey_offset"].status, by_name(second)["survey_offset"].where.render()) == (
        "fail",
        "pile Ш-3",
    )


def test_steel_from_the_model(tmp_path):
    limits = []
    for material in ("С345", "09Г2С", None):
        (subject,) = walls(tmp_path, row(3, material=material), without(ROAD, "Ry_MPa"))
        check = by_name(subject)["bending"]
        limits.append(check.comparison.limit.shown if check.comparison else check.status)
    assert limits == [320, 295, "not_checked"]


def test_concrete_tubes_are_not_sheet_piles(tmp_path):
    (subject,) = walls(tmp_path, row(section=Pipe(0.82, 0.04), material="B40", name="Свая 820x40"))
    assert subject.checks[0].reason.code == "sheet_pile_no_row"


def test_the_job_may_say_that_pieces_are_no_splices(tmp_path):
    model = row(3, top=0.0)
    add(model, line(3), toe=0.0)
    (subject,) = walls(tmp_path, model, with_keys(ROAD, "splice_levels_m = [[]]"))
    assert is_the_road_wall(subject) and by_name(subject)["splice_stagger"].status == "pass"


def test_rows_of_the_forces_table_are_not_dropped_in_silence(tmp_path):
    model = row(3)
    (guid,) = add(model, line(1, (2.97, 0)))
    (tmp_path / "forces.csv").write_text(f"GlobalId,Case,N [kN]\n{guid},1,-500\n", encoding="utf-8")
    results = ifcverdict.check(model.write(tmp_path / "wall.ifc"), job_file(tmp_path, ROAD), tmp_path / "forces.csv")
    assert by_name(results.subjects[0])["data"].reason.code == "sheet_pile_forces_given"
