"""Rooms of thick walls with a framed vent, in a model whose job names no chamber.

A room is looked for in each corner where two thick walls meet and one has a beam or a column on it, and in the middle
of each massive hollow body. It looks like a chamber if every free edge has its beam and its proportions suit table 1.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from calc.core import Text
from calc.core.units import m
from geometry.solids.frame import Array
from geometry.tolerances import JOINT_GAP, PLACE_DECIMALS, SQUARE_COSINE
from ifc_io.model import Member
from mapping.methods.chamber import elements
from mapping.methods.chamber.entry import ChamberEntry
from mapping.methods.likeness import query_for
from mapping.methods.method import Context, Likeness
from mapping.tables.spelling import toml_string

if TYPE_CHECKING:
    from mapping.methods.chamber.recognise import Site

_THINNEST_WALL = 0.25  # m
_SMALLEST_ROOM, _LARGEST_ROOM = 2.0, 12.0  # m
_FROM_WALLS = 1.0  # m from a corner's faces to the point round which a room is looked for
_HOLLOW = 0.15, 0.7  # the share of its box that a chamber in one body fills
_MOST_PROPORTION = 2.5  # table 1 allows 2; a chamber that breaks it should still be checked
_MOST_MISSES = 8  # searches in a row that find nothing: the building is an ordinary one

ROOM = Text(
    "a room of {L} × {B} × {H} with {h} walls and a framed vent, centred at {at}",
    "помещение {L} × {B} × {H} со стенами {h} и обвязанным вышибным проёмом, с центром в точке {at}",
)


def looks_like(context: Context) -> Iterator[Likeness]:
    for site in rooms_in(context):
        yield Likeness(members_of(site), described(site), job_keys(context, site))


def described(site: Site) -> Text:
    L, B, H = map(m.of, site.found.room.size)
    h = min(site.found.thickness[face] for face in site.found.room.panels)
    return ROOM(L=L, B=B, H=H, h=m.of(h), at=tuple(map(m.of, site.middle.round(PLACE_DECIMALS))))


def job_keys(context: Context, site: Site, entry: ChamberEntry | None = None) -> dict[str, str]:
    """Its `select`, a charge in its middle, and no key for a vent that it lacks."""
    mass, tnt_factor = (entry.charges[0].mass_kg, entry.charges[0].tnt_factor) if entry else (5.0, 1.0)
    at = (site.middle.round(PLACE_DECIMALS) + 0.0).tolist()
    keys = {
        "select": toml_string(query_for(context, members_of(site))),
        "charges": f"[{{ mass_kg = {mass}, tnt_factor = {tnt_factor}, at_m = {at} }}]",
    }
    for face, key in (("front", "window_kg_m2"), ("roof", "roof_kg_m2")):
        if face not in site.found.room.vents:
            keys[key] = ""
    if len(site.found.room.vents) == 1 and "roof" in site.found.room.vents:
        keys["roof_kg_m2"] = "10"
    return keys


def members_of(site: Site) -> list[Member]:
    bodies = set(site.tie.bodies if site.tie else ())
    for face in site.found.room.panels:
        bodies |= site.plates[face].all_bodies
    return site.of(bodies)


def rooms_in(context: Context) -> list[Site]:
    sites: list[Site] = []
    seen: list[Site] = []
    misses = 0
    for point in _likely_points(context):
        if any(each.found.room.holds(each.found.frame.to_local(point)) for each in seen):
            continue
        site = _room_round(context, point)
        if site:
            seen.append(site)
        if site and _suits(site):
            sites.append(site)
            misses = 0
        elif (misses := misses + 1) == _MOST_MISSES:
            break
    return sites


def _room_round(context: Context, point: Array) -> Site | None:
    from shapely import GEOSException

    from geometry.chamber.recognise import NotAChamber
    from geometry.chamber.room import Face
    from mapping.methods.chamber.recognise import NothingNear, site_round

    try:
        return site_round(context, point, set(context.model.members), {Face.FRONT}, _LARGEST_ROOM)
    except (NotAChamber, NothingNear, GEOSException):
        return None


def _suits(site: Site) -> bool:
    from geometry.chamber.parts import is_framed

    sizes, plates = site.found.room.size, [site.plates[face] for face in site.found.room.panels]
    in_proportion = min(sizes) >= _SMALLEST_ROOM and max(sizes) <= min(_MOST_PROPORTION * min(sizes), _LARGEST_ROOM)
    return in_proportion and min(plate.h for plate in plates) >= _THINNEST_WALL and is_framed(plates)


def _likely_points(context: Context) -> Iterator[Array]:
    """By boxes, axes and materials alone."""
    massive = [each for each in context.model.members if _is_massive(context, each)]
    walls = {each: None for each in massive if _is_flat_wall(each)}
    for wall in walls:
        near = context.structure.framing.near(wall.solid.bounds, JOINT_GAP)
        if _has_beam(context, wall, near):
            for other in near:
                if other in walls and abs(wall.frame.axes[2] @ other.frame.axes[2]) < SQUARE_COSINE:
                    yield from _in_corners(wall, other)
    for body in massive:
        low, high = body.solid.bounds
        if body not in walls and (high - low).min() > _SMALLEST_ROOM and (high - low).max() < 2 * _LARGEST_ROOM:
            least, most = _HOLLOW
            if least < body.solid.volume / np.prod(high - low) < most and not body.solid.contains((low + high) / 2):
                yield (low + high) / 2


def _is_massive(context: Context, element: Member) -> bool:
    (_, _, bottom), (_, _, top) = element.solid.bounds
    thick = element.thickness is None or element.thickness >= _THINNEST_WALL - JOINT_GAP
    if top - bottom < _SMALLEST_ROOM / 2 or element.kind in elements.LINEAR or not thick:
        return False
    return elements.may_be_concrete(context, element) and not elements.is_doubtful(context, element)


def _is_flat_wall(element: Member) -> bool:
    return element.thickness is not None and not element.curved and abs(element.frame.axes[2, 2]) < SQUARE_COSINE


def _has_beam(context: Context, wall: Member, near: list[Member]) -> bool:
    """Whether a concrete beam or column touches it, or its own body is thicker somewhere."""
    for other in near:
        is_stout = other.kind in elements.LINEAR and (other.area or 0.0) >= _THINNEST_WALL**2
        if is_stout and elements.may_be_concrete(context, other):
            return True
    return bool(np.ptp(wall.solid.vertices @ wall.frame.axes[2]) > (wall.thickness or 0.0) + JOINT_GAP)


def _in_corners(first: Member, second: Member) -> Iterator[Array]:
    """A point in each angle between two walls that both of them run along."""
    (_, _, first_bottom), (_, _, first_top) = first.solid.bounds
    (_, _, second_bottom), (_, _, second_top) = second.solid.bounds
    bottom, top = max(first_bottom, second_bottom), min(first_top, second_top)
    if top - bottom < _SMALLEST_ROOM / 2:
        return
    for ways in product((-1, 1), repeat=2):
        point = np.array([0.0, 0.0, bottom + min((top - bottom) / 2, _SMALLEST_ROOM)])
        alongside = True
        for wall, other, way in zip((first, second), (second, first), ways, strict=True):
            normal = wall.frame.axes[2]
            place = wall.frame.origin @ normal + way * ((wall.thickness or 0.0) / 2 + _FROM_WALLS)
            reached = other.solid.vertices @ normal
            alongside &= bool(reached.min() < place < reached.max())
            point += place * normal
        if alongside:
            yield point
