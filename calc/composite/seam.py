"""The force in the seam between a slab and its beam, along the span (3.1.5.2, 3.1.5.7, 6.2.4).

1. The moment diagram gives the design sections, which divide the span into segments.
2. The nonlinear model gives the slab's force at each of them, and at the inner end of each end zone.
3. The span is also cut into short stretches. In each, the section is solved for the moment and for slightly less, which
   gives the rate dN_slab/dM. The shear flow is that rate times the shear force, as in example 4.
4. Where the moments are too few to give the shear, the flow is not taken below the triangle of (3.20).
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from calc.composite.analysis import STEEL, Analysis
from calc.composite.diagram import Diagram
from calc.composite.documents import guide
from calc.composite.section import Cut, elastic
from calc.core import CannotCheck, Text, formula, reason
from calc.core.units import Force, Length, LineForce, Size, m
from geometry.solids.boxes import Mask
from geometry.solids.frame import Array
from geometry.tolerances import LENGTH_DECIMALS, RATIO_NOISE, ROUND_OFF

_UNCRACKED = 0.4  # of R_bt,ser: the slab counts as uncracked up to this tension
_CLOSE_ROWS = 1 / 8  # of the span: moments this close together give the shear by themselves
_STRETCHES, _PIECES = 48, 8  # the section is solved in each stretch, and the shear is taken in each piece of it
_SEARCHED = 201  # places between rows at which an extreme or a zero is looked for
_MOMENT_STEP = 1e-3  # of the moment: the step over which dN_slab/dM is taken
_SHORTEST_SEGMENT = 0.005  # of the span
_POINT_LOAD = 3  # a load this many times the usual one is a point load
_SLIGHT_KINK = 1e-3  # of the greatest shear: a smaller change of it is no point load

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
OVERLOAD = reason(
    "composite_seam_overload",
    "Case {case} is more than the section at x = {x} carries, even with the characteristic strengths",
    "Усилия загружения {case} превышают несущую способность сечения x = {x} даже при нормативных сопротивлениях",
)
NO_STATE = reason(
    "composite_seam_unsolved",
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


class OverloadError(CannotCheck):
    """A section is shown to carry less than the load, even on the characteristic diagrams."""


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


def slab_forces(analysis: Analysis, cuts: Sequence[Cut], loads: Array, cracked: Mask | None = None) -> Array:
    """N in the slab and its bars, on the characteristic diagrams as in example 4.

    It is infinite where the section is shown to be overloaded, and NaN where the solver gave up.
    `loads` has a row of (N, My, Mz) for each cut. `cracked` says where the slab takes no tension.
    """
    if cracked is None:
        cracked = is_cracked(analysis, cuts, loads)
    found = np.full(len(cuts), np.nan)
    for rows, engine, shares in analysis.engines([cut.anchored for cut in cuts], loads, service=True):
        for section, chosen in ((engine, cracked[rows]), (engine.uncracked, ~cracked[rows])):
            forces = loads[rows[chosen]]
            state = section.strain_state(forces, shares[chosen])
            N, _, _ = forces.T
            N_steel, _, _ = section.resultants(np.nan_to_num(state.planes), STEEL, shares[chosen]).T
            unsolved = np.where(state.overloaded, np.inf, np.nan)
            found[rows[chosen]] = np.where(state.converged, N - N_steel, unsolved)
    return found


def is_cracked(analysis: Analysis, cuts: Sequence[Cut], loads: Array) -> Mask:
    """Whether the elastic tension in the concrete exceeds 0.4*R_bt,ser."""
    concrete = analysis.materials.basis.concrete
    y, z = analysis.origin
    free = np.array([1, not analysis.braced, 1])  # to stretch, and to bend along y and along z
    flexibility = {}
    for cut in set(cuts):
        rigidity = elastic(cut.anchored, analysis.materials, concrete.E_b).rigidity
        flexibility[cut] = np.linalg.pinv(rigidity * np.outer(free, free))
    greatest_strains = []
    for cut, (N, My, Mz) in zip(cuts, loads, strict=True):
        strain, *gradient = flexibility[cut] @ (N, N * y - Mz, N * z - My)
        corners = cut.outline.edges[:, 0]
        greatest_strains.append((strain + corners @ gradient).max())
    return concrete.E_b * np.array(greatest_strains) > _UNCRACKED * concrete.R_bt_n


def design_sections(diagram: Diagram, length: float, more: Sequence[float] = ()) -> Array:
    """The ends, the extreme and zero moments, the point loads, and `more`."""
    (x, M), slopes = diagram.nodes, diagram.slopes
    steepest = np.abs(slopes).max()

    # These three are for each row but the first and the last.
    direction = np.sign(np.where(np.abs(slopes) > RATIO_NOISE * steepest, slopes, 0.0))
    is_extreme = direction[1:] != direction[:-1]
    load = np.abs(np.diff(slopes)) / (x[2:] - x[:-2])
    is_point_load = load > _POINT_LOAD * np.median(load) + _SLIGHT_KINK * steepest / length
    is_zero = M[1:-1] == 0
    at_rows = x[1:-1][is_point_load | is_zero]
    extremes = [_extreme_near(diagram, row) for row in (np.flatnonzero(is_extreme) + 1).tolist()]
    zeros_between_rows = [_zero_after(diagram, row) for row in np.flatnonzero(M[:-1] * M[1:] < 0).tolist()]

    sections = [0.0]
    for place in sorted([*at_rows, *extremes, *zeros_between_rows, *diagram.shear_jumps(), *more]):
        if sections[-1] + _SHORTEST_SEGMENT * length < place < (1 - _SHORTEST_SEGMENT) * length:
            sections.append(float(place))
    return np.array([*sections, length])


def _moments(diagram: Diagram, at: Array) -> Array:
    """Straight between the rows, unless their shears show how the diagram bulges."""
    return np.interp(at, diagram.x, diagram.M) if diagram.Q is None else diagram.moments(at)


def _extreme_near(diagram: Diagram, row: int) -> float:
    """A row's own x, unless the moment is greater still on the way to a neighbour."""
    x, M = diagram.nodes
    places = np.linspace(x[row - 1], x[row + 1], _SEARCHED)
    way = np.sign(2 * M[row] - M[row - 1] - M[row + 1])
    beyond = way * (_moments(diagram, places) - M[row])
    return float(places[beyond.argmax()] if beyond.max() > _SLIGHT_KINK * np.abs(M).max() else x[row])


