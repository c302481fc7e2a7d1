"""A bar belongs to the member whose cage it is in.

Bodies overlap, as secant piles do, or a beam's cage rises into the slab above it. Then a bar lies in a member that it
was not meant for. A stirrup that lies in several members is that of the beam, column or pile that holds most of it.
Such stirrups make that member's cage, and the bars that run within it are `foreign` to every other member there.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from geometry.rebar.enclosure import Enclosure, is_stirrup
from geometry.solids.boxes import box_of, meeting_pairs
from geometry.solids.frame import Array
from ifc_io.model import Bar, Embedded, Member, Model
from mapping.grades import Family, Grades
from mapping.job import Job
from mapping.structure.bars.replace import with_hosts

_LEAST_SHARE = 0.3  # of a stirrup lies in its member
_CLEAR_LEAD = 0.05  # and this much more than in any other
_SAMPLES = np.linspace(0.1, 0.9, 5)


def owner_of(bar: Bar, model: Model, grades: Grades) -> Member | None:
    """The concrete member that holds most of a bar. Where that is a tie, a beam or a column comes before a plate."""
    held = []
    for host, part in model.hosts.get(bar, ()):
        if not part.foreign and grades.of(host).family in (Family.CONCRETE, Family.UNKNOWN):
            held.append((host, round(part.share, 2)))
    return max(held, key=lambda each: (each[1], each[0].area is not None))[0] if held else None


def mark_foreign_bars(model: Model, job: Job, grades: Grades) -> Model:
    """The model with `Embedded.foreign` set."""
    stirrups = _shared_stirrups(model, grades)
    foreign: set[tuple[Bar, Member]] = set()
    cages: dict[Member, Enclosure] = {}
    invaders: dict[Member, dict[Member, None]] = {}
    for owner, bars in stirrups.items():
        if cage := Enclosure.of([bar.rod for bar in bars], owner.frame):
            cages[owner] = cage
            for bar in bars:
                for host, _ in model.hosts[bar]:
                    if host is not owner:
                        foreign.add((bar, host))
                        invaders.setdefault(host, {})[owner] = None
    for host, owners in invaders.items():
        others = [cages[owner] for owner in owners]
        foreign.update((bar, host) for bar in _in_cages(model.embedded[host], others, cages.get(host)))

    hosts = {}
    for bar, _ in foreign:
        hosts[bar] = tuple((host, replace(part, foreign=(bar, host) in foreign)) for host, part in model.hosts[bar])
    return with_hosts(model, hosts, {})


def _shared_stirrups(model: Model, grades: Grades) -> dict[Member, list[Bar]]:
    linear = {member for member in model.members if member.area and member.thickness is None}
    linear = {member for member in linear if grades.of(member).family in (Family.CONCRETE, Family.UNKNOWN)}
    stirrups: dict[Member, list[Bar]] = {}
    for bar, hosts in model.hosts.items():
        if len(hosts) < 2 or len(bar.rod.points) < 4:
            continue
        shares = {}
        for member, part in hosts:
            if member in linear and is_stirrup(bar.rod, member.frame.axes[0]):
                shares[member] = part.share
        if shares:
            owner = max(shares, key=shares.__getitem__)
            share = shares.pop(owner)
            if share >= max(_LEAST_SHARE, max(shares.values(), default=0.0) + _CLEAR_LEAD):
                stirrups.setdefault(owner, []).append(bar)
    return stirrups


def _in_cages(parts: tuple[Embedded, ...], others: list[Enclosure], own: Enclosure | None) -> list[Bar]:
    """The bars whose part in a member runs in one of the `others`, and not in the member's `own` cage."""
    samples = np.array([_points_along(part) for part in parts])
    cage_of, part_of = meeting_pairs(np.array([cage.box for cage in others]), box_of(samples))
    held = np.zeros(len(parts), dtype=bool)
    for number, cage in enumerate(others):
        near = part_of[cage_of == number]
        if len(near):
            held[near] |= cage.holds(samples[near])
    if own:
        held &= ~own.holds(samples)
    return [parts[index].bar for index in np.flatnonzero(held).tolist()]


def _points_along(part: Embedded) -> Array:
    rod, start, end = part.bar.rod, part.spans[0][0], part.spans[-1][1]
    distances = start + (end - start) * _SAMPLES
    if len(rod.points) == 2:
        return rod.points[0] + (distances / rod.length)[:, None] * (rod.points[1] - rod.points[0])
    return np.column_stack([np.interp(distances, rod.distances, column) for column in rod.points.T])
