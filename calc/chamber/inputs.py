"""A chamber as plain data, in SI. Panel axes and room coordinates are those of `geometry.chamber.room`."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property
from typing import Literal

from shapely import Polygon

from calc.core import CannotCheck, Note, Origin, Text
from geometry.chamber.room import Face, Room

DEFAULT_DENSITY = 2500.0


class Stage(StrEnum):
    """The limit stages of 6.1, the strictest first."""

    I = "I"
    II = "II"
    III = "III"


FAILS = "fails"
"""Stands for the stage of what does not keep even stage III."""


def _require(owner: object, *names: str, zero: bool = False) -> None:
    """Sizes are finite and positive, or with `zero` not negative. None stands for one that is not given."""
    for name in names:
        value = getattr(owner, name)
        if value is None or 0 < value < math.inf or (zero and value == 0):
            continue
        raise ValueError(f"{type(owner).__name__}: {name}={value} must be {'at least' if zero else 'above'} zero")


@dataclass(frozen=True)
class Charge:
    """`at` is the centre in room coordinates."""

    mass: float
    tnt_factor: float
    at: tuple[float, float, float]

    def __post_init__(self) -> None:
        _require(self, "mass", "tnt_factor")


@dataclass(frozen=True)
class Layer:
    """The bars of one face and direction: their total area, and `a` from the face to their centre.

    Where the area varies along the span, `area` is the least and `greatest` the most, laps counted once.
    """

    area: float
    a: float
    greatest: float | None = None

    def __post_init__(self) -> None:
        _require(self, "area", "a", "greatest", zero=True)

    @property
    def most(self) -> float:
        return max(self.area, self.greatest or 0.0)

    def scaled(self, factor: float) -> Layer:
        return Layer(self.area * factor, self.a, self.most * factor)


@dataclass(frozen=True)
class Bars:
    """The two faces of a panel or a beam in one direction."""

    inner: Layer
    outer: Layer

    @staticmethod
    def equal(area: float, a: float) -> Bars:
        return Bars(Layer(area, a), Layer(area, a))

    @property
    def lighter(self) -> float:
        return min(self.inner.area, self.outer.area)

    def scaled(self, factor: float) -> Bars:
        return Bars(self.inner.scaled(factor), self.outer.scaled(factor))


@dataclass(frozen=True)
class Materials:
    """Classes, and what a survey (11.6) found instead. `corrosion` is the share of the bar area that is lost.

    Of several bar classes the weakest is used. `frost` is the number of the F grade.
    """

    concrete: str | None
    rebar: tuple[str, ...]
    R_b: float | None = None
    R_s: float | None = None
    E_b: float | None = None
    corrosion: float = 0.0
    frost: float | None = None
    concrete_origin: Origin = Origin.JOB
    rebar_origin: Origin = Origin.JOB
    notes: tuple[Note, ...] = ()

    def __post_init__(self) -> None:
        _require(self, "R_b", "R_s", "E_b", "frost")
        if not 0 <= self.corrosion < 1:
            raise ValueError(f"Materials: corrosion={self.corrosion} must be from 0 to below 1")


@dataclass(frozen=True)
class Anchorage:
    """A section where bars must yield: the area the calculation counts there, and what the bars' lengths develop.

    `length` is what a bar of the greatest `diameter` there needs. A `lap` lies in the span; any other is a support.
    """

    where: Text
    counted: float
    developed: float
    diameter: float
    length: float
    lap: bool = False


@dataclass(frozen=True)
class Beam:
    """A framing beam: `h` is normal to the panel, `b` lies in its plane. With no `materials` it takes the panel's.

    `joined` is false where the panel's bars stop short of it.
    """

    h: float
    b: float
    bars: Bars
    materials: Materials | None = None
    joined: bool = True

    def __post_init__(self) -> None:
        _require(self, "h", "b")


@dataclass(frozen=True)
class Panel:
    """A wall or slab. `x` and `y` are the bars that run along X and Y; `beam_x` lies on the free edge along X.

    `anchorage` is either the measured sections or the user's word that the bars are anchored. An `obstacle` is what
    keeps the formulas from applying to the panel as modelled. `bare_band` is the widest gap between bars of a layer.
    """

    h: float
    x: Bars
    y: Bars
    materials: Materials
    beam_x: Beam | None = None
    beam_y: Beam | None = None
    openings: tuple[Polygon, ...] = ()
    anchorage: tuple[Anchorage, ...] | bool | None = None
    obstacle: CannotCheck | None = None
    bare_band: float | None = None
    notes: tuple[Note, ...] = ()

    def __post_init__(self) -> None:
        _require(self, "h")

    @property
    def bars(self) -> tuple[Bars, Bars]:
        return self.x, self.y

    @property
    def beams(self) -> tuple[Beam | None, Beam | None]:
        return self.beam_x, self.beam_y

    def with_more_steel(self, factor: float) -> Panel:
        return replace(self, x=self.x.scaled(factor), y=self.y.scaled(factor))


@dataclass(frozen=True)
class Tie:
    """The tie beam between the side walls. `area` defaults to b·h, and `length` to the width of the room."""

    b: float
    h: float
    materials: Materials
    area: float | None = None
    length: float | None = None
    anchorage: tuple[Anchorage, ...] | bool | None = None

    def __post_init__(self) -> None:
        _require(self, "b", "h", "area", "length")


@dataclass(frozen=True)
class Fibres:
    """`share` is of the total mass."""

    kind: Literal["synthetic", "steel"]
    share: float
    length: float | None = None
    diameter: float | None = None


@dataclass(frozen=True)
class Cover:
    """What a model has in a vent. `mass` is the least that an area of it can weigh."""

    name: str
    thickness: float
    mass: float


@dataclass(frozen=True)
class Facts:
    """What section 4 asks beyond sizes. None is unknown; for the last three it means that there is none."""

    footing: bool | None = None
    yard: bool | None = None
    roof_separate: bool | None = None
    roof_joint_cracked: bool = False
    lining: float | None = None
    fibres: Fibres | None = None
    embedded_carbon_steel: bool | None = None


@dataclass(frozen=True)
class Readings:
    """The readings of misprints that can be set back to the print."""

    compressed_steel: Literal["Rs", "Rb"] = "Rs"
    thrust_steel: Literal["Asx", "Asy"] = "Asx"
    least_tensile_class: float = 0.8


@dataclass(frozen=True)
class Chamber:
    """`vents` gives the mass per area of the window (`Face.FRONT`), of the roof, or of both.

    `panels` has every other wall, and the roof unless it is a vent; `Face.FLOOR` is the base slab. `origin` says where
    sizes and bars came from: a part that a model lacks is absent, and one that typed sizes lack is only unknown.
    `closed_vents` are those that the job expects where the model has a concrete panel, and `roof_overhang` is
    how far the model's roof slab runs on beyond the room, or the row of chambers that share it. `blocked` is the area
    of the vents that concrete other than the beams closes.
    """

    L: float
    B: float
    H: float
    vents: Mapping[Face, float]
    charges: tuple[Charge, ...]
    stage: Stage
    panels: Mapping[Face, Panel]
    tie: Tie | None = None
    density: float | None = None
    facts: Facts = Facts()
    readings: Readings = Readings()
    covers: Mapping[Face, tuple[Cover, ...]] = field(default_factory=dict)
    roof_overhang: float = 0.0
    closed_vents: tuple[Face, ...] = ()
    origin: Origin = Origin.JOB
    blocked: float = 0.0

    def __post_init__(self) -> None:
        _require(self, "L", "B", "H", "density")
        if not self.vents or not set(self.vents) <= {Face.FRONT, Face.ROOF}:
            raise ValueError(f"Chamber: vents={dict(self.vents)} must name the front, the roof or both")
        if not all(0 <= mass < math.inf for mass in self.vents.values()):
            raise ValueError(f"Chamber: vents={dict(self.vents)} must not be negative")
        if not self.charges:
            raise ValueError("Chamber: charges=() gives no load")
        if missing := [face.value for face in self.room.panels if face not in self.panels]:
            raise ValueError(f"Chamber: panels lacks {', '.join(missing)}")

    @cached_property
    def room(self) -> Room:
        return Room(self.L, self.B, self.H, frozenset(self.vents))

    @property
    def two_vents(self) -> bool:
        return len(self.vents) == 2

    @property
    def rho(self) -> float:
        return self.density or DEFAULT_DENSITY
