"""An element's structural role, from its class and its shape together.

The class gives a role. The body's proportions then correct it where they plainly say otherwise: a slender upright slab
is a column, and a broad, filled beam is a plate. Proxies and parts take their role from their proportions alone.
"""

from __future__ import annotations

import re
from enum import Enum, auto
from typing import Any, NamedTuple

from geometry.members.linear import linear
from geometry.members.plate import plate, plate_normal
from geometry.members.shape import STEEP, Faces, Shape, Z, block
from geometry.solids.frame import Array
from geometry.solids.solid import Solid
from geometry.tolerances import SIZE_NOISE
from ifc_io.model import Kind


class Role(Enum):
    """What a class says of an element."""

    BEAM = auto()
    COLUMN = auto()
    PILE = auto()
    WALL = auto()
    SLAB = auto()
    FOOTING = auto()
    PLATE = auto()
    MEMBER = auto()
    OTHER = auto()
    UNTOLD = auto()  # only the shape, or the whole that it is a part of, can tell
    ACCESSORY = auto()
    BAR = auto()
    MESH = auto()
    TENDON = auto()


_CLASSES = {
    Role.BEAM: ("IfcBeam",),
    Role.COLUMN: ("IfcColumn",),
    Role.PILE: ("IfcDeepFoundation", "IfcPile"),
    Role.WALL: ("IfcWall",),
    Role.SLAB: ("IfcSlab", "IfcRoof"),
    Role.FOOTING: ("IfcFooting",),
    Role.PLATE: ("IfcPlate",),
    Role.MEMBER: ("IfcMember",),
    Role.OTHER: ("IfcStair", "IfcStairFlight", "IfcRamp", "IfcRampFlight", "IfcChimney", "IfcBearing"),
    Role.UNTOLD: ("IfcBuildingElementPart", "IfcBuildingElementProxy", "IfcElementAssembly", "IfcCivilElement"),
    Role.ACCESSORY: ("IfcFastener", "IfcMechanicalFastener", "IfcDiscreteAccessory", "IfcTendonAnchor"),
    Role.BAR: ("IfcReinforcingBar",),
    Role.MESH: ("IfcReinforcingMesh",),
    Role.TENDON: ("IfcTendon", "IfcTendonConduit"),
}
SHEETING = re.compile(r"(metal|steel|composite)[ _-]*deck|decking|profiled|проф\w*\.?[ _-]*(настил|лист)", re.I)
_PILE = re.compile(r"\bpiles?\b|_pile|pfahl|сва[яий]\b", re.IGNORECASE)

SLENDER = 2.5  # length over the greater size of the section, from which a body is linear
WIDE = 4.0  # width over thickness, beyond which a body is a plate
_SHEET = 0.05  # a plate thinner than this is neither a wall nor a slab


class _Sizes(NamedTuple):
    """A body's extent along its axis, and its greater and lesser extent across it."""

    length: float
    wide: float
    thin: float

    @property
    def is_slender(self) -> bool:
        return self.length >= SLENDER * self.wide

    @property
    def is_narrow(self) -> bool:
        """Whether its section is a bar's rather than a plate's."""
        return self.wide <= WIDE * self.thin + SIZE_NOISE


def role_of(element: Any) -> Role | None:
    """None for a class that is never structural."""
    if element.is_a() == "IfcBuiltElement":
        return Role.UNTOLD
    return next((role for role, names in _CLASSES.items() if any(map(element.is_a, names))), None)


def is_deck(covering: Any) -> bool:
    """Whether a covering is named as profiled sheeting. It is then read, as its ribs weaken the studs in them."""
    return SHEETING.search(f"{covering.get_argument(2)} {covering.get_argument(4)}") is not None


def names_a_pile(name: str) -> bool:
    return _PILE.search(name) is not None


