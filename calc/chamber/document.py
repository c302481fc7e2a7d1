"""GOST R 56297-2014: its name, its terms, and the notes on where the print needs a reading."""

from __future__ import annotations

from typing import Annotated, Any

from calc.core import Clause, Document, Notation, Note, NoteKind, Text
from calc.core.units import Pa_s, Unit, cm2, kg, kg_m2, kg_m3, m2, m3
from geometry.chamber.room import Face

GOST = Document(
    "GOST R 56297-2014",
    "ГОСТ Р 56297-2014",
    title=Text(
        "Protective reinforced concrete chambers for explosive production. Requirements and assessment of strength",
        "Кабины железобетонные защитные для взрывоопасных производств. Технические требования и оценка прочности",
    ),
)


def clause(number: str) -> Clause:
    return Clause(GOST, number)


NOTATION = Notation(subscripts={"ob": "об", "op": "пр", "lim": "пред", "an": "ан"})
TABLE_1 = clause("4.1.4")
VIRTUAL_WORK = Clause(Text("Virtual-work cross-check", "Контрольный расчёт по принципу возможных работ"), "")

m3_kg = Unit("m3_kg", "m³/kg", "м³/кг", 1.0, "specific_volume")
per_s = Unit("per_s", "1/s", "1/с", 1.0, "frequency")

AreaMass = Annotated[float, kg_m2]
Density = Annotated[float, kg_m3]
Impulse = Annotated[float, Pa_s]
Mass = Annotated[float, kg]
SteelArea = Annotated[float, cm2]
Surface = Annotated[float, m2]
Volume = Annotated[float, m3]

FACE_NAMES = {
    Face.LEFT: Text("left side wall", "левая боковая стена"),
    Face.RIGHT: Text("right side wall", "правая боковая стена"),
    Face.REAR: Text("rear wall", "задняя стена"),
    Face.FRONT: Text("front wall", "передняя стена"),
    Face.ROOF: Text("roof", "покрытие"),
    Face.FLOOR: Text("floor", "пол"),
}
VENT_NAMES = {
    Face.FRONT: Text("blow-out window", "вышибное окно"),
    Face.ROOF: Text("blow-out roof", "вышибное покрытие"),
}
VENT_KEYS = {Face.FRONT: "window_kg_m2", Face.ROOF: "roof_kg_m2"}
ROLES = {Face.LEFT: "side", Face.RIGHT: "side", Face.REAR: "rear", Face.FRONT: "rear", Face.ROOF: "roof"}
SIDES = (Face.LEFT, Face.RIGHT)
AXIS_NAMES = ("X", "Y")
INNER, OUTER = Text("inner face", "внутренняя грань"), Text("outer face", "наружная грань")
BEAM_NAMES = (Text("framing beam along X", "обвязка вдоль оси X"), Text("framing beam along Y", "обвязка вдоль оси Y"))
TIE_NAME = Text("tie beam", "ригель")


def _note(kind: NoteKind, en: str, ru: str) -> Note:
    return Note(kind, Text(en, ru))


def filled(note: Note, **data: Any) -> Note:
    return Note(note.kind, note.text(**data))


