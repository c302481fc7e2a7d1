"""A member of typed sizes as a body, which is then checked like a modelled one."""

from __future__ import annotations

import numpy as np
import shapely

from calc.core import Origin
from calc.core.units import mm
from geometry.rebar.cage import Trace
from geometry.solids.solid import Solid
from geometry.tolerances import ROUND_OFF
from ifc_io.model import Kind
from mapping.concrete.body import Body, typed_grade
from mapping.concrete.settings import Conditions, MemberSettings
from mapping.concrete.typed_parts import ANCHORED, AXES, centre_of, main_bars, prism, stirrups, whole_bar
from mapping.methods.rc.entry import Layer, TypedMember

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
    traces = []
    for layer, side, along_x in (
        (entry.bottom_x, -1, True),
        (entry.top_x, 1, True),
        (entry.bottom_y, -1, False),
        (entry.top_y, 1, False),
    ):
        if layer:
            traces += _layer_bars(layer, size, side * (h / 2 - layer.a_mm * mm), along_x)
    return Solid.extruded(shapely.box(0, -h / 2, size, h / 2), AXES, size), traces


def _layer_bars(layer: Layer, size: float, z: float, along_x: bool) -> list[Trace]:
    """As many as fit at their pitch, set evenly about the middle of the plate."""
    pitch = layer.pitch_mm * mm
    count = max(int(size / pitch + ROUND_OFF), 1)
    traces = []
    for across in size / 2 + pitch * (np.arange(count) - (count - 1) / 2):
        ends = [(0, across, z), (size, across, z)] if along_x else [(across, 0, z), (across, size, z)]
        traces.append(whole_bar(np.array(ends), layer.diameter_mm * mm))
    return traces
