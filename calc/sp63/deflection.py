"""Deflection of a span from its curvatures (8.2.19-8.2.22), and its limits.

The span is cut into equal steps, each with the curvature at its middle. Summing twice gives the bent line, which is
then hung between the two supports, or from the root of a cantilever. A short span adds its shear strains in the same
way.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from calc.core import Clause, Document, Note, NoteKind, Origin, Rule, Sheet, Text, formula
from calc.core.units import Force, Length, Size, Stress, m, one
from calc.sp63.materials import SP63
from geometry.solids.frame import Array

SP20 = Document("SP 20.13330", "СП 20.13330", title=Text("Loads and actions", "Нагрузки и воздействия"))
INTEGRAL = Clause(SP63, "8.2.21")
SHORT_SPAN = 10  # depths: a shorter span also deflects by shear
WHOLE_LOAD_RATIO = 150
_APPEARANCE = {1.0: 120, 3.0: 150, 6.0: 200, 12.0: 250, 24.0: 300}  # span over deflection, by the span in metres

WHOLE = Rule("rc.deflection", Clause(SP63, "5.5.5"), Text("Deflection, whole load", "Прогиб от полной нагрузки"))
LASTING = Rule(
    "rc.deflection_long",
    Clause(SP20, "15.2"),
    Text("Deflection, long-term load", "Прогиб от длительной нагрузки"),
    unconfirmed=True,
)
SPAN = Text("Span, or twice a cantilever", "Пролёт или удвоенный вылет консоли")
RATIO = Text("Least ratio of span to deflection", "Наименьшее отношение пролёта к прогибу")
SHEAR_STRAIN = Note(
    NoteKind.UNCONFIRMED,
    Text(
        "The span is under ten depths, so the shear strain 1.2·Q·φb·φcrc/(0.4·Eb·b·h0) is added, with φcrc = 4 in "
        "cracked sections. That formula has not been confirmed against the text of the code.",
        "Пролёт меньше десяти высот, поэтому учтена деформация сдвига 1,2·Q·φb·φcrc/(0,4·Eb·b·h0), где φcrc = 4 для "
        "сечений с трещинами. Формула не сверена с текстом норм.",
    ),
)


@formula(WHOLE.clause, Text("Greatest deflection allowed", "Предельный прогиб"))
def f_ult(L: Length, n: float) -> Size:
    return L / n


@formula(Clause(SP63, "8.2.22"), Text("Shear strain", "Деформация сдвига"))
def gamma_x(Q: Force, phi_b: float, phi_crc: float, E_b: Stress, b: Size, h_0: Size) -> float:
    return 1.2 * Q * phi_b * phi_crc / (0.4 * E_b * b * h_0)


def appearance_limit(span: float) -> float:
    """For rooms up to 6 m high, which is the stricter case. Between the listed spans the deflection runs straight."""
    spans = np.array(list(_APPEARANCE))
    within = float(np.clip(span, spans[0], spans[-1]))
    return float(np.interp(within, spans, spans / list(_APPEARANCE.values()))) * span / within


def limit(sheet: Sheet, span: float, long_term: bool, given_ratio: float | None) -> tuple[Rule, float]:
    """The rule and its deflection. The job's ratio replaces the unconfirmed one for the long-term load."""
    sheet.put("L", span, m, SPAN, Origin.MODEL)
    if not long_term:
        rule, ratio = WHOLE, sheet.put("n", WHOLE_LOAD_RATIO, one, RATIO, Origin.TABLE, WHOLE.clause)
    elif given_ratio:
        rule, ratio = replace(LASTING, unconfirmed=False), sheet.put("n", given_ratio, one, RATIO, Origin.JOB)
    else:
        rule, ratio = LASTING, sheet.put("n", span / appearance_limit(span), one, RATIO, Origin.TABLE, LASTING.clause)
    return rule, sheet.apply(f_ult, span, ratio)


def from_root(curvatures: Array, shear_strains: Array, length: float) -> Array:
    """The sag at the ends of the steps, with the start held level. A sagging curvature is positive."""
    step = length / len(curvatures)
    slopes = -(np.cumsum(curvatures) - curvatures / 2) * step + shear_strains
    return np.append(0.0, np.cumsum(slopes) * step)


def between_supports(curvatures: Array, shear_strains: Array, length: float) -> Array:
    """The same with both ends resting."""
    line = from_root(curvatures, shear_strains, length)
    return line - np.linspace(0.0, line[-1], len(line))


def turn_at_start(curvatures: Array, length: float) -> float:
    """The slope with which a span on two supports leaves its start; positive if it goes down."""
    return -float(from_root(curvatures, np.zeros(len(curvatures)), length)[-1]) / length
