"""The seat of one body on another: the plan area in which the other's top lies right under its underside."""

from __future__ import annotations

import numpy as np
import shapely

from geometry.solids.frame import Array, Frame
from geometry.solids.solid import Solid
from geometry.solids.triangles import areas_of
from geometry.structure.touching import Envelope
from geometry.tolerances import BEARING_GAP, CONTACT_GAP, OVERLAY_GRID, PLACE_DECIMALS, SAME_FLOOR_LEVEL, SLIVER_AREA

_MOST_LEVELS = 4


def seat_of(body: Envelope, support: Solid, window: Array, filled: bool) -> list[Array]:
    """The corners of each piece of the seat within a box, all in the body's axes, whose z is up.

    A notched end has more than one underside. The head of a `filled` support, such as a steel column, has a cap plate.
    """
    frame = Frame(body.frame.origin, np.roll(body.frame.axes, 1, axis=0))
    heights = body.frame.to_local(body.solid.vertices)[:, 2]
    levels, corners = np.unique(heights.round(PLACE_DECIMALS), return_counts=True)
    undersides = levels[:-1][np.argsort(-corners[:-1], kind="stable")[:_MOST_LEVELS]]
    tops = body.frame.to_local(support.vertices)[:, 2]
    plan = shapely.box(*window[0, :2], *window[1, :2])
    pieces = []
    for level in dict.fromkeys([levels[0], *undersides]):
        near = tops[(tops >= level - BEARING_GAP - CONTACT_GAP) & (tops <= level + SAME_FLOOR_LEVEL)]
        if len(near):
            top = min(near.max(), level)  # a sloping body meets a level seat along one edge, so it is cut lower too
            under = shapely.union_all(support.sections(frame, [top - CONTACT_GAP, top - SAME_FLOOR_LEVEL]))
            own = body.solid.section(frame, level + CONTACT_GAP).intersection(plan)
            seat = areas_of(shapely.intersection(under.convex_hull if filled else under, own, grid_size=OVERLAY_GRID))
            outlines = [shapely.get_coordinates(each) for each in shapely.get_parts(seat) if each.area > SLIVER_AREA]
            pieces += [np.column_stack([outline, np.full(len(outline), level)]) for outline in outlines]
    return pieces
