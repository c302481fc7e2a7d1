"""The effective width of a compressed flange (8.1.11).

The webs are the concrete at the narrowest level of the section. What stands out beside them in the compressed half is
an overhang, with its mean thickness. Each is cut back to the width that this thickness allows.
"""

from __future__ import annotations

from functools import lru_cache

import numpy as np
import shapely

from calc.core import Note, NoteKind, Text
from geometry.members.section_outline import Outline
from geometry.tolerances import COORDINATE_NOISE, SAME_PLACE

_LEVELS = np.linspace(0.2, 0.8, 13)  # of the depth, among which the narrowest is sought

LIMITS = Note(
    NoteKind.UNCONFIRMED,
    Text(
        "The compressed flange is cut to its effective width (8.1.11), whose limits are unconfirmed; the job can set "
        "flange_overhang_mm.",
        "Сжатая полка учтена в пределах расчётной ширины (п. 8.1.11), ограничения которой не сверены с нормами; свес "
        "задаётся ключом flange_overhang_mm.",
    ),
)


def overhang(thickness: float, depth: float, span: float, between_webs: bool) -> float:
    """The greatest that counts, on one side of a web."""
    share = (thickness + COORDINATE_NOISE) / depth
    if between_webs:
        return span / 6 if share >= 0.1 else min(span / 6, 6 * thickness)
    if share < 0.05:
        return 0.0
    return min(span / 6, (6 if share >= 0.1 else 3) * thickness)


@lru_cache(maxsize=512)
def effective(outline: Outline, top: bool, span: float, given: float | None = None) -> Outline:
    """With the flange of the `top` or the bottom half cut back; the same object if it all counts."""
    if outline.is_convex or outline.is_round or outline.webs[1] <= 0:
        return outline
    (left, low), (right, high) = outline.bounds.tolist()
    levels = low + _LEVELS * (high - low)
    level = levels[outline.widths(1, levels).argmin()]
    webs = shapely.get_parts(outline.shape.intersection(shapely.LineString([(left, level), (right, level)])))
    sides = sorted((web.bounds[0], web.bounds[2]) for web in webs if web.length)
    edges = [left, *np.ravel(sides).tolist(), right]
    bottom_of_half, top_of_half = ((low + high) / 2, high) if top else (low, (low + high) / 2)

    shape, bays = outline.shape, list(zip(edges[::2], edges[1::2], strict=True))
    for number, (start, end) in enumerate(bays):
        part = outline.shape.intersection(shapely.box(start, bottom_of_half, end, top_of_half))
        if end - start < SAME_PLACE or not part.area:
            continue
        web_before, web_after = number > 0, number < len(bays) - 1
        thickness = part.area / (part.bounds[2] - part.bounds[0])
        allowed = overhang(thickness, high - low, span, web_before and web_after) if given is None else given
        first = start + allowed if web_before else start - SAME_PLACE
        last = end - allowed if web_after else end + SAME_PLACE
        if last - first > 2 * SAME_PLACE:
            shape = shape.difference(shapely.box(first, bottom_of_half, last, top_of_half))
    return Outline(shape) if shape.area < outline.area - SAME_PLACE**2 else outline
