"""A filled pipe by the formula of SP 63 for a round section, with the pipe counted among the bars (В5.5).

The pipe and each cage are rings of reinforcement. Their yield forces add up to F_s, at the mean radius r_s. The share
ξ of the circle that is compressed follows from the balance of forces, and gives the moment. As in the worked example,
the concrete is the whole circle with its table strength.
"""

from __future__ import annotations

from collections.abc import Sequence

from calc.core import Clause, Note, NoteKind, Origin, Scratch, Sheet, Text, formula
from calc.core.maths import maximum, minimum, pi, sin
from calc.core.units import Force, Length, LineMoment, Stress, kN, m, one
from calc.sheet_pile.data import Cage
from calc.sheet_pile.document import GroundArea, odm
from calc.sheet_pile.pipes import A_D, Ring, bar_area
from calc.sp63.materials import SP63, concrete, rebar

ROUND = Clause(SP63, "Д.2")
EDITION = 2012  # of SP 63: the one that the document cites
HALVINGS = 40

STEEL_FORCE = Text("Yield force of the pipe and the bars", "Предельное усилие в трубе и стержнях")
STEEL_RADIUS = Text("Their mean radius", "Их средний радиус")
AXIAL = Text("Axial force in one pile", "Продольная сила в одной свае")
COMPRESSED = Text("Relative area of compressed concrete", "Относительная площадь сжатой зоны бетона")
AS_IN_EXAMPLE = Note(
    NoteKind.INFO,
    Text(
        "For the abutment of the worked example, with no axial force, the round-section formula gives 2182 kN·m/m "
        "against the printed 2196.",
        "Для устоя из примера расчёта без продольной силы формула для круглого сечения даёт 2182 кН·м/м "
        "при напечатанных 2196.",
    ),
)


@formula(ROUND, Text("Factor for the steel in tension", "Коэффициент, учитывающий работу растянутой арматуры"))
def phi_cir(xi: float) -> float:
    return minimum(maximum(1.6 * (1 - 1.55 * xi) * xi, 0), 1)


@formula(
    ROUND, Text("Ultimate moment of a round section", "Предельный момент круглого сечения"), notes=(AS_IN_EXAMPLE,)
)
def M_cir(
    R_b: Stress, A: GroundArea, r: Length, xi: float, F_s: Force, phi_cir: float, r_s: Length, s: Length
) -> LineMoment:
    """Per metre of wall; `s` is the pitch of the piles."""
    return (2 * R_b * A * r * sin(pi * xi) ** 3 / (3 * pi) + F_s * (sin(pi * xi) / pi + phi_cir) * r_s) / s


def compressed_share(N: float, F_b: float, F_s: float) -> float:
    """ξ, by halving. `F_b` is R_b·A, and N is positive in compression."""
    has_tension = 0.77 * F_b + 0.645 * F_s >= N

    def resisted(xi: float) -> float:
        in_steel = F_s * (2.55 * xi - 1) if has_tension else F_s * xi
        return F_b * (xi - sin(2 * pi * xi) / (2 * pi)) + in_steel

    low, high = 0.0, 1.0
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if resisted(middle) < N else (low, middle)
    return low


class RoundSection:
    """One filled pile at its pitch."""

    def __init__(self, ring: Ring, R_y: float, grade: str, cages: Sequence[Cage], pitch: float) -> None:
        self.R_b, self.pitch = concrete(grade).R_b, pitch
        self.A, self.r = A_D(ring.outer, 0), ring.outer / 2
        rings = [(R_y * ring.A, (ring.outer + ring.inner) / 4)]
        rings += [(rebar(cage.grade, EDITION).R_s * bar_area(cage), cage.radius) for cage in cages]
        self.F_s = sum(force for force, _ in rings)
        self.r_s = sum(force * radius for force, radius in rings) / self.F_s

    def moment(self, N: float, sheet: Sheet | None = None) -> float:
        """Per metre of wall, under N in one pile."""
        sheet = Scratch() if sheet is None else sheet
        sheet.put("N_1", N, kN, AXIAL, Origin.SOLVER)
        xi = sheet.put("xi", compressed_share(N, self.R_b * self.A, self.F_s), one, COMPRESSED, Origin.FORMULA, ROUND)
        phi = sheet.apply(phi_cir, xi)
        return sheet.apply(M_cir, self.R_b, self.A, self.r, xi, self.F_s, phi, self.r_s, self.pitch)

    def record(self, axial_range: tuple[float, float], sheet: Sheet) -> float:
        """The lesser capacity under two axial forces, with its working."""
        sheet.put("F_s", self.F_s, kN, STEEL_FORCE, Origin.FORMULA, odm("В5.5"))
        sheet.put("r_s", self.r_s, m, STEEL_RADIUS, Origin.FORMULA)
        return self.moment(min(axial_range, key=self.moment), sheet)
