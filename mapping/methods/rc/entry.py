"""The job's `[[rc]]` entries: a member of typed sizes."""

from __future__ import annotations

from typing import Literal, Self

from pydantic import Field, model_validator

from calc.core import InputError, Text, reason
from mapping.concrete.settings import ConcreteClass, Conditions
from mapping.concrete.typed_tables import BAD_OUTLINE, BAR_OUTSIDE, Case, PlateBars, SectionSizes, Span, all_inside
from mapping.methods.rc.punching.entry import TypedPunching

NEEDS = reason("rc_typed_needs", 'a "{kind}" needs {keys}', "для «{kind}» нужно задать {keys}")
NOT_FOR = reason("rc_typed_not_for", 'a "{kind}" does not take {keys}', "для «{kind}» не задаётся {keys}")
BEYOND_THE_END = reason(
    "rc_typed_beyond_end", "x_m = {x} lies beyond length_m = {length}", "x_m = {x} больше длины length_m = {length}"
)
ONE_OF = Text("one of {keys}", "одно из: {keys}")


class TypedMember(PlateBars, SectionSizes, Conditions):
    name: str = ""
    kind: Literal["beam", "column", "pile", "wall", "slab"]
    concrete: ConcreteClass
    length_m: Span
    forces: list[Case] = Field(default_factory=list)
    punching: list[TypedPunching] = Field(default_factory=list)

    @property
    def is_plate(self) -> bool:
        return self.kind in ("wall", "slab")

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        has_bars = self.has_main_bars or self.layers() or any(each.links for each in self.punching)
        if self.rebar is None and has_bars and not self.plain:
            raise InputError(NEEDS(kind=self.kind, keys="rebar"))
        foreign = SectionSizes.model_fields.keys() - {"h_mm"} if self.is_plate else PlateBars.model_fields.keys()
        wrong = sorted(self.model_fields_set & foreign)
        for case in self.forces:
            wrong += [key for key in case.forces if key.endswith("_per_m") != self.is_plate]
            if case.x_m is not None and case.x_m > self.length_m:
                raise InputError(BEYOND_THE_END(x=case.x_m, length=self.length_m))
        if self.punching and self.kind != "slab":
            wrong.append("punching")
        if wrong:
            raise InputError(NOT_FOR(kind=self.kind, keys=tuple(dict.fromkeys(wrong))))
        if self.is_plate:
            self._require_plate()
        else:
            self._require_section()
        return self

    def _require_plate(self) -> None:
        if self.h_mm is None:
            raise InputError(NEEDS(kind=self.kind, keys="h_mm"))
        for layer in (self.bottom_x, self.bottom_y, self.top_x, self.top_y):
            if layer and layer.a_mm >= self.h_mm:
                raise InputError(BAR_OUTSIDE)
        for each in self.punching:
            if not (each.h0_mm or (self.top_x and self.top_y)):
                raise InputError(NEEDS(kind="punching", keys=ONE_OF(keys=("h0_mm", "top_x + top_y"))))
            if each.h0_mm and each.h0_mm >= self.h_mm:
                raise InputError(BAR_OUTSIDE)

    def _require_section(self) -> None:
        if self.outlines_given != 1 or (self.b_mm is None) != (self.h_mm is None):
            raise InputError(NEEDS(kind=self.kind, keys=ONE_OF(keys=("b_mm + h_mm", "diameter_mm", "outline_mm"))))
        shape = self.shape()
        if not shape.is_valid or shape.area <= 0:
            raise InputError(BAD_OUTLINE)
        if not all_inside(shape, self.places()):
            raise InputError(BAR_OUTSIDE)
