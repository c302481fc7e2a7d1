"""Finds the distinct sections of a settling wall among the elements that its job entry selects.

The entry gives each element a role: wall, block or counterweight. The bank is cut across at each block. Blocks whose
cuts, materials and places in the row agree form one group, which is calculated once. What is in no cut is left over,
with its cause.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain, combinations

import numpy as np

from calc.core import CannotCheck, Text, reason
from calc.core.units import deg
from calc.settling_wall import Site
from calc.settling_wall.position import BODIES, LOOSE_COUNTERWEIGHT, NO_LEAN
from calc.settling_wall.rules import LONGEST_SECTION, SHORTEST_SECTION, WIDEST_GAP
from calc.settling_wall.wall import SECTION_FIX
from geometry.settling_wall.blocks import Piece, blocks_of, pieces_of
from geometry.settling_wall.cuts import CutBlock, Fault, cut_bank
from geometry.settling_wall.profiles import Cut
from geometry.settling_wall.row import Place, places_of
from geometry.solids.frame import Array
from geometry.tolerances import SAME_PLACE, SIZE_DECIMALS, UNIT_JOINT
from ifc_io.model import Member
from mapping.grades import Family
from mapping.methods.method import Context
from mapping.methods.settling_wall import likeness
from mapping.methods.settling_wall.entry import WallEntry
from mapping.methods.settling_wall.site import site_of

NOT_SELECTED = reason(
    "settling_wall_not_selected",
    "The job does not say which elements are the {body}",
    "В задании не указано, какие элементы образуют «{body}»",
)
NOTHING_SELECTED = reason(
    "settling_wall_nothing_selected",
    "{key} = “{selector}” selects no element with a body",
    "{key} = «{selector}» не выбирает ни одного элемента с геометрией",
)
TWO_ROLES = reason(
    "settling_wall_two_roles",
    "{first} and {second} both select {count} element(s), such as “{name}”",
    "{first} и {second} выбирают одни и те же элементы ({count}), например «{name}»",
)
BENT = reason(
    "settling_wall_bent_block",
    "No cut across the bank passes through the whole block, as it is bent or skew in plan; model each block straight",
    "Ни одно сечение поперёк берега не проходит через весь массив: он изогнут или скошен в плане; смоделируйте "
    "каждый массив прямым",
)
NO_WALL = reason(
    "settling_wall_no_wall_behind",
    "The block does not lie on the wall: no selected wall is within 50 mm of it over most of its width",
    "Массив не лежит на стене: на большей части его ширины в пределах 50 мм нет выбранной стены",
)
NO_BLOCKS = reason(
    "settling_wall_no_blocks",
    "No selected block lies on this part of the wall",
    "На этой части стены не лежит ни один из выбранных массивов",
)
ROLES_FOUND = Text(
    "{doubt}. The model has leaning blocks on a leaning wall, which the lines below select",
    "{doubt}. В модели есть наклонные массивы на наклонной стене; их выбирают приведённые строки",
)
NO_ROLES_FOUND = Text(
    "{doubt}. No leaning body of the model was seen to lie on another",
    "{doubt}. Наклонных тел, лежащих одно на другом, в модели не найдено",
)
_EXAMPLE_ROLES = 'wall = "IfcElement, Name=/Wall.*/"\nblocks = "IfcElement, Name=/Block.*/"'
_FAULTS = {Fault.UPRIGHT: NO_LEAN(angle=deg.of(90 * deg)), Fault.BENT: BENT, Fault.NO_WALL: NO_WALL}
_KEYS = {"wall": "wall", "block": "blocks", "counterweight": "counterweights"}

Roles = dict[str, list[Member]]


@dataclass
class Group:
    """Blocks with the same section in like surroundings. The first stands for them all."""

    found: CutBlock
    cut: Cut
    site: Site
    concrete: tuple[tuple[str, bool | None], ...]
    measures: Array
    places: list[Place] = field(default_factory=list)
    members: dict[str, dict[Member, None]] = field(default_factory=lambda: {role: {} for role in BODIES})


def roles_of(context: Context, entry: WallEntry) -> Roles:
    scope = set(context.select(entry.select))
    roles: Roles = {}
    for role, key in _KEYS.items():
        selected = context.select(getattr(entry, key)) if getattr(entry, key) else []
        roles[role] = [member for member in selected if member in scope]
    return roles


def recognise(context: Context, entry: WallEntry, roles: Roles) -> tuple[list[Group], dict[Text, list[Member]]]:
    """The groups, the largest first, and the elements left over by cause. Raises `CannotCheck` for unclear roles."""
    _require_clear_roles(context, entry, roles)
    pieces = {}
    for role, members in roles.items():
        pieces[role] = pieces_of(member.solid for member in members)
    everything = cut_bank(blocks_of(pieces["block"]), pieces["wall"], pieces["counterweight"])
    groups = _groups(context, entry, roles, [found for found in everything if found.fault is None])
    groups.sort(key=lambda group: (-len(group.places), least_guid(group.members["block"])))
    return groups, _left_over(everything, pieces, roles)


def least_guid(members: Iterable[Member]) -> str:
    return min(member.guid for member in members)


def _require_clear_roles(context: Context, entry: WallEntry, roles: Roles) -> None:
    if doubt := _unclear_role(entry, roles):
        lines = likeness.job_lines(context)
        found = ROLES_FOUND if lines else NO_ROLES_FOUND
        raise CannotCheck(reason(doubt.code, found.en, found.ru)(doubt=doubt), lines or _EXAMPLE_ROLES)


def _unclear_role(entry: WallEntry, roles: Roles) -> Text | None:
    for role, key in _KEYS.items():
        selector = getattr(entry, key)
        if selector and not roles[role]:
            return NOTHING_SELECTED(key=key, selector=selector)
        if not selector and role != "counterweight":
            return NOT_SELECTED(body=BODIES[role])
    for first, second in combinations(_KEYS, 2):
        others = set(roles[second])
        if both := [member for member in roles[first] if member in others]:
            return TWO_ROLES(first=_KEYS[first], second=_KEYS[second], count=len(both), name=both[0].name)
    return None


def job_fix(context: Context, roles: Roles) -> str:
    """For elements that are in no section: the selectors of what looks like the wall, or else a typed section."""
    for role, members in zip(_KEYS, likeness.guessed_roles(context).values(), strict=False):
        if set(members) != set(roles[role]):
            return likeness.job_lines(context)
    return SECTION_FIX


def _left_over(
    everything: Sequence[CutBlock], pieces: dict[str, list[Piece]], roles: Roles
) -> dict[Text, list[Member]]:
    """The selected elements that are in no section, by cause."""
    causes: defaultdict[Text, list[Member]] = defaultdict(list)
    used: set[Piece] = set()
    for found in everything:
        used.update(found.walls, found.counterweights)
        if found.fault:
            causes[_FAULTS[found.fault]] += [roles["block"][piece.owner] for piece in found.block.pieces]
    for role, why in (("wall", NO_BLOCKS), ("counterweight", LOOSE_COUNTERWEIGHT)):
        if members := [roles[role][piece.owner] for piece in pieces[role] if piece not in used]:
            causes[why] = members
    return causes


def _groups(context: Context, entry: WallEntry, roles: Roles, row: Sequence[CutBlock]) -> list[Group]:
    kinds: defaultdict[tuple[object, ...], list[Group]] = defaultdict(list)
    sites: dict[float, Site] = {}
    for found, place in zip(row, places_of(row, SHORTEST_SECTION, LONGEST_SECTION), strict=True):
        assert found.block.frame is not None
        parts = {"block": found.block.pieces, "wall": found.walls, "counterweight": found.counterweights}
        members = {}
        for role, own_pieces in parts.items():
            members[role] = [roles[role][piece.owner] for piece in own_pieces]
        concrete = tuple((role, _is_concrete(context, own)) for role, own in members.items() if own)
        for cut in found.cuts:
            base = round(float(found.block.frame.origin[2]) + cut.wall.outline.bounds[1], SIZE_DECIMALS)
            if base not in sites:
                sites[base] = site_of(entry, base)
            site = sites[base]
            levels = [site.river.high_water or 0.0, site.ground.level or 0.0]
            course = found.block.lowest_course or 1.0
            measures = np.array([*cut.measures, found.block.width, course, place.presence, *levels])
            alike = kinds[concrete, *_verdicts(place, site)]
            group = _first_with(measures, alike)
            if group is None:
                group = Group(found=found, cut=cut, site=site, concrete=concrete, measures=measures)
                alike.append(group)
            group.places.append(place)
            for role, own in members.items():
                group.members[role] |= dict.fromkeys(own)
    return list(chain.from_iterable(kinds.values()))


def _first_with(measures: Array, groups: Sequence[Group]) -> Group | None:
    if not groups:
        return None
    differences = np.abs(np.array([group.measures for group in groups]) - measures).max(axis=1)
    close = np.flatnonzero(differences < SAME_PLACE)
    return groups[close[0]] if len(close) else None


def _verdicts(place: Place, site: Site) -> tuple[object, ...]:
    """What the rules along the bank will make of a place, so that one block's fault is not laid on the others."""
    fits = {SHORTEST_SECTION - UNIT_JOINT <= length <= LONGEST_SECTION + UNIT_JOINT for length in place.lengths}
    joints = None if site.details.section_length else min(fits, default=None)
    return place.bare > WIDEST_GAP + SAME_PLACE, joints, place.drains if site.details.drains is None else None


def _is_concrete(context: Context, members: Sequence[Member]) -> bool | None:
    """Heavy concrete throughout; None where the model does not say."""
    gradings = [context.grades.of(member) for member in members]
    if any(grading.family not in (Family.CONCRETE, Family.UNKNOWN) for grading in gradings):
        return False
    return True if all(g.family is Family.CONCRETE and not (g.light or g.layered) for g in gradings) else None
