"""Turns the cuts across one block into its distinct sections, each with holes and cavities spread over the width."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
import shapely
from shapely import Polygon

from geometry.settling_wall.section import GRAIN, JOINT, Profile, closed, common, filled
from geometry.solids.frame import Array
from geometry.solids.triangles import Region

_ALIKE = 0.03
_LEAST_STRETCH = 0.24
_LEAST_DRAIN = 0.03
_SPECK = 1e-4


@dataclass(frozen=True, slots=True)
class Station:
    """A cut that stands for a `width` of bank, piece by piece.

    It is `whole` unless it passes through an oblique end of the block, and `square` unless through one of the wall.
    """

    x: float
    width: float
    whole: bool
    square: bool
    block: tuple[Region, ...]
    wall: tuple[Region, ...]
    load: tuple[Region, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Cut:
    """A section of block, wall and counterweight, found at `x` from the block's middle."""

    x: float
    block: Profile
    wall: Profile
    load: Profile | None

    @property
    def measures(self) -> Array:
        """Lengths and shares that two sections have in common only if they are alike."""
        found = []
        for body in (self.block, self.wall, self.load or self.block):
            outline = body.outline
            found += [*outline.bounds, *outline.centroid.coords[0], outline.area**0.5, outline.length / 4]
            found += [body.solid, body.hollow, body.presence, *body.shift]
        return np.array(found)


@dataclass(frozen=True, slots=True)
class Reading:
    """`walls` and `loads` number the pieces that are in the cuts. There are no cuts where no wall is in touch."""

    cuts: tuple[Cut, ...] = ()
    walls: tuple[int, ...] = ()
    loads: tuple[int, ...] = ()
    drains: bool = False


@dataclass(slots=True)
class _Slice:
    """One body at one station: all that is `cut`, and the `outline` of its main part."""

    station: Station
    cut: Region
    outline: Region


def cuts_from(stations: Sequence[Station], mean_area: float) -> Reading:
    """`mean_area` is the block's volume over its width."""
    whole = [station for station in stations if station.whole]
    blocks = [_Slice(each, cut := _joined(each.block), filled(cut)) for each in whole]
    every_wall = [_Slice(each.station, cut := _joined(each.station.wall), _touching(cut, each.cut)) for each in blocks]
    blocks, walls = _without_joints(blocks), _without_joints(every_wall)
    backed = [index for index, wall in enumerate(walls) if not wall.outline.is_empty]
    if _width(walls[index] for index in backed) < _width(walls) / 2:
        return Reading()
    telling = [index for index in backed if walls[index].station.square] or backed
    stretches: dict[tuple[int, int], list[int]] = defaultdict(list)
    block_forms, wall_forms = (_forms([body[index] for index in telling]) for body in (blocks, walls))
    for index, block_form, wall_form in zip(telling, block_forms, wall_forms, strict=True):
        stretches[telling[block_form], telling[wall_form]].append(index)
    widths = {forms: _width(walls[index] for index in indices) for forms, indices in stretches.items()}
    kept = [forms for forms, width in widths.items() if width >= min(_LEAST_STRETCH, max(widths.values()))]
    rest = sorted(set(range(len(walls))).difference(*(stretches[forms] for forms in kept)))
    cuts = []
    for forms in kept:
        indices = stretches[forms] + rest
        block = _mean(blocks[forms[0]].outline, [blocks[index] for index in indices])
        if len(kept) == 1 and (share := mean_area / block.outline.area) < block.solid - _volume_slack(stations):
            block = replace(block, solid=share)
        wall = _mean(walls[forms[1]].outline, [walls[index] for index in indices])
        cuts.append(Cut(walls[forms[1]].station.x, block, wall, _load(stations, block.outline)))
    return Reading(
        tuple(cuts),
        _within([station.wall for station in stations], [cut.wall for cut in cuts]),
        _within([station.load for station in stations], [cut.load for cut in cuts if cut.load]),
        any(_has_drain(every_wall, cut.wall.outline) for cut in cuts),
    )


def _width(slices: Iterable[_Slice]) -> float:
    return sum(each.station.width for each in slices)


def _without_joints(slices: list[_Slice]) -> list[_Slice]:
    """A few narrow stretches between plane ends are joints, and the section runs on through them."""
    kept = [each for each in slices if each.station.width > JOINT + GRAIN or not each.station.square]
    return kept if _width(kept) > 0.8 * _width(slices) else slices


def _volume_slack(stations: Sequence[Station]) -> float:
    """Volume over width shows the round holes that whole cuts miss, but is rough for a block with mitred ends."""
    whole = [index for index, station in enumerate(stations) if station.whole]
    return 0.1 if len(stations) > len(whole) == whole[-1] - whole[0] + 1 else 0.005


def _joined(regions: Sequence[Region]) -> Region:
    found = [region for region in regions if not region.is_empty]
    if len(found) == 1 and isinstance(found[0], Polygon):
        return found[0]
    return closed(found) if found else Polygon()


