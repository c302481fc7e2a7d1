"""What a pass of one concrete member does not cover: what applies to a member of its kind, less what was checked."""

from __future__ import annotations

from collections.abc import Sequence

from calc.core import Check, Status, Text
from ifc_io.model import Kind
from mapping.concrete.body import Body
from mapping.forces import ForceRow
from mapping.methods.rc.spanning import PARTLY

DEFLECTION = Text("deflection", "прогибы")
PUNCHING = Text("punching", "продавливание")
BEARING = Text("local bearing", "местное сжатие")
CORBELS = Text("corbels", "короткие консоли")
INCLINED = Text("moment on inclined sections", "наклонные сечения на действие момента")
AT_SUPPORTS = Text("anchorage at simple supports", "анкеровка на свободных опорах")
SKEW_CRACKS = Text("cracks from a torque or in-plane shear", "трещины от кручения и сдвига в плоскости")
JOINTS = Text("joints, and the edges of openings", "узлы сопряжения и обрамление проёмов")
SOIL = Text("the soil under footings and piles", "несущая способность грунта под фундаментами и сваями")
ACROSS = Text("bending across a strip footing, a flange or a ledge", "поперечный изгиб подошвы ленты, полок и консолей")
FIRE = Text("fire, fatigue and seismic detailing", "огнестойкость, выносливость и антисейсмические требования")
ERECTION = Text("transport and erection", "стадии перевозки и монтажа")

EVERYTHING = (DEFLECTION, PUNCHING, BEARING, CORBELS, INCLINED, AT_SUPPORTS, JOINTS, SOIL, ACROSS, FIRE, ERECTION)
"""For a member that could not be laid out."""

# An item is covered by a check whose id starts so.
_COVERED_BY = {
    DEFLECTION: "rc.deflection",
    PUNCHING: "rc.punching",
    INCLINED: "rc.inclined_moment",
    AT_SUPPORTS: "rc.support_anchorage",
}
_FULL = 0.98  # a section with this share of the body's size, or of its own hull, fills it


def left_out(body: Body, rows: Sequence[ForceRow], checks: Sequence[Check]) -> tuple[Text, ...]:
    """The items that apply to this member and that none of `checks` has judged."""
    judged = [check.id for check in checks if check.status is not Status.NOT_CHECKED and PARTLY not in check.notes]
    items = []
    for item in _applying(body, rows):
        start = _COVERED_BY.get(item)
        if not (start and any(name.startswith(start) for name in judged)):
            items.append(item)
    return tuple(items)


def _applying(body: Body, rows: Sequence[ForceRow]) -> list[Text]:
    spans = body.kind in (Kind.BEAM, Kind.SLAB)
    is_twisted = any(row.design.get("T") or row.design.get("Nxy") for row in rows)
    is_prism, is_convex = _form(body)
    applies = {
        DEFLECTION: spans,
        PUNCHING: body.plate and body.kind in (Kind.SLAB, Kind.FOOTING),
        BEARING: True,
        CORBELS: body.kind is Kind.COLUMN and not is_prism,
        INCLINED: spans and not body.settings.plain,
        AT_SUPPORTS: spans and not body.settings.plain,
        SKEW_CRACKS: is_twisted and not body.settings.plain,
        JOINTS: True,
        SOIL: body.kind in (Kind.FOOTING, Kind.PILE),
        ACROSS: not body.plate and (body.kind is Kind.FOOTING or (body.kind is Kind.BEAM and not is_convex)),
        FIRE: True,
        ERECTION: body.precast or body.kind is Kind.PILE,
    }
    return [item for item, does in applies.items() if does]


def _form(body: Body) -> tuple[bool, bool]:
    """Whether a bar member is a prism, and whether its middle section is convex."""
    if body.plate:
        return True, True
    section = body.solid.section(body.frame, body.length / 2)
    if section.is_empty:
        return False, False
    across = body.frame.to_local(body.solid.vertices)[:, 1:]
    left, bottom, right, top = section.bounds
    widest = across.max(axis=0) - across.min(axis=0)
    is_prism = right - left > _FULL * widest[0] and top - bottom > _FULL * widest[1]
    return bool(is_prism), bool(section.area > _FULL * section.convex_hull.area)
