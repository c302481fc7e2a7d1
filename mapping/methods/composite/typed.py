"""A composite member from typed sizes. It is built as a body and checked like a modelled one."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely
from shapely import Polygon

from calc.composite import widths
from calc.core import Calculation, CannotCheck, Origin, Sheet, Subject, Text, reason
from calc.core.units import mm
from geometry.solids.frame import Frame
from geometry.solids.solid import Solid
from ifc_io.model import Kind
from mapping.concrete.body import Body, typed_grade
from mapping.concrete.settings import Sp63
from mapping.job import Job
from mapping.methods.composite.assembly import Assembly, SteelGrade
from mapping.methods.composite.described import job_connection, job_rows
from mapping.methods.composite.design import Design, stopped
from mapping.methods.composite.entry import Composite
from mapping.methods.composite.tables import SlabSizes
from mapping.methods.method import Progress
from mapping.methods.rc.typed import ANCHORED, BAD_OUTLINE, BAR_OUTSIDE, SingleBar, TypedMember, linear_parts

CHECKING = Text("Checking composite members", "Проверка сталежелезобетонных элементов")
NO_SIZES = reason(
    "composite_no_sizes",
    "This entry has no i_section, so it describes members of a model; run `ifcverdict check` with it",
    "В разделе нет i_section, он описывает элементы модели; используйте его с командой `ifcverdict check`",
)
IN_PIECES = reason(
    "composite_typed_pieces",
    "The slab does not touch the encasement or its haunch",
    "Плита не примыкает к обетонированной части или к вуту",
)


def subjects(job: Job, progress: Progress) -> Iterator[Subject]:
    entries, edition = job.entries("composite", Composite), job.table("sp63", Sp63).edition
    typed = any(entry.i_section for entry in entries)
    for index, entry in enumerate(entries):
        progress(CHECKING, index, len(entries))
        name = entry.name or f"composite {index + 1}"
        if entry.i_section or not typed:
            yield Subject(f"composite:{name}", "composite", name, (), _calculation(entry, edition))


def _calculation(entry: Composite, edition: int) -> Calculation:
    try:
        assembly = assembly_of(entry, edition)
        return Design(assembly).calculate(job_rows(entry, assembly.body.length))
    except CannotCheck as error:
        return stopped(error)


def assembly_of(entry: Composite, edition: int = 2018) -> Assembly:
    if entry.i_section is None or entry.length_m is None or entry.concrete is None:
        raise CannotCheck(NO_SIZES)
    steel, sheet = entry.i_section.shape(), Sheet()
    keys = ("b_mm", "h_mm", "diameter_mm", "outline_mm", "bottom", "top", "ring", "bars", "stirrups", "length_m")
    member = TypedMember.model_construct(**{key: getattr(entry, key) for key in keys})
    encased = any((entry.b_mm, entry.diameter_mm, entry.outline_mm))
    shape = member.shape() if encased else Polygon()
    if encased and not (shape.is_valid and shape.area > 0):
        raise CannotCheck(BAD_OUTLINE)
    places = (
        member.places() if encased else [(bar.y_mm * mm, bar.z_mm * mm, bar.diameter_mm * mm) for bar in entry.bars]
    )
    if entry.slab:
        slab, bars = _slab(entry, entry.slab, steel, shape, sheet)
        shape, places = shape.union(slab), places + bars
    if not isinstance(shape, Polygon):
        raise CannotCheck(IN_PIECES)
    if not all(shapely.intersects_xy(shape, y, z) for y, z, _ in places):
        raise CannotCheck(BAR_OUTSIDE)
    whole = TypedMember.model_construct(
        length_m=entry.length_m,
        outline_mm=(shapely.get_coordinates(shape.exterior) / mm.scale).tolist(),
        bars=[
            SingleBar(y_mm=y / mm.scale, z_mm=z / mm.scale, diameter_mm=round(d / mm.scale, 9)) for y, z, d in places
        ],
        stirrups=entry.stirrups,
    )
    solid, main, _ = linear_parts(whole)
    centre = shapely.get_coordinates(shape.centroid)[0]
    ties = []
    if encased:  # they go round the encasement's own bars
        shift = np.array([0.0, *(shapely.get_coordinates(member.shape().centroid)[0] - centre)])
        ties = [replace(tie, points=tie.points + shift) for tie in linear_parts(member)[2]]
    frame = Frame(np.zeros(3), np.eye(3))
    grades = [typed_grade(name or "", edition) for name in (entry.rebar, entry.stirrup_rebar or entry.rebar)]
    body = Body(
        kind=Kind(entry.kind or "beam"),
        plate=False,
        solid=solid,
        frame=frame,
        length=entry.length_m,
        width=0.0,
        traces=(*main, *ties),
        rebars=(grades[0],) * len(main) + (grades[1],) * len(ties),
        concrete=typed_grade(entry.concrete),
        settings=entry.model_copy(update={"anchored_ends": True}),
        origin=Origin.JOB,
        notes=(ANCHORED,) * bool(main),
    )
    core = Solid.extruded(shapely.transform(steel, lambda points: points - centre), frame, entry.length_m)
    connection = job_connection(entry, entry.length_m, entry.i_section.b_mm * mm)
    return Assembly(
        body,
        core,
        (SteelGrade(entry.steel, Origin.JOB),),
        entry,
        connection,
        not encased,
        tuple(sheet.steps),
        braced=bool(entry.slab) and not body.is_strut,
    )


def _slab(
    entry: Composite, sizes: SlabSizes, steel: Polygon, encasement: Polygon, sheet: Sheet
) -> tuple[Polygon, list[tuple[float, float, float]]]:
    """The slab with its haunch, and (y, z, diameter) of its bars, which are spread evenly over its width."""
    s0, bottom, s1, top = steel.bounds
    thickness, haunch, centre = sizes.thickness_mm * mm, sizes.haunch_height_mm * mm, (s0 + s1) / 2
    if sizes.level_mm is not None:
        under = bottom + sizes.level_mm * mm
    elif encasement.is_empty:
        under = top + max(haunch, entry.deck.height_mm * mm if entry.deck else 0.0)
    else:
        under = encasement.bounds[3] - thickness
    if sizes.spacing_m:
        side, span = widths.Side(sizes.spacing_m, sizes.spacing_m), entry.span_m or entry.length_m or 0.0
        if encasement.is_empty:
            left = right = widths.over_steel(sheet, "b_1", side, s1 - s0, thickness, span)
        else:
            y0, z0, y1, _ = encasement.bounds
            left = right = widths.of_tee(sheet, "b_1", side, y1 - y0, under + thickness - z0, thickness, span)
    else:
        left, right = ((own or (sizes.width_mm or 0) / 2) * mm for own in (sizes.left_mm, sizes.right_mm))
    shape = shapely.box(centre - left, under, centre + right, under + thickness)
    if haunch:
        half = (sizes.haunch_width_mm * mm if sizes.haunch_width_mm else s1 - s0) / 2
        shape = shape.union(shapely.box(centre - half, under - haunch, centre + half, under + thickness / 2))
    bars = []
    for row, face, inward in ((sizes.bottom, under, 1), (sizes.top, under + thickness, -1)):
        if row:
            ys = centre - left + (left + right) * (np.arange(row.count) + 0.5) / row.count
            bars += [(y, face + inward * row.a_mm * mm, row.diameter_mm * mm) for y in ys.tolist()]
    return shape, bars
