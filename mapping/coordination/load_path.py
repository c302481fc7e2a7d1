"""Members with no path to the foundations, and columns and walls with nothing under them.

1. The ground carries the footings and piles, and whatever lies at the level where the model begins. So a model of one
   storey, with no foundations, stands on its lowest columns. A low wall or slab with nothing below is in the soil.
2. The path spreads from those. A column or a wall joins it by its foot, and any other member wherever it touches.
   A wall may instead span between two members, and a steel post may hang.
3. What is left falls into groups that touch. Each group is one finding, about its lowest column or wall.
4. Many like groups at one level are one finding. A model that is mostly loose pieces gets none, and a warning.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from calc.core import CannotCheck, Text, Value, reason
from calc.core.units import count, mm
from geometry.coordination.drop import least_drop
from geometry.solids.boxes import grown
from geometry.solids.frame import Array
from geometry.structure.touching import touches
from geometry.tolerances import BEARING_GAP, JOINT_GAP
from ifc_io.model import Kind, Member
from mapping.coordination.finding import Finding, box_round, in_mm, name_of, names_of
from mapping.coordination.site import Site
from mapping.structure.bearings import stretch_of
from mapping.structure.framing import Contact, Side

_POSTS = (Kind.COLUMN, Kind.WALL)
_FOUNDATIONS = (Kind.FOOTING, Kind.PILE)
_SAME_LEVEL = 0.5  # feet that differ less in level belong to one storey
_ON_THE_GROUND = 1.0  # a slab or a beam may lie this far above the foundations, on fill
_BASEMENT = 4.0  # the soil may stand this much higher beside one
_FOOT = 0.3  # the height within which a column may be held from the side
_STEEL_JOINT = 0.15  # steel members are often cut back this far from a joint whose plates are not drawn
_MANY = 4
_SEARCH = 10.0  # how far down a support is looked for
_LIFT = 0.005  # rays start this far inside a member
_DOWN = np.array([0.0, 0.0, -1.0])

GAP = Text("Gap to what lies below", "Зазор до нижележащей конструкции")
CARRIED = Text("Members that depend on it", "Число зависящих от него элементов")
NOTHING_UNDER = reason(
    "coordination_nothing_under", "{name} stands on nothing. {below} {above}", "{name}: нет опоры. {below} {above}"
)
NO_PATH = reason(
    "coordination_no_path",
    "{name} has no path to the foundations. {below} {above}",
    "{name}: нагрузка не передаётся на фундаменты. {below} {above}",
)
MANY_ALIKE = reason(
    "coordination_many_unsupported",
    "{count} members at one level have no support: {names}. Under the first: {below}",
    "Элементов без опоры на одной отметке: {count} ({names}). Под первым из них: {below}",
)
BELOW = Text("The gap to {name} below is {gap}.", "Зазор до нижележащего элемента {name} — {gap}.")
NOTHING_BELOW = Text("The model has nothing below it.", "Ниже в модели ничего нет.")
ABOVE = Text("It carries {names}.", "На него опираются: {names}.")
NOTHING_ABOVE = Text("Nothing stands on it.", "На него ничего не опирается.")
ADVICE = Text("bring it down to its support, or model the support", "довести до опоры или добавить опору в модель")
LOOSE = reason(
    "coordination_loose_pieces",
    "most of the model is loose pieces that touch no foundation",
    "большая часть модели — отдельные изделия, не связанные с фундаментами",
)


def findings(site: Site) -> Iterator[Finding]:
    if not site.structural:
        return
    paths = _Paths(site)
    groups = list(paths.groups_left())
    if len(groups) >= _MANY and 2 * sum(map(len, groups)) > len(site.structural) and not paths.has_foundations:
        raise CannotCheck(LOOSE)
    by_level: dict[tuple[Kind, float], list[list[Member]]] = {}
    for group in groups:
        by_level.setdefault((group[0].kind, round(_foot(group[0]), 1)), []).append(group)
    for alike in by_level.values():
        if len(alike) >= _MANY:
            yield _about_many(site, alike)
        else:
            yield from (_about_one(site, group) for group in alike)


def _foot(member: Member) -> float:
    return float(member.solid.bounds[0, 2])


class _Paths:
    def __init__(self, site: Site) -> None:
        self._site, self._framing = site, site.framing
        self.has_foundations = any(member.kind in _FOUNDATIONS for member in site.structural)
        self._reached: set[Member] = set()
        self._spread(self._on_the_ground())

    def groups_left(self) -> Iterator[list[Member]]:
        """Each group of structural members with no path, led by the one that lacks a support."""
        left = [member for member in self._site.structural if member not in self._reached]
        left.sort(key=lambda member: (round(_foot(member), 2), member.kind not in _POSTS))
        for lead in left:
            if lead not in self._reached:
                yield [member for member in self._spread([lead]) if member in self._site.structural]

    def _on_the_ground(self) -> list[Member]:
        members = list(self._site.structural)
        foundations = [member for member in self._site.model.members if member.kind in _FOUNDATIONS]
        posts = [member for member in members if member.kind in _POSTS]
        lowest = min(map(_foot, posts or members))
        tops = [member.solid.bounds[1, 2] for member in foundations]
        ground = max(lowest, float(np.median(tops))) if tops else lowest
        lying = [member for member in members if member.kind not in _POSTS and self._lies_on_soil(member, ground)]
        return [*foundations, *lying, *self._where_the_model_begins(posts, ground)]

    def _lies_on_soil(self, member: Member, ground: float) -> bool:
        """A low slab or beam does unless it has a floor under it. Beside a basement, a higher slab may too."""
        if _foot(member) <= ground + _ON_THE_GROUND:
            below = first_below(self._site, member)
            return below is None or below[0].kind is not Kind.SLAB
        if member.kind is not Kind.SLAB or _foot(member) > ground + _BASEMENT:
            return False
        under = member.solid.bounds + np.array([[-_SAME_LEVEL], [_SAME_LEVEL]])
        under[:, 2] = ground, _foot(member)
        near = [other for other in self._framing.near(under) if other in self._site.structural]
        return all(_foot(other) > _foot(member) - _SAME_LEVEL for other in near)

    def _where_the_model_begins(self, posts: Sequence[Member], ground: float) -> list[Member]:
        """Columns or walls with nothing at all below them, at a level where most of their kind have no support."""
        bare = [post for post in posts if not self._held_at_foot(post)]
        bare = [post for post in bare if first_below(self._site, post) is None]
        feet, bare_feet = (np.array([_foot(post) for post in some]) for some in (posts, bare))
        kinds, bare_kinds = (np.array([post.kind for post in some]) for some in (posts, bare))
        found = []
        for post in bare:
            level = _foot(post)
            alike = np.count_nonzero((kinds == post.kind) & (np.abs(feet - level) < _SAME_LEVEL))
            bare_alike = np.count_nonzero((bare_kinds == post.kind) & (np.abs(bare_feet - level) < _SAME_LEVEL))
            is_lowest = not self.has_foundations and level < feet.min() + _SAME_LEVEL
            is_usual = 2 * bare_alike > alike and (bare_alike > 1 or is_lowest or level <= ground + _ON_THE_GROUND)
            if is_usual or (post.kind is Kind.WALL and level <= ground + _BASEMENT and self._stands_in_soil(post)):
                found.append(post)
        return found

    def _stands_in_soil(self, wall: Member) -> bool:
        """A low wall needs no footing, unless those beside it have one, or a suspended floor is at its foot."""
        foot = grown(wall.solid.bounds, _SAME_LEVEL)
        foot[1, 2] = _foot(wall)
        for other in filter(self._site.structural.__contains__, self._framing.near(foot)):
            if other.kind is Kind.FOOTING and any(each.kind is Kind.WALL for each in self._framing.carried(other)):
                return False
            if other.kind is Kind.SLAB and self._is_suspended(other):
                return False
        return True

    def _is_suspended(self, slab: Member) -> bool:
        posts = [each.by for each in self._framing.supports(slab) if each.by and each.kind in _POSTS]
        return any(_foot(post) < _foot(slab) - 2 * _ON_THE_GROUND for post in posts)

    def _held_at_foot(self, post: Member) -> bool:
        for other in self._framing.neighbours(post):
            contacts = self._framing.between(post, other) if _foot(other) < _foot(post) else ()
            if any(self._is_at_foot(post, contact) for contact in contacts):
                return True
        return False

    def _spread(self, starts: Sequence[Member]) -> list[Member]:
        """Adds these members to the path, and all that they hold. Gives what was added."""
        added = [member for member in dict.fromkeys(starts) if member not in self._reached]
        self._reached.update(added)
        for holder in added:  # the list grows as it is walked
            for member in self._within_reach(holder):
                if member not in self._reached and self._holds(holder, member):
                    self._reached.add(member)
                    added.append(member)
        return added

    def _within_reach(self, holder: Member) -> list[Member]:
        if self._site.substance.is_steel(holder):
            return self._framing.near(holder.solid.bounds, _STEEL_JOINT)
        return self._framing.neighbours(holder)

    def _holds(self, holder: Member, member: Member) -> bool:
        site = self._site
        contacts = self._framing.between(member, holder)
        is_steel = site.substance.is_steel(member)
        if member.kind not in _POSTS or member not in site.structural:
            if contacts or not (is_steel and site.substance.is_steel(holder)):
                return bool(contacts)
            return bool(touches(site.envelope(member), site.envelope(holder), _STEEL_JOINT))
        if any(self._is_at_foot(member, contact) for contact in contacts):
            return True
        if member.kind is Kind.WALL:
            return bool(contacts) and self._spans(member)
        return is_steel and bool(contacts) and not _stands_short(site, member)

    def _is_at_foot(self, post: Member, contact: Contact) -> bool:
        """Whether the other is under a column or a wall, or holds the foot from the side. A wall that stands at the
        same level and abuts it does neither."""
        meets_along_an_edge = contact.side is Side.BESIDE and np.ptp(contact.box[:, 2]) <= JOINT_GAP
        if meets_along_an_edge and post.kind is Kind.COLUMN and not self._site.substance.is_steel(post):
            return False
        is_low = contact.box[0, 2] <= _foot(post) + _FOOT
        goes_lower = contact.other_levels[0] < _foot(post) - BEARING_GAP / 2
        if contact.other.kind in _POSTS and contact.side is not Side.BELOW and not goes_lower:
            return post.kind is Kind.COLUMN and contact.side is Side.THROUGH and is_low
        if contact.other.kind in _POSTS and contact.box[1, 2] > _foot(post) + _FOOT:
            return is_low and not _stands_short(self._site, post)
        return bool(is_low)

    def _spans(self, wall: Member) -> bool:
        """Whether a wall works as a beam or hangs from a floor, rather than just falling short of the floor below."""
        if _stands_short(self._site, wall):
            return False
        stretches: list[float] = []
        for contact in self._framing.contacts(wall):
            if contact.other in self._reached and self._framing.trust(contact.other):
                stretches += stretch_of(contact, wall)
        return bool(stretches) and max(stretches) - min(stretches) > (wall.length or 0.0) / 2


def _stands_short(site: Site, post: Member) -> bool:
    """Whether its foot is clear of a support that lies just below."""
    below = first_below(site, post)
    return below is not None and BEARING_GAP < below[1] < _SAME_LEVEL and below[0] in site.structural


def first_below(site: Site, member: Member) -> tuple[Member, float] | None:
    """The nearest member straight below the underside, and the gap to it."""
    vertices, foot = member.solid.vertices, _foot(member)
    corners = vertices[vertices[:, 2] < foot + BEARING_GAP]
    corners = corners[:: len(corners) // 8 + 1]
    middle = (corners.min(axis=0) + corners.max(axis=0)) / 2
    starts = np.concatenate([[middle], middle + 0.9 * (corners - middle), middle + 0.5 * (corners - middle)])
    starts[:, 2] = foot + _LIFT
    shaft = np.array([starts.min(axis=0) + _SEARCH * _DOWN, starts.max(axis=0)])
    nearest: tuple[Member, float] | None = None
    for other in sorted(site.framing.near(shaft), key=lambda each: -each.solid.bounds[1, 2]):
        if nearest and foot - other.solid.bounds[1, 2] >= nearest[1]:
            break
        if other is not member and _foot(other) < foot - _LIFT and site.framing.trust(other):
            gap = max(least_drop(starts, other.solid) - _LIFT, 0.0)
            if gap < (nearest[1] if nearest else np.inf):
                nearest = other, gap
    return nearest


def _worded(below: tuple[Member, float] | None) -> Text:
    return BELOW(name=name_of(below[0]), gap=in_mm(below[1])) if below else NOTHING_BELOW


def _underside(member: Member, gap: float) -> Array:
    box = member.solid.bounds.copy()
    box[:, 2] = _foot(member) - gap, _foot(member)
    return grown(box, BEARING_GAP)


def _about_one(site: Site, group: Sequence[Member]) -> Finding:
    lead, *rest = group
    below = first_below(site, lead)
    carried = [each.by for each in site.framing.carried(lead) if each.by in site.structural and each.by]
    above = list(dict.fromkeys([*carried, *rest]))
    wording = NOTHING_UNDER if lead.kind in _POSTS else NO_PATH
    return Finding(
        about=(lead,),
        others=[*above, *(below[:1] if below else ())],
        reason=wording(
            name=name_of(lead), below=_worded(below), above=ABOVE(names=names_of(above)) if above else NOTHING_ABOVE
        ),
        advice=ADVICE,
        place=_underside(lead, below[1] if below else 0.0),
        values=[Value("gap", below[1] if below else None, mm, GAP), Value("carried", len(above), count, CARRIED)],
    )


def _about_many(site: Site, groups: Sequence[Sequence[Member]]) -> Finding:
    leads = [group[0] for group in groups]
    below = first_below(site, leads[0])
    dependent = sum(len(group) - 1 for group in groups)
    return Finding(
        about=leads[:1],
        others=leads[1:],
        reason=MANY_ALIKE(count=len(leads), names=names_of(leads), below=_worded(below)),
        advice=ADVICE,
        place=box_round(leads),
        values=[Value("gap", below[1] if below else None, mm, GAP), Value("carried", dependent, count, CARRIED)],
    )
