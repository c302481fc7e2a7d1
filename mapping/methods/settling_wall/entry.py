"""The `[[settling_wall]]` entries of a job."""

from __future__ import annotations

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from calc.core import InputError, Text
from mapping.job import JobTable

KEY = "settling_wall"

Positive = Annotated[float, Field(gt=0, le=1e4)]
NotNegative = Annotated[float, Field(ge=0, le=1e4)]
Level = Annotated[float, Field(ge=-1e5, le=1e5)]
Friction = Annotated[float, Field(ge=0, lt=90)]
Outline = Annotated[list[tuple[Level, Level]], Field(min_length=3, max_length=500)]

ONLY_ONE = Text("give {first} or {second}, not both", "укажите либо {first}, либо {second}, но не оба")
TOGETHER = Text("{keys} are needed together", "ключи {keys} задаются вместе")
IN_ORDER = Text(
    "the distances of {key} must be positive and increase", "расстояния в {key} должны быть положительными и возрастать"
)
SIZES_OR_OUTLINES = Text(
    "give either the outlines block_m and wall_m, or all of {keys}",
    "укажите либо контуры block_m и wall_m, либо все ключи {keys}",
)


class Table(JobTable):
    def _given(self, *keys: str) -> list[bool]:
        return [getattr(self, key) is not None for key in keys]

    def _only_one(self, first: str, second: str) -> None:
        if all(self._given(first, second)):
            raise InputError(ONLY_ONE(first=first, second=second))

    def _together(self, *keys: str) -> None:
        if len(set(self._given(*keys))) > 1:
            raise InputError(TOGETHER(keys=keys))


class SoilTable(Table):
    unit_weight_kN_m3: Positive
    friction_deg: Friction
    submerged_unit_weight_kN_m3: Positive | None = None
    particle_unit_weight_kN_m3: Positive | None = None
    porosity: Annotated[float, Field(ge=0, lt=1)] | None = None
    wall_friction_deg: Friction | None = None
    design_values: bool = False

    @model_validator(mode="after")
    def _one_weight(self) -> Self:
        self._only_one("submerged_unit_weight_kN_m3", "particle_unit_weight_kN_m3")
        self._together("particle_unit_weight_kN_m3", "porosity")
        return self


class GroundTable(Table):
    above_base_m: Positive | None = None
    elevation_m: Level | None = None
    slope_deg: Annotated[float, Field(gt=-90, lt=90)] | None = None
    line_m: Annotated[list[tuple[NotNegative, Level]], Field(min_length=1, max_length=500)] | None = None

    @model_validator(mode="after")
    def _one_ground(self) -> Self:
        self._only_one("above_base_m", "elevation_m")
        self._only_one("slope_deg", "line_m")
        if any(far <= near for near, far in pairwise([0.0, *(point[0] for point in self.line)])):
            raise InputError(IN_ORDER(key="line_m"))
        return self

    @property
    def line(self) -> tuple[tuple[float, float], ...]:
        """Without the crest, which a job may list or not."""
        points = self.line_m or []
        return tuple(points[1:] if points[:1] == [(0, 0)] else points)


class SurchargeTable(Table):
    pressure_kPa: NotNegative
    kind: Literal["railway", "vehicle_column", "single_vehicle"]
    from_m: NotNegative | None = None
    to_m: Positive | None = None

    @model_validator(mode="after")
    def _a_strip(self) -> Self:
        self._together("from_m", "to_m")
        if self.from_m is not None and self.to_m is not None and self.to_m <= self.from_m:
            raise InputError(IN_ORDER(key="from_m, to_m"))
        return self


class RiverTable(Table):
    high_water_above_base_m: Level | None = None
    high_water_elevation_m: Level | None = None
    water_drop_m: NotNegative | None = None
    velocity_m_s: Positive | None = None
    current_angle_deg: Annotated[float, Field(ge=0, le=90)] | None = None
    flow_depth_m: Positive | None = None
    bed_grain_m: Positive | None = None
    scour_m: NotNegative | None = None
    bend_radius_m: Annotated[float, Field(gt=0)] | None = None
    bed: Literal["gravel", "pebbles", "boulders", "rock", "sand", "clay"] | None = None
    bed_friction_deg: Friction | None = None
    slip_on_rock: bool = False

    @model_validator(mode="after")
    def _one_level(self) -> Self:
        self._only_one("high_water_above_base_m", "high_water_elevation_m")
        return self


