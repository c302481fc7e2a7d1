"""The members round a charge, sorted into the concrete that may make a chamber and all the rest."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from calc.chamber.inputs import DEFAULT_DENSITY, Cover
from calc.chamber.load import HEAVY_VENT
from calc.core import CannotCheck, Text, reason
from calc.core.units import m, percent
from geometry.chamber import parts
from geometry.chamber.bodies import Bodies
from geometry.chamber.parts import Plate, TieBeam
from geometry.chamber.recognise import REACH, Enclosure, Flaw, NotAChamber, find_room
from geometry.chamber.room import Face
from geometry.solids.frame import Array
from geometry.tolerances import (
    PLACE_DECIMALS,
    SAME_LENGTH,
    SIZE_DECIMALS,
)
from ifc_io.model import Kind, Member
from mapping.grades import Family, Grading, words
from mapping.methods.chamber.entry import ChamberEntry
from mapping.methods.method import Context
from mapping.tables.spelling import fold

_LINEAR = (Kind.BEAM, Kind.COLUMN)
_A_MESH = 4  # a panel has at least this many bars that lie mostly in no other member
_LEAST_COVER = 0.05  # a member that closes less of a vent is a purlin or a frame
_CLADDING, _MASONRY, _STEEL = 50.0, 300.0, 7850.0  # kg/m³: the lightest panel, block and plate

NOTHING_NEAR = reason(
    "chamber_nothing_near",
    "No selected concrete member is within {reach} of the charge at {at}. Check select, and that at_m is in metres in "
    "the model's own coordinates",
    "В пределах {reach} от заряда в точке {at} нет выбранных бетонных конструкций. Проверьте select и то, что at_m "
    "задано в метрах в координатах модели",
)
_FLAWS = {
    Flaw.NO_WALLS: reason(
        "chamber_not_found",
        "The charge at {at} does not stand between three upright walls of heavy concrete that meet at right angles "
        "(4.1.2, 4.1.3)",
        "Заряд в точке {at} не окружён тремя вертикальными стенами из тяжёлого бетона, сходящимися под прямым углом "
        "(4.1.2, 4.1.3)",
    ),
    Flaw.HEIGHTS: reason(
        "chamber_heights_differ",
        "The walls are from {first} to {second} high, so the chamber is not rectangular (4.1.2, 4.1.3)",
        "Высота стен от {first} до {second}: кабина не прямоугольная (4.1.2, 4.1.3)",
    ),
    Flaw.LENGTHS: reason(
        "chamber_lengths_differ",
        "The side walls are {first} and {second} long, so the chamber is not rectangular (4.1.2, 4.1.3)",
        "Длина боковых стен {first} и {second}: кабина не прямоугольная (4.1.2, 4.1.3)",
    ),
    Flaw.CLOSED: reason(
        "chamber_closed",
        "Concrete closes all four sides and the roof; the standard covers chambers with one or two vents (clause 1). "
        "If a vent is modelled as concrete, leave it out of select",
        "Все четыре стены и покрытие бетонные; стандарт распространяется на кабины с одной или двумя вышибными "
        "поверхностями (раздел 1). Если вышибная конструкция смоделирована бетонной, исключите её в select",
    ),
    Flaw.VENT_BLOCKED: reason(
        "chamber_vent_blocked",
        "Concrete other than the beams closes {first} of a vent, which has to replace a whole wall or the roof (3.2)",
        "Бетон, кроме обвязки и ригеля, закрывает {first} вышибной поверхности, а она должна заменять стену или "
        "покрытие целиком (3.2)",
    ),
}


@dataclass(frozen=True, eq=False)
class Site:
    """A chamber in the model. `members` follow the indices of `bodies`; `others` are the members left out of them."""

    members: list[Member]
    others: list[Member]
    bodies: Bodies
    found: Enclosure
    plates: dict[Face, Plate]
    tie: TieBeam | None

    def of(self, indices: Iterable[int]) -> list[Member]:
        return [self.members[index] for index in sorted(indices)]

    def covers(self, context: Context, vent: Face, density: float) -> Iterator[Cover]:
        """What closes a vent in the model, if together it closes much of it."""
        area = float(np.prod(self.found.room.outline(vent).size))
        middle = self.found.frame.to_world(np.array(self.found.room.size) / 2)
        near = set(context.structure.framing.near(np.array([middle, middle]), max(self.found.room.size)))
        others = [member for member in self.others if member in near]
        closing = parts.bodies_in_vent(Bodies([member.solid for member in others]), self.found, vent)
        shares = [(others[i], covered.area / area) for i, covered in closing if covered.area >= _LEAST_COVER * area]
        if sum(share for _, share in shares) <= parts.MOST_BLOCKED:
            return
        for member, share in shares:
            thickness = round(member.thickness or member.solid.volume / (share * area), SIZE_DECIMALS)
            mass = _least_mass(context.grades.of(member), thickness, density)
            yield Cover(member.name.strip() or member.guid, thickness, mass)


def _least_mass(grading: Grading, thickness: float, density: float) -> float:
    """Per area. Steel with no grade may be a hollow panel that is modelled solid."""
    written = fold(grading.written)
    if grading.family is Family.CONCRETE and not grading.light:
        return (grading.concrete_thickness or thickness) * density
    if grading.layered:
        return thickness * _CLADDING
    if grading.family is Family.STEEL and grading.grade:
        return thickness * _STEEL
    stone = grading.family is Family.CONCRETE or words.CELLULAR.search(written) or words.MASONRY.search(written)
    return thickness * (_MASONRY if stone else _CLADDING)


def find_site(context: Context, entry: ChamberEntry) -> Site:
    """The chamber round the first charge, else amid what `select` names. Raises `CannotCheck` where there is none."""
    try:
        return _site_round(context, entry, np.array(entry.charges[0].at_m))
    except CannotCheck:
        if entry.select and (named := context.select(entry.select)):
            corners = np.concatenate([member.solid.bounds for member in named])
            with suppress(CannotCheck):
                return _site_round(context, entry, (corners.min(axis=0) + corners.max(axis=0)) / 2)
        raise


def _site_round(context: Context, entry: ChamberEntry, point: Array) -> Site:
    """`select` limits the walls and the roof. Beams and whatever lies under the point come from the whole model."""
    near = context.structure.framing.near(np.array([point, point]), REACH)
    selected = set(context.select(entry.select))
    concrete = [member for member in near if _may_be_concrete(context, member)]
    at = tuple(map(m.of, point))
    if not selected.intersection(concrete):
        raise CannotCheck(NOTHING_NEAR(reach=m.of(REACH), at=at))
    kept = [each for each in concrete if each in selected or each.kind in _LINEAR or _is_ground(each, point)]
    # A wall or slab with neither a known material nor bars may be the vent itself.
    sure = [each for each in kept if _is_ground(each, point) or not _is_doubtful(context, each)]
    trials = [kept] if sure == kept else [kept, sure]
    outcomes, refusals = [], []
    for members in trials:
        try:
            outcomes.append(site := _site(members, near, selected, point))
        except NotAChamber as refusal:
            refusals.append(refusal)
            continue
        if set(entry.vents) <= site.found.room.vents:
            return site
    if outcomes:
        return outcomes[0]
    raise CannotCheck(_worded(refusals[0], at))


def _worded(refusal: NotAChamber, at: object) -> Text:
    sentence = _FLAWS[refusal.flaw]
    if refusal.flaw is Flaw.VENT_BLOCKED:
        return sentence(first=percent.of(*refusal.sizes))
    if refusal.flaw in (Flaw.HEIGHTS, Flaw.LENGTHS):
        least, greatest = refusal.sizes
        return sentence(first=m.of(least), second=m.of(greatest))
    return sentence(at=at)


def _may_be_concrete(context: Context, member: Member) -> bool:
    """A sheet thin enough to be a vent is never a panel."""
    grading = context.grades.of(member)
    thin = member.thickness is not None and round(member.thickness * DEFAULT_DENSITY, PLACE_DECIMALS) <= HEAVY_VENT
    return grading.family in (Family.CONCRETE, Family.UNKNOWN) and not grading.light and not thin


def _is_ground(member: Member, point: Array) -> bool:
    return member.kind in (Kind.FOOTING, Kind.PILE) or bool(member.solid.bounds[1, 2] <= point[2] + SAME_LENGTH)


def _is_doubtful(context: Context, member: Member) -> bool:
    """Whether it is a wall or slab with neither a known material nor a mesh of its own."""
    if member.kind in _LINEAR or context.grades.of(member).family is not Family.UNKNOWN:
        return False
    own_bars = 0
    for embedded in context.model.embedded[member]:
        elsewhere = sum(part.share for host, part in context.model.hosts[embedded.bar] if host is not member)
        if elsewhere < 0.5:
            own_bars += 1
    return own_bars < _A_MESH


def _site(members: list[Member], near: list[Member], selected: set[Member], point: Array) -> Site:
    bodies = Bodies([member.solid for member in members])
    walls = [index for index, member in enumerate(members) if member in selected]
    found = find_room(bodies, point, walls, [i for i, member in enumerate(members) if member.kind is Kind.FOOTING])
    linear = {index for index, member in enumerate(members) if member.kind in _LINEAR}
    plates = {face: parts.find_plate(bodies, found, face, linear) for face in found.thickness}
    tie = parts.find_tie(bodies, found) if len(found.room.vents) == 2 else None
    parts.require_open_vents(bodies, found, plates, tie)
    taken = set(members)
    others = [member for member in near if member not in taken]
    return Site(members=members, others=others, bodies=bodies, found=found, plates=plates, tie=tie)
