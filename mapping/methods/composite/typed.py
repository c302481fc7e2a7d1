"""A composite member from typed sizes. It is built as a body and checked like a modelled one."""

from __future__ import annotations

import numpy as np
import shapely
from shapely import Polygon

from calc.composite import widths
from calc.core import CannotCheck, Origin, Sheet, reason
from calc.core.units import mm
from ifc_io.model import Kind
from mapping.concrete.body import Body, typed_grade
from mapping.concrete.typed_parts import ANCHORED, AXES, centre_of, main_bars, prism, stirrups
from mapping.concrete.typed_tables import BAD_OUTLINE, BAR_OUTSIDE, BarPlace, all_inside
from mapping.methods.composite.assembly import Assembly, SteelGrade
from mapping.methods.composite.described import job_connection
from mapping.methods.composite.entry import Composite
from mapping.methods.composite.tables import SlabSizes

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


def typed_assembly(entry: Composite, edition: int) -> Assembly:
    """`edition` is that of SP 63. Raises `CannotCheck` for sizes that make no section."""
    if entry.i_section is None or entry.length_m is None or entry.concrete is None:
        raise CannotCheck(NO_SIZES)
    steel, length, sheet = entry.i_section.shape(), entry.length_m, Sheet()
    encased = entry.outlines_given > 0
    shape, bars = _concrete_section(entry, steel, sheet)
    centre = centre_of(shape)
    main = main_bars(bars, centre, length)
    ties = stirrups(entry, centre, length) if encased else []  # they go round the encasement's own bars
    main_grade = typed_grade(entry.rebar or "", edition)
    tie_grade = typed_grade(entry.stirrup_rebar or entry.rebar or "", edition)
    body = Body(
        kind=Kind(entry.kind or "beam"),
        plate=False,
        solid=prism(Polygon(shape.exterior), centre, length),
        frame=AXES,
        length=length,
        width=0.0,
        traces=(*main, *ties),
        rebars=(main_grade,) * len(main) + (tie_grade,) * len(ties),
        concrete=typed_grade(entry.concrete),
        settings=entry.model_copy(update={"anchored_ends": True}),
        origin=Origin.JOB,
        notes=(ANCHORED,) if main else (),
    )
    return Assembly(
        body=body,
        steel=prism(steel, centre, length),
        grades=(SteelGrade(entry.steel, Origin.JOB),),
        settings=entry,
        connection=job_connection(entry, length, entry.i_section.b_mm * mm),
        slab=not encased,
        steps=tuple(sheet.steps),
        braced=bool(entry.slab) and not body.is_strut,
    )


def _concrete_section(entry: Composite, steel: Polygon, sheet: Sheet) -> tuple[Polygon, list[BarPlace]]:
    """The encasement and the slab as one outline, and the main bars of both."""
    shape, bars = Polygon(), entry.single_bars()
    if entry.outlines_given:
        shape = entry.shape()
        if not (shape.is_valid and shape.area > 0):
            raise CannotCheck(BAD_OUTLINE)
        bars = entry.places()
    if entry.slab:
        slab, slab_bars = _slab(entry, entry.slab, steel, shape, sheet)
        shape, bars = shape.union(slab), bars + slab_bars
    if not isinstance(shape, Polygon):
        raise CannotCheck(IN_PIECES)
    if not all_inside(shape, bars):
        raise CannotCheck(BAR_OUTSIDE)
    return shape, bars


def _slab(
    entry: Composite, sizes: SlabSizes, steel: Polygon, encasement: Polygon, sheet: Sheet
) -> tuple[Polygon, list[BarPlace]]:
    """The slab with its haunch, and its bars, which are spread evenly over its width."""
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
            bars += [BarPlace(y, face + inward * row.a_mm * mm, row.diameter_mm * mm) for y in ys.tolist()]
    return shape, bars
