"""What each member can do for its neighbours, from its kind, material and size."""

from __future__ import annotations

from enum import IntEnum

from ifc_io.model import Kind, Member, Model
from mapping.grades import Family, Grades, words
from mapping.tables.spelling import fold

STANDING = (Kind.COLUMN, Kind.WALL, Kind.PILE)
LONGEST_JOINT = 1.5  # a neighbour that meets more of a member runs along it

_THINNEST_SLAB = 0.06  # a thinner plate is a finish or a sheet
_THINNEST_SURE = 0.1  # a thinner plate with no bars may be a screed or a partition
_THINNEST_MASONRY = 0.19  # thinner masonry is a partition
_OWN_BAR = 0.5  # of its length


class Trust(IntEnum):
    """How far a member can be relied on to carry or restrain another."""

    NONE = 0
    DOUBTFUL = 1
    SURE = 2


def trust_in(member: Member, model: Model, grades: Grades, named_concrete: bool) -> Trust:
    """Concrete and steel are sure; masonry, timber and unknown materials are doubtful; finishes are nothing.

    Exporters often mark real walls as not load-bearing, so that mark only makes a member with no bars doubtful.
    `named_concrete` says that the job gives the member a class of concrete.
    """
    family, thickness = grades.of(member).family, member.thickness
    if member.kind is Kind.OTHER:
        return Trust.NONE if family is Family.OTHER else Trust.DOUBTFUL
    if thickness is not None and thickness < _THINNEST_SLAB:
        return Trust.NONE
    if family is Family.OTHER:
        return Trust.DOUBTFUL if member.area or _is_masonry(member) else Trust.NONE
    is_thin = thickness is not None and thickness < _THINNEST_SURE
    is_marked_idle = member.load_bearing is False
    if not (is_thin or is_marked_idle) and (family is not Family.UNKNOWN or named_concrete):
        return Trust.SURE
    if _has_own_bars(member, model):
        return Trust.SURE
    return Trust.NONE if is_thin and is_marked_idle else Trust.DOUBTFUL


def _has_own_bars(member: Member, model: Model) -> bool:
    """The ties of a column that passes through a slab lie in both, and are not the slab's."""
    for each in model.embedded.get(member, ()):
        if [host for host, part in model.hosts[each.bar] if part.share > _OWN_BAR] == [member]:
            return True
    return False


def _is_masonry(member: Member) -> bool:
    """A wall or a footing of bricks or blocks that is thick enough to carry a floor."""
    if member.kind is Kind.SLAB or (member.thickness or 0.0) < _THINNEST_MASONRY:
        return False
    names = fold(" ".join(material.name for material in member.materials))
    return any(pattern.search(names) for pattern in (words.MASONRY, words.BLOCK, words.CELLULAR))
