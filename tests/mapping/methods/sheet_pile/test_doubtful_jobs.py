"""Jobs with a slip that would flatter the wall, and findings that have to close when they are mended."""

import subprocess
import sys

import pytest

from calc.core import InputError
from calc.sheet_pile import Soil
from mapping.methods.sheet_pile.words import read_soil
from samples.builder import Builder, Pipe
from samples.builder.pipe_wall import SAND_CEMENT, add_infill
from tests.calc.sheet_pile.examples import by_name
from tests.mapping.methods.sheet_pile.test_job import TYPED, TYPED_ABUTMENT, calculated
from tests.mapping.methods.sheet_pile.test_recognition import is_the_road_wall
from tests.mapping.methods.sheet_pile.walls import PIPE, ROAD, SAMPLES, add, line, row, run, walls, with_keys, without

SWAPPED = TYPED_ABUTMENT.replace("design = { P_kN_per_m = 384.4", "design = { P_kN_per_m = 200")


@pytest.mark.parametrize(
    ("job", "name", "code"),
    [
        (TYPED_ABUTMENT.replace("pitch_m=2.8", "pitch_m=1.4"), "data", "sheet_pile_no_room_for_short_piles"),
        (TYPED_ABUTMENT.replace("H_kN_per_m = 10.8", "H_kN_per_m = 0"), "cap_loads", "sheet_pile_no_earth_on_cap"),
        (SWAPPED, "cap_loads", "sheet_pile_design_below_normative"),
        (TYPED.replace("coating_life_years", "seismic_intensity = 9 #"), "seismic_intensity", "sheet_pile_earthquake"),
        (with_keys(TYPED, "site_splice_levels_m = [11.5]"), "site_splice", "sheet_pile_splice_off_pile"),
        (with_keys(TYPED, "splice_levels_m = [[8, 9]]"), "splice_end", "sheet_pile_splice_off_pile"),
        (with_keys(TYPED, "corrosion_mm = 0.2"), "corrosion", "below_limit"),
        (with_keys(TYPED, "bearing.extra_weight_kN = 5000"), "bearing", "above_limit"),
    ],
    ids=lambda value: value if len(value) < 20 else "",
)
def test_a_doubtful_job_does_not_pass(tmp_path, job, name, code):
    assert by_name(calculated(tmp_path, job))[name].reason.code == code


