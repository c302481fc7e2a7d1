"""A member of typed sizes as a body, which is then checked like a modelled one."""

from __future__ import annotations

import shapely

from calc.core import Origin
from calc.core.units import mm
from geometry.rebar.cage import Trace
from geometry.solids.solid import Solid
from ifc_io.model import Kind
from mapping.concrete.body import Body, typed_grade
from mapping.concrete.settings import Conditions, MemberSettings
from mapping.concrete.typed_parts import ANCHORED, AXES, centre_of, layer_bars, main_bars, prism, stirrups
from mapping.methods.rc.entry import TypedMember

_PLATE_WIDTH = 2.0  # the least size that holds whole strips


def typed_body(entry: TypedMember, edition: int) -> Body:
    """`edition` is that of SP 63, for the bars' strengths."""
    if entry.is_plate:
        solid, main = _plate(entry)
        ties = []
    else:
        shape = entry.shape()
        centre = centre_of(shape)
        solid = prism(shape, centre, entry.length_m)
        main = main_bars(entry.places(), centre, entry.length_m)
        ties = stirrups(entry, centre, entry.length_m)
    main_grade = typed_grade(entry.rebar or "", edition)
    tie_grade = typed_grade(entry.stirrup_rebar or entry.rebar or "", edition)
    conditions = {key: getattr(entry, key) for key in Conditions.model_fields}
    return Body(
        kind=Kind(entry.kind),
        plate=entry.is_plate,
        solid=solid,
        frame=AXES,
        length=entry.length_m,
        width=entry.length_m if entry.is_plate else 0.0,
        traces=(*main, *ties),
        rebars=(main_grade,) * len(main) + (tie_grade,) * len(ties),
        concrete=typed_grade(entry.concrete),
        settings=MemberSettings.model_construct(**conditions, anchored_ends=True),
        origin=Origin.JOB,
        notes=(ANCHORED,) if main else (),
    )


def _plate(entry: TypedMember) -> tuple[Solid, list[Trace]]:
    """A square of the typed length, or a larger one that holds whole strips."""
    size, h = max(entry.length_m, _PLATE_WIDTH), (entry.h_mm or 0.0) * mm
    solid = Solid.extruded(shapely.box(0, -h / 2, size, h / 2), AXES, size)
    return solid, layer_bars(entry, (size, size), (-h / 2, h / 2))
