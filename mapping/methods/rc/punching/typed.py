"""A `[[rc.punching]]` entry as a joint, which is then judged like a modelled one."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import shapely

from calc.core import Calculation, CannotCheck, Origin, Sheet, Text
from calc.core.units import kN, mm
from calc.sp63.materials import concrete, rebar
from calc.sp63.punching import PUNCHING
from geometry.solids.triangles import Region
from geometry.structure.punching import Plan, around
from geometry.tolerances import SAME_PLACE
from mapping.concrete.body import CONCRETE
from mapping.concrete.typed_tables import QUARTER_SIDES
from mapping.methods.method import Task
from mapping.methods.rc import left_out
from mapping.methods.rc.entry import TypedMember
from mapping.methods.rc.punching.end_forces import End, Term, Thrust, joint_loads
from mapping.methods.rc.punching.entry import PunchingCase, TypedLinks, TypedPunching
from mapping.methods.rc.punching.joint import Joint, Links, Pyramid
from mapping.methods.rc.punching.summary import Findings, calculation_of

_FAR = 1000.0  # to the edges of a slab that has none nearby

COLUMN = Text("column {sizes} mm", "колонна {sizes} мм")
THE_SLAB = Text("all checks of the slab but punching", "все проверки плиты, кроме продавливания")


def punching_tasks(name: str, slab: TypedMember, edition: int) -> Iterator[Task]:
    """A subject for each column of a typed slab."""
    for number, entry in enumerate(slab.punching, 1):
        own = f"{name}: {entry.name.strip() or number}"
        yield Task(key=own, name=own, work=partial(_calculate, slab, entry, edition), refuse=_refused)


def _refused(refusal: CannotCheck) -> Calculation:
    return Calculation((PUNCHING.not_checked(refusal.reason, fix=refusal.fix),))


def _calculate(slab: TypedMember, entry: TypedPunching, edition: int) -> Calculation:
    """Raises `CannotCheck` for a class that is not in the tables."""
    x, y = (half * mm for half in entry.half_sizes_mm)
    area = shapely.box(-x, -y, x, y) if entry.column_mm else shapely.Point(0, 0).buffer(x, QUARTER_SIDES)
    h_0 = (entry.h0_mm or _depth_mm(slab)) * mm
    links = None
    if entry.links:
        links = _links(entry.links, area, h_0, rebar(slab.stirrup_rebar or slab.rebar or "", edition).R_sw)
    ends = [_end(case, slab.long_share) for case in entry.forces]
    sizes = " × ".join(f"{size:g}" for size in entry.column_mm) if entry.column_mm else f"Ø{2000 * x:g}"
    joint = Joint(
        name=COLUMN(sizes=sizes),
        plan=_plan(entry, x, y),
        pyramids=(Pyramid(area, (slab.h_mm or 0.0) * mm, h_0, links),),
        R_bt=concrete(slab.concrete).R_bt,
        loads=tuple(joint_loads([Term(ends, 1, (0.0, 0.0))], np.eye(2))),
        origin=Origin.JOB,
    )
    findings = Findings()
    findings.judge(joint, area)
    calculation = calculation_of(findings)
    assert calculation is not None
    inputs = Sheet()
    inputs.state(CONCRETE, slab.concrete, Origin.JOB)
    return replace(calculation, inputs=tuple(inputs.steps), left_out=(THE_SLAB, left_out.BEARING))


def _depth_mm(slab: TypedMember) -> float:
    """To the mean of the two top layers."""
    assert slab.h_mm and slab.top_x and slab.top_y
    return slab.h_mm - (slab.top_x.a_mm + slab.top_y.a_mm) / 2


def _plan(entry: TypedPunching, x: float, y: float) -> Plan:
    left = -_FAR if entry.edge_x_mm is None else -x - entry.edge_x_mm * mm
    bottom = -_FAR if entry.edge_y_mm is None else -y - entry.edge_y_mm * mm
    openings = [shapely.box(*(size * mm for size in each)) for each in entry.openings_mm]
    return Plan(shapely.box(left, bottom, _FAR, _FAR).difference(shapely.union_all(openings)))


def _links(links: TypedLinks, area: Region, h_0: float, R_sw: float) -> Links:
    """The rows within h0 of the face are those within h0/2 of the contour."""
    rows = np.unique(links.rows_mm) * mm.scale
    A_sw = int((rows <= h_0 + SAME_PLACE).sum()) * math.pi * (links.diameter_mm * mm) ** 2 / 4
    return Links(rows, around(area, float(rows[-1])), q_sw=R_sw * A_sw / (links.pitch_mm * mm))


def _end(case: PunchingCase, long_share: float | None) -> End:
    M_x, M_y = (math.nan if moment is None else moment * kN for moment in (case.Mx_kNm, case.My_kNm))
    whole = Thrust(case.F_kN * kN, M_x, M_y)
    share = long_share if case.long_share is None else case.long_share
    return End(case.case, whole, None if share is None else Thrust(*(share * each for each in whole)))
