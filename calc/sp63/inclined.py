"""The moment on an inclined section (8.1.35), and the bars that reach a simple support (10.3.10, 10.3.27).

A crack starts at the stretched face, where the bars give only what their bond beyond it holds. It ends h0 to 2*h0
further on, where the moment is greater. The stirrups that it crosses help.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from calc.core import Check, Clause, Note, NoteKind, Origin, Rule, Sheet, Text, formula, reason
from calc.core.units import Force, LineForce, Moment, Size, kN, kNm, mm, mm2
from calc.sp63 import shear
from calc.sp63.materials import SP63

_SECTION = Clause(SP63, "8.1.35")
_CRACKS = np.linspace(1.0, 2.0, 9)  # the projections tried, over h0
PAST_THE_FACE = 5  # diameters
SLAB_SHARE, BEAM_SHARE = 1 / 3, 1 / 2
_ROUNDING = 0.999  # so that exactly half of the bars is enough

INCLINED = Rule("rc.inclined_moment", _SECTION, Text("Moment on inclined sections", "Наклонные сечения на момент"))
AT_SUPPORT = Rule(
    "rc.support_anchorage",
    Clause(SP63, "10.3.10, 10.3.27"),
    Text("Bars at a simple support", "Анкеровка арматуры на свободной опоре"),
    detailing=True,
)
MOMENT = Text("Moment at the far end of the crack", "Момент в конце наклонного сечения")
PROJECTION = Text("Worst projection of the crack", "Наиболее опасная проекция наклонного сечения")
ANCHORED = Text("Force that the bars' bond holds beyond the crack", "Усилие в арматуре, обеспеченное анкеровкой")
IN_SPAN = Text("Tension steel in the span", "Растянутая арматура в пролёте")
PAST = Text("Steel that runs {count} diameters past the face", "Арматура, заведённая за грань опоры на {count} d")
TO_THE_FACE = Text("Steel that reaches the support", "Арматура, доведённая до опоры")
TOO_FEW = reason(
    "rc_few_bars_at_support",
    "Too little of the span's steel runs far enough onto the support: {broken}",
    "На опору заведена недостаточная часть пролётной арматуры: {broken}",
)
ONE_BAR = reason("rc_one_bar_at_support", "Only one bar reaches the support", "До опоры доведён лишь один стержень")
RANGE = Note(
    NoteKind.UNCONFIRMED,
    Text(
        "Cracks from h0 to 2·h0 long are tried. That range has not been confirmed against the text of the code.",
        "Рассмотрены проекции от h0 до 2·h0. Этот диапазон не сверен с текстом норм.",
    ),
)
NO_CRACKS = Note(
    NoteKind.ASSUMPTION,
    Text(
        "Where the concrete alone carries the shear, no inclined crack opens, and this moment is not checked.",
        "Там, где поперечную силу воспринимает один бетон, наклонные трещины не образуются и момент не проверяется.",
    ),
)


@formula(_SECTION, Text("Moment that the inclined section carries", "Предельный момент в наклонном сечении"))
def M_ult(h_0: Size, N_s: Force, q_sw: LineForce, C: Size) -> Moment:
    return 0.9 * h_0 * N_s + 0.5 * q_sw * C**2


def check_moment(rule: Rule, web: shear.Web, N_s: float, moment: Callable[[float], float], where: Text) -> Check:
    """`moment` gives the moment at a distance from the start of the crack, positive if it stretches the bars."""
    sheet = Sheet(notes=[RANGE, *web.notes])
    q_sw = sheet.apply(shear.q_sw, web.R_sw, web.A_sw, web.s_w) if web.has_stirrups else 0.0

    def severity(C: float) -> float:
        capacity = M_ult(web.h_0, N_s, q_sw, C)
        return moment(C) / capacity if capacity else moment(C)

    C = sheet.put("C", max((_CRACKS * web.h_0).tolist(), key=severity), mm, PROJECTION, Origin.SOLVER, _SECTION)
    M = sheet.put("M", max(moment(C), 0.0), kNm, MOMENT, Origin.FORCES)
    sheet.put("N_s", N_s, kN, ANCHORED, Origin.MODEL, _SECTION)
    return rule.at_most(M, sheet.apply(M_ult, web.h_0, N_s, q_sw, C), kNm, sheet, where)


def check_share(in_span: float, at_face: float, past_face: float, slab: bool, where: Text) -> Check:
    """The areas of the span's steel, of what reaches the support, and of what runs 5 diameters onto it.

    Only a slab's third is confirmed, and not the length.
    """
    sheet, needed = Sheet(), (SLAB_SHARE if slab else BEAM_SHARE) * in_span
    sheet.put("A_s", in_span, mm2, IN_SPAN, Origin.MODEL)
    rule, found, title = replace(AT_SUPPORT, unconfirmed=True), past_face, PAST(count=PAST_THE_FACE)
    if slab and at_face < needed * _ROUNDING:
        rule, found, title = AT_SUPPORT, at_face, TO_THE_FACE
    check = rule.at_least(sheet.put("A_s_sup", found, mm2, title, Origin.MODEL), needed * _ROUNDING, mm2, sheet, where)
    return check.with_status(check.status, TOO_FEW(broken=check.reason)) if check.reason else check
