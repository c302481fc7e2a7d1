"""Turns the cuts across one block into its distinct sections, each with holes and cavities spread over the width.

1. Cuts through mitred ends and through narrow joints are set aside: they show no section.
2. The other cuts are sorted by the outlines of block and wall. A cut that only lacks a drain or a cavity goes with
   the full outline. Each pair of outlines that holds for a fair length of bank is a section.
3. Of each outline, the material is the mean over its own cuts and over those that belong to no section.
4. The counterweight is its fullest cut, present over a share of the block's width.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
import shapely
from shapely import Polygon

from geometry.settling_wall.section import Profile, centroid_of, closed, common, filled
from geometry.solids.frame import Array
from geometry.solids.triangles import Region
from geometry.tolerances import (
    ALIKE_OUTLINES,
    LENGTH_DECIMALS,
    MINOR_AREA,
    SAME_PLACE,
    SPECK_AREA,
    UNIT_JOINT,
    WIDEST_UNIT_JOINT,
)

_SHORTEST_SECTION = 0.24  # m of bank; a shorter stretch is a rib or a groove
_NARROWEST_DRAIN = 0.03  # m
_MOST_JOINTS = 0.2  # of the width; more narrow stretches than this are the facets of a curved body
_FULLNESS_STEPS = 200  # outlines within one such step of area are equally full
_VOLUME_ERROR = 0.005
_MITRED_VOLUME_ERROR = 0.1


@dataclass(frozen=True, slots=True)
class Station:
    """A cut at `x` that stands for a `width` of bank, piece by piece.

    A body is whole in it unless the cut passes through an oblique end of that body.
    """

    x: float
    width: float
    whole_block: bool
    whole_wall: bool
    block: tuple[Region, ...]
    wall: tuple[Region, ...]
    counterweight: tuple[Region, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Cut:
    """A section of block, wall and counterweight, found at `x` from the block's middle."""

    x: float
    block: Profile
    wall: Profile
    counterweight: Profile | None

    @property
    def measures(self) -> Array:
        """Lengths and shares that two sections have in common only if they are alike."""
        found = []
        for body in (self.block, self.wall, self.counterweight or self.block):
            outline = body.outline
            found += [*outline.bounds, *centroid_of(outline), outline.area**0.5, outline.length / 4]
            found += [body.solid, body.hollow, body.presence, *body.shift]
        return np.array(found)


@dataclass(frozen=True, slots=True)
class Sections:
    """`walls` and `counterweights` number the pieces in the cuts. There are no cuts where no wall is in touch."""

    cuts: tuple[Cut, ...] = ()
    walls: tuple[int, ...] = ()
    counterweights: tuple[int, ...] = ()
    drains: bool = False


@dataclass(slots=True)
class _Slice:
    """One body at one station: all that is `cut`, and the `outline` of its main part."""

    station: Station
    cut: Region
    outline: Region


def cuts_from(stations: Sequence[Station], mean_area: float) -> Sections:
    """The sections of one block. `mean_area` is its volume over its width."""
    all_blocks, all_walls = [], []
    for station in stations:
        if station.whole_block:
            block_cut, wall_cut = _joined(station.block), _joined(station.wall)
            all_blocks.append(_Slice(station, block_cut, filled(block_cut)))
            all_walls.append(_Slice(station, wall_cut, _touching(wall_cut, block_cut)))
    blocks, walls = _without_joints(all_blocks), _without_joints(all_walls)
    if _width(wall for wall in walls if not wall.outline.is_empty) < _width(walls) / 2:
        return Sections()

    sections = _distinct_sections(blocks, walls)
    in_no_section = sorted(set(range(len(walls))).difference(*sections.values()))
    cuts = []
    for (block_index, wall_index), own in sections.items():
        indices = own + in_no_section
        block = _mean(blocks[block_index].outline, [blocks[index] for index in indices])
        if len(sections) == 1:
            block = _less_unseen_holes(block, mean_area, stations)
        wall = _mean(walls[wall_index].outline, [walls[index] for index in indices])
        cuts.append(Cut(walls[wall_index].station.x, block, wall, _counterweight(stations, block.outline)))
    counterweights = [cut.counterweight for cut in cuts if cut.counterweight]
    return Sections(
        cuts=tuple(cuts),
        walls=_pieces_within([each.wall for each in stations], [cut.wall for cut in cuts]),
        counterweights=_pieces_within([each.counterweight for each in stations], counterweights),
        drains=any(_has_drain(all_walls, cut.wall.outline) for cut in cuts),
    )


