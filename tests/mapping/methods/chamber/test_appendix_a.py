"""Appendix A through `calc` and from the sample model, against the printed values."""

import json
import re
from pathlib import Path

import pytest

import ifcverdict
from calc.core import InputError
from ifcverdict.report.steps import value_text
from mapping.issues.topics import findings
from mapping.property_sets import property_sets
from samples import catalog
from tests.mapping.methods.chamber.models import open_checks

JOB = """
[[chamber]]
name = "A"
stage = "II"
window_kg_m2 = 10
roof_kg_m2 = 120
charges = [{ mass_kg = 35.1, tnt_factor = 1.14, at_m = [2.75, 2.25, 3.0] }]
concrete = "B15"
rebar = "A400"
length_m = 5.5
width_m = 4.5
height_m = 6.0
anchored = true

[chamber.side]
h_mm = 500
a_mm = 40
Asx_cm2 = 223
Asy_cm2 = 141
beam_x = { h_mm = 1200, b_mm = 600, a_mm = 40, As_cm2 = 61.6 }
beam_y = { h_mm = 1000, b_mm = 600, a_mm = 40, As_cm2 = 61.6 }

[chamber.rear]
h_mm = 500
a_mm = 40
Asx_cm2 = 223
Asy_cm2 = 115
beam_x = { h_mm = 1200, b_mm = 600, a_mm = 40, As_cm2 = 61.6 }
"""
COMMON = {"R_b_d": 10.2e6, "R_s_d": 455e6, "V": 148.5, "m": 1250, "z_x": 0.42, "C_e": 40, "r_0": 0.212, "v": 3.71}
COMMON |= {"k_12": 1.736, "k_13": 1.591, "i_2": 4378, "m_x": 710.3e3, "m_x_ob": 5232e3}
SIDE = {
    "R_1": 3.53,
    "R_2": 3.01,
    "R_4": 2.9,
    "R_5": 2.25,
    "eta_1": 16.62,
    "eta_2": 14.2,
    "eta_4": 13.69,
    "eta_5": 10.61,
}
SIDE |= {"i": 11040, "M": 12030, "m_y": 489.9e3, "m_d1": 560.9e3, "m_y_ob": 4298e3, "P_1": 5.862e6, "P_ob": 6.003e6}
SIDE |= {"P": 11.87e6, "Q": 18.89e6, "i_I": 7702, "i_II": 13340, "i_III": 17220}
REAR = {
    "R_1": 3.72,
    "R_2": 3.4,
    "R_4": 3.13,
    "R_5": 2.75,
    "eta_1": 17.53,
    "eta_2": 16.04,
    "eta_4": 14.77,
    "eta_5": 12.97,
}
REAR |= {"i": 10830, "M": 9800, "m_y": 488.4e3, "m_d1": 559.6e3, "P_1": 9.218e6, "P_2_III": 0.6187e6, "P_ob": 5.581e6}
REAR |= {"P_III": 15.42e6, "i_III": 19680}
SECTORS = {
    "side": (6700, 4700, 6140, 8047, 5495, 4635, 10660, 7480, 6140),
    "rear": (6120, 3687, 6120, 6912, 2992, 6912, 9733, 5866, 9733),
}
IMPULSES = {"side": (11040, 7702, 13340, 17220), "rear": (10830, 8800, 15240, 19680)}
KEYS = ("impulse_Pa_s", "allowable_I_Pa_s", "allowable_II_Pa_s", "allowable_III_Pa_s")
CROSS_CHECK = {"side": (7641, 13235, 17087), "rear": (8998, 15705, 20427)}


def calculated(folder, job=JOB, **options):
    (folder / "job.toml").write_text(job, encoding="utf-8")
    return {each.id.removeprefix("chamber:"): each for each in ifcverdict.calc(folder / "job.toml", **options).subjects}


