"""The model for the 3D view: whole millimetres from a point in its midst, each shape stored once.

The stream is little-endian 32-bit integers in lists, each led by its length. `readModel` of model.js takes it apart:

    the number of body shapes, then for each its vertices and its triangles
    members as (shape, x, y, z)
    the number of bar shapes, then for each (diameter, x, y, z, x, y, z, ...)
    bars as (shape, x, y, z)
    for each member, its own bars
    each member's match with the analysis models
    finite elements as (match, then x, y, z of four corners)
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from calc.core import Lang
from calc.core.text import word
from geometry.solids.frame import Array
from ifc_io.model import Embedded, Model
from ifcverdict.report.digest import Group
from ifcverdict.report.figures.scene import shade_colour
from ifcverdict.report.shown import escape, with_subscripts
from mapping.forces.analysis.match import Match, State

_FARTHEST = 2.0e9  # mm, within 32 bits
_BARS_AT_ONCE = 4000
_OWN_LENGTH = 1.0  # m


def view_origin(model: Model) -> Array:
    """The median, so that a stray member far away does not cost the others their precision."""
    return np.median([member.solid.bounds[0] for member in model.members], axis=0)


def model_stream(model: Model, origin: Array, matches: Sequence[Match] = ()) -> bytes:
    places = {bar: i for i, bar in enumerate(model.bars)}
    pieces = [*_bodies(model, origin), *_bars(model, origin)]
    for member in model.bodies:
        bars_inside = [places[part.bar] for part in model.embedded.get(member, ()) if _belongs(part)]
        pieces.append(_listed(_whole(bars_inside)))
    return b"".join([*pieces, *_matches(model, origin, matches)])


def overlays(groups: list[Group], origin: Array, lang: Lang) -> list[dict[str, Any]]:
    """By layer. An item is (group, subject, millimetres, filled, colour, label)."""
    layers: dict[str, list[tuple[Any, ...]]] = {}
    for g, group in enumerate(groups):
        for s, subject in enumerate(group.subjects):
            for overlay in subject.overlays:
                if len(overlay.points) and np.isfinite(overlay.points).all():
                    points = _millimetres(np.asarray(overlay.points) - origin).ravel().tolist()
                    colour = "" if overlay.shade is None else shade_colour(overlay.shade)
                    item = g, s, points, overlay.filled, colour, with_subscripts(word(overlay.label, lang))
                    layers.setdefault(overlay.layer.render(lang), []).append(item)
    return [{"name": escape(name), "items": items} for name, items in layers.items()]


def _belongs(part: Embedded) -> bool:
    """Not a neighbour's bar that is only anchored in the member."""
    return sum(end - start for start, end in part.spans) >= _OWN_LENGTH or part.share >= 0.5


def _millimetres(metres: Array) -> Any:
    return np.rint(np.clip(np.nan_to_num(metres * 1000), -_FARTHEST, _FARTHEST)).astype("<i4")


def _whole(values: ArrayLike) -> bytes:
    return np.asarray(values, dtype="<i4").tobytes()


def _listed(data: bytes) -> bytes:
    return _whole(len(data) // 4) + data


def _matches(model: Model, origin: Array, matches: Sequence[Match]) -> list[bytes]:
    """A member that one analysis model covers in part does not pass, whatever the others do."""
    states = []
    for member in model.members if matches else ():
        own = {match.members.get(member.guid, State.UNMATCHED) for match in matches}
        states.append(State.PARTLY if State.PARTLY in own else min(own))
    elements = [np.column_stack([each.states, _millimetres(each.corners - origin).reshape(-1, 12)]) for each in matches]
    return [_listed(_whole(states)), _listed(b"".join(map(_whole, elements)))]


def _bodies(model: Model, origin: Array) -> list[bytes]:
    shapes: dict[bytes, int] = {}
    kinds, corners = [], []
    for member in model.bodies:
        solid = member.solid
        corners.append(solid.bounds[0])
        shape = _listed(np.rint((solid.vertices - corners[-1]) * 1000).astype("<i4").tobytes())
        kinds.append(shapes.setdefault(shape + _listed(_whole(solid.faces)), len(shapes)))
    placed = np.column_stack([kinds, _millimetres(np.array(corners) - origin)])
    return [_whole(len(shapes)), *shapes, _listed(_whole(placed))]


def _bars(model: Model, origin: Array) -> list[bytes]:
    shapes: dict[tuple[int, bytes], int] = {}
    placed = []
    for first in range(0, len(model.bars), _BARS_AT_ONCE):
        rods = [bar.rod for bar in model.bars[first : first + _BARS_AT_ONCE]]
        counts = np.array([len(rod.points) for rod in rods])
        ends = np.cumsum(counts)
        points = np.concatenate([rod.points for rod in rods])
        starts = points[ends - counts]
        lines = _millimetres(points - np.repeat(starts, counts, axis=0)).tobytes()
        spans = zip(rods, (12 * (ends - counts)).tolist(), (12 * ends).tolist(), strict=True)
        kinds = [shapes.setdefault((round(rod.diameter * 1000), lines[a:b]), len(shapes)) for rod, a, b in spans]
        placed.append(_whole(np.column_stack([kinds, _millimetres(starts - origin)])))
    listed = (_listed(_whole(diameter) + line) for diameter, line in shapes)
    return [_whole(len(shapes)), *listed, _listed(b"".join(placed))]
