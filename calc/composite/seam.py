"""The force in the seam between a slab and its beam, along the span (3.1.5.2, 3.1.5.7, 6.2.4)."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from calc.composite.analysis import STEEL, Analysis
from calc.composite.documents import guide
from calc.composite.section import Cut, elastic
from calc.core import CannotCheck, Text, formula, reason
from calc.core.units import Force, Length, LineForce, Size, m
from geometry.solids.frame import Array

_UNCRACKED = 0.4  # of R_bt,ser: the slab counts as uncracked up to this tension
_AT_THE_END = 0.03  # of the span: a row of forces this near to an end stands for it
_CLOSE_ROWS = 1 / 8  # of the span: moments this close together give the shear by themselves
_STRETCHES, _PIECES = 48, 8  # the section is solved in each stretch, and the shear is taken in each piece of it

NO_DIAGRAM = reason(
    "composite_no_moment_diagram",
    "The seam force needs My along the span: case {case} must have rows with x at both ends and between them",
    "Для сдвигающих усилий нужна эпюра My: в загружении {case} должны быть строки с x на обоих концах и между ними",
)
TWO_MOMENTS = reason(
    "composite_moment_jump",
    "Case {case} has different moments at x = {x}, so it is not one diagram. Give an envelope as separate cases",
    "В загружении {case} при x = {x} заданы разные моменты, это не одна эпюра. Огибающую задайте разными загружениями",
)
NO_STATE = reason(
    "composite_seam_overload",
    "The section at x = {x} has no equilibrium under case {case}, so there is no seam force",
    "В сечении x = {x} при загружении {case} нет равновесия, поэтому сдвигающее усилие не определено",
)


@formula(guide("(3.18)"), Text("Length of the end zone", "Длина концевого участка"))
def a_e(h: Size, b_sl: Size) -> Length:
    return 0.36 * (h + b_sl)


@formula(
    guide("(3.20)"), Text("Peak of a triangular flow", "Наибольшая погонная сдвигающая сила при треугольной эпюре")
)
def s_i(S_i: Force, a_i: Length) -> LineForce:
    return 2 * S_i / a_i


@dataclass(frozen=True, slots=True)
class Diagram:
    """Design forces of one case in order of x. Two rows share an x where the shear jumps. `Q` is None if not given."""

    case: str
    x: Array
    N: Array
    M: Array
    Q: Array | None


@dataclass(frozen=True, slots=True)
class Seam:
    """`forces` are in the slab at the design `sections`, and `end_forces` at `a_e` from each end; tension is positive.

    `flow` is the size of the shear flow between neighbouring `edges`. `triangular` says that it follows (3.20).
    """

    case: str
    sections: Array
    forces: Array
    a_e: float
    end_forces: Array
    edges: Array
    flow: Array
    triangular: bool

    def mean_flow(self, start: Array, end: Array) -> Array:
        total = np.concatenate([[0.0], np.cumsum(self.flow * np.diff(self.edges))])
        return (np.interp(end, self.edges, total) - np.interp(start, self.edges, total)) / (end - start)


def slab_forces(analysis: Analysis, cuts: Sequence[Cut], loads: Array, cracked: Array | None = None) -> Array:
    """N in the slab and its bars, on the characteristic diagrams as in example 4; NaN where there is no equilibrium."""
    cracked = is_cracked(analysis, cuts, loads) if cracked is None else cracked
    found = np.full(len(cuts), np.nan)
    for rows, engine, shares in analysis.engines([cut.anchored for cut in cuts], loads, service=True):
        for section, chosen in ((engine, cracked[rows] != 0), (engine.uncracked, cracked[rows] == 0)):
            state = section.strain_state(loads[rows[chosen]], shares[chosen])
            steel = section.resultants(np.nan_to_num(state.planes), STEEL, shares[chosen])[:, 0]
            found[rows[chosen]] = np.where(state.converged, loads[rows[chosen], 0] - steel, np.nan)
    return found


def is_cracked(analysis: Analysis, cuts: Sequence[Cut], loads: Array) -> Array:
    """1 where the elastic tension in the concrete exceeds 0.4*R_bt,ser, else 0."""
    concrete, (y, z) = analysis.materials.basis.concrete, analysis.origin
    free = np.array([1, not analysis.braced, 1])
    rigidities = {cut: elastic(cut.anchored, analysis.materials, concrete.E_b).rigidity for cut in set(cuts)}
    known = {cut: np.linalg.pinv(rigidity * np.outer(free, free)) for cut, rigidity in rigidities.items()}
    N, My, Mz = loads.T
    planes = np.einsum("nij,jn->ni", np.array([known[cut] for cut in cuts]), np.array([N, N * y - Mz, N * z - My]))
    edge = [(plane[0] + cut.outline.edges[:, 0] @ plane[1:]).max() for cut, plane in zip(cuts, planes, strict=True)]
    return (concrete.E_b * np.array(edge) > _UNCRACKED * concrete.R_bt_n).astype(float)


def design_sections(diagram: Diagram, length: float, more: Sequence[float] = ()) -> Array:
    """The ends, the extreme and zero moments, the point loads, and `more`."""
    x, first = np.unique(diagram.x, return_index=True)
    M = diagram.M[first]
    slopes = np.diff(M) / np.diff(x)
    way = np.sign(np.where(np.abs(slopes) > 1e-6 * np.abs(slopes).max(), slopes, 0.0))
    load = np.abs(np.diff(slopes)) / (x[2:] - x[:-2])
    kinks = load > 3 * np.median(load) + 1e-3 * np.abs(slopes).max() / length
    crossing = np.flatnonzero(M[:-1] * M[1:] < 0)
    found = [*x[1:-1][(way[1:] != way[:-1]) | kinks | (M[1:-1] == 0)], *(x[crossing] - M[crossing] / slopes[crossing])]
    sections = [0.0]
    for place in sorted([*found, *diagram.x[1:][np.diff(diagram.x) == 0], *more]):
        if sections[-1] + 0.005 * length < place < 0.995 * length:
            sections.append(float(place))
    return np.array([*sections, length])


def seam_of(
    analysis: Analysis, cut_at: Callable[[float], Cut], diagram: Diagram, length: float, more: Sequence[float] = ()
) -> Seam:
    """The flow is the shear times dN_slab/dM, as in example 4. Where too few moments are given for that, it is not
    taken below the triangle of (3.20). Raises `CannotCheck` if the forces are not one diagram over the whole span."""
    _require_whole(diagram, length)
    if diagram.Q is not None and np.trapezoid(np.abs(diagram.Q), diagram.x) < 0.5 * np.abs(np.diff(diagram.M)).sum():
        diagram = replace(diagram, Q=None)  # shears too small for these moments, such as a column of zeros
    sections, middle = design_sections(diagram, length, more), cut_at(length / 2).shapes
    end_zone = min(a_e(middle.size[1], middle.concrete.size[0]), length / 2)
    nodes = np.unique(np.concatenate([np.linspace(0, length, _STRETCHES + 1), sections]).round(6))
    at = np.concatenate([sections, [end_zone, length - end_zone], (nodes[1:] + nodes[:-1]) / 2])
    cuts, count = [cut_at(x) for x in at.tolist()], len(sections) + 2
    loads = np.column_stack([np.interp(at, diagram.x, diagram.N), np.interp(at, diagram.x, diagram.M), 0 * at])
    cracked = _by_segment(is_cracked(analysis, cuts, loads), at, sections)
    step = 1e-3 * np.where(loads[count:, 1] == 0, 1.0, loads[count:, 1])
    less = loads[count:] - np.outer(step, (0, 1, 0))
    found = slab_forces(analysis, cuts + cuts[count:], np.vstack([loads, less]), np.append(cracked, cracked[count:]))
    if np.isnan(found).any():
        x = np.append(at, at[count:])[np.isnan(found).argmax()]
        raise CannotCheck(NO_STATE(x=m.of(round(x, 3)), case=diagram.case))
    rate = np.abs((found[count : len(at)] - found[len(at) :]) / step)

    edges = np.interp(np.arange((len(nodes) - 1) * _PIECES + 1) / _PIECES, np.arange(len(nodes)), nodes)
    x = (edges[1:] + edges[:-1]) / 2
    flow = np.repeat(rate, _PIECES) * _shear(diagram, x)
    forces = found[: len(sections)]
    triangular = diagram.Q is None and np.diff(diagram.x).max() > _CLOSE_ROWS * length * (1 + 1e-9)
    if triangular:
        flow = np.maximum(flow, _triangles(sections, forces, loads[: len(sections), 1], x))
    return Seam(diagram.case, sections, forces, end_zone, found[count - 2 : count], edges, flow, bool(triangular))


def _by_segment(cracked: Array, at: Array, sections: Array) -> Array:
    """A slab that cracks within a segment is cracked all along it (3.1.5.2, example 4). `at` starts with `sections`."""
    count = len(sections)
    segment = np.clip(np.searchsorted(sections, at[count:]) - 1, 0, count - 2)
    anywhere = np.bincount(segment, cracked[count:], count - 1) > 0
    return np.append(cracked[:count], anywhere[segment])


def _require_whole(diagram: Diagram, length: float) -> None:
    x = diagram.x
    if len(np.unique(x)) < 3 or x[0] > _AT_THE_END * length or x[-1] < (1 - _AT_THE_END) * length:
        raise CannotCheck(NO_DIAGRAM(case=diagram.case))
    jumps = (np.diff(x) == 0) & (np.abs(np.diff(diagram.M)) > 0.02 * np.abs(diagram.M).max())
    if jumps.any():
        raise CannotCheck(TWO_MOMENTS(case=diagram.case, x=m.of(x[jumps.argmax()])))


def _shear(diagram: Diagram, at: Array) -> Array:
    """Its size: straight between the rows, and on average never less than the slope of the moments."""
    x, first, back = np.unique(diagram.x, return_index=True, return_inverse=True)
    M = diagram.M[first]
    row = np.clip(np.searchsorted(x, at) - 1, 0, len(x) - 2)
    chord = np.abs(np.diff(M) / np.diff(x))
    if diagram.Q is None:
        Q = np.gradient(M, x, edge_order=2)
        start, end = Q[:-1], Q[1:]
    else:  # of two shears at one x, each side takes the one that is nearer in size to its own slope

        def side(node: int, slope: float) -> float:
            assert diagram.Q is not None
            given = diagram.Q[back == node]
            return float(given[np.abs(np.abs(given) - slope).argmin()])

        start, end = (np.array([side(i + shift, slope) for i, slope in enumerate(chord)]) for shift in (0, 1))
    part = np.clip((at - x[row]) / np.diff(x)[row], 0.0, 1.0)
    return np.abs(start[row] + part * (end - start)[row]) + np.maximum(chord - np.abs(start + end) / 2, 0.0)[row]


def _triangles(sections: Array, forces: Array, moments: Array, x: Array) -> Array:
    """In each segment the peak is at the end with the lesser moment, which is the one towards a support."""
    flow = np.zeros_like(x)
    for i, (start, end) in enumerate(pairwise(sections)):
        part = (x - start) / (end - start)
        peak = s_i(abs(forces[i + 1] - forces[i]), end - start)
        flow += peak * ((part >= 0) & (part < 1)) * (1 - part if moments[i] < moments[i + 1] else part)
    return flow
