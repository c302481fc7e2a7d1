"""The tables within a `[[composite]]` entry: sizes, decking, connectors and loads."""

from __future__ import annotations

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator
from shapely import Polygon, affinity

from calc.core import InputError, reason
from calc.core.units import kN, kNm, mm
from geometry.members.i_section import i_polygon
from geometry.tolerances import ROUND_OFF_DECIMALS
from mapping.concrete.settings import Positive
from mapping.concrete.typed_tables import Case, Row, characteristic_of
from mapping.forces import ForceRow
from mapping.job import JobTable

_POINTS_ALONG = 21
_KEYS = {  # what each type of connector needs, then what else it takes
    "stud": ({"diameter_mm", "height_mm"}, {"Ry_MPa"}),
    "profile": ({"t_fr_mm", "web_mm", "width_mm"}, set()),
    "inclined_bar": ({"diameter_mm", "angle_deg", "Ry_MPa"}, {"splay_deg", "leans"}),
    "inclined_strip": ({"thickness_mm", "width_mm", "angle_deg", "Ry_MPa"}, {"splay_deg", "leans"}),
    "block": ({"width_mm", "height_mm"}, {"grout_mm"}),
    "friction_bolt": ({"resistance_kN"}, set()),
    "comb": ({"resistance_kN"}, set()),
    "nailed_angle": ({"height_mm", "resistance_kN"}, {"lies", "thickness_mm", "Ry_MPa"}),
}
_PLACING = {"type", "pitch_mm", "per_row", "gauge_mm", "from_m", "to_m", "on"}

NOT_AN_I = reason(
    "composite_typed_i",
    "the flanges, the web and the fillets do not fit within these sizes",
    "полки, стенка и закругления не помещаются в заданные габариты",
)
TYPE_NEEDS = reason("composite_connector_needs", 'a "{type}" needs {keys}', "для «{type}» нужно задать {keys}")
TYPE_TAKES_NO = reason(
    "composite_connector_not_for", 'a "{type}" does not take {keys}', "для «{type}» не задаётся {keys}"
)
BACKWARDS = reason("composite_connector_range", "from_m must be less than to_m", "from_m должно быть меньше to_m")
IN_THE_GROUT = reason(
    "composite_connector_grout", "grout_mm must be less than height_mm", "grout_mm должно быть меньше height_mm"
)
PLATE_FORCES = reason("composite_plate_forces", "{keys} are for walls and slabs", "{keys} задаются для стен и плит")
SLAB_WIDTH = reason(
    "composite_typed_slab",
    "give one of width_mm, left_mm + right_mm, or spacing_m",
    "задайте одно из: width_mm, left_mm + right_mm или spacing_m",
)


class ISizes(JobTable):
    """The web lies along z. The bottom flange is like the top one unless it is given."""

    h_mm: Positive
    b_mm: Positive
    tf_mm: Positive
    tw_mm: Positive
    r_mm: Annotated[float, Field(ge=0)] = 0.0
    bottom_b_mm: Positive | None = None
    bottom_tf_mm: Positive | None = None
    y_mm: float = 0.0
    z_mm: float = 0.0

    @model_validator(mode="after")
    def _fits(self) -> Self:
        across, down = self.tw_mm + 2 * self.r_mm, self.tf_mm + (self.bottom_tf_mm or self.tf_mm) + 2 * self.r_mm
        if across >= min(self.b_mm, self.bottom_b_mm or self.b_mm) or down >= self.h_mm:
            raise InputError(NOT_AN_I)
        return self

    def shape(self) -> Polygon:
        top = self.b_mm * mm, self.tf_mm * mm
        bottom = (self.bottom_b_mm or self.b_mm) * mm, (self.bottom_tf_mm or self.tf_mm) * mm
        shape = i_polygon(self.h_mm * mm, top, bottom, self.tw_mm * mm, self.r_mm * mm)
        return affinity.translate(shape, self.y_mm * mm, self.z_mm * mm)


class SlabSizes(JobTable):
    """`thickness_mm` is above any deck or haunch. `level_mm` is its underside above the underside of the I.

    By default it lies on the deck, the haunch or the top flange; or is flush with the top of the encasement.
    """

    thickness_mm: Positive
    width_mm: Positive | None = None
    left_mm: Positive | None = None
    right_mm: Positive | None = None
    spacing_m: Positive | None = None
    level_mm: float | None = None
    haunch_height_mm: Annotated[float, Field(ge=0)] = 0.0
    haunch_width_mm: Positive | None = None
    top: Row | None = None
    bottom: Row | None = None

    @model_validator(mode="after")
    def _has_a_width(self) -> Self:
        forms = (self.width_mm, self.left_mm or self.right_mm, self.spacing_m)
        if sum(form is not None for form in forms) != 1 or (self.left_mm is None) != (self.right_mm is None):
            raise InputError(SLAB_WIDTH)
        return self


