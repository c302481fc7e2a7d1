"""A wall, its ground and its loads as plain data, in SI with angles in radians.

Levels rise upwards. Displacement, H and M are positive away from the retained soil; P is positive downwards.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from enum import StrEnum
from typing import Literal, NamedTuple

from calc.core import Note, Text
from calc.core.units import deg, kN_m3, mm


class Role(StrEnum):
    """A combined abutment carries the span; a separate one only holds the soil (3.13, 3.14)."""

    ROAD = "road"
    SEPARATE = "separate_abutment"
    COMBINED = "combined_abutment"


class State(StrEnum):
    """The first group of limit states takes design values, the second normative ones (В3.3)."""

    ULS = "uls"
    SLS = "sls"


class Pair(NamedTuple):
    normative: float
    design: float

    def at(self, state: State) -> float:
        return self.design if state is State.ULS else self.normative


NOTHING = Pair(0.0, 0.0)


class Soil(StrEnum):
    ROCK = "rock"
    GRAVEL = "gravel"
    GRAVELLY_SAND = "gravelly_sand"
    COARSE_SAND = "coarse_sand"
    MEDIUM_SAND = "medium_sand"
    FINE_SAND = "fine_sand"
    SILTY_SAND = "silty_sand"
    SANDY_LOAM = "sandy_loam"
    LOAM = "loam"
    CLAY = "clay"
    MUD = "mud"
    PEAT = "peat"
    MADE_GROUND = "made_ground"


CLAYEY = (Soil.SANDY_LOAM, Soil.LOAM, Soil.CLAY)


@dataclass(frozen=True, slots=True)
class Elasticity:
    """What appendix Г needs beyond strength. `assumed` marks values that no investigation gave."""

    E: float
    nu: float
    psi: float = 0.0
    assumed: bool = False


@dataclass(frozen=True, slots=True)
class Layer:
    """Natural ground between two levels. `f` and `R` replace the tables of SP 24."""

    name: str
    top: float
    bottom: float
    gamma: Pair
    phi: Pair
    c: Pair
    K: float | None = None
    gamma_sw: Pair | None = None
    aquitard: bool = False
    soil: Soil | None = None
    I_L: float | None = None
    e: float | None = None
    shear_strength: float | None = None
    f: float | None = None
    R: float | None = None
    elasticity: Elasticity | None = None


@dataclass(frozen=True, slots=True)
class Fill:
    """The embankment behind the wall, in normative values; the defaults are the draining soil of В1.3."""

    gamma: float = 17.7 * kN_m3
    phi: float = 35 * deg
    c: float = 0.0
    elasticity: Elasticity | None = None


@dataclass(frozen=True, slots=True)
class Site:
    """`ground` is the level in front and `retained` the level behind, at the wall. `water` is None for dry ground.

    The fill lies on the first layer; with no fill the layers reach `retained`. Behind the wall a slope of
    1 : `slope_run` rises by `slope_height` and carries `surcharge`. `slab` is the length of the approach slab.
    `water_factor` multiplies the water column of (В5) in the first limit state.
    """

    ground: float
    retained: float
    layers: tuple[Layer, ...]
    water: float | None
    surcharge: Pair
    fill: Fill | None = None
    slope_height: float = 0.0
    slope_run: float = 0.0
    slab: float = 0.0
    water_behind: float | None = None
    water_factor: float = 1.0

    @property
    def height(self) -> float:
        return self.retained - self.ground


@dataclass(frozen=True, slots=True)
class Pipe:
    """Nominal outer diameter and wall."""

    D: float
    delta: float

    def __str__(self) -> str:
        return f"{round(self.D / mm.scale, 1):g}×{round(self.delta / mm.scale, 1):g}"


class Filling(StrEnum):
    SOIL_CORE = "soil_core"
    SAND_CEMENT = "sand_cement"
    CONCRETE = "concrete"
    LOOSE_SOIL = "loose_soil"
    VOID = "void"


@dataclass(frozen=True, slots=True)
class Infill:
    """What is in a pipe between two levels; `grade` is the class of concrete, such as "B25"."""

    kind: Filling
    top: float
    bottom: float
    grade: str | None = None


@dataclass(frozen=True, slots=True)
class Cage:
    """Equal bars spread round a circle between two levels. `rings` is None where it is not known."""

    count: int
    diameter: float
    radius: float
    top: float
    bottom: float
    grade: str
    rings: bool | None = None


class LockHead(NamedTuple):
    """What formula (1) needs: the steel's strength, the head's thickness and its lever arm."""

    R_y: float
    h: float
    s: float


@dataclass(frozen=True, slots=True)
class Lock:
    """A profile of table Б1 by `name`, a tested `tear` strength, or the `head` for formula (1)."""

    name: str = ""
    tear: float | None = None
    head: LockHead | None = None
    mass: float | None = None


@dataclass(frozen=True, slots=True)
class PipeLength:
    """The pipe and its design strength between two levels."""

    top: float
    bottom: float
    pipe: Pipe
    R_y: float | None


@dataclass(frozen=True, slots=True)
class Wall:
    """The embedded pipes. `pitch` is D + a; `pipes_per_pitch` also counts the short ones between them.

    A pile of unlike pipes has its `lengths` from the top down. `pipe` and `R_y` are then the least among them.
    """

    pipe: Pipe
    pitch: float
    top: float
    toe: float
    R_y: float | None
    infill: tuple[Infill, ...] = ()
    cages: tuple[Cage, ...] = ()
    lock: Lock | None = None
    pipes_per_pitch: int = 1
    corrosion: float = 1 * mm
    plastic_factor: float = 1.0
    steel_notes: tuple[Note, ...] = ()
    lengths: tuple[PipeLength, ...] = ()

    def length_at(self, level: float) -> PipeLength:
        """The lowest length goes on to the toe, wherever that is."""
        for length in self.lengths:
            if level >= length.bottom or length is self.lengths[-1]:
                return length
        return PipeLength(self.top, self.toe, self.pipe, self.R_y)

    @property
    def gap(self) -> float:
        return self.pitch - self.pipe.D

    @property
    def length(self) -> float:
        return self.top - self.toe


class CapForces(NamedTuple):
    """Per metre of wall, at the top of the pipes."""

    P: float = 0.0
    H: float = 0.0
    M: float = 0.0

    def plus(self, other: CapForces) -> CapForces:
        return CapForces(self.P + other.P, self.H + other.H, self.M + other.M)

    def times(self, factor: float) -> CapForces:
        return CapForces(factor * self.P, factor * self.H, factor * self.M)


@dataclass(frozen=True, slots=True)
class Combination:
    """`movement` marks one without braking and temperature, which serves (В29) and (В31)."""

    name: str | Text
    normative: CapForces
    design: CapForces
    movement: bool = False

    def at(self, state: State) -> CapForces:
        return self.design if state is State.ULS else self.normative


@dataclass(frozen=True, slots=True)
class Bearing:
    """The toe and the factors of SP 24. A factor left at None takes its stated default.

    `lock_perimeter` counts down to the level `lock_bottom`, or to the toe if that is None. `piles` is the number of
    pipes in the whole wall that take vertical load, where it is known.
    """

    toe: Literal["open", "closed", "rings"] = "open"
    ring_thickness: float = 0.0
    ring_height: float = 0.0
    lock_perimeter: float = 0.0
    extra_weight: float = 0.0
    gamma_c: float | None = None
    gamma_R: float | None = None
    gamma_Rf: float | None = None
    gamma_cg: float | None = None
    gamma_n: float = 1.0
    lock_bottom: float | None = None
    piles: int | None = None


@dataclass(frozen=True, slots=True)
class Pads:
    """Equal rubber bearings of one thermal section."""

    count: int
    G: float
    area: float
    rubber: float


@dataclass(frozen=True, slots=True)
class Span:
    """What В5.6 needs. `length` runs to the thermal centre; `warming` and `cooling` count from closure."""

    length: float
    warming: float
    cooling: float
    braking: float
    pads: tuple[Pads, ...]
    beam_height: float
    back_wall_height: float
    pad_limit: float
    opening_limit: float
    closing_limit: float
    shrinkage: float | None = None
    psi_temperature: float = 1.0
    psi_braking: float = 1.0


@dataclass(frozen=True, slots=True)
class Continuum:
    """Asks for appendix Г. `refinement` divides the element size and `extent` multiplies the size of the domain."""

    refinement: float = 1.0
    extent: float = 1.0
    lifts: int = 4


@dataclass(frozen=True, slots=True)
class Design:
    """One cross-section of a wall. `segments` are the least numbers above and below the ground (В4.1)."""

    role: Role
    wall: Wall
    site: Site
    combinations: tuple[Combination, ...] = ()
    bearing: Bearing = Bearing()
    span: Span | None = None
    continuum: Continuum | None = None
    segments: tuple[int, int] = (10, 20)

    @property
    def exposed(self) -> float:
        return self.wall.top - self.site.ground

    @property
    def embedment(self) -> float:
        return self.site.ground - self.wall.toe

    def validate(self) -> None:
        """Catches values that are not numbers, and millimetres, degrees or kilopascals given for SI."""
        wall, site = self.wall, self.site
        _require("D", wall.pipe.D, 0.05, 20)
        _require("delta", wall.pipe.delta, 1e-4, wall.pipe.D / 2)
        _require("pitch", wall.pitch, 0.05, 1e3)
        _require("plastic_factor", wall.plastic_factor, 1, 1.15)
        _require("corrosion", wall.corrosion, 0, 0.05)
        if wall.R_y:
            _require("R_y", wall.R_y, 1e7, 2e9)
        for level in (wall.top, wall.toe, site.ground, site.retained):
            _require("level", level, -1e7, 1e7)
        for surcharge in site.surcharge:
            _require("surcharge", surcharge, 0, 1e10)
        for size in (site.slope_height, site.slope_run):
            _require("slope", size, 0, 1e3)
        for layer in site.layers:
            _require_soil(layer.gamma.normative, layer.phi.normative, layer.c.normative)
            _require_soil(layer.gamma.design, layer.phi.design, layer.c.design)
        if site.fill:
            _require_soil(site.fill.gamma, site.fill.phi, site.fill.c)


def _require_soil(gamma: float, phi: float, c: float) -> None:
    _require("gamma", gamma, 1e3, 5e4)
    _require("phi", phi, 0, math.radians(60))
    _require("c", c, 0, 1e8)


def _require(name: str, value: float, least: float, most: float) -> None:
    if not least <= value <= most:
        raise ValueError(f"{name}={value} is outside {least:g} to {most:g}; values are SI, angles in radians")