@pytest.mark.parametrize(
    ("face", "printed", "scheme", "deflections"),
    [
        ("left", SIDE, (6, 34.6), (0.019, 0.058, 0.096)),
        ("right", SIDE, (6, 34.6), (0.019, 0.058, 0.096)),
        ("rear", REAR, (9, 34.5), (0.016, 0.047, 0.079)),
    ],
)
def test_every_printed_value_through_calc(tmp_path, face, printed, scheme, deflections):
    subject = calculated(tmp_path)[f"A:{face}"]
    values, steps = subject.values, {step.symbol: step.value for step in subject.checks[0].steps}
    expected, role = COMMON | printed, values["role"]
    assert {symbol: steps[symbol] for symbol in expected} == pytest.approx(expected, rel=0.002)
    assert [steps.get(f"i_1_{n}_k", steps[f"i_1_{n}"]) for n in range(1, 10)] == pytest.approx(SECTORS[role], rel=0.002)
    assert (values["figure"], values["psi_deg"]) == pytest.approx(scheme, rel=0.002)
    assert [steps[f"f_{stage}"] for stage in ("I", "II", "III")] == pytest.approx(deflections, abs=0.0005)
    # The example uses the thrust of stage III for every stage of the rear wall.
    assert [values[key] for key in KEYS] == pytest.approx(IMPULSES[role], rel=0.002 if role == "side" else 0.02)
    found = [values[f"cross_check_{stage}_Pa_s"] for stage in ("I", "II", "III")]
    assert found == pytest.approx(CROSS_CHECK[role], rel=0.002)
    assert values["stage"] == values["cross_check_stage"] == "II"
    no_tie = {"corner": ("not_checked", "chamber_tie_not_given")} if role == "side" else {}
    assert open_checks(subject) == {"beam_size_x": ("fail", "above_limit"), **no_tie}


def test_the_verdict_on_the_whole_and_its_reports(tmp_path):
    found = calculated(tmp_path, out=tmp_path / "out", lang="ru")
    whole = found["A"]
    assert whole.values["stage"] == "II"
    assert open_checks(whole)["tie"] == ("not_checked", "chamber_tie_not_given")
    subjects = json.loads((tmp_path / "out" / "results.json").read_text(encoding="utf-8"))["subjects"]
    assert [each["values"]["role"] for each in subjects] == ["side", "side", "rear", None]
    assert all({*KEYS, "stage"} <= set(each["values"]) for each in subjects)
    assert subjects[0]["name"] == "A / левая боковая стена"
    assert value_text(found["A:left"].calculation.results[0], "ru") == "боковая стена"


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("height_m = 6.0", "", "chamber_no_sizes"),
        ("window_kg_m2 = 10\nroof_kg_m2 = 120", "", "chamber_no_vent"),
        ("roof_kg_m2 = 120", "", "chamber_no_panel"),
        ("[chamber.rear]", "[chamber.roof]", "chamber_no_panel"),
        ("anchored = true", "survey = { front = { corrosion_percent = 40 } }", "chamber_survey_no_such_part"),
        (
            "Asy_cm2 = 115",
            "Asy_cm2 = 115\nopenings = [{x_m=4, y_m=0, width_m=1, height_m=2}]",
            "chamber_opening_outside",
        ),
    ],
)
def test_an_entry_that_is_no_whole_chamber_is_not_checked(tmp_path, old, new, code):
    (subject,) = calculated(tmp_path, JOB.replace(old, new)).values()
    assert open_checks(subject) == {"form": ("not_checked", code)}
    assert subject.values == dict.fromkeys(("role", "stage", *KEYS))


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        (" tnt_factor = 1.14,", "", "tnt_factor"),
        ("mass_kg = 35.1", "mass_kg = -1", "mass_kg"),
        ('"II"', '"IV"', "stage"),
        ('"B15"', '"A400"', "concrete"),
        ("a_mm = 40\nAsx", "a_mm = 250\nAsx", "lever arm"),
    ],
)
def test_unusable_entries_are_refused(tmp_path, old, new, named):
    with pytest.raises(InputError, match=named):
        calculated(tmp_path, JOB.replace(old, new))


def test_the_tie_beam_takes_a_surveyed_strength_and_no_more_length_than_there_is(tmp_path):
    def tie(more):
        job = JOB.replace("B15", "B30").replace("anchored = true", f"anchored = true\n{more}")
        subjects = calculated(tmp_path, job)
        return next(each for each in subjects["A"].checks if each.id == "chamber.tie"), subjects["A:left"]

    section = "tie = { b_mm = 600, h_mm = 600 }"
    sound, weak = tie(section)[0], tie(section + "\nsurvey = { Rb_MPa = 9 }")[0]
    assert weak.utilisation / sound.utilisation == pytest.approx((32.5 / 24) ** 0.5)
    long, wall = tie("tie = { b_mm = 200, h_mm = 200, length_m = 45 }")
    assert (long.status, long.reason.code) == open_checks(wall)["corner"] == ("not_checked", "chamber_tie_too_long")


