"""A 6 m beam whose moments and shears are those of statics. The control is a row typed at the place that governs."""

import numpy as np
import pytest

import ifcverdict
from samples.builder import Rectangle
from tests.mapping.methods.rc import parts
from tests.mapping.methods.rc.parts import area, block_moment, causes, find

JOB = "[[member]]\nlong_share = 0\nload_safety_factor = 3\nanchored_ends = true\n"
HEADER = "Name;{};x [m];My [kN*m];Qz [kN];N [kN];Mz [kN*m];Qy [kN]"
CAPACITY = block_moment(3 * area(0.02), 0.3, 0.45)  # 165 kN*m


@pytest.fixture
def check(tmp_path):
    def checked(model, *rows, case="Case"):
        lines = [HEADER.format(case), *(";".join(map(str, ("M", *row, 0, 0, 0))) for row in rows)]
        (tmp_path / "forces.csv").write_text("\n".join(lines), encoding="utf-8")
        (tmp_path / "job.toml").write_text(JOB)
        results = ifcverdict.check(model.write(tmp_path / "m.ifc"), tmp_path / "job.toml", tmp_path / "forces.csv")
        return next(subject for subject in results.subjects if subject.name == "M")

    return checked


def uniform(q, *places):
    return [(1, x, q * x * (6 - x) / 2, q * (3 - x)) for x in places]


def notes(subject):
    return " ".join(note.text.render() for note in subject.calculation.notes)


@pytest.mark.parametrize(("q", "status"), [(30, "pass"), (45, "fail")])
def test_two_end_rows_give_the_moment_of_the_span(check, q, status):
    subject = check(parts.beam(), *uniform(q, 0, 6))
    strength = find(subject, "strength")
    assert (strength.status, strength.where.render()) == (status, "case 1, x = 3 m")
    assert strength.utilisation == pytest.approx(q * 4.5 / CAPACITY, rel=0.03)
    assert "taken as uniform" in notes(subject)
    assert "absent_span_row" not in causes(subject)


def test_rounded_rows_fail_on_the_lesser_peak(check):
    """From the first row, 140² / (2 * 47) = 208.5; from the second, 142² / (2 * 47) = 214.5."""
    strength = find(check(parts.beam(), (1, 0, 0, 140), (1, 6, 0, -142)), "strength")
    assert (strength.status, strength.comparison.value.si) == ("fail", pytest.approx(208.5e3, rel=1e-3))


def curtailed():
    """One of the three bottom bars runs all along, and two from x = 1.8 to 4.2."""
    model = parts.beam(bottom=False)
    parts.along(model, (0.025, 5.975), (0,), -0.2, 0.02)
    parts.along(model, (1.8, 4.2), (-0.1, 0.1), -0.2, 0.02)
    return model


def test_bars_that_stop_between_the_rows(check):
    few = find(check(curtailed(), *uniform(25, 0, 3, 6)), "strength")
    many = find(check(curtailed(), *uniform(25, *np.arange(0, 6.01, 0.1).round(1))), "strength")
    assert few.status == "fail"
    assert few.utilisation == pytest.approx(many.utilisation, rel=1e-3)
    assert few.utilisation > 25 * 1.8 * 4.2 / 2 / block_moment(area(0.02), 0.3, 0.45) * 0.97


def test_bars_that_stop_between_an_end_row_and_the_peak(check):
    """Where the two bars begin, the section is that of the end rows, but the moment is 25 * 1.8 * 4.2 / 2."""
    strength = find(check(curtailed(), *uniform(25, 0, 6)), "strength")
    assert strength.status == "fail"
    assert strength.utilisation > 94.5 / block_moment(area(0.02), 0.3, 0.45) * 0.97
    assert "anchored only 0 mm" not in strength.reason.render()


def test_stirrups_that_stop_within_the_end_anchorage_length(check):
    """At x = 0.9 there are none, and Q = 73.5 kN is above 0.5 * 1.05 * 300 * 450 = 70.9."""
    model = parts.beam(pitch=0)
    parts.hoops(model, [*np.arange(0.05, 0.8, 0.1), *np.arange(1.85, 6, 0.1)])
    assert find(check(model, *uniform(35, 0.9)), "shear_z").status == "fail"
    assert find(check(model, *uniform(35, 0, 6)), "shear_z").status == "fail"


def test_stirrups_that_thin_out_between_the_rows(check):
    model = parts.beam(pitch=0)
    parts.hoops(model, [*np.arange(0.05, 1.0, 0.1), *np.arange(1.4, 4.7, 0.45), *np.arange(5.05, 6, 0.1)])
    rows = [(1, 0, -20, 130), (1, 6, -20, -130)]
    at_the_ends = find(check(model, (1, 0, -20, 130)), "shear_z")
    typed = find(check(model, (1, 0.95, 84, 130 - 0.95 * 130 / 3)), "shear_z")
    assert (at_the_ends.status, typed.status) == ("pass", "fail")
    assert find(check(model, *rows), "shear_z").utilisation >= typed.utilisation


@pytest.mark.parametrize(
    ("rows", "case"),
    [
        ([(1, 0, -5, 60), (2, 6, -5, -60)], "Case"),
        ([(1, 0, -5, 60), (1, 6, -5, -60)], "РСУ"),
        ([("РСУ 1", 0, -5, 60), ("РСУ 1", 6, -5, -60)], "Case"),
        ([("", 0, -5, 60), ("", 6, -5, -60)], "Case"),
        ([(1, 0, -5, 0), (1, 6, -15, 0)], "Case"),
    ],
)
def test_a_beam_given_only_at_its_ends_does_not_pass(check, rows, case):
    subject = check(parts.beam(), *rows, case=case)
    assert (subject.status, causes(subject)) == ("review", {"absent_span_row"})
    assert check(parts.beam(), *rows, (3, 3, 85, 0), case=case).status == "pass"


def test_a_shortfall_under_a_secondary_beam_is_a_doubt_until_it_has_a_row(check):
    """140 kN is 105 kN*m if it is uniform, and 210 if the secondary beam brings it all."""
    model = parts.beam()
    model.prism("IfcBeam", Rectangle(0.2, 0.3), (3, -2, 0.4), (3, 2, 0.4), name="S", material="B25")
    ends = [(1, 0, 0, 70), (1, 6, 0, -70)]
    strength = find(check(model, *ends), "strength")
    assert (strength.status, strength.reason.code) == ("review", "absent_rows_between")
    assert find(check(model, *ends, (1, 3, 150, 30), (1, 3, 150, -30)), "strength").status == "pass"


def test_a_support_between_two_rows_needs_its_own(check):
    model = parts.beam()
    for x in (0.15, 3, 5.85):
        model.prism("IfcColumn", Rectangle(0.3, 0.3), (x, 0, -3), (x, 0, -0.25), name="C", material="B25")
    assert causes(check(model, (1, 1.5, 20, 0), (1, 4.5, 20, 0))) == {"absent_support_row"}


def test_a_single_row_checks_its_own_place_and_says_so(check):
    subject = check(parts.beam(), (1, 0.5, 20, 60))
    assert subject.status == "pass"
    assert "checked there only, and not along the member: x = 0.5 m" in notes(subject)
