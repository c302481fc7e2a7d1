"""Steel per metre in a slab 4 m wide and 200 mm thick, by hand."""

import numpy as np
import shapely
from pytest import approx

from geometry.members.section_outline import Outline
from geometry.rebar import mat

SLAB = Outline(shapely.box(0, -0.1, 4, 0.1))
AREA = 113e-6
AT_200 = np.arange(0.1, 4, 0.2)


def windows(bottom, share=1.0):
    places = np.array([(y, -0.07) for y in bottom] + [(y, 0.06) for y in AT_200])
    each = np.ones(len(places))
    return mat.windows(SLAB, places, AREA * each, share * each, 0.012 * each, [(0, 4)])


def test_an_even_mat_gives_the_same_in_every_window():
    found = windows(AT_200, share=0.5)
    assert found.whole == approx(AREA / 0.2)
    assert found.steel == approx(0.5 * AREA / 0.2)
    assert found.cover - (0.03, 0.04) == approx(0, abs=1e-9)
    assert found.thickness == approx(0.2)
    assert found.diameter == approx(0.012)


def test_a_missing_bar_leaves_four_in_the_weakest_metre():
    assert windows(np.delete(AT_200, 10)).steel.min(axis=0) == approx([4 * AREA, 5 * AREA])


def test_a_bare_stretch_wider_than_a_window_has_no_steel():
    assert windows(np.delete(AT_200, range(7, 13))).steel[:, 0].min() == approx(0, abs=1e-12)
