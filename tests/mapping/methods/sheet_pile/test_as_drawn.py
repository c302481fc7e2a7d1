"""Walls as designers draw them: in lengths, on a slope, and among other things."""

import re
from itertools import cycle

import pytest

import ifcverdict
from samples.builder import Builder, Circle, Pipe, Rectangle
from tests.calc.sheet_pile.examples import by_name
from tests.mapping.methods.sheet_pile.walls import PIPE, ROAD, add, job_file, line, row, run, walls, with_keys, without

# The document's road wall, with the joints of its cap and a lock stated.
WHOLE = with_keys(ROAD, 'lock = "ЗСГ1"\ncap_joint_spacing_m = 20').replace("top_m = 0.0", "")
THIN = Pipe(0.82, 0.008)


def in_lengths(levels, lower=PIPE, count=3, model=None, **labels):
    model = model or Builder("wall")
    for at, level in zip(line(count), cycle(levels), strict=False):
        add(model, [at], toe=level, **labels)
        add(model, [at], lower, top=level, **labels)
    return model


def one_wall(folder, model, job=WHOLE):
    (subject,) = walls(folder, model, job)
    return subject


@pytest.mark.parametrize(
    ("keys", "status"),
    [("", "review"), ("site_splice_levels_m = []", "pass"), ("site_splice_levels_m = [-6.1]", "fail")],
)
def test_a_modelled_splice_is_tried_as_a_site_splice(tmp_path, keys, status):
    """At level −6.1 the road wall has M = 1273 of its 1798 kN·m/m."""
    check = by_name(one_wall(tmp_path, in_lengths((-6.1, 3, 0.5)), with_keys(WHOLE, keys)))["site_splice"]
    assert check.status == status
    assert ("site_splice_levels_m = []" in check.fix) == (status == "review")


def test_splices_where_little_is_used_need_no_declaration(tmp_path):
    assert by_name(one_wall(tmp_path, in_lengths((5, 3, 0.5))))["site_splice"].status == "pass"


def test_each_length_has_its_own_section(tmp_path):
    """820×8 has W = 3620 cm³/m, or 1068 kN·m/m: too little for the greatest moment, and enough near the toe."""
    uniform = by_name(one_wall(tmp_path, row(3)))["bending"]
    thin_toe = by_name(one_wall(tmp_path, in_lengths((-15, -13, -11), THIN)))["bending"]
    assert thin_toe.utilisation == pytest.approx(uniform.utilisation, rel=0.01)
    assert by_name(one_wall(tmp_path, in_lengths((-15, -13, -5), THIN)))["bending"].status == "fail"


@pytest.mark.parametrize(("level", "weaker_governs"), [(-14, False), (-2, True)])
def test_each_length_has_its_own_steel(tmp_path, level, weaker_governs):
    model = row(3, toe=level)
    add(model, line(3), top=level, material="С245")
    limit = by_name(one_wall(tmp_path, model, without(WHOLE, "Ry_MPa")))["bending"].comparison.limit
    assert (limit.shown < 250) == weaker_governs


def test_gamma_cg_counts_the_piles_of_the_whole_row(tmp_path):
    model = row(6)
    add(model, line(5, (5.94, 0)), Pipe(0.82, 0.012))
    for subject in walls(tmp_path, model, WHOLE + "\n[sheet_pile.bearing]\nextra_weight_kN = 10"):
        steps = {step.symbol: step.value for step in by_name(subject)["bearing"].steps}
        assert (steps["n"], steps["gamma_cg"]) == (11, 1.55)


def sloping(first, last, count):
    points = f"[[0, -2, {first}], [{0.99 * (count - 1)}, -2, {last}]]"
    return with_keys(without(WHOLE, "ground_level_m"), f"ground_points_m = {points}")


def test_a_slope_keeps_its_subjects_and_shares_the_governing_calculation(tmp_path):
    subjects = walls(tmp_path, row(6), sloping(1, 0, 6))
    assert [subject.id for subject in subjects] == [f"sheet_pile:ПС-1:{subject.guids[0]}" for subject in subjects]
    assert (len(subjects), len({subject.calculation for subject in subjects})) == (6, 1)
    values = subjects[0].values
    assert (values["governing_subject"], values["exposed_height_m"]) == (subjects[-1].id, pytest.approx(6.7))