def test_layers_from_another_datum(tmp_path):
    job = ROAD.replace("ground_level_m = 0.0", "ground_level_m = 100").replace("level_m = 6.7", "level_m = 106.7")
    (subject,) = walls(tmp_path, row(3, toe=83.7, top=106.7), job)
    assert by_name(subject)["data"].reason.code == "sheet_pile_layers_far_below"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("gamma_sw_kN_m3 = 9.85", "gamma_sw_kN_m3 = 19.6", "saturated"),
        ("K_kN_m4 = 4667", "aquitard = true", "aquitard"),
    ],
)
def test_sand_cannot_keep_its_weight_under_water(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        calculated(tmp_path, TYPED_ABUTMENT.replace(old, new))


def test_half_of_an_offset_is_not_dropped(tmp_path):
    (tmp_path / "survey.csv").write_text("pile,dx [mm],dy [mm]\n1,10,10\n2,400,\n", encoding="utf-8")
    with pytest.raises(InputError, match="together"):
        calculated(tmp_path, with_keys(TYPED, 'survey = { file = "survey.csv", piles = 2 }'))


def test_a_row_of_totals_is_no_pile(tmp_path):
    (tmp_path / "survey.csv").write_text("pile,offset [mm]\n1,90\n2,80\nTotal,170\n", encoding="utf-8")
    subject = calculated(tmp_path, with_keys(TYPED, 'survey = { file = "survey.csv", piles = 2 }'))
    assert by_name(subject)["data"].reason.code == "sheet_pile_survey_too_long"


def test_a_span_is_checked_whatever_the_role(tmp_path):
    job = TYPED_ABUTMENT.replace("combined_abutment", "separate_abutment")
    assert by_name(calculated(tmp_path, job))["pads"].comparison.limit.si == pytest.approx(0.05)


def test_locks_give_friction_only_as_deep_as_they_go(tmp_path):
    """They end with the short piles, 2 m down in sand with f = 35 kPa."""
    plain = calculated(tmp_path, TYPED_ABUTMENT)
    locked = calculated(tmp_path, TYPED_ABUTMENT.replace("gamma_cg =", "lock_perimeter_mm = 500\ngamma_cg ="))
    gain = locked.calculation.values["bearing_capacity_kN"] - plain.calculation.values["bearing_capacity_kN"]
    assert gain == pytest.approx(0.8 * 0.7 * 0.5 * 35 * 2)


def test_each_row_takes_the_ground_points_beside_it(tmp_path):
    model = Builder("ramp")
    add(model, line(4) + line(4, start=(0, 12)))
    points = "ground_points_m = [[0, -1, 0], [3, -1, 0], [0.1, 13, 1], [2.9, 13, 1]]"
    found = walls(tmp_path, model, with_keys(without(ROAD, "ground_level_m"), points))
    assert [subject.calculation.values["exposed_height_m"] for subject in found] == pytest.approx([6.7, 5.7])


def test_staggered_toes_all_hold_the_soil(tmp_path):
    model = Builder("wall")
    add(model, line(6)[::2], toe=-17.5)
    add(model, line(6)[1::2])
    (subject,) = walls(tmp_path, model)
    assert is_the_road_wall(subject)


@pytest.mark.parametrize(("filled_to", "status"), [(6.3, "pass"), (6.0, "not_checked")])
def test_the_cap_fills_the_top_of_a_pipe(tmp_path, filled_to, status):
    model = row(3)
    for centre in line(3):
        add_infill(model, centre, PIPE, 0, filled_to, SAND_CEMENT)
    model.box("IfcBeam", (-0.5, -0.6, 6.3), (2.5, 0.6, 6.8), material="B25")
    assert by_name(walls(tmp_path, model)[0])["infill"].status == status


def test_the_job_is_told_where_it_departs_from_the_model(tmp_path):
    results = run(tmp_path, row(3, material="С245"), with_keys(ROAD, "pipes.wall_mm = 10"))
    assert any("are for `calc`" in warning.render() for warning in results.warnings)
    assert any("C245" in note.text.render() for note in by_name(results.subjects[0])["bending"].notes)


@pytest.mark.parametrize(
    ("broken", "mended"),
    [
        ("splice_levels_m = [[0, 1]]", "splice_levels_m = [[]]"),
        ("water_behind_m = 2", "water_behind_m = -4"),
        ("used_pipe = true", "used_pipe = false"),
    ],
)
def test_a_mended_rule_keeps_its_id(tmp_path, broken, mended):
    before, after = (by_name(calculated(tmp_path, with_keys(TYPED, keys))) for keys in (broken, mended))
    raised = [name for name, check in before.items() if check.status != "pass"]
    assert raised and all(after[name].status == "pass" for name in raised)


def test_concrete_mends_the_bending_of_a_bare_pipe(tmp_path):
    checks = by_name(calculated(tmp_path, TYPED_ABUTMENT))
    assert [checks[name].status for name in ("bending", "combined", "filled")] == ["pass"] * 3


@pytest.mark.parametrize(
    ("text", "soil"),
    [
        ("Песок мелкий с прослоями суглинка", Soil.FINE_SAND),
        ("Гравийный грунт с суглинистым заполнителем", Soil.GRAVEL),
        ("Суглинок с прослоями торфа", Soil.PEAT),
    ],
)
def test_only_peat_outweighs_the_main_soil(text, soil):
    assert read_soil(text) is soil


def test_a_job_with_no_wall_loads_no_calculation(tmp_path):
    (tmp_path / "job.toml").write_text("[materials]\n", encoding="utf-8")
    script = (
        "import sys, pathlib, mapping.job.file as j; j.load_job(pathlib.Path(sys.argv[1]));"
        "sys.exit(any(name.startswith(('calc.sheet_pile', 'calc.settling_wall')) for name in sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script, tmp_path / "job.toml"], cwd=SAMPLES.parent).returncode == 0


def test_a_wall_is_not_rounded_up_to_the_next_millimetre(tmp_path):
    (subject,) = walls(tmp_path, row(3, section=Pipe(0.82, 0.0118)))
    assert subject.values["wall_mm"] == pytest.approx(11.8)


def test_two_walls_of_one_name_keep_their_own_ids(tmp_path):
    first, second = walls(tmp_path, row(3), ROAD + ROAD)
    assert first.id != second.id
