"""The radius of a bar's bends, from the chords that stand for them."""

from __future__ import annotations

import math

import numpy as np

from geometry.rebar.cage import Trace

_LEAST_TURN, _MOST_TURN = math.radians(2), math.radians(46)  # between two chords of an arc
_EQUAL = 0.02  # the share by which the chords of one arc differ


def tightest_bend(trace: Trace) -> tuple[float, int] | None:
    """The least radius of the centre line, and the number of a point there. A sharp corner shows no radius.

    Two equal chords of length c that turn by t lie on a circle of radius c / (2 sin(t/2)).
    """
    if len(trace.points) < 4:
        return None
    chords, ways = np.diff(trace.distances), trace.directions
    turns = np.arccos(np.clip((ways[1:] * ways[:-1]).sum(axis=1), -1, 1))
    equal = np.abs(chords[1:] - chords[:-1]) < _EQUAL * chords[1:]
    on_arc = np.flatnonzero(equal & (turns > _LEAST_TURN) & (turns < _MOST_TURN))
    if not len(on_arc):
        return None
    radii = (chords[on_arc] + chords[on_arc + 1]) / (4 * np.sin(turns[on_arc] / 2))
    # One noisy point of a meshed bar is no bend: take the middle of the radii that are near the least.
    tight = np.flatnonzero(radii < 1.5 * radii.min())
    return float(np.median(radii[tight])), int(on_arc[tight[0]]) + 1
