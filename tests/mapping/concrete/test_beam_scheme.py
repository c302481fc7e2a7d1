"""What a reviewer needs to recompute a beam: its scheme, its bars and the equilibrium of its section."""

import math

import pytest

import ifcverdict
from calc.core.figure import Dimension, Label
from calc.core.text import word


def beam(*rows):
    entry = {
        "name": "B",
        "kind": "beam",
        "length_m": 6.0,
        "b_mm": 300,
        "h_mm": 600,
        "concrete": "B25",
        "rebar": "A500",
        "bottom": {"count": 3, "diameter_mm": 20, "a_mm": 50},
        "forces": [{"case": "1", "x_m": x, "My_kNm": M, "Qz_kN": Q, "long_share": 0} for x, M, Q in rows],
    }
    [subject] = ifcverdict.calc({"rc": [entry]}).subjects
    return subject


def captions(drawing):
    return [word(shape.text) for shape in drawing.shapes if isinstance(shape, Label | Dimension)]


def test_a_uniform_load_is_drawn_with_its_moment_and_shears():
    section, scheme, *_ = beam((0, 0, 90), (6, 0, -90)).calculation.figures()
    assert {"30 kN/m", "6 m", "135", "90", "-90"} <= set(captions(scheme))  # q = 2Q/L and M = qL²/8
    assert {"3Ø20 A500, a = 50 mm", "300 mm", "600 mm"} <= set(captions(section))


def test_a_step_in_the_shear_is_a_point_load():
    _, scheme, *_ = beam((0, 0, 40), (2, 80, 40), (2, 80, -20), (6, 0, -20)).calculation.figures()
    assert {"60 kN", "80"} <= set(captions(scheme))
    assert not any("kN/m" in caption for caption in captions(scheme))


def test_the_inner_forces_add_up_to_the_capacity():
    [check] = [each for each in beam((3, 135, 0)).checks if each.id == "rc.strength"]
    steps = {step.symbol: step.value for step in check.steps}
    yielded = 435e6 * 3 * math.pi * 0.01**2
    assert (steps["N_s"], steps["N_b"], steps["sigma_s"]) == pytest.approx((yielded, -yielded, 435e6), rel=1e-3)
    assert steps["M_y_s"] == pytest.approx(yielded * 0.25, rel=1e-3)
    assert steps["M_y_int"] == pytest.approx(check.comparison.limit.si, rel=1e-3)
