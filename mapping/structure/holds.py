"""What `Framing` answers with. Places are metres in the member's own axes, unless they are said to be in the world."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum

from calc.core import Origin
from geometry.solids.frame import Array
from geometry.solids.triangles import Region
from ifc_io.model import Kind, Member

Stretch = tuple[float, float]


class Side(StrEnum):
    """Where the other member lies. `BESIDE` is at an upright face; `THROUGH` is an overlap with neither one lower."""

    BELOW = "below"
    ABOVE = "above"
    BESIDE = "beside"
    THROUGH = "through"


@dataclass(frozen=True, slots=True, eq=False)
class Contact:
    """One place at which another member overlaps, abuts or nearly touches this one.

    box: the (2, 3) world box of what they share, which is flat unless they overlap or one is cut by the other.
    corners: the eight world corners of the same, turned with the members.
    levels, other_levels: the world levels of the underside and the top of each, at this place.
    """

    other: Member
    side: Side
    box: Array
    gap: float
    corners: Array
    levels: Stretch
    other_levels: Stretch


@dataclass(frozen=True, slots=True)
class Bearing:
    """A place at which one member carries another.

    by: the other member; None for a support that the job states, and in a `Body`.
    x, y: the stretch of this member that bears. Only a plate has `y`, and a `footprint` in its (x, y).
    kind: what the other member works as.
    doubtful: it touches, and may or may not carry: a masonry wall, say, or a wall along a beam's side.
    middle: the x of the support's axis, which lies beyond the end of a beam that stops at a column's face.
    """

    by: Member | None
    x: Stretch
    y: Stretch | None = None
    origin: Origin = Origin.MODEL
    kind: Kind = Kind.OTHER
    doubtful: bool = False
    gap: float = 0.0
    middle: float | None = None
    footprint: Region | None = None


@dataclass(frozen=True, slots=True)
class Span:
    """From the axis of one support to that of the next, or to a free end. It may pass the member's own ends.

    It is `doubtful` if it ends on a doubtful support, or passes over one.
    """

    start: float
    end: float
    cantilever: bool = False
    axis: str = "x"
    doubtful: bool = False

    @property
    def length(self) -> float:
        return self.end - self.start


@dataclass(frozen=True, slots=True)
class FreeLength:
    """A length between restraints. It runs on into the next member where nothing holds the joint."""

    start: float
    end: float
    held_start: bool = True
    held_end: bool = True

    @property
    def length(self) -> float:
        return self.end - self.start


@dataclass(frozen=True, slots=True)
class Lengths:
    """The free lengths in one plane: between the `sure` restraints, and with the doubtful ones too."""

    sure: tuple[FreeLength, ...]
    possible: tuple[FreeLength, ...]
    origin: Origin = Origin.MODEL

    def overhangs(self, length: FreeLength) -> bool:
        """Whether one of the `sure` lengths stands out past the last restraint, with nothing at its end."""
        return len(self.sure) > 1 and not (length.held_start and length.held_end)


@dataclass(frozen=True, slots=True)
class Holds:
    """What holds a member, with no other member named, so that equal designs are equal. `origin` is the supports'.

    `carried` are the stretches of a beam on which other members bear.
    """

    supports: tuple[Bearing, ...]
    spans: tuple[Span, ...]
    about_y: Lengths
    about_z: Lengths
    origin: Origin = Origin.MODEL
    carried: tuple[Stretch, ...] = ()

    def lengths(self, plane: str) -> Lengths:
        return self.about_y if plane == "y" else self.about_z