def _distinct_sections(blocks: Sequence[_Slice], walls: Sequence[_Slice]) -> dict[tuple[int, int], list[int]]:
    """The slices of each section, under the indices of the two that give its block's and its wall's outline."""
    on_wall = [index for index, wall in enumerate(walls) if not wall.outline.is_empty]
    usable = [index for index in on_wall if walls[index].station.whole_wall] or on_wall
    block_models = _fullest_alike({index: blocks[index] for index in usable})
    wall_models = _fullest_alike({index: walls[index] for index in usable})
    stretches: dict[tuple[int, int], list[int]] = defaultdict(list)
    widths: dict[tuple[int, int], float] = defaultdict(float)
    for index in usable:
        models = block_models[index], wall_models[index]
        stretches[models].append(index)
        widths[models] += walls[index].station.width
    shortest = min(_SHORTEST_SECTION, max(widths.values()))
    return {models: indices for models, indices in stretches.items() if widths[models] >= shortest}


def _width(slices: Iterable[_Slice]) -> float:
    return sum(each.station.width for each in slices)


def _without_joints(slices: list[_Slice]) -> list[_Slice]:
    """A few narrow stretches between plane ends are joints, and the section runs on through them."""
    kept = [each for each in slices if each.station.width > WIDEST_UNIT_JOINT or not each.station.whole_wall]
    return kept if _width(kept) > (1 - _MOST_JOINTS) * _width(slices) else slices


def _less_unseen_holes(block: Profile, mean_area: float, stations: Sequence[Station]) -> Profile:
    """Volume over width shows the round holes that whole cuts miss, but is rough for a block with mitred ends."""
    whole = [index for index, station in enumerate(stations) if station.whole_block]
    in_one_run = len(whole) == whole[-1] - whole[0] + 1
    mitred = in_one_run and len(whole) < len(stations)
    error = _MITRED_VOLUME_ERROR if mitred else _VOLUME_ERROR
    solid_by_volume = mean_area / block.outline.area
    if solid_by_volume < block.solid - error:
        return replace(block, solid=solid_by_volume)
    return block


def _joined(regions: Sequence[Region]) -> Region:
    """The pieces of one body, with the joints between them closed."""
    found = [region for region in regions if not region.is_empty]
    if not found:
        return Polygon()
    if len(found) == 1 and isinstance(found[0], Polygon):
        return found[0]
    return closed(found)


def _touching(region: Region, block: Region) -> Region:
    """The parts of a region that touch the block, without their holes."""
    parts = shapely.get_parts(region)
    parts = parts[shapely.dwithin(parts, block, WIDEST_UNIT_JOINT)]
    if len(parts) == 0:
        return Polygon()
    return filled(parts[0] if len(parts) == 1 else shapely.multipolygons(parts))


def _alike(first: Region, second: Region) -> bool:
    return first is second or bool(shapely.hausdorff_distance(first, second) <= ALIKE_OUTLINES)


def _fullest_alike(slices: dict[int, _Slice]) -> dict[int, int]:
    """For each slice, the fullest one that it repeats, or repeats but for drains and cavities."""
    greatest_area = max(each.outline.area for each in slices.values()) or 1.0

    def fullest_then_central(index: int) -> tuple[int, float]:
        fullness = round(_FULLNESS_STEPS * slices[index].outline.area / greatest_area)
        return -fullness, abs(slices[index].station.x)

    order = sorted(slices, key=fullest_then_central)
    models: dict[int, int] = {}
    for model in order:
        if model in models:
            continue
        models[model] = model
        outline = slices[model].outline
        for other in order:
            if other not in models and (_alike(slices[other].outline, outline) or _pierced(slices[other].cut, outline)):
                models[other] = model
    return models


def _pierced(cut: Region, outline: Region) -> bool:
    """Whether a cut spans an outline from edge to edge and only lacks some of its inside."""
    inside = common(cut, outline)
    return not inside.is_empty and _alike(inside.convex_hull, outline.convex_hull)


