"""Whether the ties of a column hold its bars (10.3.15).

Seen along the column, a tie holds the bar nearest to each of its bends and to each of its two ends. The outer bars are
then taken face by face. A face up to 400 wide with up to four bars needs only its corners held. On any other, no two
loose bars stand side by side, and the held bars on either side of a loose one are at most 400 apart.
"""

from __future__ import annotations

from itertools import pairwise

import numpy as np
import shapely

from calc.core import Check, Note, NoteKind, Origin, Sheet, Text, reason
from calc.core.units import mm
from calc.sp63 import detailing
from geometry.solids.boxes import Index, Mask
from geometry.solids.frame import Array
from geometry.tolerances import SAME_BAR_ROW, SIZE_DECIMALS
from ifc_io.model import Kind
from mapping.concrete.layout import Layout

_REACH = 0.09  # from a bend or a tip of a tie to the centre of the bar that it holds
_ONE_BAR = 0.055  # bars whose centres are nearer stand as one: a lap or a bundle
_ROUNDED = 0.015  # the chords of a bend lie within this of a sharp corner's sides

LOOSE_BARS = reason(
    "rc_bars_not_in_bends",
    "On a face {width} wide with {count} bars, ties hold only {held}. At least every second bar has to sit in a bend "
    "of a tie, with such bends at most 400 mm apart",
    "У грани шириной {width} стержней — {count}, а в перегибах хомутов — только {held}. В перегибах должен быть хотя "
    "бы каждый второй стержень, а сами перегибы — не реже чем через 400 мм",
)
BOTH_WAYS = Note(
    NoteKind.ASSUMPTION,
    Text(
        "Typed stirrups give only their legs along z. The side faces are taken to be tied in the same way.",
        "Для заданных хомутов указаны только ветви вдоль z. Принято, что боковые грани закреплены так же.",
    ),
)


def check_bends(layout: Layout) -> list[Check]:
    """At mid-length. Round hoops hold every bar, and the rule does not say how other shapes count."""
    body, station = layout.body, layout.middle.station
    outline = station.outline
    if body.kind is not Kind.COLUMN or not layout.ties or outline.is_round or not outline.is_convex:
        return []
    bars = _distinct(station.places)
    hull = shapely.multipoints(bars).convex_hull.simplify(SAME_BAR_ROW)
    if not hull.area:
        return []
    typed = body.bars_origin is Origin.JOB
    held = _held(layout, bars, np.inf if typed else _REACH)
    has_inner_legs = typed and any(len(body.traces[index].points) == 2 for index in layout.ties)
    sheet = Sheet(notes=[BOTH_WAYS] if has_inner_legs else [])
    for start, end in pairwise(shapely.get_coordinates(hull)):
        direction = (end - start) / np.linalg.norm(end - start)
        if has_inner_legs and abs(direction[1]) > abs(direction[0]):
            continue
        face = _along(bars, start, end)
        width = round(float(np.ptp(outline.edges[:, 0] @ direction)), SIZE_DECIMALS)
        if not _is_tied(bars[face] @ direction, held[face], width):
            why = LOOSE_BARS(width=mm.of(width), count=len(face), held=int(held[face].sum()))
            return [detailing.TIE_BENDS.fail(why, sheet, station.place)]
    return [detailing.TIE_BENDS.holds(True, LOOSE_BARS, sheet)]


def _distinct(places: Array) -> Array:
    kept: list[Array] = []
    for place in places:
        if all(np.linalg.norm(place - other) >= _ONE_BAR for other in kept):
            kept.append(place)
    return np.reshape(kept, (-1, 2))


def _held(layout: Layout, bars: Array, reach: float) -> Mask:
    held = np.zeros(len(bars), dtype=bool)
    ties = [layout.body.traces[index] for index in layout.ties]
    for tie in {tie.shape: tie for tie in ties}.values():
        bends = shapely.get_coordinates(shapely.LineString(tie.points[:, 1:]).simplify(_ROUNDED))
        distances = np.linalg.norm(bends[:, None] - bars, axis=2)
        held[distances.argmin(axis=1)[distances.min(axis=1) <= reach]] = True
    return held


def _along(bars: Array, start: Array, end: Array) -> Index:
    """The bars of the face between two corner bars, in order."""
    near = np.flatnonzero(shapely.dwithin(shapely.LineString([start, end]), shapely.points(bars), 1.5 * SAME_BAR_ROW))
    return near[np.argsort(bars[near] @ (end - start))]


def _is_tied(places: Array, held: Mask, width: float) -> bool:
    if width <= detailing.BENDS_APART and len(places) <= detailing.BARS_IN_ONE_HOOP:
        return True
    anchors = sorted({0, *np.flatnonzero(held).tolist(), len(places) - 1})
    for first, second in pairwise(anchors):
        apart = round(float(places[second] - places[first]), SIZE_DECIMALS)
        if second - first > 2 or (second - first == 2 and apart > detailing.BENDS_APART):
            return False
    return True
