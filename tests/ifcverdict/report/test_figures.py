import io
import math
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree
from PIL import Image

from calc.core import Text
from calc.core.figure import Arrow, Chart, Dimension, Disc, Drawing, Label, Legend, Line, Pen, Region, Series, Table
from calc.core.units import kN, kNm, m
from ifcverdict.report.figures import lay_out
from ifcverdict.report.figures.chart import round_ticks
from ifcverdict.report.figures.lettering import advances, extent
from ifcverdict.report.figures.scene import Dot, Words
from ifcverdict.report.png import figure_png
from ifcverdict.report.svg import figure_svg
from tests.ifcverdict.report import made

TITLE = Text("Figure", "Рисунок")
POINTS = st.tuples(st.integers(-3, 3), st.integers(-3, 3))
CAPTIONS = st.sampled_from(["1", "A_s = 1500 мм²", "Расчётное сопротивление грунта основания под нижним концом сваи"])
CAPTIONED = st.one_of(
    st.builds(Label, POINTS, CAPTIONS, st.sampled_from(["start", "middle", "end"])),
    st.builds(Arrow, POINTS, POINTS, CAPTIONS),
    st.builds(Dimension, POINTS, POINTS, st.sampled_from([-0.5, 0, 0.5]), CAPTIONS),
)


def pixels(figure):
    return np.asarray(Image.open(io.BytesIO(figure_png(figure, "ru"))).convert("RGB"))


def assert_legible(scene):
    boxes = []
    for words in (mark for mark in scene.marks if isinstance(mark, Words)):
        dx, dy = extent(words.text, words.angle)
        boxes.append((words.x - dx, words.y - dy + 1, words.x + dx, words.y + dy - 1))
    left, top, right, bottom = scene.box
    assert all(left <= a and top <= b and c <= right and d <= bottom for a, b, c, d in boxes)
    assert not any(p[0] < q[2] and q[0] < p[2] and p[1] < q[3] and q[1] < p[3] for p, q in combinations(boxes, 2))


@settings(max_examples=40)
@given(st.lists(CAPTIONED, min_size=1, max_size=14))
def test_labels_are_never_clipped_and_never_overlap(shapes):
    assert_legible(lay_out(Drawing(TITLE, shapes), "ru"))


@pytest.mark.parametrize("figure", [made.section, made.chart, made.table])
def test_the_picture_has_a_clear_border_and_the_size_of_the_svg(figure):
    assert_legible(lay_out(figure(), "ru"))
    picture, svg = pixels(figure()), etree.fromstring(figure_svg(figure(), "ru"))
    assert min(picture[[0, -1]].min(), picture[:, [0, -1]].min()) > 245
    assert picture.min() < 80
    assert picture.shape[:2] == pytest.approx((2 * int(svg.get("height")), 2 * int(svg.get("width"))), abs=2)


def test_a_drawing_keeps_one_scale_with_the_second_coordinate_up():
    scene = lay_out(Drawing(TITLE, [Disc((3e5, 0), 0.1), Disc((3e5 + 2, 1), 0.1)]), "en")
    low, high = scene.marks
    assert (high.x - low.x, low.y - high.y) == pytest.approx((20 * low.radius, 10 * low.radius))


def test_a_hole_is_not_filled():
    rings = [[(-r, -r), (r, -r), (r, r), (-r, r)] for r in (2, 1)]
    picture = pixels(Drawing(TITLE, [Region(rings, Pen.STEEL)]))
    middle = len(picture) // 2
    assert picture[middle, middle].min() > 245 > picture[middle, middle // 4].max()


def test_the_font_has_the_letters_and_signs_of_the_documents():
    assert set("ЖёЯαγξφΔΣ⌀Ø≤≥·×²³⁴⁻′−°№√") <= set(advances())
    letters = [pixels(Drawing(TITLE, [Label((0, 0), letter)])).tobytes() for letter in "ЖЩξφ\u4e00"]
    assert len(set(letters)) == len(letters)


@pytest.mark.parametrize("down", [False, True])
def test_a_chart_shows_its_units_and_direction(down):
    scene = lay_out(Chart(TITLE, ("N", kN), ("z", m), [Series("", [(0, 0), (50e3, 4)], Pen.LOAD, "dots")], down), "en")
    first, second = (mark for mark in scene.marks if isinstance(mark, Dot))
    words = {mark.text: mark for mark in scene.marks if isinstance(mark, Words)}
    assert (words["50"].x, words["4"].y) == pytest.approx((second.x, second.y))
    assert (second.y > first.y) == down
    assert {"N, kN", "z, m"} <= set(words)


@pytest.mark.parametrize(("low", "high"), [(0, 0), (5, 5), (-5, -5), (-0.003, 0.02), (1e6, 1e6 + 1), (0, 1e-20)])
def test_ticks_cover_any_range(low, high):
    ticks = round_ticks(low, high, 7)
    assert 2 <= len(ticks) <= 10 and ticks[0] <= low and ticks[-1] >= high


@pytest.mark.parametrize(
    "figure",
    [
        Drawing(TITLE, []),
        Drawing(
            TITLE, [Region([], Pen.SOIL), Line([(0, math.nan), (1, 1)]), Disc((0, 0), 0), Label((0, 0), made.HOSTILE)]
        ),
        Drawing(TITLE, [Line(np.array([[0.0, 0.0], [1.0, 0.0]]), Pen.AXIS)]),
        Chart(TITLE, ("", m), ("", m), []),
        Chart(TITLE, ("", m), ("", m), [Series(made.HOSTILE, [(0, 1), (1, math.inf), (2, 1)], Pen.GHOST, "area")]),
        Table(TITLE, [], []),
        Table(TITLE, [("a", m), ("b", m)], [[np.float32(1)], [2, m.of(3)]]),
    ],
)
def test_empty_and_odd_figures_are_still_painted(figure):
    svg = figure_svg(figure, "en")
    assert etree.fromstring(svg).tag == "svg" and "nan" not in svg and "inf" not in svg
    assert pixels(figure).size


def test_a_diagram_has_its_peak_values_and_a_field_its_legend():
    moments = Series("M", [(0, -72.5e3), (3, 128.4e3), (6, -1e3)], Pen.TENSION, "area")
    chart = lay_out(Chart(Text("", ""), ("x", m), ("M", kNm), [moments]), "ru")
    assert {"128,4", "−72,5"} <= {mark.text for mark in chart.marks if isinstance(mark, Words)}
    cell = Region([[(0, 0), (1, 0), (1, 1)]], Pen.LOAD, 0.5)
    field = lay_out(Drawing(Text("", ""), [cell], Legend("M", kNm, 0.0, 80e3)), "en")
    assert [mark.text for mark in field.marks if isinstance(mark, Words)] == ["0", "20", "40", "60", "80", "M, kN·m"]
