"""The job's `[[rc.punching]]` entries: a column under a typed slab, with its centre at (0, 0)."""

from __future__ import annotations

from typing import Annotated, Self

from pydantic import Field, model_validator

from calc.core import InputError, reason
from mapping.concrete.settings import Positive
from mapping.concrete.typed_tables import BarSize, Pitch
from mapping.job import JobTable

ONE_SHAPE = reason(
    "rc_punching_one_shape",
    "give either column_mm or column_diameter_mm",
    "задайте либо column_mm, либо column_diameter_mm",
)
BAD_OPENING = reason(
    "rc_punching_bad_opening",
    "an opening is [x from, y from, x to, y to], has an area, and lies clear of the column",
    "отверстие задаётся как [x от, y от, x до, y до], имеет площадь и не задевает колонну",
)

Distance = Annotated[float, Field(ge=0, le=100_000)]
Width = Annotated[float, Field(ge=20, le=20_000)]


class TypedLinks(JobTable):
    """Rows of single legs all round the column. `pitch_mm` is along a row, and `rows_mm` are from the face."""

    diameter_mm: BarSize
    pitch_mm: Pitch
    rows_mm: Annotated[list[Width], Field(min_length=1)]


class PunchingCase(JobTable):
    """The moments are all that passes between column and slab, positive where they press the +x or +y side harder."""

    case: str = "1"
    long_share: Annotated[float, Field(ge=0, le=1)] | None = None
    F_kN: Positive
    Mx_kNm: float | None = None
    My_kNm: float | None = None


class TypedPunching(JobTable):
    """`edge_x_mm` and `edge_y_mm` are from the column's face to a free edge on its -x and -y side."""

    name: str = ""
    column_mm: tuple[Width, Width] | None = None
    column_diameter_mm: Width | None = None
    h0_mm: Width | None = None
    edge_x_mm: Distance | None = None
    edge_y_mm: Distance | None = None
    openings_mm: list[tuple[float, float, float, float]] = Field(default_factory=list)
    links: TypedLinks | None = None
    forces: Annotated[list[PunchingCase], Field(min_length=1)]

    @property
    def half_sizes_mm(self) -> tuple[float, float]:
        along_x, along_y = self.column_mm or (self.column_diameter_mm or 0.0,) * 2
        return along_x / 2, along_y / 2

    @model_validator(mode="after")
    def _is_a_joint(self) -> Self:
        if (self.column_mm is None) == (self.column_diameter_mm is None):
            raise InputError(ONE_SHAPE)
        x, y = self.half_sizes_mm
        for left, bottom, right, top in self.openings_mm:
            if left >= right or bottom >= top or (left < x and right > -x and bottom < y and top > -y):
                raise InputError(BAD_OPENING)
        return self
