"""The spans of a beam or a one-way slab, from its supports.

Supports that overlap or nearly meet are one. A span runs between the axes of two of them, or at a wide one, such as a
wall under a beam, from half the member's depth behind its face. A doubtful support ends a span only if it is the
outermost. A slab has spans only if walls or beams run right across it, and carry it one way.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from geometry.structure.window import merged
from geometry.tolerances import SIZE_DECIMALS
from mapping.structure.holds import Bearing, Span, Stretch
from mapping.structure.parts import LONGEST_JOINT

_ONE_SUPPORT = 0.3  # supports with no more between them are one
_ACROSS = 0.7  # of a slab's width, which a line of support takes up
_ONE_WAY = 2.0  # the ratio of a panel's sides from which it spans the short way alone


@dataclass(frozen=True, slots=True)
class Line:
    """One support along a span. The span before it ends at `before`, and the next one starts at `after`."""

    faces: Stretch
    before: float
    after: float
    doubtful: bool


def lines_of(supports: Sequence[Bearing], depth: float, axis: str = "x") -> list[Line]:
    """The supports in order. A doubtful one that meets a sure one adds nothing to it."""
    sure = _lines([each for each in supports if not each.doubtful], depth, axis)
    doubtful = _lines([each for each in supports if each.doubtful], depth, axis)
    apart = []
    for line in doubtful:
        is_part_of_another = any(_holds(each.faces, line.faces) for each in sure)
        if not is_part_of_another:
            apart.append(line)
    return sorted(sure + apart, key=lambda line: line.faces)


def spans_over(supports: Sequence[Bearing], size: float, depth: float, axis: str = "x") -> tuple[Span, ...]:
    """`size` is the member's length along `axis`."""
    lines = lines_of(supports, depth, axis)
    if not lines:
        return ()
    kept = [line for line in lines if not line.doubtful or line is lines[0] or line is lines[-1]]
    stretches = [(left.after, right.before, False) for left, right in pairwise(kept)]
    shortest_cantilever = max(depth, _ONE_SUPPORT)
    if kept[0].faces[0] > shortest_cantilever:
        stretches.insert(0, (0.0, kept[0].before, True))
    if size - max(line.faces[1] for line in kept) > shortest_cantilever:
        stretches.append((kept[-1].after, size, True))
    spans = []
    for start, end, cantilever in stretches:
        if end > start:
            doubtful = any(line.doubtful and line.before <= end and line.after >= start for line in lines)
            spans.append(Span(round(start, SIZE_DECIMALS), round(end, SIZE_DECIMALS), cantilever, axis, doubtful))
    return tuple(spans)


def one_way_spans(supports: Sequence[Bearing], length: float, width: float, thickness: float) -> tuple[Span, ...]:
    """Nothing for a slab that works both ways, or that rests on single columns."""
    across = {"x": _right_across(supports, "x", width), "y": _right_across(supports, "y", length)}
    in_lines = across["x"] + across["y"]
    for each in supports:
        if not each.doubtful and not any(_is_in_line(each, lines, axis) for axis, lines in across.items()):
            return ()
    if not in_lines:
        return ()
    along_x = spans_over(across["x"], length, thickness, "x")
    along_y = spans_over(across["y"], width, thickness, "y")
    for spans, others in ((along_x, along_y), (along_y, along_x)):
        longest = max(map(_as_supported, spans), default=0.0)
        if spans and all(_as_supported(other) >= _ONE_WAY * longest for other in others):
            return spans
    return ()


def _as_supported(span: Span) -> float:
    """The span on two supports that bends about as much."""
    return 2 * span.length if span.cantilever else span.length


def _along(bearing: Bearing, axis: str) -> Stretch:
    return bearing.x if axis == "x" or bearing.y is None else bearing.y


def _holds(outer: Stretch, inner: Stretch) -> bool:
    return outer[0] - _ONE_SUPPORT <= inner[0] and inner[1] <= outer[1] + _ONE_SUPPORT


def _lines(supports: Sequence[Bearing], depth: float, axis: str) -> list[Line]:
    lines = []
    for start, end in merged([_along(each, axis) for each in supports], _ONE_SUPPORT):
        own = [each for each in supports if start <= _along(each, axis)[0] <= end]
        middles = [each.middle for each in own if each.middle is not None and axis == "x"]
        before = after = sum(middles) / len(middles) if middles else (start + end) / 2
        if end - start > LONGEST_JOINT:
            inset = min(depth, LONGEST_JOINT) / 2
            before, after = start + inset, end - inset
        lines.append(Line((start, end), before, after, own[0].doubtful))
    return lines


def _right_across(supports: Sequence[Bearing], axis: str, width: float) -> list[Bearing]:
    """The supports that are narrow along `axis` and, with those in line with them, cross most of the slab."""
    other_axis = "y" if axis == "x" else "x"
    narrow = [each for each in supports if _along(each, axis)[1] - _along(each, axis)[0] <= LONGEST_JOINT]
    found = []
    for start, end in merged([_along(each, axis) for each in narrow], 0.0):
        own = [each for each in narrow if start <= _along(each, axis)[0] <= end]
        covered = merged([_along(each, other_axis) for each in own], 0.0)
        if sum(last - first for first, last in covered) >= _ACROSS * width:
            found += own
    return found


def _is_in_line(support: Bearing, lines: Sequence[Bearing], axis: str) -> bool:
    return any(_holds(_along(line, axis), _along(support, axis)) for line in lines)
