"""Where columns, piles and wall ends meet a plate. Shapes and levels are in the plate's own axes.

1. Drop panels, pedestals and steps that are drawn as elements of their own count as part of the plate.
2. Each standing member that touches it gives a `Post` on the face from which it goes on, or on both.
3. The plan has the plate with the posts that are cut out of it, and the concrete that is cast against its edges.
4. A column, a pile or a short wall is one site, and each free end of a longer wall another. Two columns or piles whose
   contours would overlap are also one site together.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from geometry.solids.frame import Array, Frame
from geometry.solids.triangles import Region, areas_of
from geometry.structure.punching import Plan, around
from geometry.structure.steps import Layer, Step, layers_at, layers_of, steps_round
from geometry.tolerances import (
    BEARING_GAP,
    JOINT_GAP,
    SAME_FLOOR_LEVEL,
    SAME_PLACE,
    SIZE_NOISE,
    SPECK_AREA,
    STATION_ROUNDING,
    STRAIGHT_EDGE,
    TIGHT_GAP,
)
from ifc_io.model import Kind, Member
from mapping.methods.rc.punching.joint import Range
from mapping.structure import Structure
from mapping.structure.framing import Contact, Side, Trust
from mapping.structure.parts import STANDING

PLATES = (Kind.SLAB, Kind.FOOTING)
_LEVEL = 0.9  # the cosine above which a plate lies flat enough
_SMALLER = 0.8  # of the plan of the plate that it thickens
_THICKEST_BLINDING = 0.15
_PYLON = 4  # a wall no longer than so many thicknesses is a column
_OVERLAP = 0.5  # of the smaller of two areas, if one passes its force straight to the other
_DEEPER = 1.2  # a beam that is no deeper than this times the slab lies within it
_LEG = 0.15  # a beam or a wall that runs this far from a column leads to it


@dataclass(frozen=True, eq=False)
class Post:
    """A standing member on one face of the plate: -1 below, 1 above.

    `plate` has the levels of the plate's faces there, and `levels` those of the member's ends. At the end of a wall,
    `area` is that end, and `behind` is where the wall goes on.
    """

    member: Member
    face: int
    area: Region
    plate: Range
    levels: Range
    behind: Region | None = None

    @property
    def through(self) -> bool:
        return self.levels[0] < self.plate[0] - BEARING_GAP and self.levels[1] > self.plate[1] + BEARING_GAP

    @cached_property
    def centre(self) -> Array:
        centre: Array = shapely.get_coordinates(self.area.centroid)[0]
        return centre


@dataclass(frozen=True, eq=False)
class Site:
    """One or two posts that load an `area`, and those `opposite`, which take their force straight on.

    It is `carried` where beams or walls bring the plate's load into the post, and `shared` where they bring some.
    """

    posts: tuple[Post, ...]
    area: Region
    opposite: tuple[Post, ...]
    carried: bool = False
    shared: bool = False


def may_be_punched(member: Member) -> bool:
    """A flat slab or footing; also a footing that is too stocky to be read as a plate."""
    if member.kind not in PLATES or member.curved:
        return False
    if member.thickness is not None:
        return bool(abs(member.frame.axes[2, 2]) > _LEVEL)
    return member.kind is Kind.FOOTING and bool(member.area is None or abs(member.frame.axes[0, 2]) > _LEVEL)


class Sites:
    """The sites of one plate. `is_concrete` and `has_forces` answer for any member."""

    def __init__(
        self,
        structure: Structure,
        plate: Member,
        is_concrete: Callable[[Member], bool],
        has_forces: Callable[[Member], bool],
    ) -> None:
        self._framing, self._model = structure.framing, structure.model
        self._is_concrete, self._has_forces = is_concrete, has_forces
        self.plate = plate
        self.frame = plate.frame if plate.thickness else Frame(plate.solid.bounds[0], np.eye(3))
        self._across = Frame(self.frame.origin, self.frame.axes[[2, 0, 1]])

    @cached_property
    def stack(self) -> list[Member]:
        """The plate and all that thickens it."""
        stack = [self.plate]
        for member in stack:
            for contact in self._framing.contacts(member):
                if contact.other not in stack and self._thickens(contact.other, member, contact):
                    stack.append(contact.other)
        return stack

    @property
    def thickens_another(self) -> bool:
        return any(self._thickens(self.plate, each.other, each) for each in self._framing.contacts(self.plate))

    def _thickens(self, small: Member, large: Member, contact: Contact) -> bool:
        """Blinding, and a floor that is cast over a footing, are no part of what they touch."""
        if not (may_be_punched(small) and may_be_punched(large)) or contact.side is Side.BESIDE:
            return False
        if contact.gap > JOINT_GAP or not (self._is_concrete(small) and self._is_concrete(large)):
            return False
        if small.kind is Kind.FOOTING and large.kind is Kind.SLAB and _height(small) > _height(large):
            return False
        if not self._model.embedded.get(large) and _height(large) <= _THICKEST_BLINDING + SAME_PLACE:
            return False
        inner, outer = (shapely.multipoints(each.solid.vertices[:, :2]).convex_hull for each in (small, large))
        return bool(inner.area < _SMALLER * outer.area and outer.buffer(BEARING_GAP).contains(inner))

    @cached_property
    def contacts(self) -> list[Contact]:
        found = [contact for member in self.stack for contact in self._framing.contacts(member)]
        return [contact for contact in found if contact.other not in self.stack]

    @cached_property
    def _layers(self) -> list[Layer]:
        layers = layers_of([member.solid for member in self.stack], self._across)
        shapely.prepare([layer.region for layer in layers])
        return layers

    @cached_property
    def own_plan(self) -> Region:
        return areas_of(shapely.union_all([layer.region for layer in self._layers]))

    @cached_property
    def thickness(self) -> float:
        return self._layers[-1].top - self._layers[0].bottom

    @cached_property
    def footprints(self) -> list[Post]:
        """Every standing member whole. A wall has one for each length between its doors."""
        found: list[Post] = []
        seen = set()
        for contact in self.contacts:
            member = contact.other
            is_in_opening = contact.side in (Side.THROUGH, Side.BESIDE) and contact.gap > TIGHT_GAP
            if member.kind not in STANDING or member in seen or is_in_opening:
                continue
            if self._framing.trust(member) is Trust.SURE or self._has_forces(member):
                seen.add(member)
                found += self._posts_of(member, contact)
        return self._without_cores(found)

    def _posts_of(self, member: Member, contact: Contact) -> Iterator[Post]:
        layers = self._layers
        if len(layers) > 1:
            layers = layers_at(layers, shapely.multipoints(self.frame.to_local(contact.corners)[:, :2]).convex_hull)
        if not layers:
            return
        bottom, top = layers[0].bottom, layers[-1].top
        levels = self.frame.to_local(member.solid.vertices)[:, 2]
        low, high = float(levels.min()), float(levels.max())
        for face, goes_on, level in (
            (-1, low < bottom - BEARING_GAP, min(bottom, high) - SAME_FLOOR_LEVEL),
            (1, high > top + BEARING_GAP, max(top, low) + SAME_FLOOR_LEVEL),
        ):
            section = member.solid.section(self._across, level) if goes_on else shapely.Polygon()
            parts = shapely.get_parts(section) if member.kind is Kind.WALL else [section.convex_hull]
            for part in parts:
                if part.area > SPECK_AREA and shapely.dwithin(self.own_plan, part, TIGHT_GAP):
                    yield Post(member, face, part, (bottom, top), (low, high))

    def _without_cores(self, posts: list[Post]) -> list[Post]:
        """A steel core and its casing are one post, with the outer area and the forces of whichever has any."""
        tree = shapely.STRtree([post.area for post in posts])
        kept = dict(enumerate(posts))
        for inner, outer in tree.query(tree.geometries, "within").T.tolist() if posts else ():
            core, casing = posts[inner], posts[outer]
            is_alike = core.face == casing.face and Kind.WALL not in (core.member.kind, casing.member.kind)
            if inner != outer and is_alike and inner in kept and outer in kept:
                del kept[inner]
                if self._has_forces(core.member) and not self._has_forces(casing.member):
                    kept[outer] = replace(core, area=casing.area)
        return list(kept.values())

    @cached_property
    def adjoining(self) -> dict[Member, Region]:
        """The concrete that is cast against the plate's edges, over most of its depth."""
        widest = max(self._layers, key=lambda layer: layer.region.area)
        levels = np.interp([0.25, 0.75], [0, 1], [widest.bottom, widest.top]).tolist()
        found: dict[Member, Region] = {}
        for contact in self.contacts:
            other = contact.other
            if other in found or other.kind in (Kind.COLUMN, Kind.PILE) or contact.gap > JOINT_GAP:
                continue
            own = self.frame.to_local(other.solid.vertices)[:, 2]
            is_precast = not self._model.precast.isdisjoint((other.guid, self.plate.guid))
            if own.min() < levels[0] and own.max() > levels[1] and self._is_concrete(other) and not is_precast:
                found[other] = areas_of(shapely.intersection(*other.solid.sections(self._across, levels)))
        return found

    @cached_property
    def plan(self) -> Region:
        """With the holes filled that the posts pass through."""
        region = self.own_plan
        shapely.prepare(region)
        outside = [post.area for post in self.footprints if not region.covers(post.area)]
        parts = [region, *outside, *self.adjoining.values()]
        if len(parts) > 1:
            joined = shapely.union_all(shapely.buffer(parts, TIGHT_GAP / 2, join_style="mitre"))
            region = areas_of(joined.buffer(-TIGHT_GAP / 2, join_style="mitre")).simplify(STRAIGHT_EDGE)
        return region

    @cached_property
    def _whole_plan(self) -> Plan:
        return Plan(self.plan)

    def plan_round(self, area: Region, reach: float) -> Region:
        """The plan with only those openings that lie within reach."""
        whole = self._whole_plan
        holes = whole.openings_near(area, reach)
        return whole.outline.difference(shapely.union_all(holes)) if holes else whole.outline

    @cached_property
    def on_soil(self) -> bool:
        """Whether nothing but the ground is seen under it."""
        if any(post.face < 0 for post in self.footprints):
            return False
        return not any(each.kind in (Kind.BEAM, *STANDING) for each in self._framing.supports(self.plate))

    @cached_property
    def _split(self) -> tuple[list[Post], list[Post]]:
        """Columns, piles and short walls; and the longer walls."""
        points: list[Post] = []
        walls: list[Post] = []
        for post in self.footprints:
            is_long = post.member.curved
            if post.member.kind is Kind.WALL and not is_long:
                _, _, length, width = _long_axis(post.area)
                is_long = length > max(_PYLON * width, 2 * (width + post.plate[1] - post.plate[0])) + SAME_PLACE
            (walls if is_long and post.member.kind is Kind.WALL else points).append(post)
        return points, walls

    @cached_property
    def _lines(self) -> shapely.STRtree:
        """The walls, and the beams that stand out of the plate: those that carry a slab, or any at a footing."""
        bearings = self._framing.supports(self.plate)
        if self.plate.kind is Kind.FOOTING:
            bearings += self._framing.carried(self.plate)
        shapes = [post.area for post in self._split[1]]
        for each in bearings if self.plate.thickness else ():
            if each.kind is Kind.BEAM and each.by and each.footprint and not each.doubtful:
                levels = self.frame.to_local(each.by.solid.vertices)[:, 2]
                beyond = np.abs(levels).max() - (self.plate.thickness or 0.0) / 2
                if beyond > (_DEEPER - 1) * (self.plate.thickness or 0.0) or not self._is_concrete(each.by):
                    shapes.append(each.footprint)
        return shapely.STRtree(shapes)

    @cached_property
    def sites(self) -> list[Site]:
        points, walls = self._split
        posts = [*points, *(end for wall in walls for end in self._free_ends(wall))]
        tree = shapely.STRtree([post.area for post in posts])
        found = []
        for number, post in enumerate(posts):
            near = tree.query(post.area, "dwithin", post.plate[1] - post.plate[0]).tolist()
            site = self._site((post,), post.area, posts, tree)
            if site is None:
                continue
            found.append(site)
            for other in (posts[index] for index in sorted(near) if number < index < len(points)):
                if other.face == post.face and not site.carried:
                    pair = self._site((post, other), shapely.union(post.area, other.area).convex_hull, posts, tree)
                    found += [pair] if pair else []
        return found

    def _site(self, own: tuple[Post, ...], area: Region, posts: Sequence[Post], tree: shapely.STRtree) -> Site | None:
        """None for the end of a wall that is no free end, as a column or a longer wall lies across the plate."""
        lead = own[0]
        opposite = []
        for index in sorted(tree.query(area, "intersects").tolist()):
            if posts[index].face != lead.face and _overlap(area, posts[index].area):
                opposite.append(posts[index])
        unlike = [post for post in opposite if (post.behind is None) != (lead.behind is None)]
        across = [wall for wall in self._split[1] if wall.face != lead.face and wall.area.intersects(area)]
        is_on_wall = any(_overlap(area, wall.area) for wall in across)
        if lead.face > 0 and any(_overlap(area, base) for base in self._bases):
            return Site(own, area, (), carried=True)
        if lead.behind is not None:
            return None if unlike or (is_on_wall and not opposite) else Site(own, area, tuple(opposite))
        if is_on_wall:
            return Site(own, area, (), carried=True)
        legs = self._legs(area)
        if not legs:
            return Site(own, area, tuple(opposite))
        is_inner = self.plan.contains(around(area, lead.plate[1] - lead.plate[0]))
        carried = self.plate.kind is Kind.SLAB and (legs > 1 or not is_inner)
        return Site(own, area, tuple(opposite), carried=carried, shared=not carried)

    @cached_property
    def _bases(self) -> list[Region]:
        """The footings on which the plate lies, as a floor on the ground does. A column over one stands on that."""
        bases = []
        for contact in self.contacts:
            is_footing = contact.other.kind is Kind.FOOTING and _height(contact.other) > _THICKEST_BLINDING + SAME_PLACE
            if is_footing and contact.side is Side.BELOW:
                bases.append(shapely.multipoints(self.frame.to_local(contact.corners)[:, :2]).convex_hull)
        return [base for base in bases if base.area > SPECK_AREA]

    def _legs(self, area: Region) -> int:
        """In how many directions beams or walls lead away."""
        near = self._lines.query(area, "dwithin", STATION_ROUNDING)
        if not len(near):
            return 0
        crossed = around(area, _LEG).exterior.intersection(shapely.union_all(self._lines.geometries[near]))
        return int(shapely.get_num_geometries(shapely.line_merge(crossed))) if crossed.length else 0

    def _free_ends(self, wall: Post) -> Iterator[Post]:
        """Each takes the wall's thickness and half the plate's. One at an edge, or at another member, is none."""
        if wall.member.curved:
            return
        centre, way, length, width = _long_axis(wall.area)
        depth = wall.plate[1] - wall.plate[0]
        others = [post.area for post in self.footprints if post.face == wall.face and post is not wall]
        others += list(self._lines.geometries[len(self._split[1]) :])
        for outwards in (way, -way):
            tip = centre + outwards * length / 2
            root = tip - outwards * (width + depth / 2)
            area = shapely.LineString([root, tip]).buffer(width / 2, cap_style="flat")
            is_met = shapely.dwithin(area, others, STATION_ROUNDING).any()
            if not is_met and shapely.contains_xy(self.own_plan, *(tip + outwards * depth / 2)):
                behind = shapely.LineString([root, root - outwards * length]).buffer(length, cap_style="flat")
                yield replace(wall, area=area, behind=behind)

    def steps(self, site: Site) -> list[Step]:
        """A pile's head, or a column in a pocket, has only the concrete beyond its end to punch through."""
        lead, layers = site.posts[0], self._layers
        if len(layers) > 1:
            layers = layers_at(layers, site.area)
        end = lead.levels[0] if lead.face > 0 else lead.levels[1]
        if lead.plate[0] + BEARING_GAP < end < lead.plate[1] - BEARING_GAP or lead.member.kind is Kind.PILE:
            at_face = layers[-1] if lead.face > 0 else layers[0]
            is_in_pocket = self.plate.kind is Kind.FOOTING and not shapely.contains_xy(at_face.region, *lead.centre)
            if is_in_pocket or lead.member.kind is Kind.PILE:
                layers = _beyond(layers, end, lead.face) or layers
        others = [post.area for post in self.footprints if post.face == lead.face] if len(layers) > 1 else []
        others = [each for each in others if not each.intersects(site.area)]
        return steps_round(site.area, layers, self.own_plan, others)

    def others_within(self, site: Site, reach: float) -> bool:
        """Whether a member on the other face, but for those opposite, stands so near."""
        opposite = {post.member for post in site.opposite}
        near = (self.footprints[index] for index in self._tree.query(site.area, "dwithin", reach).tolist())
        return any(post.face != site.posts[0].face and post.member not in opposite for post in near)

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree([post.area for post in self.footprints])


def _beyond(layers: Sequence[Layer], level: float, face: int) -> list[Layer]:
    if face > 0:
        cut = [replace(layer, top=min(layer.top, level)) for layer in layers]
    else:
        cut = [replace(layer, bottom=max(layer.bottom, level)) for layer in layers]
    return [layer for layer in cut if layer.top - layer.bottom > BEARING_GAP]


def _height(member: Member) -> float:
    return member.thickness or float(np.ptp(member.solid.bounds[:, 2]))


def _overlap(one: Region, other: Region) -> bool:
    return bool(one.intersection(other).area >= _OVERLAP * min(one.area, other.area) - SIZE_NOISE)


def _long_axis(area: Region) -> tuple[Array, Array, float, float]:
    """The centre, direction, length and width of the least rectangle."""
    a, b, c = shapely.get_coordinates(shapely.oriented_envelope(area))[:3]
    short, long = sorted((b - a, c - b), key=lambda side: float(side @ side))
    length = float(np.hypot(*long))
    return (a + c) / 2, long / length, length, float(np.hypot(*short))