def test_a_failure_at_the_low_end_is_not_handed_to_the_high_end(tmp_path):
    """7.1 allows this cutting 8 m, so the ground may fall to level −1.3."""
    subjects = walls(tmp_path, row(6), sloping(0.5, -2, 6))
    assert [by_name(subject)["height"].status for subject in subjects] == 4 * ["pass"] + 2 * ["fail"]
    for subject, ground in zip(subjects, (0.5, 0, -0.5, -1, -1.5, -2), strict=True):
        alone = one_wall(tmp_path, row(3), with_keys(without(WHOLE, "ground_level_m"), f"ground_level_m = {ground}"))
        assert [check.status for check in subject.checks] == [check.status for check in alone.checks]
        assert subject.utilisation >= alone.utilisation - 1e-9


def test_water_that_falls_along_the_wall(tmp_path):
    job = with_keys(without(WHOLE, "water_level_m"), "water_points_m = [[0, 0, -6], [3.96, 0, -3.8]]")
    subjects = walls(tmp_path, row(5), job)
    assert len({subject.calculation for subject in subjects}) < len(subjects) == 5
    assert subjects[-1].utilisation >= one_wall(tmp_path, row(5)).utilisation - 1e-9


def untidy():
    """The road wall in lengths, classed as columns, under a cap in two pours, beside a shed and a lighting mast."""
    model = in_lengths((5, 3, 0.5), count=6, ifc_class="IfcColumn", name="Труба")
    for low, high in ((-0.5, 2.475), (2.475, 5.5)):
        model.box("IfcBeam", (low, -0.6, 6.5), (high, 0.6, 7.1), name="Насадка", material="Бетон В25")
    model.box("IfcSlab", (-3, -6, -0.2), (9, -0.45, 0), name="Тротуар", material="Бетон В25")
    model.box("IfcWall", (5.5, -0.2, -1), (12, 0.2, 6.7), name="Открылок", material="Бетон В25")
    add(model, [(2, 1.6)], Pipe(0.325, 0.008), 5, 15, "IfcColumn", name="Мачта")
    add(model, line(3, (0, -9), (3, 0)), Rectangle(0.3, 0.3), 0, 4, "IfcColumn", name="Стойка")
    add(model, line(4, (0, 12), (0.7, 0)), Circle(0.6), -9, 0, name="Буронабивная", material="Бетон В25")
    return model


def test_a_wall_in_an_untidy_model_from_no_job_to_its_verdict(tmp_path):
    model = untidy()
    path = model.write(tmp_path / "site.ifc")
    (hint,) = (text.render("en") for text in ifcverdict.check(path).warnings if "[[sheet_pile]]" in text.render("en"))
    assert "a row of 6 steel pipes 820×13" in hint
    ifcverdict.init(path, tmp_path / "start")
    written = (tmp_path / "start" / "job.toml").read_text(encoding="utf-8")
    (select,) = re.findall(r"(?m)^# \[\[sheet_pile\]\]\n.*\n# (select = .*)", written)
    for job in (with_keys(WHOLE, select), WHOLE):
        results = ifcverdict.check(path, job_file(tmp_path, job))
        (wall,) = (subject for subject in results.subjects if subject.method == "sheet_pile")
        assert (wall.status, len(wall.guids)) == ("pass", 12)
        assert wall.values["top_displacement_mm"] == pytest.approx(33, abs=1.5)  # as printed
        assert {"Насадка", "Открылок", "Мачта"} <= {subject.name for subject in results.subjects}


def refusal(folder, model, select):
    (check,) = one_wall(folder, model, with_keys(WHOLE, f'select = "{select}"')).checks
    return check.reason.render("en"), check.fix


def test_a_refusal_names_the_row_outside_the_selection_and_its_line_settles_it(tmp_path):
    why, fix = refusal(tmp_path, untidy(), "IfcSlab")
    assert "a row of 6 steel pipes" in why
    assert one_wall(tmp_path, untidy(), with_keys(WHOLE, fix.split("\n")[1])).status == "pass"


def test_a_refusal_names_round_piles_that_are_not_steel(tmp_path):
    model = row(3, section=Circle(0.82), material="Материал 7", name="Свая")
    why, fix = refusal(tmp_path, model, "IfcPile")
    assert "“Свая” is round, 820 mm across" in why
    job = f"{WHOLE}\n[sheet_pile.pipes]\nwall_mm = 13\n{fix}"
    assert run(tmp_path, model, job).subjects[0].status == "pass"
