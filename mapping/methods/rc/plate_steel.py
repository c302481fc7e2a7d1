"""Minimum steel of a wall or slab. It counts the bars that are there, whatever part of their strength they develop."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from calc.core import Check, Sheet, worst
from calc.sp63 import detailing
from calc.sp63.design import Load
from geometry.rebar.mat import STRIP
from geometry.solids.frame import Array
from ifc_io.model import Kind
from mapping.concrete.min_steel import stretches_a_face
from mapping.concrete.restraint import Restraint
from mapping.forces import ForceRow
from mapping.methods.rc.strips import Point, Strips
from mapping.methods.rc.windows import StripWindows

_PEDESTAL = 2.0  # where a footing is over this many mean thicknesses deep, the mean counts as its depth
_RATIO_DECIMALS = 8  # windows whose steel ratios agree to this are equally light
_CENTRAL = 0.4  # a single layer this deep in the thickness serves both faces


def _faces(strips: Strips, windows: StripWindows) -> tuple[Array, Array]:
    """By window and face: the steel of the strip and its effective depth."""
    h, cover, steel = windows.thickness[:, None], windows.cover, windows.whole * STRIP
    has_bars = windows.developed > 0
    h_0 = np.where(has_bars & (cover < h), h - cover, h)

    other_has_bars, other_cover, other_steel = np.fliplr(has_bars), np.fliplr(cover), np.fliplr(steel)
    served_by_other = ~has_bars & other_has_bars & (other_cover >= _CENTRAL * h)
    steel, h_0 = np.where(served_by_other, other_steel, steel), np.where(served_by_other, other_cover, h_0)
    if strips.body.kind is Kind.FOOTING:
        mean = strips.mean_thickness
        h_0 = np.where(h > _PEDESTAL * mean, np.minimum(h_0, mean), h_0)
    return steel, h_0


def face_ratios(strips: Strips, windows: StripWindows) -> Array:
    """By window and face, rounded so that equally light ones are equal."""
    steel, h_0 = _faces(strips, windows)
    return (steel / h_0).round(_RATIO_DECIMALS)


def whole_ratios(windows: StripWindows) -> Array:
    """The same for the steel of both faces together."""
    return np.asarray((windows.whole.sum(axis=1) * STRIP / windows.thickness).round(_RATIO_DECIMALS))


def _first_least(ratios: Array) -> int:
    return int(ratios.round(_RATIO_DECIMALS).argmin())


def _check(strips: Strips, windows: StripWindows, face: int | None, l_0: float | None = None) -> Check:
    """The lightest window on one face; with no face named, on the better face of each."""
    steel, h_0 = _faces(strips, windows)
    ratios = steel / h_0
    if face is None:
        row = _first_least(ratios.max(axis=1))
        side = int(ratios[row].argmax())
    else:
        row, side = _first_least(ratios[:, face]), face
    sheet = Sheet()
    ratio = sheet.apply(detailing.mu_s, steel[row, side], STRIP, h_0[row, side])
    slender = None if l_0 is None else (l_0, float(windows.thickness[row]))
    return detailing.check_min_steel(sheet, ratio, slender, strips.place(*windows.where[row]))


def in_bending(strips: Strips, loads: Sequence[tuple[ForceRow, Load]]) -> Check:
    """The better face everywhere, and each face that a load puts in tension, away from the bare edge."""
    checks = [_check(strips, strips.windows(), None)]
    for face, sign in enumerate((1, -1)):
        stretched = []
        for point in _points_in_tension(loads, sign):
            windows = strips.windows(*point)
            if windows.whole[:, face].all() or not strips.near_an_edge(*point):
                stretched.append(windows)
        if stretched:
            checks.append(_check(strips, StripWindows.joined(stretched), face))
    pulled = dict.fromkeys((row.x, row.y) for row, load in loads if load.N > 0 and not load.My)
    if inner := [strips.windows(*point) for point in pulled if not strips.near_an_edge(*point)]:
        checks.append(_check_whole(strips, StripWindows.joined(inner)))
    return worst(checks)


def _check_whole(strips: Strips, windows: StripWindows, l_0: float | None = None) -> Check:
    """The lightest window, with the steel of both faces together."""
    h, steel, sheet = windows.thickness, windows.whole.sum(axis=1) * STRIP, Sheet()
    row = int(whole_ratios(windows).argmin())
    ratio = sheet.apply(detailing.mu_s_perimeter, steel[row], h[row] * STRIP)
    slender = None if l_0 is None else (l_0, float(h[row]))
    return detailing.check_min_steel(sheet, ratio, slender, strips.place(*windows.where[row]))


def _points_in_tension(loads: Sequence[tuple[ForceRow, Load]], sign: int) -> list[Point]:
    """Where a moment of this sign puts a face in tension, each point once."""
    points = []
    for row, load in loads:
        thinnest = min(station.outline.size[1] for station in load.stations)
        if sign * load.My > 0 and stretches_a_face(load.N, load.My, thinnest):
            points.append((row.x, row.y))
    return list(dict.fromkeys(points))


def in_compression(strips: Strips, restraint: Restraint) -> Check:
    """Each face, or the whole section where the bars stand in one layer."""
    windows = strips.windows()
    both = (windows.developed > 0).all(axis=1)
    doubled, single = windows[np.flatnonzero(both)], windows[np.flatnonzero(~both)]

    def run(favourable: bool) -> Check:
        l_0 = restraint.l_0("y", favourable)
        checks = [_check(strips, doubled, face, l_0) for face in (0, 1) if both.any()]
        if not both.all():
            checks.append(_check_whole(strips, single, l_0))
        return worst(checks)

    return restraint.decide(run, determinacy=False)
