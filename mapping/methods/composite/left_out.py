"""What a pass of one composite member does not cover."""

from __future__ import annotations

from calc.core import Text

SLAB = Text(
    "the slab as a slab, with its deck, the deck's end anchorage and shear along the slab beside the connectors",
    "плита как самостоятельный элемент: настил, его концевая анкеровка и продольный срез плиты у упоров",
)
STABILITY = Text(
    "stability of the flanges, the stiffeners that SP 16 8.5.9 asks for, and lateral buckling (SP 16 8.4, 8.5)",
    "местная устойчивость полок, рёбра жёсткости по п. 8.5.9 и общая устойчивость балки (СП 16, 8.4, 8.5)",
)
WEB_STRESSES = Text(
    "the steel's stresses under combined actions and local loads (SP 16 8.2)",
    "приведённые и местные напряжения в стенке (СП 16, 8.2)",
)
ERECTION = Text("erection stages, before the concrete has set", "стадии монтажа до набора прочности бетона")
FASTENINGS = Text(
    "welds and bolts of the connectors, their pulling out of the concrete and sideways shear, "
    "and the elongation of stud steel",
    "сварные швы и болты упоров, выкалывание бетона и сдвиг поперёк балки, удлинение стали стад-болтов",
)
JOINTS = Text(
    "joints and splices; the introduction of a load unless the job gives introduced_kN",
    "узлы и стыки; передача нагрузки в узле, если в задании нет introduced_kN",
)
TIE_BENDS = Text(
    "the bends of ties that hold a column's bars (SP 63 10.3.15)",
    "закрепление стержней в перегибах хомутов (СП 63, 10.3.15)",
)
DEFLECTION = Text("deflection", "прогибы")
VIBRATION = Text("vibration", "колебания")
FIRE = Text("fire and fatigue", "огнестойкость и выносливость")

EVERYTHING = (SLAB, STABILITY, WEB_STRESSES, ERECTION, FASTENINGS, JOINTS, TIE_BENDS, DEFLECTION, VIBRATION, FIRE)


def left_out(*, beam: bool, slab: bool, encased: bool, connectors: bool, every_span: bool) -> tuple[Text, ...]:
    """`every_span` says that the deflection of each was checked."""
    applies = {
        SLAB: slab,
        STABILITY: not encased,
        FASTENINGS: connectors,
        TIE_BENDS: encased and not beam,
        DEFLECTION: beam and not every_span,
        VIBRATION: beam,
    }
    return tuple(item for item in EVERYTHING if applies.get(item, True))
