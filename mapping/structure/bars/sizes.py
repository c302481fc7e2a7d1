"""The job's corrections of bar sizes, and one warning for each size that is not the drawn one."""

from __future__ import annotations

from dataclasses import replace
from typing import Annotated

from pydantic import Field

from calc.core.units import mm
from geometry.tolerances import SAME_DIAMETER, SIZE_DECIMALS
from ifc_io.model import Bar, Model, Problem, Remark
from mapping.grades import Grades
from mapping.job import Job, JobTable
from mapping.structure.bars.replace import with_hosts

BY_JOB = "[[bar_size]]"

Diameter = Annotated[float, Field(ge=1, le=250)]


class BarSize(JobTable):
    """One `[[bar_size]]` entry: the true size of the bars that are drawn so thick. Later entries win."""

    drawn_mm: Diameter
    diameter_mm: Diameter
    select: str | None = None


def true_sizes(model: Model, job: Job, grades: Grades) -> Model:
    """The model with the job's sizes, and with warnings that say which sizes are used."""
    corrected: dict[Bar, Bar] = {}
    warnings = []
    for entry in job.entries("bar_size", BarSize):
        chosen = _bars_of(entry, model)
        for bar in chosen:
            rod = replace(bar.rod, diameter=entry.diameter_mm * mm, drawn=_drawn(bar), sized_by=BY_JOB)
            corrected[bar] = replace(bar, rod=rod)
        if not chosen:
            problem = Problem("bar_size_unused", {"diameter": entry.drawn_mm * mm})
            warnings.append(Remark("drawn_mm", "", BY_JOB, problem))
    hosts = {}
    for old, new in corrected.items():
        hosts[old] = tuple((member, replace(part, bar=new)) for member, part in model.hosts[old])
    model = with_hosts(model, hosts, corrected)
    settled = {bar.guid for bar in corrected}
    kept = [each for each in model.warnings if each.problem.code != "bar_diameter_differs" or each.guid not in settled]
    return replace(model, warnings=(*kept, *warnings, *_sizes_taken(model)))


def _drawn(bar: Bar) -> float:
    return bar.rod.drawn or bar.rod.diameter


def _bars_of(entry: BarSize, model: Model) -> list[Bar]:
    bars = [bar for bar in model.bars if abs(_drawn(bar) - entry.drawn_mm * mm) <= SAME_DIAMETER]
    if entry.select:
        guids = model.select(entry.select)
        bars = [bar for bar in bars if bar.guid in guids]
    return bars


def _sizes_taken(model: Model) -> list[Remark]:
    groups: dict[tuple[float, float], list[Bar]] = {}
    for bar in model.bars:
        if bar.rod.drawn and bar.rod.sized_by != BY_JOB:
            groups.setdefault((round(bar.rod.drawn, SIZE_DECIMALS), bar.rod.diameter), []).append(bar)
    remarks = []
    for (drawn, size), bars in sorted(groups.items()):
        first = bars[0]
        data = {"count": len(bars), "diameter": drawn, "stated": size}
        problem = Problem("bar_size_taken", {**data, "where": first.rod.sized_by})
        remarks.append(Remark(first.guid, first.ifc_class, first.name, problem))
    return remarks
