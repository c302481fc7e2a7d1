"""The job's tables for the ground: layers, typed or from a table, and the fill."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from calc.core import InputError, Text, reason
from calc.core.units import MPa, Unit, deg, kN_m3, kN_m4, kPa, m, one
from calc.sheet_pile.data import Elasticity, Fill, Layer, Pair, Soil
from geometry.tolerances import (
    ROUND_OFF_DECIMALS,
)
from mapping.job import JobTable
from mapping.job.errors import BadKey, validated
from mapping.methods.sheet_pile.words import read_soil
from mapping.tables import Column, Row, Table, read_whole

Level = Annotated[float, Field(gt=-10_000, lt=10_000)]
UnitWeight = Annotated[float, Field(ge=5, le=30)]
BuoyantWeight = Annotated[float, Field(gt=0, le=20)]
Friction = Annotated[float, Field(ge=0, le=50)]
Cohesion = Annotated[float, Field(ge=0, le=5000)]

FILL_PHI_DEG = {"draining": 35, "cohesive": 30}  # В1.3

SWAPPED = Text(
    "the design {name} is above the normative one; the two may be swapped",
    "расчётное значение {name} больше нормативного; возможно, они перепутаны",
)
NOT_BUOYANT = Text(
    "gamma_sw is the weight less buoyancy, about half of gamma, not the saturated weight",
    "gamma_sw — удельный вес с учётом взвешивания, около половины gamma, а не вес водонасыщенного грунта",
)
PERMEABLE = Text("sand and gravel cannot be an aquitard", "песок и гравий не могут быть водоупором")
TOGETHER = Text("{keys} have to be given together", "{keys} задаются вместе")
BAD_ROW = reason("sheet_pile_bad_row", "{where}, {key}: {cause}", "{where}, {key}: {cause}")
NOT_YES_OR_NO = Text("“{value}” is neither yes nor no", "«{value}» — не «да» и не «нет»")


def in_si(value: float | None, unit: Unit) -> float | None:
    return None if value is None else value * unit


def together(table: JobTable, *keys: str) -> None:
    if len({getattr(table, key) is None for key in keys}) > 1:
        raise InputError(TOGETHER(keys=keys))


def yes_or_no(row: Row, key: str) -> bool | None:
    text = row.texts.get(key, "").strip().lower()
    if text in ("yes", "y", "true", "1", "+", "да", "истина"):
        return True
    if text in ("no", "n", "false", "0", "нет", "ложь"):
        return False
    if text:
        raise InputError(BAD_ROW(where=row.where, key=key, cause=NOT_YES_OR_NO(value=text)))
    return None


class Deformable(JobTable):
    """What appendix Г needs of any soil."""

    E_MPa: float | None = Field(default=None, ge=0.1, le=100_000)
    nu: float | None = Field(default=None, ge=0, le=0.49)
    psi_deg: float = Field(default=0, ge=0, le=50)
    moduli_assumed: bool = False

    @model_validator(mode="after")
    def _both_constants(self) -> Self:
        together(self, "E_MPa", "nu")
        return self

    def elasticity(self) -> Elasticity | None:
        if self.E_MPa is None or self.nu is None:
            return None
        return Elasticity(self.E_MPa * MPa, self.nu, self.psi_deg * deg, self.moduli_assumed)


class FillEntry(Deformable):
    """`kind` gives the values of В1.3, which the other keys replace."""

    kind: Literal["draining", "cohesive"]
    gamma_kN_m3: UnitWeight = 17.7
    phi_deg: Friction | None = None
    c_kPa: Cohesion = 0

    def fill(self) -> Fill:
        phi = FILL_PHI_DEG[self.kind] if self.phi_deg is None else self.phi_deg
        return Fill(self.gamma_kN_m3 * kN_m3, phi * deg, self.c_kPa * kPa, self.elasticity())


def _soil(value: object) -> object:
    return (read_soil(value) or value) if isinstance(value, str) else value


class LayerEntry(Deformable):
    name: str = ""
    soil: Annotated[Soil | None, BeforeValidator(_soil)] = None
    top_m: Level | None = None
    bottom_m: Level
    gamma_kN_m3: UnitWeight
    gamma_design_kN_m3: UnitWeight
    phi_deg: Friction
    phi_design_deg: Friction
    c_kPa: Cohesion
    c_design_kPa: Cohesion
    K_kN_m4: float | None = Field(default=None, ge=10, le=1e7)
    gamma_sw_kN_m3: BuoyantWeight | None = None
    gamma_sw_design_kN_m3: BuoyantWeight | None = None
    e: float | None = Field(default=None, gt=0, le=20)
    aquitard: bool = False
    I_L: float | None = Field(default=None, ge=-5, le=10)
    shear_strength_kPa: float | None = Field(default=None, ge=0)
    f_kPa: float | None = Field(default=None, ge=0, le=1000)
    R_kPa: float | None = Field(default=None, ge=0, le=100_000)

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        together(self, "gamma_sw_kN_m3", "gamma_sw_design_kN_m3")
        for name, normative, design in (("φ", self.phi_deg, self.phi_design_deg), ("c", self.c_kPa, self.c_design_kPa)):
            if design > normative:
                raise InputError(SWAPPED(name=name))
        if max(self.gamma_sw_kN_m3 or 0, self.gamma_sw_design_kN_m3 or 0) > 0.8 * self.gamma_kN_m3:
            raise InputError(NOT_BUOYANT)
        if self.aquitard and self.soil and self.soil.endswith(("sand", "gravel")):
            raise InputError(PERMEABLE)
        return self

    def layer(self, number: int, top: float) -> Layer:
        """`top` serves if the layer gives none."""
        buoyant = None
        if self.gamma_sw_kN_m3 and self.gamma_sw_design_kN_m3:
            buoyant = Pair(self.gamma_sw_kN_m3 * kN_m3, self.gamma_sw_design_kN_m3 * kN_m3)
        return Layer(
            name=self.name or str(number),
            top=top if self.top_m is None else self.top_m,
            bottom=self.bottom_m,
            gamma=Pair(self.gamma_kN_m3 * kN_m3, self.gamma_design_kN_m3 * kN_m3),
            phi=Pair(self.phi_deg * deg, self.phi_design_deg * deg),
            c=Pair(self.c_kPa * kPa, self.c_design_kPa * kPa),
            K=in_si(self.K_kN_m4, kN_m4),
            gamma_sw=buoyant,
            aquitard=self.aquitard,
            soil=self.soil,
            I_L=self.I_L,
            e=self.e,
            shear_strength=in_si(self.shear_strength_kPa, kPa),
            f=in_si(self.f_kPa, kPa),
            R=in_si(self.R_kPa, kPa),
            elasticity=self.elasticity(),
        )


COLUMNS = (
    Column("name", ("Layer", "Слой", "ИГЭ")),
    Column("soil", ("Грунт", "Вид грунта")),
    Column("top", ("Кровля", "Отметка кровли"), m),
    Column("bottom", ("Подошва", "Отметка подошвы"), m, required=True),
    Column("gamma", ("γ", "γn", "γ норм"), kN_m3, required=True),
    Column("gamma_design", ("γ design", "γI", "γ расч"), kN_m3, required=True),
    Column("phi", ("φ", "φn", "φ норм"), deg, required=True),
    Column("phi_design", ("φ design", "φI", "φ расч"), deg, required=True),
    Column("c", ("cn", "c норм"), kPa, required=True),
    Column("c_design", ("cI", "c расч"), kPa, required=True),
    Column("K", (), kN_m4),
    Column("gamma_sw", ("γsw", "γsw норм"), kN_m3),
    Column("gamma_sw_design", ("γsw design", "γsw расч"), kN_m3),
    Column("e", ("Коэффициент пористости",), one),
    Column("aquitard", ("Водоупор",)),
    Column("I_L", ("Показатель текучести",), one),
    Column("shear_strength", ("Сопротивление сдвигу",), kPa),
    Column("f", (), kPa),
    Column("R", (), kPa),
    Column("E", ("Модуль деформации",), MPa),
    Column("nu", ("ν",), one),
    Column("psi", ("ψ",), deg),
    Column("moduli_assumed", ("Модули по допущению",)),
)
_FLAGS = ("aquitard", "moduli_assumed")


def read_layers(path: Path) -> tuple[list[LayerEntry], Table]:
    """The rows of a CSV or XLSX table, held to the same rules as typed layers. Raises `InputError`."""
    table = read_whole(path, COLUMNS)
    return [_entry(row) for row in table.rows], table


def _entry(row: Row) -> LayerEntry:
    raw: dict[str, object] = {key: text for key, text in row.texts.items() if key not in _FLAGS}
    raw |= {key: bool(yes_or_no(row, key)) for key in _FLAGS}
    for column in COLUMNS:
        if column.unit and column.key in row.numbers:
            key = f"{column.key}_{column.unit.key}".rstrip("_")
            raw[key] = round(row.numbers[column.key] / column.unit.scale, ROUND_OFF_DECIMALS)
    try:
        return validated("", LayerEntry, raw)
    except BadKey as bad:
        raise InputError(BAD_ROW(where=row.where, key=bad.path[-1] or raw.get("name", ""), cause=bad.cause)) from None
