"""A fault anywhere in any method costs the subject that met it, and no other.

Each method gets two structures, "one" and "two". A step of its work is made to fail the first time that it is called.
"""

import pkgutil
import tomllib
from functools import cache
from pathlib import Path

import pytest

import ifcverdict
import mapping.methods
from calc.core import Status
from calc.core.figure import Chart, Drawing
from ifcverdict.report.html import html_report
from mapping.forces import Forces
from mapping.grades import Grades
from mapping.job.file import job_from
from mapping.methods import methods
from mapping.reading import load_model
from mapping.run import calculate_job, check_model
from mapping.structure import assemble
from samples import catalog
from samples.builder import Builder, Rectangle
from tests.mapping.methods.composite.models import floor
from tests.mapping.methods.rc.parts import along
from tests.mapping.methods.sheet_pile.walls import SAMPLES, row

PANEL = {"h_mm": 500, "a_mm": 40, "Asx_cm2": 223, "Asy_cm2": 141}
BLOCK = [[0.0, 0.0], [4.546, 7.0], [2.877, 7.0], [-0.194, 2.272], [-0.503, 0.327]]
WALL = [[0.0, 0.0], [1.312, 0.0], [5.857, 7.0], [4.546, 7.0]]
RIVER = {
    "high_water_above_base_m": 4.5,
    "velocity_m_s": 5,
    "current_angle_deg": 20,
    "scour_m": 2,
    "bed_friction_deg": 32,
}
BEAM = {"kind": "beam", "length_m": 6, "concrete": "B25", "forces": [{"My_kNm": 50}]}
SIZES = {
    "chamber": {"length_m": 5.5, "width_m": 4.5, "height_m": 6, "concrete": "B15", "rebar": "A400"}
    | {"side": PANEL, "rear": PANEL},
    "sheet_pile": {"pipes": {"diameter_mm": 820, "wall_mm": 13, "pitch_m": 0.99, "top_m": 6.7, "toe_m": -16.3}},
    "settling_wall": {"section": {"block_m": BLOCK, "wall_m": WALL, "block_width_m": 2}, "river": RIVER},
    "composite": BEAM
    | {"Ry_MPa": 235, "slab": {"thickness_mm": 100, "width_mm": 1000}}
    | {"i_section": {"h_mm": 300, "b_mm": 150, "tf_mm": 10, "tw_mm": 7}},
    "rc": BEAM | {"rebar": "A500", "b_mm": 300, "h_mm": 500, "bottom": {"count": 3, "diameter_mm": 20, "a_mm": 50}},
}
SAMPLE_JOBS = {"chamber": "chamber", "sheet_pile": "sheet_pile_road", "settling_wall": "settling_wall"}
MODEL_JOBS = {"composite": {"composite": [{"acts_together": True}]}, "rc": {}}

STEPS = [  # the method, the command, and what fails, within mapping.methods
    ("chamber", "calc", "chamber.subjects.typed_chamber"),
    ("chamber", "calc", "chamber.subjects.check_chamber"),
    ("chamber", "check", "chamber.subjects.find_site"),
    ("chamber", "check", "chamber.subjects.check_chamber"),
    ("sheet_pile", "calc", "sheet_pile.subjects.read_layers"),
    ("sheet_pile", "calc", "sheet_pile.subjects.calculate"),
    ("sheet_pile", "check", "sheet_pile.subjects.find_rows"),
    ("sheet_pile", "check", "sheet_pile.subjects.calculate"),
    ("settling_wall", "calc", "settling_wall.typed.typed_section"),
    ("settling_wall", "calc", "settling_wall.typed.check_settling_wall"),
    ("settling_wall", "check", "settling_wall.recognise.cut_bank"),
    ("settling_wall", "check", "settling_wall.modelled.check_settling_wall"),
    ("composite", "calc", "composite.subjects.typed_assembly"),
    ("composite", "calc", "composite.design.Design.calculate"),
    ("composite", "check", "composite.recognise.Finder.slabs_at"),
    ("composite", "check", "composite.subjects.without_toppings"),
    ("composite", "check", "composite.modelled.Assembler.assembly"),
    ("composite", "check", "composite.design.Design.calculate"),
    ("rc", "calc", "rc.subjects.typed_body"),
    ("rc", "calc", "rc.design.MemberDesign.calculate"),
    ("rc", "check", "rc.modelled.Modelled._body"),
    ("rc", "check", "rc.design.LinearMember"),
    ("rc", "check", "rc.design.MemberDesign.calculate"),
]


class Unforeseen(Exception):
    """Of no kind that a method could have listed."""


def entries(method, more):
    entry = {}
    if method in SAMPLE_JOBS:
        (entry,) = tomllib.loads((SAMPLES / SAMPLE_JOBS[method] / "job.toml").read_text("utf-8"))[method]
    if method == "sheet_pile":
        entry["layers_file"] = str(SAMPLES / "sheet_pile_road" / "layers.csv")
    one, two = (entry | more | {"name": name} for name in ("one", "two"))
    if method not in SAMPLE_JOBS:
        two["length_m"] = 5  # another design, or it would share the fault
    return {method: [one, two]}