def _touching(region: Region, block: Region) -> Region:
    parts = shapely.get_parts(region)
    parts = parts[shapely.dwithin(parts, block, JOINT + GRAIN)]
    return filled(parts[0] if len(parts) == 1 else shapely.multipolygons(parts)) if len(parts) else Polygon()


def _alike(first: Region, second: Region) -> bool:
    return first is second or bool(shapely.hausdorff_distance(first, second) <= _ALIKE)


def _forms(slices: Sequence[_Slice]) -> list[int]:
    """For each slice, the fullest one that it repeats, or repeats but for drains and cavities."""
    fullest = max(each.outline.area for each in slices) or 1.0
    order = sorted(
        range(len(slices)), key=lambda i: (-round(200 * slices[i].outline.area / fullest), abs(slices[i].station.x))
    )
    forms: dict[int, int] = {}
    for first in order:
        if first in forms:
            continue
        outline, forms[first] = slices[first].outline, first
        for other in order:
            if other not in forms and (_alike(slices[other].outline, outline) or _pierced(slices[other].cut, outline)):
                forms[other] = first
    return [forms[index] for index in range(len(slices))]


def _pierced(cut: Region, outline: Region) -> bool:
    """Whether a cut spans an outline from edge to edge and only lacks some of its inside."""
    inside = common(cut, outline)
    return not inside.is_empty and _alike(inside.convex_hull, outline.convex_hull)


def _is_drain(inside: Region, outline: Region) -> bool:
    """Whether a cut is severed, so that nothing in it runs from the bottom of the outline to its top."""
    parts = shapely.get_parts(inside)
    spans = shapely.bounds(parts[shapely.area(parts) > 10 * _SPECK])
    _, bottom, _, top = outline.bounds
    return len(spans) > 1 and not ((spans[:, 1] < bottom + JOINT) & (spans[:, 3] > top - JOINT)).any()


def _has_drain(slices: Sequence[_Slice], outline: Region) -> bool:
    def severed(each: _Slice) -> bool:
        return not isinstance(each.cut, Polygon) and _is_drain(common(each.cut, outline), outline)

    return any(found and _width(run) > _LEAST_DRAIN + GRAIN for found, run in groupby(slices, severed))


def _mean(outline: Region, slices: Sequence[_Slice]) -> Profile:
    """The outline with only the material that the slices have inside it."""
    if all(each.cut is outline for each in slices):
        return Profile(outline)
    solid = hollow = 0.0
    moment = np.zeros(2)
    for each in slices:
        alike = not each.outline.is_empty and _alike(each.outline, outline)
        frame = each.outline if alike else outline
        if (inside := common(each.cut, frame)).is_empty:
            continue
        share = each.station.width / _width(slices) * min(1.0, inside.area / outline.area)
        solid += share
        moment += share * np.subtract(inside.centroid.coords[0], frame.centroid.coords[0])
        if (alike or _pierced(inside, outline)) and not _is_drain(inside, frame):
            hollow += each.station.width / _width(slices) * max(0.0, 1 - inside.area / frame.area)
    x, z = (moment / solid).round(6).tolist()
    return Profile(outline, min(1.0, round(solid, 6)), round(hollow, 6), shift=(x, z))


def _load(stations: Sequence[Station], block: Region) -> Profile | None:
    """What stands on the block, as its fullest cut and the share of the block's width that it takes up."""
    slices = [_Slice(each, cut := _joined(each.load), _touching(cut, block)) for each in stations]
    slices = [each for each in slices if each.station.whole or _has_bare_top(each, block)]
    present = [each for each in slices if each.outline.area > _SPECK]
    width, whole_width = _width(present), _width(slices)
    if width <= JOINT + GRAIN:
        return None
    outline = max(present, key=lambda each: (round(each.outline.area, 3), each.station.width)).outline
    return replace(
        _mean(outline, present), presence=1.0 if whole_width - width <= JOINT + GRAIN else width / whole_width
    )


def _has_bare_top(load: _Slice, block: Region) -> bool:
    """A cut through a mitre says nothing of the counterweight, unless it finds the block's top with nothing on it."""
    cut = _joined(load.station.block)
    return load.outline.is_empty and not cut.is_empty and cut.bounds[3] > block.bounds[3] - _ALIKE


def _within(cuts: Sequence[tuple[Region, ...]], bodies: Sequence[Profile]) -> tuple[int, ...]:
    """The pieces that have a part in any of these bodies."""
    if not bodies or not cuts[0]:
        return ()
    regions = np.array(cuts, dtype=object)
    spots = shapely.point_on_surface(regions)
    found = np.zeros(regions.shape, dtype=bool)
    for body in bodies:
        found |= shapely.intersects(body.outline, spots)
        doubtful = ~found & shapely.intersects(body.outline, regions) & ~found.any(axis=0)
        found[doubtful] = [common(body.outline, region).area > 100 * _SPECK for region in regions[doubtful]]
    return tuple(np.flatnonzero(found.any(axis=0)).tolist())
