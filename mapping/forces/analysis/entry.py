"""The job's `[[analysis]]` entries."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from calc.core import InputError, Text
from mapping.job import JobTable

KEY = "analysis"
KINDS = ("design", "design_long", "characteristic", "characteristic_long")

NEEDS_MODEL = Text(
    "`model` has to name the tables of nodes and elements, or the model as text",
    "в `model` нужно указать таблицы узлов и элементов или текстовый файл схемы",
)
NEEDS_NO_MODEL = Text(
    'program = "table" takes no `model`: the table holds the places',
    'при program = "table" ключ `model` не нужен: координаты содержатся в самой таблице',
)
NEEDS_CHARACTERISTIC = Text(
    "`characteristic_long` needs `characteristic` too", "вместе с `characteristic_long` нужен ключ `characteristic`"
)

_EXAMPLE = (
    '[[analysis]]\nprogram = "lira"\nmodel = ["nodes.xls", "elements.xls", "stiffnesses.xls"]\ndesign = ["rsu.xls"]'
)
TEMPLATE = Text(
    f"Forces from LIRA-SAPR or SCAD, in place of forces.csv. Their elements are matched by position.\n{_EXAMPLE}",
    f"Усилия из ЛИРА-САПР или SCAD вместо forces.csv. Элементы сопоставляются по положению.\n{_EXAMPLE}",
)

Files = Annotated[list[str], BeforeValidator(lambda value: [value] if isinstance(value, str) else value)]


class Analysis(JobTable):
    """The files of one run of an analysis program. The keys after `turn_deg` state its signs and axes."""

    program: Literal["lira", "scad", "table"]
    model: Files = Field(default_factory=list)
    design: Annotated[Files, Field(min_length=1)]
    design_long: Files = Field(default_factory=list)
    characteristic: Files = Field(default_factory=list)
    characteristic_long: Files = Field(default_factory=list)
    origin_m: tuple[float, float, float] | None = None
    turn_deg: float | None = None

    n_positive: Literal["tension", "compression"] | None = None
    my_tension: Literal["-z", "+z"] | None = None
    mz_tension: Literal["+y", "-y"] | None = None
    column_y: Literal["-y", "+y", "+x", "-x"] | None = None
    downward_column_y: Literal["same", "opposite"] | None = None
    angle_turns: Literal["y_to_z", "z_to_y"] | None = None
    bar_angle_deg: float | None = None
    sections_along: Literal["flexible", "whole"] | None = None
    plate_tension: Literal["-z", "+z"] | None = None
    mxy_sign: Literal["as_mx", "opposite"] | None = None
    slab_x: Literal["nodes", "x", "y"] | None = None
    wall_x: Literal["nodes", "horizontal", "vertical"] | None = None

    @model_validator(mode="after")
    def _files_fit_the_program(self) -> Self:
        if self.program == "table" and self.model:
            raise InputError(NEEDS_NO_MODEL)
        if self.program != "table" and not self.model:
            raise InputError(NEEDS_MODEL)
        if self.characteristic_long and not self.characteristic:
            raise InputError(NEEDS_CHARACTERISTIC)
        return self

    @property
    def is_placed(self) -> bool:
        return self.origin_m is not None and self.turn_deg is not None

    @property
    def files(self) -> list[str]:
        names = [*self.model, *self.design, *self.design_long, *self.characteristic, *self.characteristic_long]
        return list(dict.fromkeys(names))