def _zero_after(diagram: Diagram, row: int) -> float:
    """Where the moment changes its sign between a row and the next."""
    x, _ = diagram.nodes
    places = np.linspace(x[row], x[row + 1], _SEARCHED)
    M = _moments(diagram, places)
    before = int(np.flatnonzero(M[:-1] * M[1:] <= 0)[0])
    return float(places[before] + (places[1] - places[0]) * M[before] / (M[before] - M[before + 1]))


def seam_of(
    analysis: Analysis, cut_at: Callable[[float], Cut], diagram: Diagram, length: float, more: Sequence[float] = ()
) -> Seam:
    """The seam under one case. Raises `CannotCheck` if the forces are not one diagram over the whole span."""
    _require_whole(diagram, length)
    if diagram.Q is not None and np.trapezoid(np.abs(diagram.Q), diagram.x) < 0.5 * np.abs(np.diff(diagram.M)).sum():
        diagram = replace(diagram, Q=None)  # shears too small for these moments, such as a column of zeros
    sections = design_sections(diagram, length, more)
    middle = cut_at(length / 2).shapes
    end_zone = min(a_e(middle.size[1], middle.concrete.size[0]), length / 2)
    nodes = np.unique(np.concatenate([np.linspace(0, length, _STRETCHES + 1), sections]).round(LENGTH_DECIMALS))
    forces, end_forces, rates = _solve_slab(
        analysis, cut_at, diagram, sections, np.array([end_zone, length - end_zone]), _middles(nodes)
    )

    edges = np.interp(np.arange((len(nodes) - 1) * _PIECES + 1) / _PIECES, np.arange(len(nodes)), nodes)
    x = _middles(edges)
    flow = np.repeat(rates, _PIECES) * diagram.shears(x)
    triangular = diagram.Q is None and bool(np.diff(diagram.x).max() > _CLOSE_ROWS * length * (1 + ROUND_OFF))
    if triangular:
        flow = np.maximum(flow, _triangles(sections, forces, np.interp(sections, diagram.x, diagram.M), x))
    return Seam(
        case=diagram.case,
        sections=sections,
        forces=forces,
        a_e=end_zone,
        end_forces=end_forces,
        edges=edges,
        flow=flow,
        triangular=triangular,
    )


