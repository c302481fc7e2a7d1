"""What a check is given, in SI and radians. None means "not given": it takes a stated default or is `not_checked`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from calc.core import Origin
from geometry.settling_wall.section import Point, Profile

Traffic = Literal["railway", "vehicle_column", "single_vehicle"]
StructureClass = Literal["I", "II", "III", "IV"]
Bed = Literal["gravel", "pebbles", "boulders", "rock", "sand", "clay"]
UpstreamEnd = Literal["keyed", "spur", "none"]


@dataclass(frozen=True, slots=True)
class Section:
    """The wall as built. x points into the backfill and z up, from any origin; the wall's base is its lowest level."""

    block: Profile
    wall: Profile
    counterweight: Profile | None = None
    origin: Origin = Origin.JOB

    @property
    def bodies(self) -> dict[str, Profile]:
        """The bodies that it has, by name."""
        bodies = {"block": self.block, "wall": self.wall}
        if self.counterweight:
            bodies["counterweight"] = self.counterweight
        return bodies


@dataclass(frozen=True, slots=True)
class Layout:
    """What lies along the bank. `gap` is the widest length of wall beside a block that no block covers.

    `section_lengths` are those between full-height joints; `drains` tells whether openings were seen. `concrete` tells
    of "block", "wall" and "counterweight" whether a model makes it of concrete; None where the model does not say.
    `lowest_course` is the share of a block's weight that is in its lowest course, if it is modelled in courses.
    """

    block_width: float | None = None
    gap: float | None = None
    section_lengths: tuple[float, ...] = ()
    drains: bool = False
    concrete: tuple[tuple[str, bool | None], ...] = ()
    lowest_course: float | None = None


@dataclass(frozen=True, slots=True)
class UnitWeights:
    """`fill` is what the cavities of hollow units hold."""

    block: float | None = None
    wall: float | None = None
    counterweight: float | None = None
    fill: float | None = None


@dataclass(frozen=True, slots=True)
class Soil:
    """The backfill. Give `gamma_submerged`, or `gamma_particles` and `porosity`."""

    gamma: float
    phi: float
    gamma_submerged: float | None = None
    gamma_particles: float | None = None
    porosity: float | None = None
    delta: float | None = None
    design_values: bool = False


@dataclass(frozen=True, slots=True)
class Ground:
    """`level` is above the wall's base. `line` holds (distance, rise) from the crest, and is level beyond its end."""

    level: float | None = None
    slope: float = 0.0
    line: tuple[Point, ...] = ()


@dataclass(frozen=True, slots=True)
class Surcharge:
    """A short-term load on the ground: everywhere, or on a `strip` between two distances from the crest."""

    pressure: float
    kind: Traffic
    strip: tuple[float, float] | None = None


@dataclass(frozen=True, slots=True)
class River:
    """`high_water` is above the wall's base, and the river stands `drop` lower than the water behind the wall.

    `angle` is between the current and the bank. `scour` is a forecast made elsewhere, which replaces (62).
    """

    high_water: float | None = None
    drop: float | None = None
    velocity: float | None = None
    angle: float | None = None
    depth: float | None = None
    grain: float | None = None
    scour: float | None = None
    bend_radius: float | None = None
    bed: Bed | None = None
    bed_friction: float | None = None
    slip_on_rock: bool = False


@dataclass(frozen=True, slots=True)
class Ice:
    """A `thickness` of zero means no ice.

    `block_weight` is that of an erection unit, if lighter than the block. It counts if ice may run `during_erection`.
    """

    thickness: float
    strength: float | None = None
    break_ratio: float | None = None
    flooded: bool = True
    block_weight: float | None = None
    during_erection: bool = True


@dataclass(frozen=True, slots=True)
class Riprap:
    """`share` of the volume is stones of diameter `stone` or more. `velocity` is that during erection."""

    velocity: float
    slope: float
    unit_weight: float
    stone: float | None = None
    share: float | None = None
    berm_width: float | None = None
    repose: float | None = None
    sound_stone: bool | None = None


@dataclass(frozen=True, slots=True)
class Details:
    """What the designer states and a model seldom shows."""

    section_length: float | None = None
    drains: bool | None = None
    lengthened_in_service: bool | None = None
    precast: bool | None = None
    masonry: bool | None = None
    steel_angle: bool | None = None
    roofing_felt: bool | None = None
    bitumen: bool | None = None
    mortar_joints: bool | None = None
    riprap_needed: bool | None = None
    upstream_end: UpstreamEnd | None = None
    levelling_course: float | None = None
    backfill_lift: float | None = None


@dataclass(frozen=True, slots=True)
class Readings:
    """Overrides of the values that the scan of the document leaves in doubt."""

    run_up_divisor: float | None = None
    stone_exponent: float | None = None
    grain_exponent: float | None = None
    reliability_factor: float | None = None
    working_factor: float | None = None
    combination_factor: float | None = None
    seismic_thrust_factor: float | None = None
    steepest_face: float | None = None
    seismic_thrust: Literal["increment", "whole"] | None = None


@dataclass(frozen=True, slots=True)
class Site:
    """Everything but the shape of the wall."""

    structure_class: StructureClass | None = None
    soil: Soil | None = None
    river: River = River()
    ground: Ground = Ground()
    surcharges: tuple[Surcharge, ...] = ()
    seismic_intensity: int | None = None
    settlement: float | None = None
    unit_weights: UnitWeights = UnitWeights()
    ice: Ice | None = None
    riprap: Riprap | None = None
    details: Details = Details()
    readings: Readings = Readings()
    preliminary: bool = False
