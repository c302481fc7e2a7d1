"""The `[[chamber]]` entry of the job."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field, field_validator, model_validator

from calc.core import InputError, Text
from geometry.chamber.room import Face
from mapping.grades import Family, read_grade
from mapping.job import JobTable
from mapping.tables.spelling import shown

Positive = Annotated[float, Field(ge=1e-6, le=1e6)]
NotNegative = Annotated[float, Field(ge=0, le=1e6)]
Coordinate = Annotated[float, Field(ge=-1e8, le=1e8)]

KEY = "chamber"

NOT_A_CLASS = Text("{value} is not a class such as {example}", "{value} — не обозначение класса, например {example}")
NO_ARM = Text("the bars' depths leave no lever arm in h_mm", "при таких a в сечении h_mm нет плеча внутренней пары")


class ChargeEntry(JobTable):
    """`at_m` is in the model's world coordinates; with typed sizes, in the room's."""

    mass_kg: Positive
    tnt_factor: Positive
    at_m: tuple[Coordinate, Coordinate, Coordinate]


class BeamEntry(JobTable):
    h_mm: Positive
    b_mm: Positive
    a_mm: Positive
    As_cm2: Positive

    @model_validator(mode="after")
    def _has_arm(self) -> BeamEntry:
        if 2 * self.a_mm >= self.h_mm:
            raise InputError(NO_ARM)
        return self


class OpeningEntry(JobTable):
    """A rectangle from its corner of least X and Y."""

    x_m: NotNegative
    y_m: NotNegative
    width_m: Positive
    height_m: Positive


class PanelEntry(JobTable):
    """Areas are totals on one face: on both unless the inner face has its own."""

    h_mm: Positive
    a_mm: Positive
    ay_mm: Positive | None = None
    Asx_cm2: Positive
    Asy_cm2: Positive
    Asx_inner_cm2: NotNegative | None = None
    Asy_inner_cm2: NotNegative | None = None
    beam_x: BeamEntry | None = None
    beam_y: BeamEntry | None = None
    openings: list[OpeningEntry] = Field(default_factory=list)

    @model_validator(mode="after")
    def _has_arm(self) -> PanelEntry:
        if 2 * max(self.a_mm, self.ay_mm or 0) >= self.h_mm:
            raise InputError(NO_ARM)
        return self


class TieEntry(JobTable):
    b_mm: Positive
    h_mm: Positive
    length_m: Positive | None = None


class FibresEntry(JobTable):
    kind: Literal["synthetic", "steel"]
    mass_percent: Positive
    length_mm: Positive | None = None
    diameter_mm: Positive | None = None


class Findings(JobTable):
    """What a survey (11.6) found."""

    Rb_MPa: Annotated[float, Field(ge=0.1, le=200)] | None = None
    Rs_MPa: Annotated[float, Field(ge=10, le=2000)] | None = None
    Eb_MPa: Annotated[float, Field(ge=1000, le=100_000)] | None = None
    corrosion_percent: Annotated[float, Field(ge=0, lt=100)] | None = None


class SurveyEntry(Findings):
    """Findings for the whole chamber, and for single parts where they differ."""

    left: Findings | None = None
    right: Findings | None = None
    rear: Findings | None = None
    front: Findings | None = None
    roof: Findings | None = None
    tie: Findings | None = None
    roof_joint_cracked: bool = False

    def of(self, part: str) -> Findings:
        own = getattr(self, part, None)
        return self.model_copy(update=own.model_dump(exclude_none=True)) if own else self


class ChamberEntry(JobTable):
    name: str = ""
    select: str | None = None
    stage: Literal["I", "II", "III"]
    window_kg_m2: NotNegative | None = None
    roof_kg_m2: NotNegative | None = None
    charges: Annotated[list[ChargeEntry], Field(min_length=1, max_length=50)]

    concrete: str | None = None
    rebar: str | None = None
    frost_grade: Positive | None = None
    density_kg_m3: Positive | None = None
    survey: SurveyEntry | None = None

    yard: bool | None = None
    roof_separate: bool | None = None
    lining_mm: Positive | None = None
    fibres: FibresEntry | None = None
    embedded_carbon_steel: bool | None = None

    compressed_steel: Literal["Rs", "Rb"] = "Rs"
    thrust_steel: Literal["Asx", "Asy"] = "Asx"
    least_tensile_class: Positive = 0.8
    anchorage_diameters: Annotated[float, Field(ge=10, le=200)] | None = None
    lap_factor: Annotated[float, Field(ge=1, le=3)] | None = None

    # What a model gives, for `calc`.
    length_m: Positive | None = None
    width_m: Positive | None = None
    height_m: Positive | None = None
    side: PanelEntry | None = None
    left: PanelEntry | None = None
    right: PanelEntry | None = None
    rear: PanelEntry | None = None
    front: PanelEntry | None = None
    roof: PanelEntry | None = None
    floor: PanelEntry | None = None
    tie: TieEntry | None = None
    anchored: bool | None = None
    footing: bool | None = None

    @field_validator("concrete")
    @classmethod
    def _concrete_class(cls, value: str) -> str:
        return _grade(value, Family.CONCRETE, "B25")

    @field_validator("rebar")
    @classmethod
    def _rebar_class(cls, value: str) -> str:
        return _grade(value, Family.REBAR, "A400")

    @property
    def vents(self) -> dict[Face, float]:
        given = {Face.FRONT: self.window_kg_m2, Face.ROOF: self.roof_kg_m2}
        return {face: mass for face, mass in given.items() if mass is not None}

    @property
    def typed_keys(self) -> tuple[str, ...]:
        """The keys given here that a model would supply."""
        keys = list(type(self).model_fields)
        return tuple(key for key in keys[keys.index("length_m") :] if getattr(self, key) is not None)


def _grade(value: str, family: Family, example: str) -> str:
    found = read_grade(value)
    if found is None or found.family is not family or found.grade is None:
        raise InputError(NOT_A_CLASS(value=shown(value), example=example))
    return found.grade
