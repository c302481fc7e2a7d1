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


# Tables V.3, V.5 and V.4 and the edition of 2011, typed a second time: the least thickness, then "up to: Ry".
@pytest.mark.parametrize(
    ("grade", "product", "thinnest", "ranges"),
    [
        ("C235", "plate", 2, "4:230"),
        ("C245", "plate", 2, "20:240"),
        ("C255", "plate", 2, "4:250 20:240 40:230"),
        ("C345", "plate", 2, "10:340 20:320 40:300 60:280 80:270 160:260"),
        ("C355", "plate", 8, "16:350 40:340 60:330 80:320 100:310 160:285"),
        ("C390", "plate", 8, "50:380"),
        ("C440", "plate", 8, "50:430"),
        ("C245", "shape", 4, "20:240 40:230"),
        ("C255", "shape", 4, "10:250 20:240 40:230"),
        ("C345", "shape", 4, "10:340 20:320 40:300"),
        ("C355", "shape", 8, "16:350 40:340"),
        ("C390", "shape", 8, "10:380 20:370 40:360"),
        ("C440", "shape", 5, "20:430 40:420 60:410"),
        ("C255B", "shape", 0, "10:250 20:240 60:230 80:220 100:210"),
        ("C345B", "shape", 0, "10:335 20:315 40:300 60:280"),
        ("C355B", "shape", 0, "20:345 40:335 60:325 80:315 100:305"),
        ("C390B", "shape", 0, "30:380 60:360 80:350 100:340"),
        ("C440B", "shape", 0, "20:430 30:420 80:410 100:390"),
        ("C285", "plate", 2, "10:270 20:260"),
        ("C375", "plate", 2, "20:345 40:325"),
        ("09G2S", "plate", 0, "10:328.57 20:309.52 32:290.48 60:271.43 80:261.90 160:252.38"),
    ],
)
def test_both_ends_of_every_range(grade, product, thinnest, ranges):
    def at(thickness_mm):
        return steel(grade, thickness_mm / 1000, product)

    start = thinnest or 0.1
    usual_notes = at(start).notes
    if thinnest:
        assert len(at(thinnest - 0.1).notes) == len(usual_notes) + 1
    for cell in ranges.split():
        end, R_y = map(float, cell.split(":"))
        assert [at(start).R_y, at(end).R_y] == pytest.approx([R_y * 1e6] * 2, rel=1e-4)
        assert len(at(end).notes) == len(usual_notes)
        start = end + 0.1
    try:
        assert at(start).notes != usual_notes
    except CannotCheck as error:
        assert error.reason.code == "steel_thickness_out_of_range"


def test_shear_strength_and_a_thickness_of_nothing():
    assert steel("C255", 0.01).R_s == pytest.approx(145e6)
    with pytest.raises(ValueError, match="thickness"):
        steel("C255", 0)


def test_of_other_products_the_least_strength_is_taken():
    """At 55 mm, C355 has no row as a shape: 330 as a plate, 325 as a parallel-flange I."""
    assert steel("C355", 0.055, "shape").R_y == 325e6
    assert steel("C390", 0.055, "plate").R_y == 360e6
