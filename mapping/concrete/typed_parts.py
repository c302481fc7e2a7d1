"""The concrete and the bars of a member of typed sizes, built as a model would have them.

The member lies along the world's X from the origin. `centre` is the (y, z) of the typed section that lies on that axis.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import shapely

from calc.core import Note, NoteKind, Text
from calc.core.units import mm
from geometry.rebar.cage import Trace
from geometry.rebar.rod import Rod
from geometry.solids.frame import Array, Frame
from geometry.solids.solid import Solid
from geometry.tolerances import ROUND_OFF
from mapping.concrete.typed_tables import QUARTER_SIDES, BarPlace, PlateBars, SectionSizes

AXES = Frame(np.zeros(3), np.eye(3))

ANCHORED = Note(
    NoteKind.ASSUMPTION,
    Text(
        "Typed bars run the whole length and are fully anchored.",
        "Заданные стержни идут по всей длине и полностью заанкерены.",
    ),
)


def whole_bar(points: Array, diameter: float) -> Trace:
    """A bar that lies wholly in the member."""
    rod = Rod(np.asarray(points, dtype=float), diameter)
    return Trace(rod.points, rod.distances, diameter, ((0.0, rod.length),), ((0.0, rod.length, 1.0),))


def centre_of(shape: shapely.Polygon) -> Array:
    centre: Array = shapely.get_coordinates(shape.centroid)[0]
    return centre


def prism(shape: shapely.Polygon, centre: Array, length: float) -> Solid:
    return Solid.extruded(shapely.transform(shape, lambda points: points - centre), AXES, length)


def main_bars(bars: Sequence[BarPlace], centre: Array, length: float) -> list[Trace]:
    traces = []
    for bar in bars:
        y, z = bar.y - centre[0], bar.z - centre[1]
        traces.append(whole_bar(np.array([(0, y, z), (length, y, z)]), bar.diameter))
    return traces


def layer_bars(plate: PlateBars, size: tuple[float, float], faces: tuple[float, float]) -> list[Trace]:
    """Over a rectangle of this `size` from the origin, between the `faces` at two levels of z.

    The bars are set evenly about the middle, and the outer ones are no more than half a pitch from the edges.
    """
    traces = []
    for key, layer in plate.layers().items():
        along_x, pitch, a = key.endswith("x"), layer.pitch_mm * mm, layer.a_mm * mm
        length, width = size if along_x else size[::-1]
        z = faces[0] + a if key.startswith("bottom") else faces[1] - a
        count = math.ceil(width / pitch - ROUND_OFF)
        for across in width / 2 + pitch * (np.arange(count) - (count - 1) / 2):
            ends = [(0, across, z), (length, across, z)] if along_x else [(across, 0, z), (across, length, z)]
            traces.append(whole_bar(np.array(ends), layer.diameter_mm * mm))
    return traces


def stirrups(sizes: SectionSizes, centre: Array, length: float) -> list[Trace]:
    """Closed stirrups that touch the main bars, at their pitch, with equal gaps at the two ends."""
    if not sizes.stirrups or not (bars := sizes.places()):
        return []
    shape, diameter, pitch = sizes.shape(), sizes.stirrups.diameter_mm * mm, sizes.stirrups.pitch_mm * mm
    y, z, bar_diameters = np.array(bars).T
    reach = bar_diameters / 2 + diameter / 2  # from a bar's centre to the stirrup's
    if sizes.ring:
        own_centre = centre_of(shape)
        radius = float((np.hypot(y - own_centre[0], z - own_centre[1]) + reach).max())
        lines = [shapely.get_coordinates(shapely.Point(own_centre).buffer(radius, QUARTER_SIDES))]
    else:
        lines = _hoop_and_legs(shape, y, z, reach, sizes.stirrups.legs)
    traces = []
    for x in np.arange(length % pitch / 2, length + ROUND_OFF, pitch):
        for line in lines:
            traces.append(whole_bar(np.column_stack([np.full(len(line), x), line - centre]), diameter))
    return traces


def _hoop_and_legs(shape: shapely.Polygon, y: Array, z: Array, reach: Array, legs: int) -> list[Array]:
    """A rectangle as wide as the lower bars, which are those of a tee's web, and the legs within it."""
    _, bottom_face, _, top_face = shape.bounds
    bottom, top = (z - reach).min(), (z + reach).max()
    if top - bottom < (top_face - bottom_face) / 2:  # bars at one face: the same cover at the other
        bottom, top = min(bottom, bottom_face + top_face - top), max(top, bottom_face + top_face - bottom)
    lower = z < (bottom + top) / 2
    in_web = lower if lower.any() else ~lower
    left, right = (y - reach)[in_web].min(), (y + reach)[in_web].max()
    hoop = np.array([(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)])
    inner_legs = np.linspace(left, right, legs)[1:-1]
    return [hoop, *(np.array([(at, bottom), (at, top)]) for at in inner_legs)]
