"""Anchorage and laps (10.3.24, 10.3.25, 10.3.30): how much of its strength a bar develops near its end."""

from __future__ import annotations

from dataclasses import dataclass

from calc.core import Clause, Note, NoteKind, Origin, Sheet, Text, formula
from calc.core.maths import maximum, minimum
from calc.core.units import Size, Stress, mm, one
from calc.sp63.materials import SP63, Concrete, Rebar
from geometry.tolerances import SIZE_DECIMALS

ALPHA_TENSION = 1.0
ALPHA_COMPRESSION = 0.75

ALPHA_LAP, ALPHA_LAP_ALL, ALPHA_LAP_COMPRESSION = 1.2, 2.0, 0.9  # up to half lapped, all lapped, and compressed

UNCONFIRMED = Note(
    NoteKind.UNCONFIRMED,
    Text(
        "Where over half of the steel is lapped in one place, the lap factor between 1.2 and 2.0, and 1.2 in "
        "compression, have not been confirmed against the text of the code. The job can set lap_factor.",
        "Коэффициент нахлёстки при стыковке более половины арматуры в одном сечении (между 1,2 и 2,0, а при сжатии "
        "1,2) не сверен с текстом норм. В задании можно указать lap_factor.",
    ),
)
BASIC = Text("Basic anchorage length", "Базовая длина анкеровки")
DEVELOPED = Text("Share of the bar's strength that is developed", "Доля сопротивления, обеспеченная анкеровкой")
EMBEDDED = Text("Length of the bar in concrete beyond the section", "Длина заделки стержня за сечением")
TOO_SHORT = Text(
    "The bar is embedded less than the least anchorage length and carries nothing",
    "Заделка стержня меньше минимальной длины анкеровки, стержень не учитывается",
)


@formula(Clause(SP63, "10.3.24"), BASIC)
def l_0_an(R_s: Stress, d_s: Size, eta_1: float, eta_2: float, R_bt: Stress) -> Size:
    return R_s * d_s / (4 * eta_1 * eta_2 * R_bt)


@formula(Clause(SP63, "10.3.25"), Text("Least anchorage length", "Минимальная длина анкеровки"))
def l_an_min(l_0_an: Size, d_s: Size) -> Size:
    return maximum(0.3 * l_0_an, 15 * d_s, 200 * mm)


@formula(Clause(SP63, "10.3.30"), Text("Least lap length", "Минимальная длина нахлёстки"))
def l_l_min(alpha_l: float, l_0_an: Size, d_s: Size) -> Size:
    return maximum(0.4 * alpha_l * l_0_an, 20 * d_s, 250 * mm)


@formula(Clause(SP63, "10.3.30"), Text("Lap factor in tension", "Коэффициент нахлёстки при растяжении"))
def alpha_l(p_l: float) -> float:
    """`p_l` is the share of the steel that is lapped in one place."""
    return 1.2 + 1.6 * maximum(p_l - 0.5, 0)


@formula(Clause(SP63, "10.3.30"), Text("Lap factor in compression", "Коэффициент нахлёстки при сжатии"))
def alpha_l_c(p_l: float) -> float:
    return 0.9 + 0.6 * maximum(p_l - 0.5, 0)


@formula(Clause(SP63, "10.3.25"), DEVELOPED)
def gamma_s(l_s: Size, alpha: float, l_0_an: Size) -> float:
    """`l_s` is the embedded length beyond the section, along the centre line."""
    return minimum(l_s / (alpha * l_0_an), 1)


@formula(Clause(SP63, "10.3.30"), DEVELOPED, symbol="gamma_s")
def gamma_s_lapped(l_s: Size, l_l: Size, alpha_l: float, alpha: float, l_0_an: Size) -> float:
    """Along the lap `l_l` the force grows at the lap's rate, and beyond it at the anchorage's."""
    return minimum(minimum(l_s, l_l) / (alpha_l * l_0_an) + maximum(l_s - l_l, 0) / (alpha * l_0_an), 1)


def is_interpolated(factor: float) -> bool:
    """Whether a lap factor in tension lies between the two that are confirmed."""
    return ALPHA_LAP < round(factor, SIZE_DECIMALS) < ALPHA_LAP_ALL


def eta_2(diameter: float) -> float:
    """The bond factor of the bar's size (10.3.24)."""
    return 1.0 if round(diameter, SIZE_DECIMALS) <= 0.032 else 0.9


def basic_length(rebar: Rebar, diameter: float, concrete: Concrete) -> float:
    """The length that anchors the full design strength in tension."""
    return l_0_an(rebar.R_s, diameter, rebar.eta_1, eta_2(diameter), concrete.R_bt)


@dataclass(frozen=True, slots=True)
class Embedment:
    """What holds one bar at one section: the length to its governing end, and the lap there if it has one."""

    rebar: Rebar
    diameter: float
    length: float
    lap: float = 0.0
    lap_factor: float = 0.0
    given_basic_length: float | None = None

    def explain(self, sheet: Sheet, concrete: Concrete) -> float:
        """Records how the share in tension follows, and returns it."""
        if self.given_basic_length is None:
            d_s, rebar = self.diameter, self.rebar
            basic = sheet.apply(l_0_an, rebar.R_s, d_s, rebar.eta_1, eta_2(d_s), concrete.R_bt)
        else:
            basic = sheet.put("l_0_an", self.given_basic_length, mm, BASIC, Origin.JOB)
        if self.lap:
            if is_interpolated(self.lap_factor):
                sheet.note(UNCONFIRMED)
            return sheet.apply(gamma_s_lapped, self.length, self.lap, self.lap_factor, ALPHA_TENSION, basic)
        if self.length < l_an_min(basic, self.diameter):
            sheet.put("l_s", self.length, mm, EMBEDDED, Origin.MODEL)
            sheet.apply(l_an_min, basic, self.diameter)
            return sheet.put("gamma_s", 0, one, TOO_SHORT, Origin.FORMULA, gamma_s.clause)
        return sheet.apply(gamma_s, self.length, ALPHA_TENSION, basic)
