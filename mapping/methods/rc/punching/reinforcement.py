"""The effective depth and the links of a plate round a loaded area, from the bars of the model.

Every bar is taken as its straight pieces. The level ones nearest to a face give the depth. The upright ones that cross
the middle of the plate and end within it are legs of links. A column's own are those that lead out from it with no gap
wider than the depth, so chairs, which stand further apart, are not counted.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
import shapely

from geometry.rebar.cage import OWN_SHARE
from geometry.solids.boxes import Index
from geometry.solids.frame import Array, Frame
from geometry.solids.triangles import Region
from geometry.structure.punching import distances_from
from geometry.structure.steps import Step
from geometry.tolerances import SAME_BAR_ROW, SAME_PLACE
from ifc_io.model import Bar, Member, Model
from mapping.methods.rc.punching.joint import Links

_LEVEL, _UPRIGHT = 0.1, 0.95  # the sine of a piece's slope
_SHORTEST_LEVEL = 0.3  # a shorter level piece is a hook, or the top of a link
_MAT_DEPTH, _MAT_SHARE = 0.06, 0.15  # the bars of one face lie within the greater of this, and this of the thickness
_ALONG = 0.7  # the cosine above which two bars run the same way
_SHORTEST_LEG = 0.4  # of the effective depth
_FURTHEST_LINK = 6  # effective depths


class Reinforcement:
    """The bars of some plates, in the axes of the first. Those of columns and beams are left out."""

    def __init__(self, model: Model, plates: Sequence[Member], frame: Frame) -> None:
        bars: dict[Bar, None] = {}
        for plate in plates:
            for each in model.embedded.get(plate, ()):
                hosts = model.hosts[each.bar]
                if not any(host.area and host not in plates and part.share > OWN_SHARE for host, part in hosts):
                    bars[each.bar] = None
        self.bars = list(bars)
        points = frame.to_local(np.concatenate([np.empty((0, 3)), *(bar.rod.points for bar in bars)]))
        owners = np.repeat(np.arange(len(bars)), [len(bar.rod.points) for bar in bars])
        in_one_bar = owners[:-1] == owners[1:]
        self._start, self._end, self._owner = points[:-1][in_one_bar], points[1:][in_one_bar], owners[1:][in_one_bar]
        self._diameter = np.array([bar.rod.diameter for bar in bars])[self._owner]
        length = np.linalg.norm(self._end - self._start, axis=1)
        rise = np.abs(self._end[:, 2] - self._start[:, 2])
        self._level = np.flatnonzero((rise < _LEVEL * length) & (length > _SHORTEST_LEVEL))
        self._upright = np.flatnonzero(rise > _UPRIGHT * length)
        lines = np.stack([self._start[self._level, :2], self._end[self._level, :2]], axis=1)
        self._level_tree = shapely.STRtree(shapely.linestrings(lines) if len(lines) else [])
        self._middles = (self._start[:, :2] + self._end[:, :2]) / 2
        self._upright_tree = shapely.STRtree(shapely.points(self._middles[self._upright]))

    def depth(self, step: Step, side: int) -> float | None:
        """From the bars of one face, -1 the bottom and 1 the top, to the other face. None if it has no bars there."""
        thickness = step.top - step.bottom
        found = self._level_tree.query(step.area, "dwithin", thickness)
        found = found[~shapely.covers(step.area, self._level_tree.geometries[found])]  # not the column's ties
        near = self._level[found]
        levels = (self._start[near, 2] + self._end[near, 2]) / 2
        depths = levels - step.bottom if side > 0 else step.top - levels
        at_face = (depths >= thickness / 2 - SAME_BAR_ROW) & (depths < thickness)
        if not at_face.any():
            return None
        at_face &= depths >= depths[at_face].max() - max(_MAT_DEPTH, _MAT_SHARE * thickness)
        near, depths = near[at_face], depths[at_face]
        ways = self._end[near, :2] - self._start[near, :2]
        ways /= np.hypot(*ways.T)[:, None]
        along = np.abs(ways @ ways[depths.argmax()]) > _ALONG
        areas = self._diameter[near] ** 2
        first = float(np.average(depths[along], weights=areas[along]))
        if along.all():  # the bars across are not drawn, and would lie inside these
            return first - float(self._diameter[near].max()) / 2
        return (first + float(np.average(depths[~along], weights=areas[~along]))) / 2

    def links(
        self, step: Step, h_0: float, R_sw: Callable[[Bar], float], into_joint: Callable[[Array], Array]
    ) -> Links | None:
        """`into_joint` takes points from the plate's axes to the joint's."""
        legs = self._upright[self._upright_tree.query(step.area, "dwithin", _FURTHEST_LINK * h_0)]
        if not len(legs):
            return None
        low, high = np.sort([self._start[legs, 2], self._end[legs, 2]], axis=0)
        middle = (step.bottom + step.top) / 2
        is_within = (low > step.bottom - SAME_PLACE) & (high < step.top + SAME_PLACE)
        legs = legs[is_within & (low < middle) & (high > middle) & (high - low > _SHORTEST_LEG * h_0)]
        legs = legs[distances_from(step.area, self._middles[legs]) > 0]
        legs = self._led_to(step.area, np.sort(legs), h_0)
        if not len(legs):
            return None
        strengths = np.array([R_sw(self.bars[owner]) for owner in self._owner[legs].tolist()])
        area, places = shapely.transform(step.area, into_joint), into_joint(self._middles[legs])
        zone = shapely.multipoints(np.concatenate([places, shapely.get_coordinates(area)])).convex_hull
        forces = strengths * np.pi * self._diameter[legs] ** 2 / 4
        return Links(np.sort(distances_from(area, places)), zone, places, forces)

    def _led_to(self, area: Region, legs: Index, gap: float) -> Index:
        """The legs that can be reached from the area in steps no longer than `gap`. A lapped leg counts once."""
        points = shapely.points(self._middles[legs])
        one, other = shapely.STRtree(points).query(points, "dwithin", gap)
        reached = shapely.dwithin(area, points, gap)
        while len(more := other[reached[one] & ~reached[other]]):
            reached[more] = True
        apart = np.hypot(*(self._middles[legs[one]] - self._middles[legs[other]]).T)
        is_lap = (self._owner[legs[one]] == self._owner[legs[other]]) & (apart < 2 * self._diameter[legs[one]])
        reached[other[is_lap & (one < other)]] = False
        return legs[reached]
