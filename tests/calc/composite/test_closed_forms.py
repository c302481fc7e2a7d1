"""The guide's closed forms against the general solver. The forms are typed here as printed, in N, mm and MPa."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from pytest import approx
from shapely import affinity

from calc.composite import Cut, Plastic, Shapes
from calc.composite.column import biaxial
from calc.composite.plastic import M_u
from calc.core import Sheet
from geometry.members.i_section import i_polygon
from tests.calc.composite.examples import box, example_6, materials, row

Rs = Rsc = 435


@dataclass(frozen=True)
class Sizes:
    b: float
    H: float
    c: float
    bf1: float
    tf1: float
    bf2: float
    tf2: float
    tw: float
    hw: float
    As: float
    As_: float
    Rb: float
    Ry: float
    W: float = 0.0  # h'f*(b'f - b)

    @property
    def Ast(self):
        return self.bf1 * self.tf1 + self.bf2 * self.tf2 + self.tw * self.hw


def above_the_i(s, N=0):  # (3.1), (3.3), (4.4)
    return (N + Rs * s.As + s.Ry * s.Ast - Rsc * s.As_ + s.Rb * s.As_ - s.Rb * s.W) / (s.Rb * s.b)


def in_the_web(s, N=0):  # (3.2), (3.4), (4.3)
    steel = s.Ry * (s.bf2 * s.tf2 + s.tw * (s.hw + s.tf1 + s.c)) - (s.Ry - s.Rb) * (
        s.bf1 * s.tf1 - s.tw * (s.tf1 + s.c)
    )
    return (N + Rs * s.As - Rsc * s.As_ + s.Rb * s.As_ - s.Rb * s.W + steel) / (s.Rb * s.b + (2 * s.Ry - s.Rb) * s.tw)


def slab_at_bottom(s):  # (3.5)
    steel = s.Ry * (s.bf2 * s.tf2 - s.bf1 * s.tf1 + s.tw * s.hw + 2 * s.tw * s.tf1)
    return (Rs * (s.As + s.As_) + steel) / (2 * s.Ry * s.tw)


def all_compressed(s, N):  # (4.1)
    return (N - s.Ry * s.Ast - 2 * Rsc * s.As + s.Rb * (2 * s.As + s.Ast)) / (s.Rb * s.b)


def below_the_i(s, N):  # (4.2)
    return (N + Rs * s.As - s.Ry * s.Ast - Rsc * s.As_ + s.Rb * (s.As_ + s.Ast)) / (s.Rb * s.b)


def weak_axis(s, N, web_compressed):  # (4.5), (4.6)
    U = N + Rs * s.As - (Rsc - s.Rb) * s.As_ + 2 * s.Ry * s.tf1 * (s.bf1 + 2 * s.c) - 2 * s.Rb * s.tf1 * s.c
    web = (s.Rb - s.Ry if web_compressed else s.Ry) * s.hw * s.tw
    return (U + web) / (s.Rb * s.b + 2 * s.tf1 * (2 * s.Ry - s.Rb))


def over_the_limit(s, N, h0, xi_R, compressed, in_tension):  # (4.7), with 2T in the denominator
    T = s.Ry * in_tension + Rs * s.As
    top = (N - (s.Ry - s.Rb) * compressed - Rsc * s.As_) * (1 - xi_R) + T * (1 + xi_R)
    return h0 * top / (s.Rb * s.b * h0 * (1 - xi_R) + 2 * T)


def random_sizes(rng, cover=(50, 90), even=False):
    bf1, bf2, tf1, tf2, tw, hw = rng.uniform((120, 120, 8, 8, 6, 150), (260, 260, 22, 22, 14, 400))
    As, As_ = rng.uniform(150, 1200, 2)
    if even:
        bf2, tf2, As_ = bf1, tf1, As
    c, Rb = rng.uniform(*cover), rng.choice([14.5, 17.0, 22.0])
    H = c + tf1 + hw + tf2 + 70
    return Sizes(rng.uniform(500, 800), H, c, bf1, tf1, bf2, tf2, tw, hw, As, As_, Rb, rng.choice([235, 310]))


def solve(s, N=0.0, concrete=None, weak=False, depths=None):
    """x in mm. The compressed face is z = 0."""
    h = s.tf1 + s.hw + s.tf2
    core = i_polygon(h / 1e3, (s.bf1 / 1e3, s.tf1 / 1e3), (s.bf2 / 1e3, s.tf2 / 1e3), s.tw / 1e3)
    core = affinity.translate(affinity.rotate(core, 90 * weak), 0, -(s.c + (s.bf1 if weak else h) / 2) / 1e3)
    near, far = depths or (20, s.H - 30)
    bars = row(s.As_, -near, (-200, 200)) + row(s.As, -far, (-200, 200))
    cut = Cut.of(Shapes(concrete or box(-s.b / 2, -s.H, s.b / 2, 0), core), bars)
    grade = {14.5: "B25", 17.0: "B30", 22.0: "B40"}[s.Rb]
    return Plastic(cut, materials(grade, s.Ry)).balance(N).x[0] * 1e3


def beam_above(rng, tee):
    s = random_sizes(rng, (250, 450))
    flange = (rng.uniform(100, 600), 40) if tee else (0, 40)
    s = replace(s, W=flange[0] * flange[1])
    return s, above_the_i(s), (40, s.c), flange


def beam_web(rng, tee):
    s = replace(random_sizes(rng), b=rng.uniform(410, 450), Rb=14.5)
    flange = (rng.uniform(20, 150), 40) if tee else (0, 40)
    s = replace(s, W=flange[0] * flange[1])
    return s, in_the_web(s), (s.c + s.tf1, s.c + s.tf1 + s.hw), flange


@pytest.mark.parametrize(
    ("case", "tee"),
    [(beam_above, False), (beam_web, False), (beam_above, True), (beam_web, True)],
    ids=["3.1", "3.2", "3.3", "3.4"],
)
def test_beams(case, tee):
    rng, compared = np.random.default_rng(3), 0
    for _ in range(40):
        s, x, (low, high), (more, thickness) = case(rng, tee)
        if low < x < high:
            outline = box(-s.b / 2, -s.H, s.b / 2, 0) | box(-(s.b + more) / 2, -thickness, (s.b + more) / 2, 0)
            assert solve(s, concrete=outline) == approx(x, rel=1e-5)
            compared += 1
    assert compared >= 15


def test_3_5():
    rng, compared = np.random.default_rng(35), 0
    for _ in range(40):
        s = replace(random_sizes(rng, (0, 0)), As=rng.uniform(100, 400), As_=rng.uniform(100, 400))
        h, x = s.tf1 + s.hw + s.tf2, slab_at_bottom(s)
        if s.tf1 < x < h - 50:
            assert solve(s, concrete=box(-500, -h - 30, 500, 50 - h), depths=(h - 30, h)) == approx(x, rel=1e-5)
            compared += 1
    assert compared >= 15


COLUMNS = {  # the form, and the range of x in which it holds
    "4.1": (all_compressed, lambda s: (s.H - 30, s.H)),
    "4.2": (below_the_i, lambda s: (s.H - 70, s.H - 30)),
    "4.3": (in_the_web, lambda s: (s.c + s.tf1, s.c + s.tf1 + s.hw)),
    "4.4": (above_the_i, lambda s: (20, s.c)),
    "4.5": (lambda s, N: weak_axis(s, N, True), lambda s: (s.c + (s.bf1 + s.tw) / 2, s.c + s.bf1)),
    "4.6": (lambda s, N: weak_axis(s, N, False), lambda s: (s.c, s.c + (s.bf1 - s.tw) / 2)),
}


@pytest.mark.parametrize("number", COLUMNS)
def test_columns(number):
    rng, (form, limits), weak = np.random.default_rng(4), COLUMNS[number], number >= "4.5"
    for _ in range(20):
        s = random_sizes(rng, even=weak or number == "4.1")
        s = replace(s, H=2 * s.c + s.bf1) if weak else s
        x = np.interp(rng.uniform(0.02, 0.98), (0, 1), limits(s))
        N = (x - form(s, 0)) / (form(s, 1e6) - form(s, 0)) * 1e6  # each form is linear in N
        assert solve(s, N, weak=weak) == approx(form(s, N), rel=1e-5)


def test_the_forms_give_the_values_of_examples_1_to_3():
    first = Sizes(250, 405, 50, 151, 11.5, 151, 11.5, 8, 282, 157, 157, 17, 235)
    second = replace(first, As=628, As_=201, Rb=14.5, W=50 * 50)
    fillets = 235 * (5874 - first.Ast) / 250
    assert (above_the_i(first) + fillets / 17, in_the_web(first)) == approx((325.4, 99.72), rel=0.005)
    assert (above_the_i(second) + fillets / 14.5, in_the_web(second)) == approx((422.8, 128.2), rel=0.005)
    assert slab_at_bottom(Sizes(0, 0, 0, 208, 28, 208, 28, 16, 270, 452, 452, 14.5, 310)) == approx(202.6, rel=0.005)


def test_the_printed_route_of_example_6():
    bar, N = 1256.1, 7.7e6
    s = Sizes(700, 700, 131, 370, 40, 370, 40, 25, 358, 3 * bar, 3 * bar, 15.3, 310)
    weak = weak_axis(replace(s, c=165, As_=5 * bar), N, True), weak_axis(replace(s, c=165, As=5 * bar), N, False)
    assert (in_the_web(s, N), *weak) == approx((516.6, 359.2, 487.1), rel=0.001)
    assert over_the_limit(s, N, 548.6, 0.493, 19_483, 19_483) == approx(348.0, rel=0.001)

    cut, strengths = example_6()
    flanges = box(-185, -219, 185, -179) | box(-185, 179, 185, 219)
    outer_rows = Cut.of(cut.shapes, [each for each in cut.bars if each.z])
    assert Plastic(outer_rows, strengths, long_term=True).balance(N).x == approx([0.5166], rel=0.001)
    moments = []
    for axis, steel, x in ((1, cut.shapes.steel.shape, 0.348), (0, flanges, 0.35)):
        bars = [each for each in cut.bars if (each.y, each.z)[axis]]
        plastic = Plastic(Cut.of(Shapes(cut.outline.shape, steel), bars), strengths, axis, long_term=True)
        at = plastic.split(np.array([x]))
        moments.append(M_u(at.C[0], 0.64, at.a_c[0], 1.0, at.T[0], at.h_0[0]) / 1e3)
    assert moments == approx([4583.0, 3422.5], rel=0.005)
    forces = moments[0] / 0.3537, moments[1] / 0.3155
    assert (*forces, biaxial(*forces, 25_215)) == approx((12_957, 10_849, 7710), rel=0.005)


def test_the_solver_beyond_the_limit_satisfies_4_7():
    cut, strengths = example_6()
    plastic = Plastic(Cut.of(cut.shapes, [each for each in cut.bars if each.z]), strengths, long_term=True)
    s = Sizes(700, 700, 131, 370, 40, 370, 40, 25, 358, 3 * 1256.1, 3 * 1256.1 * (1 - 15.3 / Rsc), 15.3, 310)
    for N in (6e6, 7.7e6, 11e6):
        sheet = Sheet()
        plastic.explain_column(sheet, N)
        found = {step.symbol: step.value / step.unit.scale for step in sheet.steps}
        assert found["xi"] > plastic.xi_R
        assert found["x"] == approx(
            over_the_limit(s, N, found["h_0"], plastic.xi_R, found["A_st_prime"], found["A_st_t"]), rel=1e-5
        )


def test_an_over_reinforced_beam_is_held_at_the_limit():
    s = Sizes(250, 405, 50, 151, 11.5, 151, 11.5, 8, 282, 6000, 0, 17, 235)
    core = affinity.translate(i_polygon(0.305, (0.151, 0.0115), (0.151, 0.0115), 0.008), 0, -0.2025)
    plastic = Plastic(Cut.of(Shapes(box(-125, -405, 125, 0), core), row(s.As, -375)), materials("B30", 235))
    moment, x = (1e3 * value for value in plastic.beam())
    pulls = np.array([(235 * 8 * (343.5 - x), (343.5 + x) / 2), (235 * 1736.5, 349.25), (435 * 6000, 375)])
    pushes = np.array([(17 * 250 * x, x / 2), (218 * 1736.5, 55.75), (218 * 8 * (x - 61.5), (x + 61.5) / 2)])
    h_0 = np.average(pulls[:, 1], weights=pulls[:, 0])
    assert x == approx(0.8 / (1 + 435 / 700) * h_0, rel=1e-6)
    assert moment == approx(pushes[:, 0] @ (h_0 - pushes[:, 1]), rel=1e-6)