def _is_drain(inside: Region, outline: Region) -> bool:
    """Whether a cut is severed, so that nothing in it runs from the bottom of the outline to its top."""
    parts = shapely.get_parts(inside)
    parts = parts[shapely.area(parts) > 10 * SPECK_AREA]
    _, bottom, _, top = outline.bounds
    _, part_bottoms, _, part_tops = shapely.bounds(parts).T
    full_height = (part_bottoms < bottom + UNIT_JOINT) & (part_tops > top - UNIT_JOINT)
    return len(parts) > 1 and not full_height.any()


def _has_drain(slices: Sequence[_Slice], outline: Region) -> bool:
    """Whether the wall is severed in a run of cuts that is wider than a slit."""

    def is_severed(each: _Slice) -> bool:
        return not isinstance(each.cut, Polygon) and _is_drain(common(each.cut, outline), outline)

    runs = groupby(slices, is_severed)
    return any(severed and _width(run) > _NARROWEST_DRAIN + SAME_PLACE for severed, run in runs)


def _mean(outline: Region, slices: Sequence[_Slice]) -> Profile:
    """The outline with only the material that the slices have inside it. A closed void is a cavity; a drain is not."""
    if all(each.cut is outline for each in slices):
        return Profile(outline)
    whole_width = _width(slices)
    solid = hollow = 0.0
    first_moment = np.zeros(2)
    for each in slices:
        alike = not each.outline.is_empty and _alike(each.outline, outline)
        boundary = each.outline if alike else outline
        material = common(each.cut, boundary)
        if material.is_empty:
            continue
        share_of_width = each.station.width / whole_width
        share_of_solid = share_of_width * min(1.0, material.area / outline.area)
        solid += share_of_solid
        first_moment += share_of_solid * np.subtract(centroid_of(material), centroid_of(boundary))
        if (alike or _pierced(material, outline)) and not _is_drain(material, boundary):
            hollow += share_of_width * max(0.0, 1 - material.area / boundary.area)
    x, z = (first_moment / solid).round(LENGTH_DECIMALS).tolist()
    solid, hollow = round(solid, LENGTH_DECIMALS), round(hollow, LENGTH_DECIMALS)
    return Profile(outline, solid=min(1.0, solid), hollow=hollow, shift=(x, z))


def _counterweight(stations: Sequence[Station], block: Region) -> Profile | None:
    """What stands on the block, as its fullest cut and the share of the block's width that it takes up."""
    slices = []
    for station in stations:
        cut = _joined(station.counterweight)
        found = _Slice(station, cut, _touching(cut, block))
        if station.whole_block or _has_bare_top(found, block):
            slices.append(found)
    present = [each for each in slices if each.outline.area > SPECK_AREA]
    width, whole_width = _width(present), _width(slices)
    if width <= WIDEST_UNIT_JOINT:
        return None
    fullest = max(present, key=lambda each: (round(each.outline.area, 3), each.station.width))
    presence = 1.0 if whole_width - width <= WIDEST_UNIT_JOINT else width / whole_width
    return replace(_mean(fullest.outline, present), presence=presence)


def _has_bare_top(counterweight: _Slice, block: Region) -> bool:
    """A cut through a mitre says nothing of the counterweight, unless it finds the block's top with nothing on it."""
    cut = _joined(counterweight.station.block)
    if cut.is_empty or not counterweight.outline.is_empty:
        return False
    _, _, _, cut_top = cut.bounds
    _, _, _, block_top = block.bounds
    return cut_top > block_top - ALIKE_OUTLINES


def _pieces_within(cuts: Sequence[tuple[Region, ...]], bodies: Sequence[Profile]) -> tuple[int, ...]:
    """The pieces that have a part in any of these bodies. `cuts` is by station, then by piece."""
    if not bodies or not cuts[0]:
        return ()
    regions = np.array(cuts, dtype=object)
    inner_points = shapely.point_on_surface(regions)
    within = np.zeros(regions.shape, dtype=bool)
    for body in bodies:
        within |= shapely.intersects(body.outline, inner_points)
        # An overlay is slow, so it is left for the pieces that meet the body and are not yet found.
        doubtful = shapely.intersects(body.outline, regions) & ~within.any(axis=0)
        within[doubtful] = [common(body.outline, region).area > MINOR_AREA for region in regions[doubtful]]
    return tuple(np.flatnonzero(within.any(axis=0)).tolist())