COMPRESSED_STEEL = _note(
    NoteKind.READING,
    "Formulas (20) and (21) are taken with Rs at the compressed steel, which gives the standard's tg ψ for equal "
    'faces. The job key compressed_steel = "Rb" takes Rb.',
    "Формулы (20) и (21) приняты с Rs при сжатой арматуре: так получается приведённое в стандарте выражение tg ψ для "
    'симметричного армирования. Ключ задания compressed_steel = "Rb" заменяет его на Rb.',
)
THRUST_STEEL = _note(
    NoteKind.READING,
    'Formula (64) is taken with Asx, as virtual work, (41) and (67) require. The job key thrust_steel = "Asy" takes '
    "Asy.",
    "Формула (64) принята с Asx, как следует из принципа возможных работ и формул (41), (67). Ключ задания "
    'thrust_steel = "Asy" заменяет её на Asy.',
)
ALLOWABLE_IS_GREATER = _note(
    NoteKind.READING,
    "Conditions (70) and (71) are taken as 11.1 words them: the acting impulse must not exceed the allowable one, and "
    "the factor 1.2 multiplies the acting impulse.",
    "Условия (70) и (71) приняты по тексту 11.1: действующий импульс не должен превышать допустимый, а коэффициент "
    "1,2 относится к действующему импульсу.",
)
CLEAR_SIZES = _note(
    NoteKind.ASSUMPTION,
    "L, B and H are clear inside sizes, as in appendix A. They run to the free edges, framing beams included.",
    "L, B и H приняты в свету, как в приложении А, до свободных краёв с учётом обвязки.",
)
CENTRE_JUMP = _note(
    NoteKind.INFO,
    "In sector 5, η is between 13.4 and 17. There (10) applies, but gives up to 34 % less than (11), which takes over "
    "at 17.",
    "В секторе 5 значение η лежит между 13,4 и 17. Здесь действует формула (10), но она даёт до 34 % меньше, "
    "чем формула (11), применяемая с η = 17.",
)
TOGETHER = _note(
    NoteKind.ASSUMPTION, "All the listed charges detonate together (5.3.6).", "Все заряды взрываются совместно (5.3.6)."
)
NEAR_FLOOR = _note(
    NoteKind.INFO,
    "A charge is nearer to the floor than (6) allows for a wall. Local damage to the floor is not assessed.",
    "Заряд расположен ближе к полу, чем допускает условие (6) для стен. Местное разрушение пола не оценивается.",
)
UNEQUAL_FACES = _note(
    NoteKind.ASSUMPTION,
    "The faces carry unequal steel, for which the standard gives no lever arm. The outer face is the tension steel of "
    "(18)-(21); the lighter face gives the moments and the thrust.",
    "Армирование граней несимметрично, плечо для этого случая в стандарте не дано. В формулах (18)-(21) растянутой "
    "принята наружная арматура; моменты и распор определены по менее армированной грани.",
)
ANGLE_UNTRIED = _note(
    NoteKind.INFO,
    "ψ = {psi} is outside 15°-75°. The standard states that range only for 8.1, so the scheme is applied as printed.",
    "Угол ψ = {psi} вне диапазона 15°-75°. Этот диапазон указан только в 8.1, поэтому схема применена по тексту.",
)
ROTATION = _note(
    NoteKind.INFO,
    "The deflection of stage III turns a support by {angle}, more than the 2° of 6.1.",
    "Прогибу III стадии соответствует угол поворота на опоре {angle}, что больше 2° по 6.1.",
)
CORNER_OVERRATED = _note(
    NoteKind.INFO,
    "For figures 5 and 7 the printed reduced mass is about half of that by virtual work, so the allowable impulse is "
    "overrated by 35-74 %, and less steel can give a higher one. See the cross-check.",
    "Для рисунков 5 и 7 приведённая масса по стандарту примерно вдвое меньше, чем по принципу возможных работ: "
    "допустимый импульс завышен на 35-74 % и может расти при уменьшении армирования. См. контрольный расчёт.",
)
COS_COS = _note(
    NoteKind.INFO,
    "Formula (35) has cos ψ in both fractions. It is followed as printed, as appendix A does.",
    "В формуле (35) в обеих дробях стоит cos ψ. Формула применена по тексту, как в приложении А.",
)
HALF_WORK = _note(
    NoteKind.INFO,
    "The printed P1 holds half the work of the inclined yield lines. That is safe for the impulse, but lowers the "
    "shear demand. See the cross-check.",
    "В формуле для P1 учтена половина работы наклонных линий излома. Для импульса это идёт в запас, но занижает "
    "поперечную силу. См. контрольный расчёт.",
)
SPLIT_OVERRATED = _note(
    NoteKind.INFO,
    "For figures 10, 12 and 14 the printed term with sin²ψ·cos²ψ exceeds virtual work, and the reduced mass is up to "
    "14 % low. The allowable impulse can be overrated up to 2.65 times. See the cross-check.",
    "Для рисунков 10, 12 и 14 слагаемое с sin²ψ·cos²ψ больше, чем по принципу возможных работ, а приведённая масса "
    "занижена до 14 %. Допустимый импульс может быть завышен до 2,65 раза. См. контрольный расчёт.",
)
LOW_MASS = _note(
    NoteKind.INFO,
    "The printed reduced mass of figures 15 and 16 is up to 28 % below that by virtual work. See the cross-check.",
    "Приведённая масса для рисунков 15 и 16 занижена до 28 % против принципа возможных работ. См. контрольный расчёт.",
)
THREE_EDGES = _note(
    NoteKind.ASSUMPTION,
    "Clause 9.2 is unclear about the roof, and gives no scheme for the walls under a sole roof vent. The panel is "
    "taken as clamped on three edges, by formulas (38)-(45) with no beam term: B is its free edge, H its other size.",
    "Пункт 9.2 для покрытия неоднозначен, а для стен кабины только с вышибным покрытием схемы нет. Плита принята "
    "защемлённой по трём сторонам, по формулам (38)-(45) без обвязки: B — свободный край, H — второй размер.",
)
SHEAR_LENGTH = _note(
    NoteKind.ASSUMPTION,
    "b′ is the summed length of the clamped edges, as in A.5, less the openings on them.",
    "Длина b′ принята равной сумме длин защемлённых краёв, как в А.5, за вычетом проёмов на них.",
)
TIE_IMPULSE = _note(
    NoteKind.ASSUMPTION,
    "The impulse of (52) is not defined in the standard. The greater mean impulse (7) of the side walls is used.",
    "Импульс в формуле (52) в стандарте не определён. Принят больший из средних импульсов (7) боковых стен.",
)
