"""What would make a failing wall stable: a counterweight, or a flatter face (3.16).

Heights are tried in steps of 0.1 m and angles in whole degrees, each by a full check of stability. If neither measure
is enough alone, the heights are tried again on the flattest face.
"""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, replace

from shapely import affinity

from calc.core import CannotCheck, Scratch, Text
from calc.core.search import first_that_passes
from calc.core.units import deg, kN_per_m, m
from calc.settling_wall import formulas as f
from calc.settling_wall.data import Section
from calc.settling_wall.design import Design
from calc.settling_wall.position import position_of, shape_of
from calc.settling_wall.rules import FLATTEST_FACE
from calc.settling_wall.stability import stability_of
from geometry.settling_wall.section import BlockShape, Profile, leaned, trapezoid_on
from geometry.tolerances import SAME_LENGTH, SAME_PLACE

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

_HEIGHT_STEP = 0.1 * m
_LEAST_SEARCHED_HEIGHT = 5.0 * m
_LEAST_FLATTENING = 0.1  # degrees


@dataclass(frozen=True, slots=True)
class Remedy:
    """Either value is enough alone, unless they are needed `together`."""

    counterweight_height: float | None
    face_angle: float | None
    together: bool
    text: Text


def with_counterweight(section: Section, shape: BlockShape, height: float) -> Section:
    """The counterweight stretched to this height, or a new one as wide as the top of the block."""
    present = section.counterweight
    if present is None:
        (front, _), (rear, _) = shape.top
        outline = trapezoid_on(shape.top, height, below=rear - front, above=rear - front)
        return replace(section, counterweight=Profile(outline, presence=section.block.presence))
    stretched = affinity.scale(present.outline, yfact=height / present.height, origin=(0, present.bottom))
    return replace(section, counterweight=replace(present, outline=stretched))


def with_face_angle(section: Section, shape: BlockShape, angle: float) -> Section:
    """The wall flattened as in the document's example 3; the counterweight stays on the middle of the block's top."""
    lean = shape.lean + shape.face_angle - angle
    counterweight = section.counterweight
    if counterweight:
        seat = trapezoid_on(shape.top, height=SAME_LENGTH, below=SAME_LENGTH, above=SAME_LENGTH)
        counterweight = counterweight.moved(leaned(seat, shape, lean).bounds[0] - seat.bounds[0], 0)
    block = leaned(section.block.outline, shape, lean, turn_below=shape.shoulder + SAME_LENGTH)
    wall = leaned(section.wall.outline, shape, lean)
    return Section(
        block=replace(section.block, outline=block),
        wall=replace(section.wall, outline=wall),
        counterweight=counterweight,
        origin=section.origin,
    )


def remedy(section: Section, shape: BlockShape, design: Design, settlement: float) -> Remedy:
    """The least counterweight and the steepest face with which both positions are stable."""
    gamma = design.site.unit_weights.counterweight or design.weights["block"]
    design = replace(design, weights={"counterweight": gamma} | design.weights)
    heights, angles = _taller_heights(section, settlement), _flatter_angles(shape)

    def needed_height(start: Section, start_shape: BlockShape) -> float | None:
        def stable_at_height(height: float) -> bool:
            return is_stable(with_counterweight(start, start_shape, height), start_shape, design, settlement)

        return first_that_passes(heights, stable_at_height, steady=True)

    def stable_at_angle(angle: float) -> bool:
        flatter = with_face_angle(section, shape, angle)
        return is_stable(flatter, shape_of(flatter), design, settlement)

    height = needed_height(section, shape)
    angle = first_that_passes(angles, stable_at_angle, steady=True)
    ways = []
    if height is not None:
        ways.append(_counterweight_text(section, shape, design, height))
    if angle is not None:
        ways.append(FLATTER(angle=deg.of(angle)))
    if ways:
        text = ONE_WAY(first=ways[0]) if len(ways) == 1 else TWO_WAYS(first=ways[0], second=ways[1])
        return Remedy(counterweight_height=height, face_angle=angle, together=False, text=text)

    if angles:
        with suppress(CannotCheck):
            flattest = with_face_angle(section, shape, angles[-1])
            flattest_shape = shape_of(flattest)
            height = needed_height(flattest, flattest_shape)
            if height is not None:
                counterweight = _counterweight_text(flattest, flattest_shape, design, height)
                text = TOGETHER(first=counterweight, second=FLATTER(angle=deg.of(angles[-1])))
                return Remedy(counterweight_height=height, face_angle=angles[-1], together=True, text=text)
    text = NO_WAY(height=m.of(heights[-1]), angle=deg.of(FLATTEST_FACE))
    return Remedy(counterweight_height=None, face_angle=None, together=False, text=text)


def _taller_heights(section: Section, settlement: float) -> list[float]:
    """From the next step above the present height, up to whole metres."""
    present = section.counterweight.height if section.counterweight else 0.0
    tallest = math.ceil(max(_LEAST_SEARCHED_HEIGHT, 2 * settlement, 1.5 * present))
    first = math.floor((present + SAME_PLACE) / _HEIGHT_STEP) + 1
    last = round(tallest / _HEIGHT_STEP)
    return [_HEIGHT_STEP * steps for steps in range(first, last + 1)]


def _flatter_angles(shape: BlockShape) -> list[float]:
    """From the next whole degree under the present angle, down to the flattest face of 1.4."""
    present = math.ceil(math.degrees(shape.face_angle) - _LEAST_FLATTENING)
    flattest = round(math.degrees(FLATTEST_FACE))
    return [degrees * deg for degrees in reversed(range(flattest, present))]


def _counterweight_text(section: Section, shape: BlockShape, design: Design, height: float) -> Text:
    body = with_counterweight(section, shape, height).counterweight
    assert body is not None
    gamma = body.solid * design.weights["counterweight"] + body.hollow * design.weights["fill"]
    weight = kN_per_m.of(f.weight(body.outline.area, gamma))
    if section.counterweight:
        return TALLER(height=m.of(height), weight=weight)
    return ADDED(height=m.of(height), width=m.of(body.outline.area / height), weight=weight)


def is_stable(section: Section, shape: BlockShape, design: Design, settlement: float) -> bool:
    """In both positions, with and without an earthquake."""
    required = f.required_ratio(design.K_n, design.m)
    for depth in (settlement, 0.0):
        position = position_of(section, shape, depth, design.ground)
        for seismic in design.seismic_cases:
            if not stability_of(Scratch(), position, design, seismic, section.origin).least >= required:
                return False
    return True
