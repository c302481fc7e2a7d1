"""A chamber from the sizes typed in its job entry."""

from __future__ import annotations

from shapely import box

from calc.chamber import Bars, Beam, Chamber, Face, Layer, Panel, Stage, Tie
from calc.chamber.document import FACE_NAMES, ROLES
from calc.core import CannotCheck, reason
from calc.core.units import cm2, m, mm
from geometry.chamber.room import Outline, Room
from geometry.tolerances import (
    ROUND_OFF,
)
from mapping.methods.chamber import stated
from mapping.methods.chamber.entry import BeamEntry, ChamberEntry, PanelEntry

NO_SIZES = reason(
    "chamber_no_sizes",
    "With no model, the job has to give the clear sizes length_m, width_m and height_m",
    "Без модели в задании нужны размеры в свету: length_m, width_m и height_m",
)
NO_VENT = reason(
    "chamber_no_vent",
    "The job gives no vent; the standard covers chambers with one or two (clause 1)",
    "В задании нет вышибных поверхностей; стандарт распространяется на кабины с одной или двумя (раздел 1)",
)
NO_PANEL = reason("chamber_no_panel", "The job has no table for the {panel}", "В задании нет раздела: {panel}")
VENT_AND_PANEL = reason(
    "chamber_vent_and_panel",
    "The job gives the {panel} both as a vent and as a concrete panel",
    "В задании {panel} указывается и как вышибная поверхность, и как железобетонная плита",
)
OPENING_OUTSIDE = reason(
    "chamber_opening_outside",
    "An opening reaches beyond the {panel}, which is {W} by {T}",
    "Проём выходит за пределы плиты размером {W} на {T}: {panel}",
)


def typed_chamber(entry: ChamberEntry) -> Chamber:
    """Raises `CannotCheck` where the entry does not describe a whole chamber."""
    if entry.length_m is None or entry.width_m is None or entry.height_m is None:
        raise CannotCheck(NO_SIZES, "[[chamber]]\nlength_m = 5.5\nwidth_m = 4.5\nheight_m = 6.0")
    if not entry.vents:
        raise CannotCheck(NO_VENT, "[[chamber]]\nwindow_kg_m2 = 10")
    room = Room(entry.length_m, entry.width_m, entry.height_m, frozenset(entry.vents))
    stated.require_surveyed_parts(entry, room)
    panels = {}
    for face in Face:
        own: PanelEntry | None = getattr(entry, face)
        if face in room.vents:
            if own:
                raise CannotCheck(VENT_AND_PANEL(panel=FACE_NAMES[face]))
        elif given := own or getattr(entry, ROLES.get(face, face)):
            panels[face] = _panel(entry, given, room.outline(face))
        elif face is not Face.FLOOR:
            fix = f"[chamber.{ROLES[face]}]\nh_mm = 500\na_mm = 40\nAsx_cm2 = 223\nAsy_cm2 = 141"
            raise CannotCheck(NO_PANEL(panel=FACE_NAMES[face]), fix)
    tie = None
    if entry.tie:
        b, h = entry.tie.b_mm * mm, entry.tie.h_mm * mm
        tie = Tie(b, h, stated.materials(entry, "tie"), length=entry.tie.length_m, anchorage=entry.anchored)
    return Chamber(
        L=room.L,
        B=room.B,
        H=room.H,
        vents=entry.vents,
        charges=stated.charges(entry, [charge.at_m for charge in entry.charges]),
        stage=Stage(entry.stage),
        panels=panels,
        tie=tie,
        density=entry.density_kg_m3,
        facts=stated.facts(entry, entry.footing),
        readings=stated.readings(entry),
    )


def _panel(entry: ChamberEntry, given: PanelEntry, outline: Outline) -> Panel:
    openings = tuple(box(o.x_m, o.y_m, o.x_m + o.width_m, o.y_m + o.height_m) for o in given.openings)
    clear = box(0, 0, outline.W + ROUND_OFF, outline.T + ROUND_OFF)
    if not all(clear.contains(opening) for opening in openings):
        raise CannotCheck(OPENING_OUTSIDE(panel=FACE_NAMES[outline.face], W=m.of(outline.W), T=m.of(outline.T)))
    return Panel(
        h=given.h_mm * mm,
        x=_bars(given.Asx_cm2, given.Asx_inner_cm2, given.a_mm),
        y=_bars(given.Asy_cm2, given.Asy_inner_cm2, given.ay_mm or given.a_mm),
        materials=stated.materials(entry, outline.face),
        beam_x=_beam(given.beam_x),
        beam_y=_beam(given.beam_y),
        openings=openings,
        anchorage=entry.anchored,
    )


def _bars(outer: float, inner: float | None, a: float) -> Bars:
    """From areas in cm² and a depth in mm. With no area of its own the inner face is like the outer."""
    inner = outer if inner is None else inner
    return Bars(inner=Layer(inner * cm2, a * mm), outer=Layer(outer * cm2, a * mm))


def _beam(given: BeamEntry | None) -> Beam | None:
    return Beam(given.h_mm * mm, given.b_mm * mm, _bars(given.As_cm2, None, given.a_mm)) if given else None
