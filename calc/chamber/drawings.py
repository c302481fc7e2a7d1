"""A panel's sectors and yield lines, as drawings and as overlays, and the chamber in plan."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal

import numpy as np
from shapely import Polygon, box

from calc.chamber import document as doc
from calc.chamber.capacity import framed_axes
from calc.chamber.inputs import Chamber
from calc.chamber.load import equivalent, radius
from calc.chamber.strength import Strength
from calc.core import Text
from calc.core.figure import (
    Arrow,
    Dimension,
    Disc,
    Drawing,
    Label,
    Legend,
    Line,
    Overlay,
    Pen,
    Point,
    Point3,
    Region,
    Shape,
)
from calc.core.units import Pa_s, deg, kg, kg_m2, m, mm
from geometry.chamber.room import Edge, Face, Outline
from geometry.solids.frame import Array, Frame

SECTORS = Text("Primary impulse by sector, seen from the {view}", "Первичный импульс по секторам, вид {view}")
YIELD_LINES = Text(
    "Yield lines of figure {figure} (reconstructed), ψ = {psi}",
    "Линии излома по рисунку {figure} (схема восстановлена), ψ = {psi}",
)
PLAN = Text("Plan of the chamber", "План кабины")
INSIDE, OUTSIDE = Text("inside", "изнутри"), Text("outside", "снаружи")
SECTOR_LAYER = Text("Sector impulses", "Импульсы по секторам")
YIELD_LAYER = Text("Yield lines (reconstructed)", "Линии излома (схема восстановлена)")
CHARGE_LAYER = Text("Charges", "Заряды")
TOTAL = Text("i₂ = {secondary}; mean i = {mean}", "i₂ = {secondary}; средний i = {mean}")
NAMED = Text("{name}, {value}", "{name}, {value}")
_STAND_OFF = 0.01  # overlays float this far inside the room, so that the concrete does not hide them


def _points(points: Array) -> list[Point]:
    return [(x, y) for x, y in points.tolist()]


def _region(polygon: Polygon, pen: Pen) -> Region:
    return Region([_points(np.array(ring.coords)) for ring in (polygon.exterior, *polygon.interiors)], pen)


def _shades(strength: Strength) -> list[float]:
    assert strength.load
    greatest = max(sector.i_1 for sector in strength.load.sectors)
    return [sector.i_1 / greatest for sector in strength.load.sectors]


def _surroundings(strength: Strength, outline: Outline) -> Iterator[Shape]:
    """Supports, openings, the names of the edges and the sizes."""
    W, T = outline.size
    gap = max(W, T) / 30
    strips: dict[Edge, tuple[Polygon, Point, Literal["start", "middle", "end"]]] = {
        Edge.X0: (box(-gap, 0, 0, T), (-1.5 * gap, T / 2), "end"),
        Edge.X1: (box(W, 0, W + gap, T), (W + 4.5 * gap, T / 2), "start"),
        Edge.Y0: (box(0, -gap, W, 0), (W / 2, -5 * gap), "middle"),
        Edge.Y1: (box(0, T, W, T + gap), (W / 2, T + 2 * gap), "middle"),
    }
    for edge, (strip, at, anchor) in strips.items():
        other = outline.neighbours[edge]
        if edge not in outline.free:
            yield _region(strip, Pen.CONCRETE)
        name = doc.VENT_NAMES[other] if edge in outline.free else doc.FACE_NAMES[other]
        yield Label(at, name, anchor)
    for opening in strength.panel.openings:
        yield _region(opening, Pen.GHOST)
    yield Dimension((0, 0), (W, 0), -3.5 * gap, NAMED(name="X", value=m.of(W)))
    yield Dimension((W, 0), (W, T), -3.5 * gap, NAMED(name="Y", value=m.of(T)))


def sector_drawing(strength: Strength) -> Drawing:
    assert strength.load
    outline, load = strength.chamber.room.outline(strength.face), strength.load
    shapes: list[Shape] = [
        Region([_points(corners)], Pen.LOAD, shade)
        for corners, shade in zip(outline.sectors, _shades(strength), strict=True)
    ]
    shapes += _surroundings(strength, outline)
    step = outline.T / 22
    for number, (sector, (x, y)) in enumerate(zip(load.sectors, outline.sectors.mean(axis=1).tolist(), strict=True), 1):
        shapes.append(Label((x, y + step), str(number) if sector.k == 1 else f"{number}  (÷ k)"))
        shapes.append(Label((x, y - step / 2), Pa_s.of(sector.i_1)))
    top = outline.T + max(outline.size) / 7
    shapes.append(Label((outline.W / 2, top), TOTAL(secondary=Pa_s.of(load.i_2), mean=Pa_s.of(load.i))))
    legend = Legend("i₁", Pa_s, 0.0, max(sector.i_1 for sector in load.sectors))
    return Drawing(SECTORS(view=OUTSIDE if np.linalg.det(outline.frame.axes) > 0 else INSIDE), shapes, legend)


def yield_drawing(strength: Strength) -> Drawing:
    assert strength.mechanism and strength.printed
    mechanism, outline = strength.mechanism, strength.mechanism.outline
    W, T = outline.size
    shapes: list[Shape] = [Region([_points(facet.points)], Pen.CONCRETE) for facet in mechanism.facets if facet.area]
    for axis in framed_axes(outline):
        if (beam := strength.panel.beams[axis]) and strength.printed.scheme.beams:
            shapes.append(_region(box(W - beam.b, 0, W, T) if axis else box(0, T - beam.b, W, T), Pen.GHOST))
    shapes += _surroundings(strength, outline)
    shapes += [Line(_points(hinge.ends), Pen.TENSION if hinge.support else Pen.ALERT) for hinge in mechanism.hinges]
    if strength.chamber.two_vents and strength.face in doc.SIDES:
        shapes += [Disc((W, T), max(W, T) / 70, Pen.STEEL), Label((W * 1.03, T * 1.03), doc.TIE_NAME, "start")]
    psi = deg.of(strength.printed.values["psi"])
    return Drawing(YIELD_LINES(figure=strength.printed.scheme.figure, psi=psi), shapes)


def plan_drawing(chamber: Chamber) -> Drawing:
    L, B = chamber.L, chamber.B
    h = {face: chamber.panels[face].h if face in chamber.room.panels else 0.0 for face in Face}
    walls = {
        Face.REAR: (box(-h[Face.REAR], 0, 0, B), None),
        Face.FRONT: (box(L, 0, L + h[Face.FRONT], B), None),
        Face.RIGHT: (box(-h[Face.REAR], -h[Face.RIGHT], L + h[Face.FRONT], 0), (L / 2, -h[Face.RIGHT] - B / 14)),
        Face.LEFT: (box(-h[Face.REAR], B, L + h[Face.FRONT], B + h[Face.LEFT]), (L / 2, B + h[Face.LEFT] + B / 14)),
    }
    shapes: list[Shape] = []
    for face, (outline, at) in walls.items():
        if h[face]:
            shapes.append(_region(outline, Pen.CONCRETE))
        if at:
            shapes.append(Label(at, NAMED(name=doc.FACE_NAMES[face], value=mm.of(h[face]))))
    shapes.append(Label((-h[Face.REAR] - L / 30, B / 2), doc.FACE_NAMES[Face.REAR], "end"))
    front = (L + h[Face.FRONT] + L / 30, B / 2)
    if Face.FRONT in chamber.vents:
        window = NAMED(name=doc.VENT_NAMES[Face.FRONT], value=kg_m2.of(chamber.vents[Face.FRONT]))
        shapes += [Line([(L, 0), (L, B)], Pen.GHOST), Label(front, window, "start")]
    else:
        shapes.append(Label(front, doc.FACE_NAMES[Face.FRONT], "start"))
    reach = min(L, B) / 5
    shapes += [Arrow((0, 0), (reach, 0), "", Pen.AXIS), Arrow((0, 0), (0, reach), "", Pen.AXIS)]
    shapes += [Label((reach, reach / 4), "x"), Label((reach / 4, reach), "y")]
    shapes += [Dimension((0, B), (L, B), -B / 8, m.of(L)), Dimension((L, 0), (L, B), L / 8, m.of(B))]
    for charge in chamber.charges:
        (x, y, z), r_0 = charge.at, radius(equivalent(charge.tnt_factor, charge.mass))
        text = NAMED(name=kg.of(charge.mass), value=Text("z = {z}", "z = {z}")(z=m.of(z)))
        shapes += [Disc((x, y), r_0, Pen.LOAD), Label((x, y - r_0 - B / 14), text)]
    return Drawing(PLAN, shapes)


def _placed(frame: Frame, points: Array, stand_off: float) -> list[Point3]:
    lifted = np.column_stack([points, np.full(len(points), -stand_off)])
    return [(x, y, z) for x, y, z in frame.to_world(lifted).tolist()]


def panel_overlays(strength: Strength, room: Frame) -> Iterator[Overlay]:
    """`room` places the room's coordinates in the model's."""
    outline = strength.chamber.room.outline(strength.face)
    frame = outline.placed(room)
    if strength.load:
        for corners, sector, shade in zip(outline.sectors, strength.load.sectors, _shades(strength), strict=True):
            yield Overlay(SECTOR_LAYER, _placed(frame, corners, _STAND_OFF), True, Pa_s.of(sector.i_1), shade)
    for facet in strength.mechanism.facets if strength.mechanism else ():
        if facet.area:
            yield Overlay(YIELD_LAYER, _placed(frame, np.vstack([facet.points, facet.points[:1]]), 2 * _STAND_OFF))


def charge_overlays(chamber: Chamber, room: Frame) -> Iterator[Overlay]:
    """Each charge as three circles of its equivalent sphere."""
    turn = np.linspace(0, 2 * np.pi, 25)
    for charge in chamber.charges:
        circle = radius(equivalent(charge.tnt_factor, charge.mass)) * np.column_stack([np.cos(turn), np.sin(turn)])
        for shift in range(3):
            frame = Frame(room.to_world(charge.at), np.roll(room.axes, shift, axis=0))
            yield Overlay(CHARGE_LAYER, _placed(frame, circle, 0), label="" if shift else kg.of(charge.mass))