def test_typed_anchorage_is_never_assumed(tmp_path):
    subject = calculated(tmp_path, JOB.replace("anchored = true", "").replace("1200", "1000"))["A:rear"]
    assert open_checks(subject) == {"anchorage": ("not_checked", "chamber_anchorage_unknown")}


def test_the_sample_gives_the_example_within_3_percent(tmp_path):
    files = catalog.write("chamber", tmp_path)
    results = ifcverdict.check(files.model, files.job)
    panels = [each for each in results.subjects if each.values.get("role")]
    assert [each.values["role"] for each in panels] == ["side", "side", "rear"]
    for each in panels:
        assert [each.values[key] for key in KEYS] == pytest.approx(IMPULSES[each.values["role"]], rel=0.03)
        assert each.values["stage"] == "II"
        assert open_checks(each) == {"beam_size_x": ("fail", "above_limit")}
    sets = property_sets(results, "en")
    for each in panels:
        own = {item.name: item.value for item in sets[each.guids[0]][1].properties}
        assert (own["Subject"], own["stage"]) == (each.name, "II")
    # The chamber fails with its walls, by the same figure, and leaves the topics to them.
    (whole,) = (each for each in results.subjects if each.id == "chamber:K-1")
    assert (whole.status, whole.utilisation) == ("fail", pytest.approx(1200 / 1000))
    raised = [each.raised[0][0] for each in findings(results, "en") if each.kind == "subject"]
    assert [each for each in raised if each.method == "chamber"] == panels
    # The example's 40 mm to the centre of a 28 mm bar leaves 26 mm of cover, and SP 63 asks for a diameter.
    covers = [check for each in raised for check in each.checks if check.id == "rc.cover"]
    assert [check.comparison.value.si for check in covers] == pytest.approx([0.026] * 5, abs=1e-4)


def test_the_job_entry_needs_no_more_than_its_charge_and_vents(tmp_path):
    files = catalog.write("chamber", tmp_path)
    select = 'select = "IfcWall, IfcSlab, IfcBeam, Name=/K-1.*/"\n'
    files.job.write_text(JOB[: JOB.index("concrete")] + select, encoding="utf-8")
    subjects = {each.id: each for each in ifcverdict.check(files.model, files.job).subjects}
    assert subjects["chamber:A:left"].values["allowable_II_Pa_s"] == pytest.approx(13340, rel=0.03)
    assert set(open_checks(subjects["chamber:A"])) == {"yard", "roof_separate", "panels"}


def test_the_one_vent_sample_passes(tmp_path):
    files = catalog.write("chamber-one-vent", tmp_path)
    results = ifcverdict.check(files.model, files.job)
    subjects = [each for each in results.subjects if each.method == "chamber"]
    assert results.exit_code(strict=True) == 0
    assert [each.values.get("figure") for each in subjects] == [11, 11, 16, 13, None]
    assert {each.status for each in subjects} == {"pass"}
    assert subjects[2].values["openings_percent"] == pytest.approx(100 * 0.9 * 1.9 / (3.8 * 3.2), rel=1e-4)


def test_the_typed_entry_of_the_manual_is_the_example(tmp_path):
    docs = Path(__file__).parents[4] / "docs"
    pages = "".join((docs / page).read_text(encoding="utf-8") for page in ("basis/chamber.md", "calc.md"))
    survey, typed = re.findall(r"```toml\n(\[+chamber.*?)```", pages, re.DOTALL)
    assert calculated(tmp_path, typed)["K-1:left"].values["allowable_II_Pa_s"] == pytest.approx(13340, rel=0.002)
    rear = calculated(tmp_path, typed + survey)["K-1:rear"].values
    assert rear["shear_demand_kN"] == pytest.approx(9218 * 340 / 350 * 0.85, rel=0.002)