def _middles(edges: Array) -> Array:
    return (edges[1:] + edges[:-1]) / 2


def _solve_slab(
    analysis: Analysis, cut_at: Callable[[float], Cut], diagram: Diagram, sections: Array, ends: Array, stretches: Array
) -> tuple[Array, Array, Array]:
    """The slab's force at `sections` and at `ends`, and the size of dN_slab/dM at `stretches`, in one solution."""
    x = np.concatenate([sections, ends, stretches])
    cuts = [cut_at(place) for place in x.tolist()]
    N, My = np.interp(x, diagram.x, diagram.N), _moments(diagram, x)
    loads = np.column_stack([N, My, np.zeros_like(x)])
    cracked = _by_segment(is_cracked(analysis, cuts, loads), x, sections)

    again = slice(len(sections) + len(ends), len(x))  # the stretches are solved once more, for a smaller moment
    step = _MOMENT_STEP * np.where(My[again] == 0, 1.0, My[again])
    smaller = np.column_stack([N[again], My[again] - step, np.zeros_like(step)])
    found = slab_forces(analysis, cuts + cuts[again], np.vstack([loads, smaller]), np.append(cracked, cracked[again]))
    for lacking, error, why in ((np.isinf(found), OverloadError, OVERLOAD), (np.isnan(found), CannotCheck, NO_STATE)):
        if lacking.any():
            place = np.append(x, stretches)[lacking.argmax()]
            raise error(why(x=m.of(round(place, 3)), case=diagram.case))
    at_sections, at_ends, at_stretches, at_smaller = np.split(found, [len(sections), again.start, again.stop])
    return at_sections, at_ends, np.abs((at_stretches - at_smaller) / step)


def _by_segment(cracked: Mask, x: Array, sections: Array) -> Mask:
    """A slab that cracks within a segment is cracked all along it (3.1.5.2, example 4). `x` starts with `sections`."""
    count = len(sections)
    segment = np.clip(np.searchsorted(sections, x[count:]) - 1, 0, count - 2)
    cracked_segments = segment[cracked[count:]]
    return np.append(cracked[:count], np.isin(segment, cracked_segments))


def _require_whole(diagram: Diagram, length: float) -> None:
    if not diagram.covers(0.0, length):
        raise CannotCheck(NO_DIAGRAM(case=diagram.case))
    if (x := diagram.moment_jump()) is not None:
        raise CannotCheck(TWO_MOMENTS(case=diagram.case, x=m.of(x)))


def _triangles(sections: Array, forces: Array, moments: Array, x: Array) -> Array:
    """In each segment the peak is at the end with the lesser moment, which is the one towards a support."""
    flow = np.zeros_like(x)
    for index, (start, end) in enumerate(pairwise(sections)):
        peak = s_i(abs(forces[index + 1] - forces[index]), end - start)
        part = (x - start) / (end - start)
        inside = (part >= 0) & (part < 1)
        peak_at_start = moments[index] < moments[index + 1]
        flow[inside] += peak * (1 - part[inside] if peak_at_start else part[inside])
    return flow
