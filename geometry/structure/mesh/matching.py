"""Which element lies in which member.

An element is a candidate for a member of its own sort, bar or plate, that it runs parallel to and that it lies in or
beside: analysts draw on centre lines, on faces and in the planes of slabs. Where several members claim the same part
of an element, the nearest takes it. An element that runs through several members belongs to each.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import shapely

from geometry.solids.boxes import Index, Mask, box_of, grown, meeting_pairs
from geometry.solids.frame import Array
from geometry.structure.mesh.shapes import BEAM, Elements, Hosts, groups_of
from geometry.tolerances import NEVER_ZERO, SKEW_ANGLE, STATION_ROUNDING

BESIDE = 0.2  # m: how far outside a member its element may lie
ABOVE_BEAM = 0.4  # m: the same above a beam, whose element is often drawn in the slab that it carries
JOINT = 0.75  # m: an element that lies no further beyond the end of a member is in the joint there
_SLIVER = 0.5  # m: a bar that reaches no further into a member, and lies mostly in another, is the other's
_LEAST_SHARE = 0.3  # of a plate element or of the member: a smaller overlap does not count
_NEARER = 0.1  # the weight of the distance from the axis, beside that from the surface


@dataclass(frozen=True, slots=True)
class Pairs:
    """Elements with the members that they lie in. `corners` are in the member's axes.

    `offsets` are from the member's axis or mid-plane, but only sideways in a beam. `costs` rank rival members.
    """

    element: Index
    host: Index
    corners: Array
    offsets: Array
    costs: Array

    def taken(self, chosen: Index | Mask) -> Pairs:
        return Pairs(
            self.element[chosen], self.host[chosen], self.corners[chosen], self.offsets[chosen], self.costs[chosen]
        )


@dataclass(frozen=True, slots=True)
class Matched:
    """`in_joint` marks the elements that lie in no member but just beyond the end or the edge of one."""

    pairs: Pairs
    in_joint: Mask


def candidates(elements: Elements, hosts: Hosts, margin: float) -> Pairs:
    """The pairs that are parallel and side by side, wherever along the member or within `margin` of its box."""
    element, host = meeting_pairs(box_of(elements.corners), grown(hosts.bounds, margin))
    cosines = np.abs(np.einsum("ij,ij->i", elements.directions[element], hosts.directions[host]))
    alike = (elements.is_plate[element] == hosts.is_plate[host]) & (cosines > math.cos(SKEW_ANGLE))
    element, host = element[alike], host[alike]
    corners = (elements.corners[element] - hosts.origins[host, None]) @ hosts.axes[host].transpose(0, 2, 1)

    low, high = hosts.boxes[host].transpose(1, 0, 2)
    is_plate, is_beam = hosts.is_plate[host], hosts.roles[host] == BEAM
    middle = np.where(is_plate[:, None], corners.mean(axis=1), _middle_within(corners, low, high))
    across = np.where(is_plate[:, None], (0.0, 0.0, 1.0), (0.0, 1.0, 1.0))
    outside = (middle - np.clip(middle, low, high)) * across
    rise = hosts.axes[host, :, 2]  # the world's vertical in the member's axes
    allowed = np.where(is_beam[:, None] & (outside * rise > np.abs(outside) / 2), ABOVE_BEAM, BESIDE)

    from_axis = middle * across
    sideways = from_axis - is_beam[:, None] * rise * (from_axis * rise).sum(axis=1, keepdims=True)
    costs = np.linalg.norm(outside, axis=1) + _NEARER * np.linalg.norm(from_axis, axis=1) + hosts.handicaps[host]
    found = Pairs(element, host, corners, np.linalg.norm(sideways, axis=1), costs)
    return found.taken((np.abs(outside) <= allowed).all(axis=1))


def _middle_within(corners: Array, low: Array, high: Array) -> Array:
    """The middle of the part of each bar that lies between the ends of its member."""
    start, run = corners[:, 0], corners[:, 1] - corners[:, 0]
    x = np.clip(corners[:, :2, 0], low[:, :1], high[:, :1]).mean(axis=1)
    share = (x - start[:, 0]) / np.where(run[:, 0] == 0, 1.0, run[:, 0])
    return start + np.clip(share, 0, 1)[:, None] * run


def stretches(pairs: Pairs, hosts: Hosts) -> Array:
    """The least and the greatest x of each element within its member."""
    x = pairs.corners[:, :, 0]
    ends = np.stack([x.min(axis=1), x.max(axis=1)], axis=1)
    return np.clip(ends, hosts.boxes[pairs.host, :1, 0], hosts.boxes[pairs.host, 1:, 0])


def beyond(pairs: Pairs, hosts: Hosts) -> Array:
    """How far the centre of each element lies beyond the end of its member, or the rectangle round it."""
    centres = pairs.corners.mean(axis=1)
    low, high = hosts.boxes[pairs.host].transpose(1, 0, 2)
    x, y, _ = np.abs(centres - np.clip(centres, low, high)).T
    return np.hypot(x, y * hosts.is_plate[pairs.host])


def match(elements: Elements, hosts: Hosts) -> Matched:
    near = candidates(elements, hosts, JOINT)
    is_plate = hosts.is_plate[near.host]
    kept = np.zeros(len(is_plate), dtype=bool)
    kept[~is_plate] = _bars_kept(near.taken(~is_plate), elements, hosts)
    kept[is_plate] = _plates_kept(near.taken(is_plate), hosts)

    past_the_end = beyond(near, hosts)
    reach = np.where(is_plate, BESIDE + BESIDE, JOINT)
    in_joint = np.zeros(len(elements), dtype=bool)
    in_joint[near.element[(past_the_end > 0) & (past_the_end <= reach)]] = True
    in_joint[near.element[kept]] = False
    return Matched(near.taken(kept), in_joint)


def _bars_kept(pairs: Pairs, elements: Elements, hosts: Hosts) -> Mask:
    ends = stretches(pairs, hosts)
    overlaps = ends[:, 1] - ends[:, 0]
    kept = overlaps > STATION_ROUNDING
    # The same stretches as shares of the element, so that those of different members compare.
    first, second = pairs.corners[:, :1, 0], pairs.corners[:, 1:2, 0]
    shares = np.sort((ends - first) / (second - first), axis=1)
    for own in groups_of(pairs.element).values():
        own = own[kept[own]]
        if len(own) < 2:
            continue
        taken: list[int] = []
        for pair in own[np.argsort(pairs.costs[own], kind="stable")].tolist():
            start, end = shares[pair]
            common = np.minimum(end, shares[taken, 1]) - np.maximum(start, shares[taken, 0])
            length = np.ptp(hosts.boxes[pairs.host[pair], :, 0])
            smaller = min(overlaps[own].max(), length / 2, elements.sizes[pairs.element[pair]] / 2)
            is_sliver = overlaps[pair] < min(_SLIVER, smaller)
            if is_sliver or common.clip(0).sum() > (end - start) / 2:
                kept[pair] = False
            else:
                taken.append(pair)
    return kept


def _plates_kept(pairs: Pairs, hosts: Hosts) -> Mask:
    count = len(pairs.host)
    holds_centre, overlaps = np.zeros(count, dtype=bool), np.zeros(count, dtype=bool)
    shares = np.ones(count)
    for host, own in groups_of(pairs.host).items():
        outline, flat = hosts.outline(host), pairs.corners[own, :, :2]
        holds_centre[own] = shapely.intersects_xy(outline, flat.mean(axis=1))
        polygons = polygons_of(flat)
        at_edge = ~shapely.contains(outline, polygons)
        common = shapely.area(shapely.intersection(polygons[at_edge], outline))
        shares[own[at_edge]] = common / np.maximum(shapely.area(polygons[at_edge]), NEVER_ZERO)
        overlaps[own[at_edge]] = common > _LEAST_SHARE * outline.area
    kept = holds_centre | overlaps | (shares > _LEAST_SHARE)

    # Members that lie one on another, as a screed on a slab, would together take more than the whole element.
    claims = np.bincount(pairs.element[kept], shares[kept], minlength=pairs.element.max(initial=0) + 1)
    rivals = np.flatnonzero(kept & (claims[pairs.element] > 1 + _LEAST_SHARE))
    for own in groups_of(pairs.element[rivals]).values():
        ranked = rivals[own[np.argsort(pairs.costs[rivals[own]], kind="stable")]]
        kept[ranked[np.cumsum(shares[ranked]) > 1 + _LEAST_SHARE]] = False
    return kept


def polygons_of(flat: Array) -> Array:
    """Elements as shapely polygons, from (n, 4, 2) corners."""
    return shapely.convex_hull(shapely.linestrings(flat))