class IceTable(Table):
    thickness_m: NotNegative
    strength_kPa: Positive | None = None
    break_ratio: Annotated[float, Field(ge=3, le=6)] | None = None
    flooded: bool = True
    erection_unit_kN: Positive | None = None
    during_erection: bool = True


class RiprapTable(Table):
    velocity_m_s: Positive
    slope_deg: Friction
    unit_weight_kN_m3: Positive
    stone_m: Positive | None = None
    share_percent: Annotated[float, Field(ge=0, le=100)] | None = None
    berm_width_m: NotNegative | None = None
    repose_deg: Friction | None = None
    sound_stone: bool | None = None


class UnitWeightsTable(Table):
    block_kN_m3: Positive | None = None
    wall_kN_m3: Positive | None = None
    counterweight_kN_m3: Positive | None = None
    fill_kN_m3: NotNegative | None = None


class DetailsTable(Table):
    section_length_m: Positive | None = None
    drains: bool | None = None
    lengthened_in_service: bool | None = None
    precast: bool | None = None
    masonry: bool | None = None
    steel_angle: bool | None = None
    roofing_felt: bool | None = None
    bitumen: bool | None = None
    mortar_joints: bool | None = None
    riprap_needed: bool | None = None
    upstream_end: Literal["keyed", "spur", "none"] | None = None
    levelling_course_m: NotNegative | None = None
    backfill_lift_m: Positive | None = None


class ReadingsTable(Table):
    run_up_divisor: Annotated[float, Field(ge=1, le=2)] | None = None
    stone_exponent: Annotated[float, Field(ge=1, le=2)] | None = None
    grain_exponent: Annotated[float, Field(ge=0.2, le=0.25)] | None = None
    reliability_factor: Annotated[float, Field(ge=1, le=3)] | None = None
    working_factor: Annotated[float, Field(ge=0.5, le=1)] | None = None
    combination_factor: Annotated[float, Field(ge=0.8, le=1)] | None = None
    seismic_thrust_factor: Annotated[float, Field(ge=1, le=2)] | None = None
    seismic_thrust: Literal["increment", "whole"] | None = None
    steepest_face_deg: Annotated[float, Field(ge=50, le=85)] | None = None


class SectionTable(Table):
    """For `calc`: the sizes of a wall of the usual form, or any outlines as (x into the bank, z)."""

    height_m: Positive | None = None
    face_angle_deg: Annotated[float, Field(ge=20, le=90)] | None = None
    wall_thickness_m: Positive | None = None
    block_thickness_m: Positive | None = None
    tip_thickness_m: NotNegative | None = None
    nose_length_m: Positive | None = None
    block_height_m: Positive | None = None
    counterweight_height_m: Positive | None = None
    counterweight_bottom_m: Positive | None = None
    counterweight_top_m: Positive | None = None
    block_m: Outline | None = None
    wall_m: Outline | None = None
    counterweight_m: Outline | None = None
    block_width_m: Positive | None = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        keys = (
            "height_m",
            "face_angle_deg",
            "wall_thickness_m",
            "block_thickness_m",
            "tip_thickness_m",
            "nose_length_m",
        )
        sizes, outlines = self._given(*keys), self._given("block_m", "wall_m")
        if not ((all(sizes) and not any(outlines)) or (all(outlines) and not any(sizes) and not self.block_height_m)):
            raise InputError(SIZES_OR_OUTLINES(keys=keys))
        self._together("counterweight_height_m", "counterweight_bottom_m", "counterweight_top_m")
        self._only_one("counterweight_height_m", "counterweight_m")
        return self


class WallEntry(Table):
    """`wall`, `blocks` and `counterweights` are selectors, which `select` narrows. `section` serves `calc`."""

    name: str = ""
    select: str | None = None
    wall: str | None = None
    blocks: str | None = None
    counterweights: str | None = None
    section: SectionTable | None = None
    structure_class: Literal["I", "II", "III", "IV"] | None = None
    preliminary: bool = False
    seismic_intensity: Annotated[int, Field(ge=0, le=12)] | None = None
    settlement_m: NotNegative | None = None
    soil: SoilTable | None = None
    ground: GroundTable | None = None
    surcharges: Annotated[list[SurchargeTable], Field(max_length=20)] | None = None
    river: RiverTable | None = None
    ice: IceTable | None = None
    riprap: RiprapTable | None = None
    unit_weights: UnitWeightsTable | None = None
    details: DetailsTable | None = None
    readings: ReadingsTable | None = None
