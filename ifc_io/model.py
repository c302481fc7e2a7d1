"""What was read from IFC, as plain data in world coordinates and metres."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING

from geometry.rebar.rod import NO_SPLICES, Rod, Splices
from geometry.solids.frame import Array, Frame
from geometry.solids.solid import Solid

if TYPE_CHECKING:
    from ifc_io.step.source import Source


class Kind(StrEnum):
    """The structural role, from the class and the shape together."""

    BEAM = "beam"
    COLUMN = "column"
    WALL = "wall"
    SLAB = "slab"
    PILE = "pile"
    FOOTING = "footing"
    OTHER = "other"


@dataclass(frozen=True, slots=True)
class Problem:
    """A reason code and its data. `mapping.reading` words it."""

    code: str
    data: Mapping[str, str | int | float] = field(default_factory=dict)


class UnusableFile(Exception):
    """A file that cannot be used at all."""

    def __init__(self, path: Path, problem: Problem) -> None:
        super().__init__(f"{path}: {problem.code}")
        self.path = path
        self.problem = problem


class Unreadable(Exception):
    """One element, or a part of one, that cannot be read."""

    def __init__(self, code: str, **data: str | int | float) -> None:
        super().__init__(code)
        self.problem = Problem(code, data)


def problem_of(error: Exception) -> Problem:
    """Why reading an element failed. Attributes of the wrong type or count raise all kinds of errors."""
    if isinstance(error, MemoryError):
        raise error
    if isinstance(error, Unreadable):
        return error.problem
    return Problem("element_malformed", {"cause": f"{type(error).__name__}: {error}"[:160]})


@dataclass(frozen=True, slots=True)
class Material:
    """One material or layer, named as written. `stated` holds (property, text) pairs that may give its grade.

    `label` is the name of the layer or constituent itself. An air gap has no `name`, and the `category` "air".
    """

    name: str
    category: str = ""
    thickness: float | None = None
    stated: tuple[tuple[str, str], ...] = ()
    label: str = ""


@dataclass(frozen=True, eq=False, kw_only=True)
class Element:
    """`stated` holds (property or attribute, text) pairs of the element and its type that may give a grade.

    `source` is the index of its file in `Model.files`, and `step_id` its entity number there.
    """

    guid: str
    ifc_class: str
    name: str = ""
    tag: str = ""
    type_name: str = ""
    materials: tuple[Material, ...] = ()
    stated: tuple[tuple[str, str], ...] = ()
    source: int = 0
    step_id: int = 0


@dataclass(frozen=True, eq=False, kw_only=True)
class Member(Element):
    """A body with its axes.

    A linear member has an `area`: its frame starts on the axis at one end, x runs along it for `length`, and the
    axis passes through the centroid of the section at mid-length. A plate has a `thickness`: its frame lies in the
    mid-plane at the corner of least x and y, z is the normal, and it spans `length` along x and `width` along y.
    A wall's y is up; a slab's z is up. A block has neither.

    A `curved` member bends, kinks or turns a corner, so its frame follows only its chord and a cut across x is not
    its true section. Its `length`, `area` and `thickness` are measured along the curve where that has a meaning.
    """

    kind: Kind
    solid: Solid
    frame: Frame
    length: float | None = None
    area: float | None = None
    width: float | None = None
    thickness: float | None = None
    profile_name: str = ""
    description: str = ""
    curved: bool = False
    overall_material: str = ""  # a material given to the whole member, beside the layers in `materials`
    load_bearing: bool | None = None  # as its common property set says, if it does
    layers_from: Frame | None = None  # on the outer face of the first layer, with x across the layers
    aspects: tuple[tuple[int, Solid], ...] = ()  # the solid of each material, with its place in `materials`
    own_layers: tuple[int, ...] = ()  # the places in `materials` of all that `solid` holds, if it lacks the rest
    whole: Member | None = None  # the element as drawn, if `solid` is only its concrete


@dataclass(frozen=True, eq=False, kw_only=True)
class Bar(Element):
    """One physical bar. The bars of a group share their `guid`. `splices` are at its first and last point."""

    rod: Rod
    splices: Splices = NO_SPLICES


@dataclass(frozen=True, slots=True)
class Embedded:
    """The part of a bar inside one member: `spans` are (from, to) lengths along its centre line.

    A `foreign` part lies in the cage of another member, and so is that member's.
    """

    bar: Bar
    spans: tuple[tuple[float, float], ...]
    foreign: bool = False

    @property
    def share(self) -> float:
        return sum(end - start for start, end in self.spans) / self.bar.rod.length


@dataclass(frozen=True, eq=False, kw_only=True)
class Container(Element):
    """An element that is made of others. `parts` holds their GlobalIds, and those of their own parts."""

    parts: frozenset[str]


@dataclass(frozen=True, slots=True)
class Remark:
    """Something that was not read, or that was read with a doubt. `affects` holds the GlobalIds of members.

    For a member that was not read, `beside` holds those of the members that it may touch.
    """

    guid: str
    ifc_class: str
    name: str
    problem: Problem
    affects: frozenset[str] = frozenset()
    beside: frozenset[str] = frozenset()


@dataclass(frozen=True, slots=True)
class StructuralResult:
    """Forces from an IFC analysis result, in SI and in the member's axes and signs.

    `forces` has only the components the file gives, under the names of the forces table; `x` is along the member.
    Where the file leaves signs or axes open, `others` holds the same result under each further reading. Reading k of
    a member is reading k, modulo their number, of each of its results.
    """

    guid: str
    case: str
    x: float | None
    forces: Mapping[str, float]
    y: float | None = None
    others: tuple[StructuralResult, ...] = ()


@dataclass(frozen=True, slots=True)
class BarSet:
    """Equal bars of a reinforcement definition, from `start` to `end` along their element. `depth` is from the top."""

    role: str
    start: float
    end: float
    area: float | None = None
    count: int | None = None
    diameter: float | None = None
    depth: float | None = None
    grade: str = ""


@dataclass(frozen=True, slots=True)
class BarProperties:
    """What an element's properties say of its bars. `values` are by the property's name, with lengths in metres."""

    values: Mapping[str, float | str] = field(default_factory=dict)
    sets: tuple[BarSet, ...] = ()


@dataclass(frozen=True, slots=True)
class SourceFile:
    """`length_unit` is in metres. `source` is the opened file, for those who write a copy of it.

    `moved_by` takes the file's own coordinates to the model's, where its map conversion makes them differ.
    """

    path: Path
    sha256: str
    schema: str
    length_unit: float
    project_guid: str = ""
    source: Source | None = field(default=None, repr=False, compare=False)
    moved_by: Array | None = field(default=None, repr=False, compare=False)


@dataclass(frozen=True, eq=False)
class Model:
    """One or more files read as one model.

    `embedded` has, for every member, each bar that runs through it; `hosts` is the same by bar. `accessories` are
    fasteners and other small steel parts. `select` takes IfcOpenShell's selector syntax and gives GlobalIds; a
    container stands for its parts.
    """

    files: tuple[SourceFile, ...]
    members: tuple[Member, ...]
    bars: tuple[Bar, ...]
    embedded: Mapping[Member, tuple[Embedded, ...]]
    hosts: Mapping[Bar, tuple[tuple[Member, Embedded], ...]]
    select: Callable[[str], frozenset[str]]
    near: Callable[[Array, float], list[Member]]  # members whose boxes come within a margin of a (2, 3) box
    accessories: tuple[Member, ...] = ()
    unread: tuple[Remark, ...] = ()
    warnings: tuple[Remark, ...] = ()
    results: tuple[StructuralResult, ...] = ()
    containers: tuple[Container, ...] = ()
    precast: frozenset[str] = frozenset()  # the GlobalIds of the elements that their files call precast
    bar_properties: Mapping[str, BarProperties] = field(default_factory=dict)  # by GlobalId
    involved: tuple[Member, ...] = ()  # the services and accessories that a coordination finding is about

    @property
    def bodies(self) -> tuple[Member, ...]:
        """All that a view shows as a solid."""
        return (*self.members, *self.involved)