def classify(solid: Solid, role: Role, pile: bool, inherited: bool = False) -> tuple[Kind, Shape]:
    """`pile` says that it is named one; `inherited`, that the role is the whole's, which a part need not share."""
    faces = Faces(solid)
    if role is Role.OTHER:
        return Kind.OTHER, block(faces)
    axis = faces.axis()
    sizes, steep = _Sizes(*faces.sizes(axis)), abs(axis[2]) > STEEP
    role = _corrected_role(faces, role, sizes, steep, pile=pile, inherited=inherited)
    match role:
        case Role.BEAM | Role.COLUMN | Role.PILE:
            return _linear(faces, role, axis, sizes.length / sizes.wide)
        case Role.FOOTING if not steep and sizes.length >= WIDE * sizes.wide:
            return Kind.FOOTING, linear(faces, axis, upright=False)
        case Role.FOOTING:
            return Kind.FOOTING, plate(faces, plate_normal(faces, standing=False), standing=False)
        case Role.OTHER:
            return Kind.OTHER, block(faces)
    return _plate(faces, role)


def _corrected_role(faces: Faces, role: Role, sizes: _Sizes, steep: bool, *, pile: bool, inherited: bool) -> Role:
    if steep and sizes.is_slender and sizes.is_narrow:  # a post
        if role is Role.FOOTING or (pile and role not in (Role.WALL, Role.PLATE)):
            return Role.PILE
        if role is Role.SLAB or (role is Role.WALL and inherited and sizes.wide < 1.5 * sizes.thin):
            return Role.COLUMN
    if role in (Role.UNTOLD, Role.MEMBER):
        return _role_by_shape(faces, role, sizes, steep)
    is_panel = sizes.wide > 2 * WIDE * sizes.thin and sizes.length < WIDE * sizes.wide
    if role in (Role.BEAM, Role.COLUMN) and is_panel and _is_filled(faces, sizes):
        return Role.PLATE
    return role


def _is_filled(faces: Faces, sizes: _Sizes) -> bool:
    """Whether a body fills much of its box, as a truss or a rolled section does not."""
    least = 0.4 * sizes.length * sizes.wide * sizes.thin
    return sum(part.volume for part in faces.solid.parts) > least and faces.solid.volume > least


def _role_by_shape(faces: Faces, role: Role, sizes: _Sizes, steep: bool) -> Role:
    is_bar = sizes.is_slender and (sizes.is_narrow or role is Role.MEMBER or not _is_filled(faces, sizes))
    is_flat_strip = sizes.thin < _SHEET and sizes.length >= 2 * WIDE * sizes.wide
    if is_bar or is_flat_strip:
        return Role.COLUMN if steep else Role.BEAM
    return Role.PLATE if min(sizes.length, sizes.wide) >= SLENDER * sizes.thin else Role.OTHER


def _linear(faces: Faces, role: Role, axis: Array, slenderness: float) -> tuple[Kind, Shape]:
    """A short body stands or lies as its class says; a long one as it is drawn."""
    steep = abs(axis[2]) > STEEP
    if role is Role.BEAM:
        if abs(axis[2]) > 0.95 and slenderness >= SLENDER:
            return Kind.COLUMN, linear(faces, axis, upright=True)
        short = steep and slenderness < SLENDER
        return Kind.BEAM, linear(faces, faces.axis(steep=False) if short else axis, upright=False)
    if slenderness < WIDE:
        axis = faces.axis(steep=True)
    if abs(axis[2]) < 0.1:
        return (Kind.PILE if role is Role.PILE else Kind.BEAM), linear(faces, axis, upright=False)
    return (Kind.PILE if role is Role.PILE else Kind.COLUMN), linear(faces, axis, upright=True)


def _plate(faces: Faces, role: Role) -> tuple[Kind, Shape]:
    """A wall stands and a slab lies, unless it is plainly a plate the other way."""
    normal = plate_normal(faces)
    standing = bool(abs(normal @ Z) < 0.5)
    if role is not Role.PLATE and standing != (role is Role.WALL):
        thickness, _, narrow = faces.sizes(normal)
        is_broad = narrow > WIDE * thickness
        if standing:
            is_plain = is_broad and abs(normal[2]) < 0.2
        else:
            is_plain = is_broad and faces.solid.volume >= 0.5 * thickness * narrow**2
        if not is_plain:
            standing = role is Role.WALL
            normal = plate_normal(faces, standing)
    shape = plate(faces, normal, standing)
    if role is Role.PLATE and (shape.thickness or 0) < _SHEET:
        return Kind.OTHER, shape
    return (Kind.WALL if standing else Kind.SLAB), shape
