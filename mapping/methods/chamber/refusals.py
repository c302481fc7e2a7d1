"""Why no chamber was found: the flaw, what stands there instead, and the job lines that may settle it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from calc.core import CannotCheck, Text, reason
from calc.core.units import m, percent
from geometry.chamber.bodies import Bodies
from geometry.chamber.edges import REACH
from geometry.chamber.recognise import Flaw, NotAChamber
from geometry.solids.frame import Array
from ifc_io.model import Member
from mapping.methods.chamber import elements
from mapping.methods.chamber.entry import ChamberEntry
from mapping.methods.chamber.likeness import described, job_keys, rooms_in
from mapping.methods.chamber.recognise import NothingNear
from mapping.methods.likeness import query_for
from mapping.methods.method import Context, name_of
from mapping.tables.spelling import toml_string

_MOST_NAMED = 6
_AZIMUTHS = 24
_TYPED = "[[chamber]]\nlength_m = 5.5\nwidth_m = 4.5\nheight_m = 6.0"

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
ELSEWHERE = Text("{flaw}. The model does have {room}", "{flaw}. При этом в модели есть {room}")
ROUND_CHARGE = Text(
    "{flaw}. Round the charge stand: {names}. Select only the chamber's own walls and roof",
    "{flaw}. Вокруг заряда стоят: {names}. Выберите в select только стены и покрытие самой кабины",
)
NO_CONCRETE = Text(
    "{flaw}. No concrete was met round the charge; `ifcverdict calc` checks a chamber from typed sizes",
    "{flaw}. Бетона вокруг заряда не найдено; по заданным размерам кабину проверяет `ifcverdict calc`",
)
QUOTED = Text("“{name}”", "«{name}»")


def refusal_of(context: Context, entry: ChamberEntry, cause: NotAChamber | NothingNear) -> CannotCheck:
    point = np.array(entry.charges[0].at_m)
    flaw = _worded(cause, tuple(map(m.of, point)))

    def told(sentence: Text, **found: object) -> Text:
        return reason(flaw.code, sentence.en, sentence.ru)(flaw=flaw, **found)

    if sites := rooms_in(context):
        site = min(sites, key=lambda each: float(np.linalg.norm(each.middle - point)))
        keys = job_keys(context, site, entry)
        if site.found.room.holds(site.found.frame.to_local(point)):
            del keys["charges"]
        lines = [f"{key} = {keys[key]}" for key in ("select", "charges") if key in keys]
        return CannotCheck(told(ELSEWHERE, room=described(site)), "\n".join(["[[chamber]]", *lines]))

    standing = _round_about(context, point)
    if not standing:
        return CannotCheck(told(NO_CONCRETE), _TYPED)
    names = tuple(QUOTED(name=name) for name in dict.fromkeys(map(name_of, standing[:_MOST_NAMED])))
    own = _without_likeliest_vent(context, standing, cause)
    select = toml_string(query_for(context, own))
    return CannotCheck(told(ROUND_CHARGE, names=names), f"[[chamber]]\nselect = {select}")


def _worded(cause: NotAChamber | NothingNear, at: object) -> Text:
    if isinstance(cause, NothingNear):
        return NOTHING_NEAR(reach=m.of(REACH), at=at)
    sentence = _FLAWS[cause.flaw]
    if cause.flaw is Flaw.VENT_BLOCKED:
        return sentence(first=percent.of(*cause.sizes))
    if cause.flaw in (Flaw.HEIGHTS, Flaw.LENGTHS):
        least, greatest = cause.sizes
        return sentence(first=m.of(least), second=m.of(greatest))
    return sentence(at=at)


def _round_about(context: Context, point: Array) -> list[Member]:
    """The concrete that is first met on every side of a point, and above it."""
    near = context.structure.framing.near(np.array([point, point]), REACH)
    concrete = [each for each in near if elements.may_be_concrete(context, each) and each.kind not in elements.LINEAR]
    turns = (np.arange(_AZIMUTHS) + 0.5) * 2 * np.pi / _AZIMUTHS
    rays = np.vstack([np.column_stack([np.cos(turns), np.sin(turns), np.zeros(_AZIMUTHS)]), (0, 0, 1)])
    return [concrete[index] for index in Bodies([each.solid for each in concrete]).first_met(point, rays)]


def _without_likeliest_vent(context: Context, standing: Sequence[Member], cause: Exception) -> Sequence[Member]:
    """Where concrete closes the room, the vent is most likely the part that has no bars, or else the thinnest."""
    if not (isinstance(cause, NotAChamber) and cause.flaw in (Flaw.CLOSED, Flaw.VENT_BLOCKED) and len(standing) > 3):
        return standing
    vent = min(standing, key=lambda each: (elements.has_mesh(context, each), each.thickness or np.inf))
    return [each for each in standing if each is not vent]
