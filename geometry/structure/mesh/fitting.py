"""Finds where an analysis model stands in the world: a turn about the vertical, and a shift.

1. Turns are proposed by the directions that prevail in both models, and by pairs of columns that stand equally far
   apart in both.
2. Under each turn, shifts are proposed for each of three directions on its own: those that bring most axes, planes
   and ends of the mesh onto those of members.
3. The likeliest poses are tried on a sample of the elements. The best few are adjusted by least squares, and tried on
   a larger sample against the true outlines.

Poses that put the mesh in different places and fit equally well are all returned: geometry cannot choose among them.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import product

import numpy as np
import shapely
from scipy.optimize import least_squares
from scipy.spatial import KDTree

from geometry.solids.boxes import Index
from geometry.solids.frame import Array
from geometry.structure.mesh.matching import ABOVE_BEAM, BESIDE, beyond, candidates, stretches
from geometry.structure.mesh.shapes import BEAM, COLUMN, ROLES, SLAB, WALL, Elements, Hosts, Pose, groups_of
from geometry.tolerances import PLACE_DECIMALS, SAME_PLACE

_QUARTER = math.pi / 2
_SAME_TURN = math.radians(0.5)
_MOST_DIRECTIONS, _MOST_TURNS, _MOST_SHIFTS, _MOST_PLACES = 2, 12, 5, 300
_MOST_TRIED, _FINALISTS = 600, 8
_SAMPLE, _LARGE_SAMPLE = 30, 1500  # elements of each role
_NEAR, _EXACT = 0.25, 0.01  # m: places this near agree roughly, and exactly
_APART = 0.6  # m: poses that move no element further are one
_TIED_SHARE, _TIED_MISFIT = 0.003, 0.05  # a rival that is no worse by this share, and these metres, fits as well


@dataclass(frozen=True, slots=True)
class Fit:
    """`share` is the part of the mesh that lies in members, and `filled` the part of the members that it enters.

    Beams, columns, walls and slabs count equally in both. `misfit` is the mean distance from axes and mid-planes.
    """

    pose: Pose
    share: float
    filled: float
    misfit: float

    @property
    def merit(self) -> float:
        return self.share - _TIED_SHARE * self.misfit / _TIED_MISFIT

    def is_as_good_as(self, best: Fit) -> bool:
        return self.share >= best.share - _TIED_SHARE and self.misfit <= best.misfit + _TIED_MISFIT


def best_fits(
    elements: Elements, hosts: Hosts, origin: tuple[float, float, float] | None = None, turn: float | None = None
) -> list[Fit]:
    """The best pose and those that fit as well. What is given of it is kept."""
    if origin is not None and turn is not None:
        return [fit_of(elements, hosts, Pose(origin, turn))]
    turns = _turns(elements, hosts.as_elements) if turn is None else [turn]
    poses = [Pose(origin, each) for each in turns] if origin else _poses(elements, hosts.as_elements, turns)
    sample = _sample(elements, _SAMPLE)
    tried = sorted(_tried(sample, hosts, poses, outlines=False), key=lambda fit: -fit.merit)
    large = _sample(elements, _LARGE_SAMPLE)
    finalists = [fit.pose for fit in _distinct(tried, sample)]
    if origin is None:
        finalists = [_adjusted(large, hosts, pose, may_turn=turn is None) for pose in finalists]
        finalists = [_set_on_its_feet(elements, large, hosts, pose) for pose in finalists]
    fits = _distinct(sorted(_tried(large, hosts, finalists, outlines=True), key=lambda fit: -fit.merit), sample)
    return [fit for fit in fits if fit.is_as_good_as(fits[0])]


def fit_of(elements: Elements, hosts: Hosts, pose: Pose) -> Fit:
    return _tried(_sample(elements, _LARGE_SAMPLE), hosts, [pose], outlines=True)[0]


def _sample(elements: Elements, most: int) -> Elements:
    """Some of each role. They are chosen by place, so that the numbering does not matter."""
    x, y, z = elements.centres.round(PLACE_DECIMALS).T
    by_place = np.lexsort((x, y, z))
    chosen = []
    for own in groups_of(elements.roles[by_place]).values():
        chosen.append(by_place[np.random.default_rng(0).permutation(own)[:most]])
    return elements.taken(np.concatenate(chosen))


def _distinct(fits: list[Fit], sample: Elements) -> list[Fit]:
    """The first few that put the mesh in different places."""
    kept: list[Fit] = []
    places: list[Array] = []
    for fit in fits:
        place = fit.pose.placed(sample.corners)
        if all(
            np.abs(place - other).max() > _APART or _differ(fit, rival)
            for rival, other in zip(kept, places, strict=True)
        ):
            kept.append(fit)
            places.append(place)
        if len(kept) == _FINALISTS:
            break
    return kept


def _differ(one: Fit, other: Fit) -> bool:
    """A single column is in the same place under any turn, but its axes are not."""
    return math.cos(one.pose.turn - other.pose.turn) < math.cos(_QUARTER / 2)


# Turns.


def _turns(mesh: Elements, members: Elements) -> list[float]:
    proposed = []
    for ours, theirs in product(_directions(mesh), _directions(members)):
        proposed += [theirs - ours + quarter * _QUARTER for quarter in range(4)]
    proposed += _turns_by_columns(_column_places(mesh), _column_places(members))
    proposed += [quarter * _QUARTER for quarter in range(4)]
    turns: list[float] = []
    for turn in proposed:
        if all(abs(math.remainder(turn - other, math.tau)) > _SAME_TURN for other in turns):
            turns.append(math.remainder(turn, math.tau))
    return turns


def _directions(elements: Elements) -> list[float]:
    """The bearings, within a quarter turn, along which most beams, walls and edges of slabs run."""
    roles = elements.roles
    edges = elements.corners[:, 1] - elements.corners[:, 0]
    vectors = np.where((roles == SLAB)[:, None], edges, elements.directions)
    weights = np.zeros(len(elements))
    for role, importance in ((BEAM, 1.0), (WALL, 1.0), (SLAB, 0.3)):
        own = roles == role
        weights[own] = importance * elements.sizes[own] / elements.sizes[own].sum()
    bearings = np.arctan2(vectors[:, 1], vectors[:, 0])
    return _commonest(bearings[weights > 0], weights[weights > 0], _QUARTER, _MOST_DIRECTIONS)


def _commonest(angles: Array, weights: Array, period: float, most: int) -> list[float]:
    found: list[float] = []
    while len(angles) and len(found) < most:
        bins = np.rint(angles % period / _SAME_TURN).astype(int) % round(period / _SAME_TURN)
        rough = np.bincount(bins, weights).argmax() * _SAME_TURN
        off = (angles - rough + period / 2) % period - period / 2
        near = np.abs(off) <= 2 * _SAME_TURN
        found.append(float(rough + np.median(off[near])))
        angles, weights = angles[~near], weights[~near]
    return found


def _column_places(elements: Elements) -> Array:
    places = elements.centres[elements.roles == COLUMN, :2]
    return places[np.unique((places / _EXACT).round(), axis=0, return_index=True)[1]]


def _turns_by_columns(ours: Array, theirs: Array) -> list[float]:
    """Each of a few columns with the one furthest from it, laid on every pair of members that stands as far apart."""
    if len(ours) < 2 or len(theirs) < 2:
        return []
    tree = KDTree(theirs)
    starts = theirs[:: max(1, len(theirs) // _MOST_PLACES)]
    turns = []
    for anchor in ours[:: max(1, len(ours) // 4)]:
        reaches = ours - anchor
        by_length = np.argsort(np.linalg.norm(reaches, axis=1))
        for reach in reaches[by_length[[len(ours) // 2, -1]]]:
            length = float(np.linalg.norm(reach))
            for start, near in zip(starts, tree.query_ball_point(starts, length + _NEAR), strict=True):
                runs = theirs[near] - start
                runs = runs[np.linalg.norm(runs, axis=1) > max(length - _NEAR, _NEAR)]
                turns.append(np.arctan2(runs[:, 1], runs[:, 0]) - math.atan2(reach[1], reach[0]))
    angles = np.concatenate(turns)
    return _commonest(angles, np.ones(len(angles)), math.tau, _MOST_TURNS)


# Shifts.


def _poses(mesh: Elements, members: Elements, turns: list[float]) -> list[Pose]:
    """For each turn its likeliest shifts, sought along the mesh's own main directions."""
    main = Pose(turn=(_directions(mesh) or [0.0])[0])
    our_axes = main.turned(np.eye(3))
    our_places = [_places(mesh, axis) for axis in our_axes]
    levels = _shifts(our_places[2], _places(members, our_axes[2]))
    ranked = []
    for turn in turns:
        axes = Pose(turn=turn).turned(our_axes)
        in_plan = [_shifts(our_places[k], _places(members, axes[k])) for k in range(2)]
        for (u, votes_u), (v, votes_v), (z, votes_z) in product(*in_plan, levels):
            x, y, _ = (u * axes[0] + v * axes[1]).tolist()
            ranked.append((votes_u * votes_v * votes_z, Pose((x, y, z), turn)))
    ranked.sort(key=lambda pair: -pair[0])
    return [Pose(), *(pose for _, pose in ranked[:_MOST_TRIED])]


