"""The document, its constants, and the readings adopted where it is misprinted or illegible."""

from __future__ import annotations

from calc.core import Clause, Note, NoteKind, Text
from calc.core.units import kN_m3

DOCUMENT = Text("TsNIIS recommendations on settling retaining walls", "Рекомендации ЦНИИС по подпорно-оседающим стенам")


def clause(number: str) -> Clause:
    return Clause(DOCUMENT, number)


GRAVITY = 9.8
WATER = 10 * kN_m3
RELIABILITY = {"I": 1.25, "II": 1.20, "III": 1.15, "IV": 1.10}
SEISMICITY = {7: 0.025, 8: 0.05, 9: 0.10}
TRAFFIC = {"railway": 1.3, "vehicle_column": 1.4, "single_vehicle": 1.1}

RUN_UP_READING = Note(
    NoteKind.UNCONFIRMED,
    Text(
        "Formula (2) is barely legible: its divisor may be g or 2g. The safer g is taken unless "
        "readings.run_up_divisor says otherwise.",
        "Формула (2) читается с трудом: в знаменателе может стоять g или 2g. В запас принято g, если в "
        "readings.run_up_divisor не указано иное.",
    ),
)
STONE_READING = Note(
    NoteKind.UNCONFIRMED,
    Text(
        "Formula (3) is barely legible: A may be squared. The safer first power is taken unless "
        "readings.stone_exponent says otherwise.",
        "Формула (3) читается с трудом: коэффициент A может стоять в квадрате. В запас принята первая степень, "
        "если в readings.stone_exponent не указано иное.",
    ),
)
SCOUR_READING = Note(
    NoteKind.UNCONFIRMED,
    Text(
        "Formula (62) is uncertain: the exponent of d reads as 0.2 or 0.25. The value 0.25 fits the document's "
        "example and is taken unless readings.grain_exponent says otherwise; the last term is the flow depth.",
        "Формула (62) читается неоднозначно: показатель степени при d равен 0,2 или 0,25. Принято 0,25, как "
        "следует из примера, если в readings.grain_exponent не указано иное; последнее слагаемое — глубина потока.",
    ),
)
RELIABILITY_READING = Note(
    NoteKind.UNCONFIRMED,
    Text(
        "Only the factor of class II is confirmed by the examples. Classes I, III and IV take 1.25, 1.15 and 1.10, "
        "the usual series for hydraulic works; readings.reliability_factor overrides it.",
        "Примерами подтверждён только коэффициент для II класса. Для I, III и IV классов приняты обычные для "
        "гидротехнических сооружений 1,25, 1,15 и 1,10; иное значение задаётся в readings.reliability_factor.",
    ),
)
ROCK_READING = Note(
    NoteKind.MISPRINT,
    Text(
        "The factor for rock scans as 0.05 and is read as 0.95; readings.working_factor overrides it.",
        "Коэффициент для скалы читается как 0,05, принято 0,95; иное значение задаётся в readings.working_factor.",
    ),
)
COMBINATION_READING = Note(
    NoteKind.MISPRINT,
    Text(
        "The factor for two or more short-term loads scans as 0.8 and is read as 0.9; readings.combination_factor "
        "overrides it. It reduces those loads only, not the required ratio.",
        "Коэффициент сочетания для двух и более кратковременных нагрузок читается как 0,8, принято 0,9; иное "
        "значение задаётся в readings.combination_factor. Он снижает только эти нагрузки, но не требуемый запас.",
    ),
)
SEISMIC_READING = Note(
    NoteKind.MISPRINT,
    Text(
        "Example 3 restates (59) with 2·Kc but computes without the 2. So do we; readings.seismic_thrust_factor = 2 "
        "restores the 2.",
        "В примере 3 формула (59) записана с 2·Kc, но вычислена без двойки. Принято так же; двойку возвращает "
        "readings.seismic_thrust_factor = 2.",
    ),
)
FACE_READING = Note(
    NoteKind.MISPRINT,
    Text(
        "The upper limit scans as 85° and is read as 65°; readings.steepest_face_deg overrides it.",
        "Верхний предел читается как 85°, принято 65°; иное значение задаётся в readings.steepest_face_deg.",
    ),
)
SLIDING_READING = Note(
    NoteKind.MISPRINT,
    Text(
        "The water behind the wall is in the driving sum, as in (30) and example 1. Examples 2 and 3 leave it out "
        "and so print higher ratios.",
        "Давление воды с тыловой стороны включено в сдвигающие силы, как в формуле (30) и примере 1. В примерах 2 "
        "и 3 оно пропущено, поэтому запас в них завышен.",
    ),
)
EXAMPLE_2_SLIP = Note(
    NoteKind.MISPRINT,
    Text(
        "The counterweight is partly under water and loses weight, and the ratio is compared unrounded. The "
        "document's example 2 passes only because it omits that buoyancy and rounds 1.195 up to 1.20.",
        "Противовес частично затоплен и взвешен водой, а запас сравнивается без округления. Пример 2 Рекомендаций "
        "проходит лишь потому, что в нём это взвешивание не учтено, а 1,195 округлено до 1,20.",
    ),
)
EXAMPLE_3_SLIP = Note(
    NoteKind.MISPRINT,
    Text(
        "The seismic moment is added to the static moment of this very section. The document's example 3 passes at "
        "50° only because it takes the static moment of the 60° wall; with its own it has 1.09 < 1.20.",
        "Сейсмический момент сложен со статическим моментом этого же сечения. Пример 3 Рекомендаций проходит при "
        "50° лишь потому, что в нём взят статический момент стены с наклоном 60°; со своим моментом 1,09 < 1,20.",
    ),
)
