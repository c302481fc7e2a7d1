"""The job's `[[composite]]` entries. One with an `i_section` is a typed member; any other serves the model."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from calc.core import InputError, Text, reason
from mapping.concrete.settings import NOT_A_GRADE, ConcreteClass, MemberSettings, Positive
from mapping.concrete.typed_tables import SectionSizes, Span
from mapping.grades import EXAMPLES, Family, read_grade
from mapping.methods.composite.tables import Connectors, DeckTable, ISizes, Located, SlabSizes, SpanLoad

NEEDS = reason(
    "composite_typed_needs", "a member with an i_section needs {keys}", "элементу с i_section нужно задать {keys}"
)
NEEDS_I = reason(
    "composite_typed_no_i",
    "{keys} are sizes, which need an i_section; a modelled member takes its sizes from the model",
    "{keys} — размеры, для которых нужен i_section; размеры элемента модели берутся из модели",
)
NOT_BOTH = reason("composite_typed_not_both", "give only one of {keys}", "задайте только одно из: {keys}")
ANY_OF = Text("one of {keys}", "одно из: {keys}")


def _steel_grade(value: str) -> str:
    found = read_grade(value)
    if found is None or found.family is not Family.STEEL or found.grade is None:
        raise InputError(NOT_A_GRADE(value=value, example=EXAMPLES[Family.STEEL]))
    return found.grade


Factor = Annotated[float, Field(gt=0, le=1)]
Strength = Annotated[float, Field(ge=1, le=2000)]
NotNegative = Annotated[float, Field(ge=0)]


class _Sizes(SectionSizes):
    """The I is centred on (0, 0) unless it says otherwise, and so is a rectangle or a circle of concrete."""

    i_section: ISizes | None = None
    length_m: Span | None = None
    slab: SlabSizes | None = None


class Composite(MemberSettings, _Sizes):
    """It also takes every key of `[[member]]`. Where several entries select a member, later keys win."""

    name: str = ""
    steel: Annotated[str, AfterValidator(_steel_grade)] | None = None
    product: Literal["shape", "plate", "parallel_flange"] | None = None
    # Strengths in place of the tables', before any working factor.
    Ry_MPa: Strength | None = None
    Rb_MPa: Strength | None = None
    Rbt_ser_MPa: Annotated[float, Field(gt=0, le=20)] | None = None
    Eb_MPa: Annotated[float, Field(ge=5000, le=60000)] | None = None
    Rs_MPa: Strength | None = None
    Rsc_MPa: Strength | None = None
    # The model of the section.
    gamma_c: Annotated[float, Field(gt=0, le=1.2)] = 1.0
    steel_may_yield: bool = True
    concrete_diagram_lines: Literal[2, 3] = 3
    progressive_collapse: bool = False
    cracking_N: Literal["proportional", "fixed"] = "proportional"
    measured_eccentricity_mm: NotNegative = 0.0
    acts_together: bool = True
    partly_encased: bool = False
    bare_ends: bool = False
    # The slab and the connection.
    slab_width_m: NotNegative | None = None
    span_m: Span | None = None
    slab_continues: tuple[bool, bool] | None = None
    deck: DeckTable | None = None
    connectors: list[Connectors] = Field(default_factory=list)
    stud_Ry_MPa: Strength | None = None
    angle_resistance_kN: Positive | None = None
    connector_tension_kN: Positive | None = None
    joint_concrete: ConcreteClass | None = None
    stiffener_spacing_m: Positive | None = None
    S_N_kN: NotNegative = 0.0
    design_sections_m: list[NotNegative] = Field(default_factory=list)
    painted: bool = False
    introduced_kN: Positive | None = None
    introduced_into: Literal["steel", "concrete"] | None = None
    introduced_at_m: NotNegative | None = None
    # The values that are unconfirmed in the method's sources.
    phi: Factor | None = None
    steel_stiffness_factor: Factor = 0.7
    rib_factor: Factor | None = None
    end_peak_factor: Annotated[float, Field(ge=1)] | None = None
    uplift_factor: Positive | None = None
    web_shear_factor: Annotated[float, Field(gt=0, le=1.2)] | None = None
    flange_shear_factor: Factor | None = None
    shear_bending_factor: Factor | None = None
    friction: Annotated[float, Field(ge=0, le=1)] | None = None
    min_core_cover_mm: Positive | None = None
    max_steel_percent: Positive | None = None
    min_stud_pitch_mm: Positive | None = None
    min_stud_gauge_mm: Positive | None = None
    max_stud_pitch_mm: Positive | None = None
    min_stud_above_deck_mm: Positive | None = None
    # Forces, besides those of the table.
    forces: list[Located] = Field(default_factory=list)
    loads: list[SpanLoad] = Field(default_factory=list)

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.i_section is None:
            if sizes := sorted(self.model_fields_set & _Sizes.model_fields.keys()):
                raise InputError(NEEDS_I(keys=tuple(sizes)))
            return self
        if not self.acts_together:
            raise InputError(NOT_BOTH(keys=("acts_together = false", "i_section")))
        if self.select is not None:
            raise InputError(NOT_BOTH(keys=("select", "i_section")))
        names = ("b_mm + h_mm", "diameter_mm", "outline_mm")
        if self.outlines_given > 1:
            raise InputError(NOT_BOTH(keys=names))
        has_rows = any((self.bottom, self.top, self.ring, self.stirrups))
        has_bars = has_rows or self.bars or (self.slab and (self.slab.top or self.slab.bottom))
        lacking: dict[str | Text, object] = {
            'kind = "beam" | "column"': self.kind not in ("beam", "column"),
            "length_m": self.length_m is None,
            "concrete": self.concrete is None,
            "rebar": has_bars and self.rebar is None,
            ANY_OF(keys=("steel", "Ry_MPa")): self.steel is None and self.Ry_MPa is None,
            "b_mm + h_mm": (self.b_mm is None) != (self.h_mm is None),
            ANY_OF(keys=names if has_rows else (*names, "slab")): not self.outlines_given
            and (has_rows or not self.slab),
        }
        if keys := tuple(key for key, lacks in lacking.items() if lacks):
            raise InputError(NEEDS(keys=keys))
        return self
