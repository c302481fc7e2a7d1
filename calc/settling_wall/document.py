"""The document, its constants, and the readings adopted where it is misprinted, or illegible in our copy."""

from __future__ import annotations

from calc.core import Clause, Document, Notation, Note, NoteKind, Text
from calc.core.units import kN_m3

DOCUMENT = Document(
    "TsNIIS recommendations on settling retaining walls", "Рекомендации ЦНИИС по подпорно-оседающим стенам"
)


def clause(number: str) -> Clause:
    return Clause(DOCUMENT, number)


NOTATION = Notation(
    symbols={"M_drive": "M_опр", "K_n": "K_н", "K_c": "K_с"},
    subscripts={
        "hold": "уд",
        "drive": "сдв",
        "req": "треб",
        "wall": "ст",
        "block": "м",
        "counterweight": "пр",
        "wedge": "приз",
        "run": "нак",
    },
)

GRAVITY = 9.8
WATER = 10 * kN_m3
RELIABILITY = {"I": 1.25, "II": 1.20, "III": 1.15, "IV": 1.10}
SEISMICITY = {7: 0.025, 8: 0.05, 9: 0.10}
TRAFFIC = {"railway": 1.3, "vehicle_column": 1.4, "single_vehicle": 1.1}

RUN_UP_READING = Note(
    NoteKind.READING,
    Text(
        "Formula (2) is taken with the divisor g, which is safer than 2g. The job can set readings.run_up_divisor.",
        "В знаменателе формулы (2) принято g, а не 2g, что идёт в запас. В задании можно указать "
        "readings.run_up_divisor.",
    ),
)
STONE_READING = Note(
    NoteKind.READING,
    Text(
        "Formula (3) is taken with A to the first power, which is safer than its square. The job can set "
        "readings.stone_exponent.",
        "В формуле (3) коэффициент A принят в первой степени, а не в квадрате, что идёт в запас. В задании можно "
        "указать readings.stone_exponent.",
    ),
)
SCOUR_READING = Note(
    NoteKind.READING,
    Text(
        "In formula (62) the exponent of d is taken as 0.25, which fits the document's example, and the last term as "
        "the flow depth. The job can set readings.grain_exponent.",
        "В формуле (62) показатель степени при d принят равным 0,25, как следует из примера, а последнее слагаемое — "
        "глубине потока. В задании можно указать readings.grain_exponent.",
    ),
)
RELIABILITY_READING = Note(
    NoteKind.READING,
    Text(
        "The factors of classes I, III and IV are taken as 1.25, 1.15 and 1.10, the usual series for hydraulic works. "
        "The job can set readings.reliability_factor.",
        "Коэффициенты надёжности для I, III и IV классов приняты равными 1,25, 1,15 и 1,10, как обычно для "
        "гидротехнических сооружений. В задании можно указать readings.reliability_factor.",
    ),
)
ROCK_READING = Note(
    NoteKind.READING,
    Text(
        "The working factor for rock is taken as 0.95. The job can set readings.working_factor.",
        "Коэффициент условий работы для скального основания принят равным 0,95. В задании можно указать "
        "readings.working_factor.",
    ),
)
COMBINATION_READING = Note(
    NoteKind.READING,
    Text(
        "The factor for two or more short-term loads is taken as 0.9. It reduces those loads only, not the required "
        "ratio. The job can set readings.combination_factor.",
        "Коэффициент сочетания для двух и более кратковременных нагрузок принят равным 0,9. Он снижает только эти "
        "нагрузки, но не требуемый запас. В задании можно указать readings.combination_factor.",
    ),
)
SEISMIC_READING = Note(
    NoteKind.READING,
    Text(
        "Formula (59) is taken with Kc and not 2·Kc, as example 3 computes it. The job can set "
        "readings.seismic_thrust_factor = 2.",
        "Формула (59) принята с Kc, а не 2·Kc, как она вычислена в примере 3. В задании можно указать "
        "readings.seismic_thrust_factor = 2.",
    ),
)
FACE_READING = Note(
    NoteKind.READING,
    Text(
        "The steepest face of 1.4 is taken as 65°. The job can set readings.steepest_face_deg.",
        "Наибольший угол наклона грани по п. 1.4 принят равным 65°. В задании можно указать "
        "readings.steepest_face_deg.",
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
