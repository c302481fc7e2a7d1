"""All checks of a member that the job declares to be plain concrete. Any bars in it are left out.

A bar member is checked on its own sections, and a plate on strips 1 m wide, with a twisting moment added whole to the
moments of both directions. A force with no position meets every distinct section, or the thinnest strip.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property

import numpy as np
import shapely

from calc.core import Calculation, CannotCheck, Check, Note, NoteKind, Rule, Sheet, Text, worst
from calc.core.units import m, mm
from calc.member.requirements import PLAIN_SLENDERNESS
from calc.member.strength import STRENGTH
from calc.sp63 import plain
from calc.sp63.design import LONG_PART, WHERE, Load, Station
from calc.sp63.in_plane import IN_PLANE
from calc.sp63.torsion import TORSION
from geometry.members.cuts import Cuts
from geometry.members.section_outline import Outline
from geometry.rebar.mat import STRIP
from geometry.tolerances import BESIDE_CHANGE, COORDINATE_DECIMALS
from mapping.concrete import linear
from mapping.concrete import loads as common
from mapping.concrete.body import Body
from mapping.concrete.layout import AT_THE_END, NO_SECTION, place_at
from mapping.concrete.long_term import long_forces
from mapping.concrete.torque import absent_as_zero, only_if_negligible
from mapping.concrete.weak_places import WeakPlaces
from mapping.concrete.webs import RULES
from mapping.forces import ForceRow
from mapping.methods.rc import plate
from mapping.methods.rc.normal import NormalSections, Verdict, load_factors
from mapping.methods.rc.strips import HOLLOW, OFF_THE_PLATE

_EDGE = 0.05  # of a plate's width: a chamfer or a rebate there is not its thickness
_SLIVER = 0.25  # a section with less of the greatest area is the tip of a skew end

THINNEST = Text("the thinnest strip", "самая тонкая полоса")
AT = Text("x = {x}, y = {y}", "x = {x}, y = {y}")
DEPTH = Text("Least depth of a section", "Наименьшая высота сечения")
DECLARED = Note(
    NoteKind.ASSUMPTION,
    Text(
        "The job declares this member plain concrete, so no bars are counted. The nominal bars of 10.3.7 are not "
        "checked.",
        "По заданию элемент бетонный, поэтому арматура не учтена. Конструктивная арматура по п. 10.3.7 не проверяется.",
    ),
)


class PlainMember:
    """Raises `CannotCheck` for a body with no section, or a plate with voids."""

    def __init__(self, body: Body) -> None:
        self.body, self._cuts = body, Cuts(body.solid, body.frame)
        self.missing = body.missing(())
        found: dict[Outline, float] = {}
        for x in (body.length / 2, *self._cuts.places()):
            if outline := self._cuts.at(x):
                found.setdefault(outline, x)
        if not found:
            raise CannotCheck(NO_SECTION(x=m.of(body.length / 2)))
        if body.plate:
            self.stations: tuple[Station, ...] = (_strip(THINNEST, min(map(_least_thickness, found))),)
            restraints = plate.restraints_of(body)
            rules = [plate.along(STRENGTH, axis) for axis in "xy"]
        else:
            least = _SLIVER * max(outline.area for outline in found)
            self.stations = tuple(Station(place_at(x), each, ()) for each, x in found.items() if each.area > least)
            restraints, rules = [linear.restraint_of(body)], [STRENGTH]
        self._directions = [
            NormalSections(rule, restraint, self.stations, lambda load, station: True)
            for rule, restraint in zip(rules, restraints, strict=True)
        ]

    @cached_property
    def weak_places(self) -> WeakPlaces:
        @cache
        def section_at(x: float) -> Station:
            return self.at(ForceRow("", {}, x))[0]

        length = self.body.length
        return WeakPlaces(
            section_at, self._cuts.places(), (min(AT_THE_END, length / 2), max(length - AT_THE_END, length / 2))
        )

    def at(self, row: ForceRow) -> tuple[Station, ...]:
        """The sections that a row meets. Raises `CannotCheck` where there is no concrete."""
        if row.x is None or (self.body.plate and row.y is None):
            return self.stations
        outline = self._cuts.at(min(max(row.x, BESIDE_CHANGE), self.body.length - BESIDE_CHANGE))
        if outline is None:
            raise CannotCheck(NO_SECTION(x=m.of(row.x)))
        if row.y is None or not self.body.plate:
            return (Station(place_at(row.x), outline, ()),)
        y = min(max(row.y, BESIDE_CHANGE), self.body.width - BESIDE_CHANGE)
        if not (thickness := float(outline.widths(0, np.array([y]))[0])):
            raise CannotCheck(OFF_THE_PLATE(x=m.of(row.x), y=m.of(row.y)))
        return (_strip(AT(x=m.of(row.x), y=m.of(row.y)), thickness),)

    def calculate(self, rows: Sequence[ForceRow]) -> Calculation:
        body = self.body
        checks = common.cannot_start(STRENGTH, self.missing, bool(rows))
        found: list[Verdict] = []
        if not checks:
            for direction, sections in enumerate(self._directions):
                found.append(sections.strength([self._load(row, direction) for row in rows]))
            checks += [*(each.check for each in found), *self._shear(rows)]
            checks += self._in_plane(rows) if body.plate else only_if_negligible(TORSION, body.basis, rows, self.at)
        known, optional = (plate.COMPONENTS, "Nxy") if body.plate else (linear.COMPONENTS, "T")
        checks += common.check_columns(rows, known, [optional])
        if body.is_strut and not self.missing:
            checks.append(self._directions[body.upward if body.plate else 0].slenderness(PLAIN_SLENDERNESS))
        inputs = Sheet()
        inputs.put("L", body.length, m, linear.LENGTH, body.origin)
        inputs.put("h", min(each.outline.size[1] for each in self.stations), mm, DEPTH, body.origin)
        body.record_materials(inputs)
        notes = (*inputs.all_notes(), DECLARED, *absent_as_zero(rows, optional))
        return Calculation(tuple(checks), tuple(load_factors(found)), tuple(inputs.steps), notes)

    def _load(self, row: ForceRow, direction: int) -> Load:
        stations = self.at(row)
        outline = stations[0].outline
        if not self.body.plate:
            return replace(linear.load_of(row, stations, outline.area, outline.size), located=True)
        axis = "xy"[direction]

        def of_strip(forces: Mapping[str, float]) -> dict[str, float]:
            M = forces.get(f"M{axis}", 0.0)
            return {"N": forces.get(f"N{axis}", 0.0), "My": M + math.copysign(forces.get("Mxy", 0.0), M)}

        whole, long = of_strip(row.design), of_strip(long_forces(row))
        in_strip = ForceRow(
            row.case, whole, (row.x, row.y)[direction], long_share=row.long_share, long=long if row.long else {}
        )
        return replace(linear.load_of(in_strip, stations, outline.area, outline.size), strip=axis, located=True)

    def _in_plane(self, rows: Sequence[ForceRow]) -> list[Check]:
        checks = []
        for row in rows:
            parts = ((row.case, row.design, False), (LONG_PART(case=row.case), long_forces(row), True))
            for case, forces, long_term in parts:
                if forces.get("Nxy"):
                    (strip,) = self.at(row)
                    acting = (forces.get("Nx", 0.0), forces.get("Ny", 0.0), forces["Nxy"])
                    thickness, where = float(strip.outline.size[1]), WHERE(case=case, place=strip.place)
                    checks.append(plain.check_in_plane(IN_PLANE, self.body.basis, acting, thickness, long_term, where))
        return [worst(checks)] if checks else []

    def _shear(self, rows: Sequence[ForceRow]) -> list[Check]:
        ways: list[tuple[Rule, int, str, str]] = [(RULES[0], 0, "Qy", "N"), (RULES[1], 1, "Qz", "N")]
        if self.body.plate:
            ways = [(plate.along(plate.SHEAR, axis), 1, f"Q{axis}", f"N{axis}") for axis in "xy"]
        checks = []
        for rule, axis, Q_name, N_name in ways:
            own = []
            for row in rows:
                parts = ((row.case, row.design, False), (LONG_PART(case=row.case), long_forces(row), True))
                for station in self.at(row):
                    for case, forces, long_term in parts:
                        if Q := common.significant(forces.get(Q_name, 0.0), station.outline.area):
                            N, where = forces.get(N_name, 0.0), WHERE(case=case, place=station.place)
                            basis = self.body.basis
                            own.append(plain.check_shear(rule, basis, station.outline, axis, Q, N, long_term, where))
            checks += [worst(own)] if own else []
        return checks


def _least_thickness(cut: Outline) -> float:
    if shapely.get_num_interior_rings(shapely.get_parts(cut.shape)).any():
        raise CannotCheck(HOLLOW)
    return min(piece.width_range(0, _EDGE, 1 - _EDGE)[0] for piece in cut.pieces)


def _strip(place: Text, thickness: float) -> Station:
    h = round(thickness, COORDINATE_DECIMALS)
    return Station(place, Outline(shapely.box(-STRIP / 2, -h / 2, STRIP / 2, h / 2)), ())