def _places(elements: Elements, axis: Array) -> dict[str, tuple[Array, float]]:
    """By sort, with its weight, the distinct places along `axis` of what stands square to it, and of ends."""
    along = elements.corners @ axis
    low, high = along.min(axis=1), along.max(axis=1)
    square = high - low < _NEAR / 5
    found = {}
    for role, own in groups_of(elements.roles).items():
        across, running = own[square[own]], own[~square[own]]
        is_level_beam = role == BEAM and abs(axis[2]) > 0  # drawn at its axis, or in the slab
        found[f"{role} across"] = (along[across].mean(axis=1), 0.3 if is_level_beam else 1.0)
        found[f"{role} starts"] = (low[running], 0.2)
        found[f"{role} ends"] = (high[running], 0.2)
    for sort, (places, weight) in found.items():
        places = places[np.unique(places.round(PLACE_DECIMALS - 1), return_index=True)[1]]
        found[sort] = (places, weight)
    return {sort: each for sort, each in found.items() if len(each[0])}


def _shifts(ours: dict[str, tuple[Array, float]], theirs: dict[str, tuple[Array, float]]) -> list[tuple[float, float]]:
    """The likeliest shifts with their votes. Each of our places votes for those that put it on one of theirs."""
    offsets, weights = [np.zeros(1)], [np.full(1, SAME_PLACE)]
    for sort in sorted(ours.keys() & theirs.keys()):
        (our, weight), (their, _) = ours[sort], theirs[sort]
        if sort.endswith("starts"):  # every element has ends, but only the outermost are surely those of members
            our = our[:1]
        elif sort.endswith("ends"):
            our = our[-1:]
        our = our[:: max(1, len(our) // _MOST_PLACES)]
        offsets.append((their[:, None] - our).ravel())
        weights.append(np.full(len(offsets[-1]), weight))
    order = np.argsort(np.concatenate(offsets))
    offset, totals = np.concatenate(offsets)[order], np.cumsum(np.r_[0.0, np.concatenate(weights)[order]])

    def votes_within(reach: float) -> Array:
        return totals[np.searchsorted(offset, offset + reach)] - totals[np.searchsorted(offset, offset - reach)]

    votes = votes_within(_NEAR) + votes_within(_EXACT) / 2
    found: list[tuple[float, float]] = []
    while len(found) < _MOST_SHIFTS and votes.max() > 0:
        best = int(votes.argmax())
        found.append((float(offset[best]), float(votes[best])))
        votes[np.abs(offset - offset[best]) <= _APART] = 0
    return found


# Trials.


def _tried(sample: Elements, hosts: Hosts, poses: list[Pose], outlines: bool) -> list[Fit]:
    """All poses are matched in one go. Without `outlines`, a plate member counts as its rectangle."""
    count = len(sample)
    corners = np.concatenate([pose.placed(sample.corners) for pose in poses])
    placed = Elements(corners, np.tile(sample.is_plate, len(poses)))
    pairs = candidates(placed, hosts, ABOVE_BEAM)
    is_plate = hosts.is_plate[pairs.host]
    inside = np.where(is_plate, beyond(pairs, hosts) <= BESIDE, 0.0)
    lengths = np.ptp(stretches(pairs, hosts), axis=1)
    forgiven = np.where(lengths > 0, 2 * ABOVE_BEAM, 0.0)  # a bar runs on into the joints at its ends
    inside[~is_plate] = ((lengths + forgiven) / placed.sizes[pairs.element])[~is_plate]
    if outlines:
        plates = np.flatnonzero(is_plate)
        for host, own in groups_of(pairs.host[plates]).items():
            centres = shapely.points(pairs.corners[plates[own], :, :2].mean(axis=1))
            inside[plates[own]] = shapely.dwithin(hosts.outline(host), centres, BESIDE / 2)
    pairs, inside = pairs.taken(inside > 0), inside[inside > 0]

    shares = np.bincount(pairs.element, inside, len(placed)).clip(0, 1).reshape(-1, count)
    nearest = np.full(len(placed), np.inf)
    np.minimum.at(nearest, pairs.element, pairs.offsets)
    offsets = np.where(np.isfinite(nearest), nearest, 0.0).reshape(-1, count)
    present = np.unique(sample.roles)
    weights = 1 / (np.bincount(sample.roles)[sample.roles] * len(present))
    entered = groups_of(pairs.element // count)
    fits = []
    for number, pose in enumerate(poses):
        share = float(shares[number] @ weights)
        misfit = float((shares[number] * offsets[number]) @ weights / share) if share else 0.0
        filled = _filled(hosts, pairs.host[entered[number]], present) if outlines and number in entered else 0.0
        fits.append(Fit(pose, share, filled, misfit))
    return fits


def _filled(hosts: Hosts, entered: Index, roles: Index) -> float:
    """Of the members in those roles that the mesh has."""
    have = np.bincount(hosts.roles, minlength=len(ROLES))[roles]
    met = np.bincount(hosts.roles[np.unique(entered)], minlength=len(ROLES))[roles]
    return float((met[have > 0] / have[have > 0]).mean())


def _adjusted(sample: Elements, hosts: Hosts, pose: Pose, may_turn: bool) -> Pose:
    """Moved in plan so that most elements lie on their members' axes. Those that are set off pull little."""
    placed = sample.at(pose)
    pairs = candidates(placed, hosts, BESIDE)
    pairs = pairs.taken((hosts.roles[pairs.host] != SLAB) & (beyond(pairs, hosts) == 0))
    if not len(pairs.host) or (np.median(pairs.offsets) < SAME_PLACE / 10 and pairs.offsets.max() < SAME_PLACE):
        return pose
    points, roles = placed.centres[pairs.element], hosts.roles[pairs.host]
    pivot, along = points.mean(axis=0), hosts.directions[pairs.host]
    sideways = np.where((roles == WALL)[:, None], along, np.cross(along, (0.0, 0.0, 1.0)))
    weights = 1 / np.sqrt(np.bincount(pairs.host)[pairs.host])  # each member counts once

    def moved_by(change: Array) -> Pose:
        turn = Pose(turn=float(change[2]) * may_turn)
        x, y, z = (turn.turned(np.array(pose.origin) - pivot) + pivot + (change[0], change[1], 0.0)).tolist()
        return Pose((x, y, z), pose.turn + turn.turn)

    def residuals(change: Array) -> Array:
        gaps = moved_by(change).placed(sample.centres[pairs.element]) - hosts.origins[pairs.host]
        from_axis = gaps - along * (gaps * along).sum(axis=1, keepdims=True)
        in_plan = np.where(
            (roles == COLUMN)[:, None], from_axis, sideways * (gaps * sideways).sum(axis=1, keepdims=True)
        )
        eased = np.tanh(in_plan[:, :2] / (3 * _EXACT)) * weights[:, None]
        return np.concatenate([eased.ravel(), _EXACT * change])  # what nothing holds stays where it is

    return moved_by(least_squares(residuals, np.zeros(3), x_scale=(1.0, 1.0, 0.05), jac="3-point").x)


def _set_on_its_feet(elements: Elements, sample: Elements, hosts: Hosts, pose: Pose) -> Pose:
    """Raised or lowered so that the lowest columns and walls start where their members do, if the floors allow it.

    Floors are drawn on mid-planes or on faces, so they give the level only roughly. A mesh that stands on a slab or on
    beams has no feet.
    """
    levels = elements.corners[:, :, 2].min(axis=1)
    feet = elements.taken(np.flatnonzero(levels < levels.min() + SAME_PLACE)).at(pose)
    if not np.isin(feet.roles, (COLUMN, WALL)).all():
        return pose
    pairs = candidates(feet, hosts, 0.0)
    rises = hosts.bounds[pairs.host, 0, 2] - (levels.min() + pose.origin[2])
    rises = np.sort(rises[np.abs(rises) < _APART])
    if not len(rises):
        return pose
    x, y, z = pose.origin
    moved = Pose((x, y, z + float(rises[len(rises) // 2])), pose.turn)
    before, after = (_in_floors(sample.at(each), hosts) for each in (pose, moved))
    return moved if after >= before else pose


def _in_floors(elements: Elements, hosts: Hosts) -> int:
    """How many elements lie in or beside a beam, or within the thickness of a slab."""
    pairs = candidates(elements, hosts, ABOVE_BEAM)
    roles, thickness = hosts.roles[pairs.host], np.ptp(hosts.boxes[pairs.host, :, 2], axis=1)
    in_slab = (roles == SLAB) & (pairs.offsets <= thickness / 2 + _EXACT)
    return len(np.unique(pairs.element[in_slab | (roles == BEAM)]))