def model_file(method, folder):
    if method in ("chamber", "settling_wall"):
        return catalog.write(method.replace("_", "-"), folder).model
    if method == "sheet_pile":
        model = row()
    elif method == "composite":
        model = floor(beams=(0.0, 2.0), edges=(-0.5, 3.5))
    else:
        model = Builder("two beams")
        for name, y, depth in (("one", 0, 0.5), ("two", 2, 0.6)):
            model.prism("IfcBeam", Rectangle(0.3, depth), (0, y, 0), (6, y, 0), name=name, material="B25")
            along(model, (0.025, 5.975), (y - 0.1, y + 0.1), -0.2, 0.02)
    return model.write(folder / f"{method}.ifc")


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """`run(method, command)` gives the results. `run.sound` remembers those of a run with no fault."""
    read = cache(lambda method: load_model([model_file(method, tmp_path_factory.mktemp(method))]))

    def results(method, command):
        if command == "calc":
            return calculate_job(job_from(entries(method, SIZES[method])))
        job = job_from(entries(method, {}) if method in SAMPLE_JOBS else MODEL_JOBS[method])
        return check_model(assemble(read(method), job, Grades(job.materials)), Forces())

    results.sound = cache(results)
    return results


@pytest.fixture(autouse=True)
def as_for_a_user(monkeypatch):
    monkeypatch.delenv("IFCVERDICT_DEBUG", raising=False)


def fail_once(monkeypatch, path):
    real, calls = pkgutil.resolve_name(path), []

    def step(*args, **keywords):
        calls.append(path)
        if len(calls) == 1:
            raise Unforeseen("oops")
        return real(*args, **keywords)

    monkeypatch.setattr(path, step)


def verdicts(subjects):
    return {each.id: [(check.id, check.status, check.utilisation) for check in each.checks] for each in subjects}


def has_fault(subject):
    return any(check.reason and check.reason.code == "internal_fault" for check in subject.checks)


def is_first(subject):
    return subject.name.startswith(("one", "G0"))


@pytest.mark.parametrize(("method", "command", "step"), STEPS)
def test_a_fault_costs_its_own_subject(run, monkeypatch, method, command, step):
    sound = run.sound(method, command).subjects
    assert not any(map(has_fault, sound))
    fail_once(monkeypatch, f"mapping.methods.{step}")
    own = [subject for subject in run(method, command).subjects if subject.method == method]
    hit, spared = [each for each in own if is_first(each)], [each for each in own if not is_first(each)]
    assert hit and spared
    for subject in hit:
        assert subject.status is Status.NOT_CHECKED
        assert "Unforeseen: oops" in subject.calculation.governing.reason.render("ru")
    assert verdicts(spared) == verdicts(each for each in sound if each.method == method and not is_first(each))


@pytest.mark.parametrize("command", ["calc", "check"])
@pytest.mark.parametrize("method", SIZES)
def test_a_fault_in_a_figure_costs_no_verdict(run, monkeypatch, method, command):
    sound = run.sound(method, command).subjects

    def fail(*args, **keywords):
        raise Unforeseen("oops")

    monkeypatch.setattr(Drawing, "__init__", fail)
    monkeypatch.setattr(Chart, "__init__", fail)
    results = run(method, command)
    with pytest.warns(RuntimeWarning, match="oops"):
        assert html_report(results, "en")
    assert verdicts(results.subjects) == verdicts(sound)


def test_a_fault_in_the_3d_view_costs_no_verdict(run, monkeypatch):
    sound = run.sound("settling_wall", "check")
    fail_once(monkeypatch, "mapping.methods.settling_wall.subjects.overlays_of")
    results = run("settling_wall", "check")
    assert verdicts(results.subjects) == verdicts(sound.subjects)
    assert [bool(each.overlays) for each in results.subjects if each.method == "settling_wall"] == [False, True]
    assert "oops" in results.warnings[-1].render()


def test_a_method_that_cannot_even_start_leaves_the_others_to_run(run, monkeypatch):
    sound = run.sound("rc", "check").subjects
    fail_once(monkeypatch, "mapping.methods.composite.Finder")
    first, *others = run("rc", "check").subjects
    assert (first.method, first.status, has_fault(first)) == ("composite", Status.NOT_CHECKED, True)
    assert verdicts(others) == verdicts(sound)


def test_bad_input_still_ends_the_run():
    job = entries("sheet_pile", SIZES["sheet_pile"] | {"layers_file": "absent.csv"})
    with pytest.raises(ifcverdict.InputError, match=r"absent\.csv"):
        ifcverdict.calc(job)


def test_entries_with_no_name_or_one_name_get_ids_of_their_own():
    job = {"rc": [SIZES["rc"], SIZES["rc"] | {"name": "B"}, SIZES["rc"] | {"name": "B"}]}
    subjects = ifcverdict.calc(job).subjects
    assert [subject.id for subject in subjects] == ["rc:rc 1", "rc:B", "rc:B#2"]
    assert len({subject.calculation for subject in subjects}) == 1


@pytest.mark.parametrize("method", methods())
def test_every_method_has_the_same_files(method):
    folder = Path(mapping.methods.__file__).parent / method
    assert {path.stem for path in folder.glob("*.py")} >= {"entry", "recognise", "modelled", "typed", "subjects"}
