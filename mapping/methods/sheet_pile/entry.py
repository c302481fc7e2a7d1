"""The `[[sheet_pile]]` entry of a job. Every level is a world Z of the model, in metres."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import Field, create_model, model_validator

from calc.core import InputError, Text
from calc.sheet_pile.data import Filling, Role
from calc.sheet_pile.works import FACTS, LIMITS, SUPPORTING_FIGURES
from mapping.job import JobTable
from mapping.methods.sheet_pile.soil_entry import FillEntry, LayerEntry, Level, together

Positive = Annotated[float, Field(gt=0, lt=1e6)]
Amount = Annotated[float, Field(ge=0, lt=1e6)]
Force = Annotated[float, Field(gt=-1e6, lt=1e6)]
Share = Annotated[float, Field(ge=0, le=1)]
Factor = Annotated[float, Field(gt=0, le=3)]

ONE_OF = Text("give {keys}, but not both", "задайте что-то одно: {keys}")
EITHER_FORM = Text(
    "a combination takes either `loads`, or both `normative` and `design`; `movement` goes with the second form",
    "в сочетании задают либо `loads`, либо вместе `normative` и `design`; `movement` относится ко второму варианту",
)
MIXED_FORMS = Text(
    "with [[sheet_pile.loads]], each combination is given by `loads`; without them, by `normative` and `design`",
    "при наличии [[sheet_pile.loads]] сочетания задают через `loads`, а без них — через `normative` и `design`",
)
REPEATED = Text("the name “{name}” is used twice", "имя «{name}» повторяется")
UPSIDE_DOWN = Text("{upper} has to be above {lower}", "{upper} должна быть выше, чем {lower}")
NEEDS_RINGS = Text(
    'ring_thickness_mm and ring_height_m go with toe = "rings"',
    'ring_thickness_mm и ring_height_m задают при toe = "rings"',
)
BELOW_NORMATIVE = Text(
    "surcharge_design_kPa needs surcharge_kPa and cannot be less than it",
    "surcharge_design_kPa задают вместе с surcharge_kPa и не меньше его",
)


def _not_both(table: JobTable, first: str, second: str) -> None:
    if all(getattr(table, key) not in (None, []) for key in (first, second)):
        raise InputError(ONE_OF(keys=f"{first} / {second}"))


def _ordered(table: JobTable, upper: str, lower: str) -> None:
    high, low = getattr(table, upper), getattr(table, lower)
    if high is not None and low is not None and high <= low:
        raise InputError(UPSIDE_DOWN(upper=upper, lower=lower))


class Levels(JobTable):
    """An absent level is that end of the pile."""

    top_m: Level | None = None
    bottom_m: Level | None = None

    @model_validator(mode="after")
    def _upright(self) -> Self:
        _ordered(self, "top_m", "bottom_m")
        return self


class InfillEntry(Levels):
    kind: Filling
    piles: Literal["all", "bearing", "short"] = "all"


class CageEntry(Levels):
    count: int = Field(ge=4, le=200)
    diameter_mm: float = Field(ge=6, le=80)
    radius_mm: Positive
    grade: str


class PipesEntry(JobTable):
    """The sizes that `calc` takes in place of a model. `pitch_m` is that of the embedded pipes."""

    designation: str | None = None
    diameter_mm: float | None = Field(default=None, ge=100, le=5000)
    wall_mm: float | None = Field(default=None, gt=1, le=49)
    pitch_m: float | None = Field(default=None, gt=0.1, le=20)
    top_m: Level | None = None
    toe_m: Level | None = None
    short_between: int | None = Field(default=None, ge=1, le=10)
    short_toe_m: Level | None = None
    lock_free_m: Amount | None = None

    @model_validator(mode="after")
    def _whole(self) -> Self:
        _ordered(self, "top_m", "toe_m")
        _ordered(self, "top_m", "short_toe_m")
        together(self, "short_between", "short_toe_m")
        return self


class ForcesEntry(JobTable):
    P_kN_per_m: Force
    H_kN_per_m: Force
    M_kNm_per_m: Force


class LoadEntry(ForcesEntry):
    """One load seldom has all three components, so here they default to zero."""

    P_kN_per_m: Force = 0
    H_kN_per_m: Force = 0
    M_kNm_per_m: Force = 0
    name: str
    number: int = Field(ge=1, le=12)
    gamma_f: Factor | None = None


class CombinationEntry(JobTable):
    name: str
    loads: dict[str, Share] | None = None
    normative: ForcesEntry | None = None
    design: ForcesEntry | None = None
    movement: bool = False

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        totals = [self.normative is not None, self.design is not None]
        if (any(totals) or self.movement) if self.loads is not None else not all(totals):
            raise InputError(EITHER_FORM)
        return self


class BearingEntry(JobTable):
    toe: Literal["open", "closed", "rings"] = "open"
    ring_thickness_mm: float = Field(default=0, ge=0, le=50)
    ring_height_m: Amount = 0
    lock_perimeter_mm: float = Field(default=0, ge=0, le=1200)
    extra_weight_kN: Amount = 0
    gamma_c: Factor | None = None
    gamma_R: Factor | None = None
    gamma_Rf: Factor | None = None
    gamma_cg: float | None = Field(default=None, ge=1.25, le=3)
    piles: int | None = Field(default=None, ge=1)
    gamma_n: float = Field(default=1, ge=0.8, le=2)

    @model_validator(mode="after")
    def _rings(self) -> Self:
        if self.toe != "rings" and (self.ring_thickness_mm or self.ring_height_m):
            raise InputError(NEEDS_RINGS)
        return self


class PadsEntry(JobTable):
    count: int = Field(ge=1)
    G_MPa: Positive
    area_m2: Positive
    rubber_mm: Positive


class SpanEntry(JobTable):
    length_m: Amount
    warming_K: Amount
    cooling_K: Amount
    braking_kN: Amount
    pads: list[PadsEntry] = Field(min_length=1)
    beam_height_m: Amount
    back_wall_height_m: Amount
    pad_limit_mm: Positive
    opening_limit_mm: Positive
    closing_limit_mm: Positive
    shrinkage: float | None = Field(default=None, ge=0, le=0.01)
    psi_temperature: Share = 1
    psi_braking: Share = 1


class ContinuumEntry(JobTable):
    refinement: float = Field(default=1, ge=0.5, le=4)
    extent: float = Field(default=1, ge=1, le=5)
    lifts: int = Field(default=4, ge=1, le=20)


class LockHeadEntry(JobTable):
    Ry_MPa: float = Field(ge=100, le=700)
    thickness_mm: Positive
    arm_mm: Positive


class SurveyEntry(JobTable):
    file: str
    piles: int | None = Field(default=None, ge=1)
    guide_frame: bool = False
    design_set_mm: Positive | None = None
    design_amplitude_mm: Positive | None = None
    offset_limit_mm: Positive | None = None
    lean_limit: Positive | None = None
    fan_limit: Positive | None = None
    under_driving_limit_mm: Positive | None = None


WORKS_UNITS = {limit.key: (limit.name, limit.unit) for limit in LIMITS}
WORKS_UNITS |= {f"{name}_{unit.key}": (name, unit) for name, unit in SUPPORTING_FIGURES.items()}
WORKS_TITLES = {limit.key: limit.title for limit in LIMITS} | {name: title for name, (_, title, _) in FACTS.items()}
_WORKS: dict[str, Any] = dict.fromkeys(WORKS_UNITS, (Amount | None, None)) | dict.fromkeys(FACTS, (bool | None, None))
WorksEntry: Any = create_model("WorksEntry", __base__=JobTable, **_WORKS)


class WallEntry(JobTable):
    name: str = ""
    select: str | None = None
    short_piles: str | None = None
    role: Role
    retained_side: Literal["+X", "-X", "+Y", "-Y"] | None = None
    retained_at_m: tuple[float, float] | None = None

    ground_level_m: Level | None = None
    ground_points_m: list[tuple[float, float, Level]] = Field(default_factory=list)
    retained_level_m: Level | None = None
    slope_height_m: float | None = Field(default=None, gt=0, le=100)
    slope_run: float | None = Field(default=None, gt=0, le=50)
    surcharge_kPa: Amount | None = None
    surcharge_design_kPa: Amount | None = None
    approach_slab_m: Amount | None = None
    water_level_m: Level | Literal["none"] | None = None
    water_points_m: list[tuple[float, float, Level]] = Field(default_factory=list)
    water_behind_m: Level | None = None
    water_factor: float = Field(default=1, ge=0.9, le=1.1)
    frost_depth_m: Amount | None = None
    fill: FillEntry | None = None
    layers: list[LayerEntry] = Field(default_factory=list)
    layers_file: str | None = None

    pipes: PipesEntry | None = None
    steel: str | None = None
    Ry_MPa: float | None = Field(default=None, ge=100, le=700)
    corrosion_mm: float = Field(default=1, gt=0, le=20)
    plastic_factor: float = Field(default=1, ge=1, le=1.15)
    seam: Literal["seamless", "straight", "spiral"] | None = None
    used_pipe: bool | None = None
    lock: str | None = None
    lock_tear_kN_per_m: Positive | None = None
    lock_head: LockHeadEntry | None = None
    lock_mass_kg_m: Positive | None = None
    infill: list[InfillEntry] = Field(default_factory=list)
    concrete: str | None = None
    cages: list[CageEntry] = Field(default_factory=list)
    splice_levels_m: list[list[Level]] = Field(default_factory=list)
    site_splice_levels_m: list[Level] | None = None
    cap_joint_spacing_m: Positive | None = None
    drain: Literal["pipe", "prism", "none"] | None = None
    sealed_levels_m: tuple[Level, Level] | None = None

    loads: list[LoadEntry] = Field(default_factory=list)
    combinations: list[CombinationEntry] = Field(default_factory=list)
    skew_deg: float | None = Field(default=None, ge=0, le=90)
    segments: tuple[Annotated[int, Field(ge=10, le=100)], Annotated[int, Field(ge=10, le=100)]] = (10, 20)
    bearing: BearingEntry | None = None
    span: SpanEntry | None = None
    continuum: ContinuumEntry | None = None
    works: WorksEntry | None = None
    survey: SurveyEntry | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        together(self, "slope_height_m", "slope_run")
        _not_both(self, "layers", "layers_file")
        _not_both(self, "ground_level_m", "ground_points_m")
        _not_both(self, "water_level_m", "water_points_m")
        _not_both(self, "retained_side", "retained_at_m")
        design, normative = self.surcharge_design_kPa, self.surcharge_kPa
        if design is not None and (normative is None or design < normative):
            raise InputError(BELOW_NORMATIVE)
        if any((each.loads is None) == bool(self.loads) for each in self.combinations):
            raise InputError(MIXED_FORMS)
        for names in ([each.name for each in self.loads], [each.name for each in self.combinations]):
            for name in names:
                if names.count(name) > 1:
                    raise InputError(REPEATED(name=name))
        return self