class DeckTable(JobTable):
    height_mm: Positive
    rib_width_mm: Positive
    rib_pitch_mm: Positive | None = None
    ribs: Literal["across", "along"] = "across"


class Connectors(JobTable):
    """Rows at one pitch over a stretch of the member, the first of them half a pitch from its start."""

    type: Literal[
        "stud", "profile", "inclined_bar", "inclined_strip", "block", "nailed_angle", "friction_bolt", "comb"
    ] = "stud"
    pitch_mm: Annotated[float, Field(ge=40)]
    per_row: Annotated[int, Field(ge=1, le=20)] = 1
    gauge_mm: Positive | None = None
    from_m: Annotated[float, Field(ge=0)] = 0.0
    to_m: Positive | None = None
    on: Literal["flange", "web"] = "flange"
    diameter_mm: Positive | None = None
    height_mm: Positive | None = None
    width_mm: Positive | None = None
    thickness_mm: Positive | None = None
    t_fr_mm: Positive | None = None
    web_mm: Positive | None = None
    grout_mm: Positive | None = None
    Ry_MPa: Positive | None = None
    resistance_kN: Positive | None = None
    angle_deg: Annotated[float, Field(gt=0, le=90)] | None = None
    splay_deg: Annotated[float, Field(ge=0, lt=90)] = 0.0
    leans: Literal["in_tension", "forwards", "backwards"] = "in_tension"
    lies: Literal["along_rib", "across_rib"] = "across_rib"

    @model_validator(mode="after")
    def _fits_its_type(self) -> Self:
        needed, optional = _KEYS[self.type]
        if keys := needed - self.model_fields_set:
            raise InputError(TYPE_NEEDS(type=self.type, keys=tuple(sorted(keys))))
        if keys := self.model_fields_set - needed - optional - _PLACING:
            raise InputError(TYPE_TAKES_NO(type=self.type, keys=tuple(sorted(keys))))
        if self.to_m is not None and self.to_m <= self.from_m:
            raise InputError(BACKWARDS)
        if self.grout_mm and self.height_mm and self.grout_mm >= self.height_mm:
            raise InputError(IN_THE_GROUT)
        return self


class Located(Case):
    @model_validator(mode="after")
    def _is_for_a_bar(self) -> Self:
        if keys := tuple(key for key in self.forces if key.endswith("_per_m")):
            raise InputError(PLATE_FORCES(keys=keys))
        return self


class PointLoad(JobTable):
    F_kN: float
    x_m: Annotated[float, Field(ge=0)]


class SpanLoad(JobTable):
    """Design loads, downwards, on a beam that spans its own length, with the moments at its ends."""

    case: str = "1"
    q_kN_per_m: float = 0.0
    points: list[PointLoad] = Field(default_factory=list)
    M_start_kNm: float = 0.0
    M_end_kNm: float = 0.0
    long_share: Annotated[float, Field(ge=0, le=1)] | None = None
    load_safety_factor: Annotated[float, Field(ge=1)] | None = None

    def rows(self, length: float) -> list[ForceRow]:
        """At even steps, on both sides of each point load, and wherever the shear is zero."""
        q, start = self.q_kN_per_m * kN, self.M_start_kNm * kNm
        at, F = np.array([(point.x_m, point.F_kN * kN) for point in self.points]).reshape(-1, 2).T
        reaction = q * length / 2 + (F @ (length - at) + self.M_end_kNm * kNm - start) / length
        peaks = [(reaction - F[at <= x].sum()) / q for x in (-1.0, *at)] if q else []
        places = set()  # each x, with whether the section lies just past a load there
        for x in (*np.linspace(0, length, _POINTS_ALONG), *peaks):
            if 0 <= x <= length:
                places.add((round(x, ROUND_OFF_DECIMALS), x < length))
        for x in at.tolist():
            if 0 < x < length:
                places.update([(x, False), (x, True)])
        rows = []
        for x, past in sorted(places):
            M = start + reaction * x - q * x**2 / 2 - F @ np.maximum(x - at, 0)
            Q = reaction - q * x - F[at <= x if past else at < x].sum()
            design = {"N": 0.0, "My": float(M), "Mz": 0.0, "Qy": 0.0, "Qz": float(Q)}
            known = characteristic_of(design, self.load_safety_factor)
            rows.append(ForceRow(self.case, design, float(x), long_share=self.long_share, characteristic=known))
        return rows
