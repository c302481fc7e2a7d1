"""Worked examples of design guides, against the answers that they print. Each file names its source."""

import re

import pytest
from pytest import approx

import ifcverdict
from tests.mapping.methods.rc.parts import find, step

LIMIT_FORCES = 'strength_method = "limit_forces"\n'
SHORT_TERM = "long_share = 0\n"


@pytest.fixture
def example(shared, tmp_path):
    def run(number, keys="", forces=None, **changed):
        (path,) = (shared / "cases" / "published").glob(f"{number:02}-*.toml")
        text = path.read_text(encoding="utf-8").replace("[[rc]]\n", f"[[rc]]\n{keys}")
        for key, value in changed.items():
            text = re.sub(rf"\b{key} = [-\d.]+", f"{key} = {value}", text)
        if forces:
            rows = [
                f"{{ x_m = {x}, N_kN = 0, My_kNm = {M}, Mz_kNm = 0, Qy_kN = 0, Qz_kN = {Q} }}" for x, M, Q in forces
            ]
            text = re.sub(r"forces = .*", f"forces = [{', '.join(rows)}]", text)
        (tmp_path / "job.toml").write_text(text, encoding="utf-8")
        return ifcverdict.calc(tmp_path / "job.toml").subjects[0]

    return run


@pytest.mark.parametrize(
    ("number", "keys", "check", "printed"),
    [
        (1, LIMIT_FORCES, "strength", 200 / 201.9),
        (3, SHORT_TERM, "strength", 300 / 314.8),
        (11, LIMIT_FORCES, "strength", 0.98),
        (12, "", "strength", 310 / 349.7),
        (16, SHORT_TERM, "strength", 190 / 194.3),
        (16, SHORT_TERM + LIMIT_FORCES, "strength", 190 / 194.3),
        (17, SHORT_TERM, "strength", 290 / 301.1),
        (23, "", "crack_long", 0.177 / 0.3),
    ],
)
def test_the_utilisation_is_within_3_percent(example, number, keys, check, printed):
    assert find(example(number, keys), check).utilisation == approx(printed, rel=0.03)


@pytest.mark.parametrize(
    ("number", "status"), [(1, "review"), (2, "pass"), (5, "pass"), (9, "pass"), (10, "fail"), (11, "review")]
)
def test_the_verdict_by_the_nonlinear_model(example, number, status):
    assert find(example(number), "strength").status == status


@pytest.mark.parametrize(
    ("number", "key", "printed", "eta"),
    [(7, "My_kNm", 414.3, 1), (8, "Mz_kNm", 320.4, 1), (20, "My_kNm", 260.45, 1.06)],
)
def test_the_ultimate_moment_under_the_axial_force(example, number, key, printed, eta):
    for share, status in ((0.97, "pass"), (1.03, "fail")):
        subject = example(number, SHORT_TERM + LIMIT_FORCES, **{key: share * printed / eta})
        assert find(subject, "strength").status == status


def test_shear_under_an_even_load(example):
    rows = [(x, 137.5 * x - 25 * x**2, 137.5 - 50 * x) for x in (0, 1.375, 2.75, 4.125, 5.5)]
    check = find(example(6, "long_share = 1\nload_on_top = true\n", rows), "shear_z")
    assert 137.5e3 / step(check, "Q_ult") == approx(0.903, rel=0.005)
    assert check.utilisation == approx(0.903, rel=0.03)  # the pitch of the stirrups is a little nearer to its limit
    assert find(example(6, "long_share = 1\n", rows), "shear_z").status == "fail"


def test_shear_under_a_point_load(example):
    rows = [(0, 0, 195), (1.5, 292.5, 195), (1.5, 292.5, 0), (3, 292.5, 0)]
    check = find(example(18, SHORT_TERM + "load_on_top = true\n", rows), "shear_z")
    assert check.comparison.limit.shown == approx(211.7, rel=0.01)


@pytest.mark.parametrize(
    ("number", "check", "in_the_manual"),
    [(14, "strength", 0.78), (15, "crack_long", 0.194 / 0.3), (24, "strength_[xy]", 0.81)],
)
def test_the_manual_gives_the_figures_that_differ(example, number, check, in_the_manual):
    checks = [each for each in example(number, SHORT_TERM).checks if re.fullmatch(f"rc.{check}", each.id)]
    assert max(each.utilisation for each in checks) == approx(in_the_manual, abs=0.01)
