"""Which bars run through which members, and which members lie near a place."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from geometry.rebar.embedding import spans_inside
from geometry.rebar.rod import measure
from geometry.solids.boxes import grown, meet, meeting_pairs
from geometry.solids.frame import Array
from geometry.solids.topology import groups
from geometry.tolerances import SAME_PLACE
from ifc_io.model import Bar, Embedded, Member, Model

SLACK = SAME_PLACE
"""A centre line this far outside a member still lies in it."""


class Neighbours:
    """Finds members by their boxes."""

    def __init__(self, members: Sequence[Member]) -> None:
        self.members = members
        self.boxes = np.array([member.solid.bounds for member in members]).reshape(-1, 2, 3)

    def __call__(self, box: Array, margin: float = 0.0) -> list[Member]:
        near = meet(self.boxes, grown(np.asarray(box, dtype=float), margin))
        return [self.members[index] for index in np.flatnonzero(near).tolist()]


def hosting(
    near: Neighbours, bars: list[Bar], boxes: Array
) -> tuple[dict[Member, tuple[Embedded, ...]], dict[Bar, tuple[tuple[Member, Embedded], ...]]]:
    embedded: dict[Member, tuple[Embedded, ...]] = dict.fromkeys(near.members, ())
    hosts: dict[Bar, tuple[tuple[Member, Embedded], ...]] = dict.fromkeys(bars, ())
    bar_of, member_of = meeting_pairs(boxes, grown(near.boxes, SLACK))
    for group in groups(member_of) if len(member_of) else ():
        member = near.members[member_of[group[0]]]
        close = [bars[index] for index in np.sort(bar_of[group]).tolist()]
        inside = []
        for index, spans in sorted(spans_inside(member.solid, [bar.rod for bar in close], SLACK).items()):
            bar = close[index]
            # A bar that only ends at a face, or grazes an edge, is in the slack alone.
            spans = tuple(span for span in spans if span[1] - span[0] > min(3 * SLACK, bar.rod.length / 2))
            if spans:
                inside.append(Embedded(bar, spans))
                hosts[bar] += ((member, inside[-1]),)
        embedded[member] = tuple(inside)
    return embedded, hosts


def with_bars(model: Model, changed: Mapping[Bar, Sequence[Bar]]) -> Model:
    """The model with each of some bars replaced by any number of others, which are traced through the members."""
    new = [piece for pieces in changed.values() for piece in pieces]
    traced, hosts = hosting(Neighbours(model.members), new, measure([bar.rod for bar in new]))
    embedded = {}
    for member, held in model.embedded.items():
        embedded[member] = (*(each for each in held if each.bar not in changed), *traced[member])
    kept = {bar: model.hosts[bar] for bar in model.bars if bar not in changed}
    return replace(model, bars=(*kept, *new), embedded=embedded, hosts=kept | hosts)


def with_members(model: Model, changed: Mapping[Member, Member]) -> Model:
    """The model with some members replaced. A new body lies within the old one, and its bars are traced again."""
    if not changed:
        return model
    members = tuple(changed.get(member, member) for member in model.members)
    embedded = {}
    for old, new in zip(model.members, members, strict=True):
        embedded[new] = model.embedded[old]
        if new.solid is not old.solid and embedded[new]:
            bars = [each.bar for each in embedded[new]]
            embedded[new] = hosting(Neighbours([new]), bars, measure([bar.rod for bar in bars]))[0][new]
    hosts: dict[Bar, tuple[tuple[Member, Embedded], ...]] = dict.fromkeys(model.bars, ())
    for member, held in embedded.items():
        for each in held:
            hosts[each.bar] += ((member, each),)
    return replace(model, members=members, embedded=embedded, hosts=hosts, near=Neighbours(members))
