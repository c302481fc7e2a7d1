"""Members and accessories of one file."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from geometry.members.shape import Faces, Shape, block
from geometry.solids.boxes import grown, meeting_pairs
from geometry.solids.frame import Array, Frame, is_rigid, moved_frame
from geometry.solids.solid import Prism, Solid
from geometry.solids.topology import components, groups
from geometry.solids.triangles import square_to
from geometry.tolerances import ROUND_OFF_DECIMALS, SIZE_NOISE
from ifc_io.model import Kind, Material, Member, Problem, Unreadable, problem_of
from ifc_io.read.bodies import Bodies, cut, moved, profile_name
from ifc_io.read.descriptions import Descriptions
from ifc_io.read.layers import Layers
from ifc_io.read.placements import compose, fingerprint
from ifc_io.read.relations import Relations, text
from ifc_io.read.roles import Role, classify, names_a_pile, role_of
from ifc_io.read.shapes import Placed, Shapes
from ifc_io.step import limits

_INHERITED = (Role.BEAM, Role.COLUMN, Role.PILE, Role.WALL, Role.SLAB, Role.FOOTING, Role.OTHER)
_STOUT = 0.02  # m2, and m3: anything slighter is a piece of steelwork


@dataclass
class ReadMember:
    """`uncut` holds each opening that was not cut, or the member itself if that is not known, with the cause."""

    member: Member
    web: bool
    uncut: list[tuple[Any, Problem]] = field(default_factory=list)


class Members:
    def __init__(self, shapes: Shapes, relations: Relations, descriptions: Descriptions, source: int) -> None:
        self._shapes = shapes
        self._bodies = Bodies(shapes)
        self._layers = Layers(shapes)
        self._relations = relations
        self._descriptions = descriptions
        self._source = source
        self._pieces: dict[tuple[tuple[int, bytes], ...], list[tuple[Solid, Shape]]] = {}
        self._classified_forms: dict[tuple[bytes, Role, bool, bool], tuple[Kind, Shape, Array]] = {}

    def members(self, element: Any, role: Role) -> list[ReadMember]:
        """One as a rule, none if the element has no body, and several for a group of piles or beams."""
        placed = self._bodies.placed_items(element)
        if not placed:
            return []
        world = self._shapes.placements.of(element)
        ancestors = self._relations.ancestors(element.id())
        parts, uncut = self._with_features(element, ancestors, self._bodies.parts(placed), world)
        solid = _within_reach(moved(Solid.union(parts), world))
        wholes = [whole for whole in ancestors if not self._shapes.items(whole, whole=False)]
        common = self._descriptions.common(element, wholes=wholes)
        role, inherited = self._role(element, role, ancestors)
        pile = names_a_pile(f"{common['name']} {common['type_name']}")
        common |= {"profile_name": profile_name(placed), "description": text(element.get_argument(3))}
        common["overall_material"] = self._descriptions.overall.get(element.id(), "")
        common["load_bearing"] = self._descriptions.load_bearing([element, *wholes])
        pieces = self._side_by_side(solid, role, pile) or [(solid, *self._classified(solid, role, pile, inherited))]
        if len(common["materials"]) > 1 and len(pieces) == 1:
            common["layers_from"] = self._layers.start(element, world)
            common["aspects"] = self._aspects(element, placed, common["materials"], world)
        return [ReadMember(self._member(common, kind, body, shape), shape.web, uncut) for body, kind, shape in pieces]

    def material_names(self, element: Any) -> frozenset[str]:
        """Of an element whose body cannot be read."""
        with suppress(AttributeError, LookupError, RuntimeError, TypeError):
            return frozenset(material.name for material in self._descriptions.common(element)["materials"])
        return frozenset()

    def _aspects(
        self, element: Any, placed: list[Placed], materials: Sequence[Material], world: Array
    ) -> tuple[tuple[int, Solid], ...]:
        ancestors, aspects = self._relations.ancestors(element.id()), []
        if element.id() in self._relations.projections:  # of which material they are is not said
            return ()
        for place, items in self._layers.items_by_material(placed, materials).items():
            parts, uncut = self._with_features(element, ancestors, self._bodies.parts(items), world)
            if uncut:
                return ()
            aspects.append((place, moved(Solid.union(parts), world)))
        return tuple(aspects)

    def _side_by_side(self, solid: Solid, role: Role, pile: bool) -> list[tuple[Solid, Kind, Shape]]:
        """Like, stout bodies that stand apart. As one section they would have a lever arm that nothing gives them."""
        if len(solid.parts) < 2 or role is Role.OTHER:
            return []
        bodies = _touching(solid.parts)
        if len(bodies) < 2:
            return []
        found = []
        for body in bodies:
            if sum(part.volume for part in body.parts) < _STOUT:
                return []
            kind, shape = self._classified(body, role, pile, inherited=True)
            if not shape.area or shape.curved:
                return []
            if shape.area < max(_STOUT, 0.5 * body.section(shape.frame, (shape.length or 0) / 2).convex_hull.area):
                return []
            found.append((body, kind, shape))
        first = found[0][2]
        areas = [shape.area or 0.0 for *_, shape in found]
        parallel = all(abs(shape.frame.axes[0] @ first.frame.axes[0]) > 0.9 for *_, shape in found)
        apart = any(np.abs(first.frame.to_local(shape.frame.origin)[1:]).max() > 0.1 for *_, shape in found)
        if not (parallel and apart):
            return []
        if max(areas) < 3 * min(areas):
            return found
        kind, shape = self._classified(solid, role, pile, inherited=True)
        return [(solid, kind, replace(shape, curved=True))]  # no cut across it is a true section

    def _classified(self, solid: Solid, role: Role, pile: bool, inherited: bool) -> tuple[Kind, Shape]:
        """Most members are copies of another, moved. Each is classified once."""
        origin, form = solid.vertices[0], hashlib.sha256()
        for part in solid.parts:
            form.update(fingerprint(part.vertices - origin))
            form.update(bytes(len(part.rings)) if isinstance(part, Prism) else part.faces.tobytes())
        key = form.digest(), role, pile, inherited
        if key not in self._classified_forms:
            self._classified_forms[key] = *classify(solid, role, pile, inherited), origin
        kind, shape, first = self._classified_forms[key]
        return kind, replace(shape, frame=Frame(shape.frame.origin + (origin - first), shape.frame.axes))

    def accessories(self, element: Any) -> list[Member]:
        """One for each group of touching solids: a bolt with its nut, a stud with its head."""
        placed = self._bodies.placed_items(element)
        if not placed:
            return []
        world = self._shapes.placements.of(element)
        # Seen from its first item, every copy of a mapped fastener is the same.
        first = placed[0][1]
        if len(placed) > 1 and any(matrix is not first for _, matrix in placed):
            back = np.linalg.inv(first)
            placed = [(item, back @ matrix) for item, matrix in placed]
        else:
            placed = [(item, np.eye(4)) for item, _ in placed]
        key = tuple((item.id(), (np.round(matrix, ROUND_OFF_DECIMALS) + 0.0).tobytes()) for item, matrix in placed)
        if key not in self._pieces:
            self._pieces[key] = self._pieces_of(placed)
        world = compose(world, first)
        common = self._descriptions.common(element, self._descriptions.sizes(element))
        common["description"] = text(element.get_argument(3))
        found = []
        for solid, shape in self._pieces[key]:
            solid = _within_reach(solid.moved(world))
            shape = Shape(moved_frame(shape.frame, world), shape.length, shape.area) if is_rigid(world) else _pin(solid)
            found.append(self._member(common, Kind.OTHER, solid, shape))
        return found

    def _pieces_of(self, placed: list[Placed]) -> list[tuple[Solid, Shape]]:
        parts = [part for item, matrix in placed for part in self._bodies.rough(item).moved(matrix).parts]
        return [(solid, _pin(solid)) for solid in _touching(parts)]

    def _member(self, common: dict[str, Any], kind: Kind, solid: Solid, shape: Shape) -> Member:
        sizes: dict[str, Any] = {name: getattr(shape, name) for name in ("length", "area", "width", "thickness")}
        if not all(size is None or size > 0 for size in sizes.values()):
            raise Unreadable("element_size")
        return Member(
            **common, **sizes, source=self._source, kind=kind, solid=solid, frame=shape.frame, curved=shape.curved
        )

    def _role(self, element: Any, role: Role, ancestors: list[Any]) -> tuple[Role, bool]:
        for owner in [element, *ancestors] if role is Role.UNTOLD else [element]:
            found = role if owner is element else role_of(owner)
            if found is Role.SLAB and self._predefined(owner) == "BASESLAB":
                found = Role.FOOTING
            if found in _INHERITED:
                return found, owner is not element
        return role, False

    def _predefined(self, slab: Any) -> Any:
        kind = self._relations.types.get(slab.id())
        own = slab.get_argument(8)
        return own if own not in (None, "NOTDEFINED") or kind is None else getattr(kind, "PredefinedType", None)

    def _with_features(
        self, element: Any, ancestors: list[Any], parts: list[Solid], world: Any
    ) -> tuple[list[Solid], list[tuple[Any, Problem]]]:
        """Adds projections, and cuts the openings of the element and of the wholes that it is part of."""
        openings = [item for owner in (element, *ancestors) for item in self._relations.openings.get(owner.id(), ())]
        projections = self._relations.projections.get(element.id(), [])
        voids: list[Solid] = []
        uncut = []
        for features, solids in ((projections, parts), (openings, voids)):
            for feature in features:
                try:
                    solids.extend(self._feature(feature, world))
                except Exception as error:
                    uncut.append((feature, problem_of(error)))
        if voids:
            try:
                parts = cut(parts, voids)
            except Exception as error:
                uncut.append((openings[0] if len(openings) == 1 else element, problem_of(error)))
        return parts, uncut

    def _feature(self, feature: Any, host: Any) -> list[Solid]:
        placed = self._bodies.placed_items(feature)
        if not placed:
            shapes = feature[6][2] if feature[6] else ()
            if any(shape[1] == "Reference" for shape in shapes):
                return []  # the Reference View has cut it already
            raise Unreadable("element_no_body")
        world = self._shapes.placements.of(feature)
        relative = np.eye(4)
        relative[:3, :3] = host[:3, :3].T @ world[:3, :3]
        relative[:3, 3] = host[:3, :3].T @ (world[:3, 3] - host[:3, 3])
        return [_within_reach(part.moved(relative)) for part in self._bodies.parts(placed)]


def _touching(parts: Sequence[Solid]) -> list[Solid]:
    """The groups of parts whose boxes meet."""
    if len(parts) == 1:
        return [parts[0]]
    axes = parts[0].frame.axes if isinstance(parts[0], Prism) else np.eye(3)
    turned = [part.vertices @ axes.T for part in parts]
    boxes = grown(np.array([[points.min(axis=0), points.max(axis=0)] for points in turned]), SIZE_NOISE)
    label = components(len(parts), *meeting_pairs(boxes, boxes))
    return [Solid.union([parts[index] for index in group]) for group in groups(label)]


def _within_reach(solid: Solid) -> Solid:
    if not np.abs(solid.vertices).max() < limits.COORDINATE:
        raise Unreadable("element_far")
    return solid


def _pin(solid: Solid) -> Shape:
    """A fastener lies along its longest part, whose section is its area."""
    main = max(solid.parts, key=lambda part: float(np.ptp(part.vertices, axis=0).max()))
    if isinstance(main, Prism) and main.length**2 >= main.polygon.area:
        axis, area = main.frame.axes[0], main.polygon.area
        centre = main.frame.to_world([0.0, *main.polygon.centroid.coords[0]])
    else:
        faces = Faces(main)
        axis, centre = faces.axis(), main.vertices.mean(axis=0)
        area = main.section(Frame(centre, square_to(axis))).area
        if not area > 0:
            return block(faces)
    along = (solid.vertices - centre) @ axis
    return Shape(Frame(centre + along.min() * axis, square_to(axis)), float(np.ptp(along)), area)
