"""What would make a failing wall stable: a counterweight, or a flatter face (3.16). Each answer is a full check."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
import shapely

from calc.core import CannotCheck, Scratch, Text
from calc.core.search import first_that_passes
from calc.core.units import deg, kN_per_m, m
from calc.settling_wall import formulas as f
from calc.settling_wall.data import Section
from calc.settling_wall.design import Design
from calc.settling_wall.position import position_of, shape_of
from calc.settling_wall.stability import stability_of
from geometry.settling_wall.section import BlockShape, Profile, leaned, trapezoid_on

TALLER = Text(
    "a counterweight {height} high with its present widths ({weight})",
    "противовес высотой {height} при прежней ширине ({weight})",
)
ADDED = Text(
    "a counterweight {height} high and {width} wide on top of the block ({weight})",
    "противовес высотой {height} и шириной {width} на верху массива ({weight})",
)
FLATTER = Text(
    "a face at {angle} with the present heights and thicknesses",
    "наклон лицевой грани {angle} при прежних высотах и толщинах",
)
ONE_WAY = Text("The wall would be stable with {first}.", "Устойчивость обеспечит {first}.")
TWO_WAYS = Text(
    "The wall would be stable with {first}, or with {second}.", "Устойчивость обеспечит {first} либо {second}."
)
TOGETHER = Text(
    "The wall would be stable with {first}, together with {second}.",
    "Устойчивость обеспечат {first} и одновременно {second}.",
)
NO_WAY = Text(
    "Neither a counterweight up to {height} high nor a face down to {angle} is enough: thicken the block or the wall.",
    "Ни противовеса высотой до {height}, ни уположения грани до {angle} недостаточно: увеличьте толщину массива или "
    "стены.",
)

FLATTEST = 50
_HEIGHT_STEP = 0.1


@dataclass(frozen=True, slots=True)
class Remedy:
    """Either value is enough alone, unless they are needed `together`."""

    counterweight_height: float | None
    face_angle: float | None
    together: bool
    text: Text


def with_counterweight(section: Section, shape: BlockShape, height: float) -> Section:
    """The counterweight stretched to this height, or a new one as wide as the top of the block."""
    if section.counterweight is None:
        width = shape.top[1][0] - shape.top[0][0]
        outline = trapezoid_on(shape.top, height, width, width)
        return replace(section, counterweight=Profile(outline, presence=section.block.presence))
    _, bottom, _, top = section.counterweight.outline.bounds
    scale = np.array([1, height / (top - bottom)])
    stretched = shapely.transform(section.counterweight.outline, lambda p: (p - (0, bottom)) * scale + (0, bottom))
    return replace(section, counterweight=replace(section.counterweight, outline=stretched))


def with_face_angle(section: Section, shape: BlockShape, angle: float) -> Section:
    """The wall flattened as in the document's example 3; the counterweight stays on the middle of the block's top."""
    lean = shape.lean + shape.face_angle - angle
    counterweight = section.counterweight
    if counterweight:
        seat = trapezoid_on(shape.top, 1e-6, 1e-6, 1e-6)
        counterweight = counterweight.moved(leaned(seat, shape, lean).bounds[0] - seat.bounds[0], 0)
    block = replace(section.block, outline=leaned(section.block.outline, shape, lean, shape.shoulder + 1e-6))
    wall = replace(section.wall, outline=leaned(section.wall.outline, shape, lean))
    return Section(block, wall, counterweight, section.origin)


def remedy(section: Section, shape: BlockShape, design: Design, settlement: float) -> Remedy:
    own = design.site.unit_weights.counterweight or design.weights["block"]
    design = replace(design, weights={"counterweight": own} | design.weights)
    present = 0.0
    if section.counterweight:
        present = section.counterweight.outline.bounds[3] - section.counterweight.outline.bounds[1]
    tallest = math.ceil(max(5.0, 2 * settlement, 1.5 * present))
    heights = [_HEIGHT_STEP * n for n in range(int(present / _HEIGHT_STEP + 1.01), round(tallest / _HEIGHT_STEP) + 1)]
    angles = [n * deg for n in range(math.ceil(shape.face_angle / deg.scale - 0.1) - 1, FLATTEST - 1, -1)]

    def needed_height(start: Section, start_shape: BlockShape) -> float | None:
        def stable_at_height(height: float) -> bool:
            return _is_stable(with_counterweight(start, start_shape, height), start_shape, design, settlement)

        return first_that_passes(heights, stable_at_height, steady=True)

    def stable_at_angle(angle: float) -> bool:
        flatter = with_face_angle(section, shape, angle)
        return _is_stable(flatter, shape_of(flatter), design, settlement)

    height = needed_height(section, shape)
    angle = first_that_passes(angles, stable_at_angle, steady=True)
    together = False
    if height is None and angle is None and angles:
        try:
            section = with_face_angle(section, shape, angles[-1])
            shape = shape_of(section)
            height = needed_height(section, shape)
        except CannotCheck:
            height = None
        if height is not None:
            angle, together = angles[-1], True
    ways = []
    if height is not None:
        ways.append(_counterweight_text(section, shape, design, height))
    if angle is not None:
        ways.append(FLATTER(angle=deg.of(angle)))
    if len(ways) == 2:
        return Remedy(height, angle, together, (TOGETHER if together else TWO_WAYS)(first=ways[0], second=ways[1]))
    text = ONE_WAY(first=ways[0]) if ways else NO_WAY(height=m.of(tallest), angle=deg.of(FLATTEST * deg))
    return Remedy(height, angle, False, text)


def _counterweight_text(section: Section, shape: BlockShape, design: Design, height: float) -> Text:
    body = with_counterweight(section, shape, height).counterweight
    assert body is not None
    gamma = body.solid * design.weights["counterweight"] + body.hollow * design.weights["fill"]
    weight = kN_per_m.of(f.weight(body.outline.area, gamma))
    if section.counterweight:
        return TALLER(height=m.of(height), weight=weight)
    return ADDED(height=m.of(height), width=m.of(body.outline.area / height), weight=weight)


def _is_stable(section: Section, shape: BlockShape, design: Design, settlement: float) -> bool:
    """In both positions, with and without an earthquake."""
    required = f.required_ratio(design.K_n, design.m)
    for depth in (settlement, 0.0):
        position = position_of(section, shape, depth, design.ground)
        for seismic in {False, design.K_c > 0}:
            if not stability_of(Scratch(), position, design, seismic, section.origin).least >= required:
                return False
    return True
