import pytest

from calc.core import CannotCheck, NoteKind
from calc.sp16 import steel, steel_law


@pytest.mark.parametrize(
    ("grade", "thickness_mm", "product", "R_y", "kinds"),
    [
        ("C255", 10, "shape", 250, []),
        ("C255", 10, "plate", 240, []),
        ("C255", 20.000001, "shape", 240, []),
        ("C255", 20.1, "shape", 230, []),
        ("C345", 28, "shape", 300, []),
        ("C345B", 16, "shape", 315, []),
        ("C345", 16, "parallel_flange", 315, []),
        ("C345", 50, "shape", 280, [NoteKind.ASSUMPTION]),
        ("C355", 6, "plate", 350, [NoteKind.ASSUMPTION]),
        ("C285", 12, "plate", 260, [NoteKind.ASSUMPTION]),
        ("C235", 8, "plate", 230, [NoteKind.ASSUMPTION]),
        ("09G2S", 12, "shape", 325 / 1.05, [NoteKind.UNCONFIRMED]),
    ],
)
def test_design_strength(grade, thickness_mm, product, R_y, kinds):
    found = steel(grade, thickness_mm / 1000, product)
    assert found.R_y == pytest.approx(R_y * 1e6)
    assert [note.kind for note in found.notes] == kinds


@pytest.mark.parametrize(
    ("grade", "thickness", "code"),
    [("S355", 0.01, "grade"), ("C245", 0.05, "thickness"), ("09G2S", 0.2, "thickness")],
)
def test_values_outside_the_tables_are_not_guessed(grade, thickness, code):
    with pytest.raises(CannotCheck) as caught:
        steel(grade, thickness)
    assert caught.value.reason.code == f"steel_{code}_out_of_range"


def test_the_plateau_is_finite():
    c345 = steel("C345B", 0.016)
    assert steel_law(c345).limits == pytest.approx((0.0153, 0.0153), rel=1e-3)
    assert steel_law(c345, yielding=False, gamma_c=0.9).limits[1] == pytest.approx(0.9 * 315 / 206000)
