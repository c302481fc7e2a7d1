"""An element's structural role, from its class and its shape together."""

from __future__ import annotations

import re
from enum import Enum, auto
from typing import Any

from geometry.members.linear import linear
from geometry.members.plate import plate, plate_normal
from geometry.members.shape import Faces, Shape, Z, block
from geometry.solids.frame import Array
from geometry.solids.solid import Solid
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

_SLENDER = 2.5  # length over the greater size of the section, from which a body is linear
_WIDE = 4.0  # width over thickness, beyond which a body is a plate
_SHEET = 0.05  # a plate thinner than this is neither a wall nor a slab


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
    length, wide, thin = faces.sizes(axis)
    slender, steep = length >= _SLENDER * wide, abs(axis[2]) > 0.7
    post = slender and steep and wide <= _WIDE * thin + 1e-4
    if post and role not in (Role.WALL, Role.PLATE) and pile:
        role = Role.PILE
    elif post and role in (Role.SLAB, Role.FOOTING):
        role = Role.PILE if role is Role.FOOTING else Role.COLUMN
    elif inherited and post and role is Role.WALL and wide < 1.5 * thin:
        role = Role.COLUMN
    elif role in (Role.UNTOLD, Role.MEMBER):
        role = _role_by_shape(faces, role, (length, wide, thin), steep)
    elif role in (Role.BEAM, Role.COLUMN) and wide > 2 * _WIDE * thin and length < _WIDE * wide:
        role = Role.PLATE if _is_filled(faces, length, wide, thin) else role

    match role:
        case Role.BEAM | Role.COLUMN | Role.PILE:
            return _linear(faces, role, axis, length / wide)
        case Role.FOOTING if not steep and length >= _WIDE * wide:
            return Kind.FOOTING, linear(faces, axis, upright=False)
        case Role.FOOTING:
            return Kind.FOOTING, plate(faces, plate_normal(faces, standing=False), standing=False)
        case Role.OTHER:
            return Kind.OTHER, block(faces)
    return _plate(faces, role)


def _is_filled(faces: Faces, length: float, wide: float, thin: float) -> bool:
    least = 0.4 * length * wide * thin
    return sum(part.volume for part in faces.solid.parts) > least and faces.solid.volume > least


def _role_by_shape(faces: Faces, role: Role, sizes: tuple[float, float, float], steep: bool) -> Role:
    length, wide, thin = sizes
    narrow = wide <= _WIDE * thin + 1e-4
    if length >= _SLENDER * wide and (narrow or role is Role.MEMBER or not _is_filled(faces, *sizes)):
        return Role.COLUMN if steep else Role.BEAM
    if thin < _SHEET and length >= 2 * _WIDE * wide:
        return Role.COLUMN if steep else Role.BEAM
    return Role.PLATE if min(length, wide) >= _SLENDER * thin else Role.OTHER


def _linear(faces: Faces, role: Role, axis: Array, slenderness: float) -> tuple[Kind, Shape]:
    """A short body stands or lies as its class says; a long one as it is drawn."""
    steep = abs(axis[2]) > 0.7
    if role is Role.BEAM:
        if abs(axis[2]) > 0.95 and slenderness >= _SLENDER:
            return Kind.COLUMN, linear(faces, axis, upright=True)
        short = steep and slenderness < _SLENDER
        return Kind.BEAM, linear(faces, faces.axis(steep=False) if short else axis, upright=False)
    if slenderness < _WIDE:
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
        plain = narrow > _WIDE * thickness and abs(normal[2]) < 0.2 if standing else narrow > _WIDE * thickness
        if not plain or (not standing and faces.solid.volume < 0.5 * thickness * narrow**2):
            standing = role is Role.WALL
            normal = plate_normal(faces, standing)
    shape = plate(faces, normal, standing)
    if role is Role.PLATE and (shape.thickness or 0) < _SHEET:
        return Kind.OTHER, shape
    return (Kind.WALL if standing else Kind.SLAB), shape
