"""A layer of bars takes the concrete members' rule of anchorage and laps. Values are worked from SP 63, 10.3.

Ten 16 mm bars of A400 in B30 span 5 m. Their basic length is 350 * 16 / (4 * 2.5 * 1.15) = 487 mm, the least anchorage
15 * 16 = 240 mm, and a lap of all the bars in one place needs twice the basic length.
"""

import math

import numpy as np
import pytest

from calc.sp63.materials import concrete, rebar
from geometry.chamber.layers import Hole, Runs, Span
from geometry.rebar.cage import Trace
from mapping.concrete.development import Bond
from mapping.methods.chamber.steel import measure

D, COUNT, PITCH, SPAN = 0.016, 10, 0.4, 5.0
ONE = math.pi * D**2 / 4
ALL = COUNT * ONE
BASIC = 350 * D / (4 * 2.5 * 1.15)
PLACES = PITCH * (np.arange(COUNT) + 0.5)


def measured(bars, holes=(), free=None, **job):
    """`bars` are straight and wholly in concrete: (from, to, place across the span)."""
    traces = []
    for start, end, y in bars:
        points, length = np.array([(start, y, 0.04), (end, y, 0.04)]), end - start
        traces.append(Trace(points, np.array([0, length]), D, ((0, length),), ((0, length, 1.0),)))
    bond = Bond([rebar("A400", 2012)] * len(traces), concrete("B30"), **job)
    span = Span(0.0, SPAN, (0.0, COUNT * PITCH), free=free, holes=holes)
    return measure(Runs(traces, 1.0), np.ones(len(traces)), span, bond)


def spliced(overlap, apart=D, middles=(2.5,)):
    bars = []
    for number, y in enumerate(PLACES):
        middle = middles[number % len(middles)]
        bars += [(-1, middle + overlap / 2, y), (middle - overlap / 2, SPAN + 1, y + apart)]
    return bars


def in_span(steel):
    (section,) = (each for each in steel.sections if each.support is None)
    return section


@pytest.mark.parametrize(("embedded", "share"), [(0.5, 1), (0.3, 0.3 / BASIC), (0.245, 0.245 / BASIC), (0.235, 0)])
@pytest.mark.parametrize("support", [0, 1])
def test_a_bar_develops_in_proportion_but_nothing_under_the_least_length(embedded, share, support):
    ends = (-1, SPAN + embedded) if support else (-embedded, SPAN + 1)
    steel = measured([(*ends, y) for y in PLACES])
    assert steel.area == pytest.approx(ALL)
    assert steel.sections[support].developed == pytest.approx(share * ALL, rel=0.005)
    assert steel.sections[support].length == pytest.approx(BASIC)
    short = [each.support for each in steel.sections if each.developed < 0.999 * ALL]
    assert short == ([] if share == 1 else [support])  # and is not reported again as a lap


@pytest.mark.parametrize(
    ("overlap", "options", "job", "share"),
    [
        (0.98, {}, {}, 1),
        (0.73, {}, {}, 0.73 / (2 * BASIC)),
        (0.59, {"middles": (1.5, 3.5)}, {}, 1),  # half are lapped in one place: 1.2 basic lengths
        (0.50, {"middles": (1.5, 3.5)}, {}, 0.5 + 0.5 * 0.5 / (1.2 * BASIC)),
        (0.74, {}, {"lap_factor": 1.5}, 1),
        (0.98, {}, {"anchorage_diameters": 40}, 0.98 / (2 * 40 * D)),
        (0.40, {}, {}, 0.40 / (2 * BASIC)),  # the least lap is 0.4 * 2 * 487 = 390 mm
        (0.38, {}, {}, 0),  # two anchorages, and in the middle neither has its 240 mm
        (0.60, {"apart": 0.105}, {}, 0.60 / (2 * BASIC)),
        (0.60, {"apart": 0.115}, {}, (0.60 - 0.24) / BASIC),  # no lap: one carries alone until the other has 240 mm
        (0.73, {"apart": 0.115}, {}, 1),
    ],
)
def test_what_a_splice_develops(overlap, options, job, share):
    steel = measured(spliced(overlap, **options), **job)
    assert steel.area == pytest.approx(ALL)
    assert in_span(steel).developed == pytest.approx(share * ALL, rel=0.005)


def test_a_short_lap_names_the_length_it_needs():
    assert in_span(measured(spliced(0.73))).length == pytest.approx(2 * BASIC)


@pytest.mark.parametrize(
    ("overlap", "apart", "count"), [(1.0, 0.105, 1), (1.0, 0.115, 2), (2.95 * BASIC, D, 1), (3.05 * BASIC, D, 2)]
)
def test_bars_count_once_only_where_they_lap(overlap, apart, count):
    assert measured(spliced(overlap, apart)).most == pytest.approx(count * ALL)


@pytest.mark.parametrize(("loose", "counted"), [(1, 9), (2, 10)])
def test_up_to_a_tenth_of_the_bars_are_left_out_if_they_are_not_anchored(loose, counted):
    steel = measured([(-0.1 if number < loose else -1, SPAN + 1, y) for number, y in enumerate(PLACES)])
    assert steel.area == pytest.approx(counted * ONE)
    assert steel.sections[0].developed == pytest.approx((COUNT - loose) * ONE)


def test_bars_need_no_length_at_a_free_edge_or_an_opening():
    bars = [(-1, SPAN - 0.04, y) for y in PLACES[3:]]
    for y in PLACES[:3]:
        bars += [(-1, 1.96, y), (3.04, SPAN - 0.04, y)]
    steel = measured(bars, holes=(Hole(2.0, 3.0, 0.0, 3 * PITCH),), free=0.4)
    assert steel.area == pytest.approx(ALL)
    assert [each.developed for each in steel.sections] == pytest.approx([ALL, ALL])
