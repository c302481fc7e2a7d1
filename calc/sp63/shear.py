"""Shear: the strut between inclined cracks and the worst inclined section (8.1.32-8.1.34).

1. The axial force gives phi_n. Compression raises the concrete's share until it is high, and tension lowers it.
   The sources differ on both, so a verdict that depends on the `Reading` is `review`.
2. The strut sets the upper limit. Compression may weaken it, but never strengthens it.
3. The concrete alone carries `Q_b_min`.
4. With stirrups, the section carries the least of three: the worst crack up to 2*h0 long, the crack of 3*h0, and the
   shear at which a crack could pass between two stirrups.
5. Where a load on the top face is known to lie over the crack, it is deducted, and every crack up to 3*h0 is tried.

`capacities` takes these steps for many forces at once, to find the worst. `check_shears` takes them for that one, and
records them.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from calc.core import Check, Clause, Note, NoteKind, Origin, Rule, Sheet, Status, Text, formula, reason, worst
from calc.core.maths import maximum, minimum, sqrt
from calc.core.units import Area, Force, LineForce, MPa, Size, Stress, kN, mm, mm2, one
from calc.sp63.design import WEAKEST, WHERE, Basis, R_b_d
from calc.sp63.materials import SP63
from geometry.solids.boxes import Index, Mask
from geometry.solids.frame import Array
from geometry.tolerances import NEGLIGIBLE

PHI_N_MAX = 1.25
_E_S = 200_000 * MPa
_EPS_B0, _EPS_BT0 = 0.002, 0.0001  # the strains at which concrete reaches its strengths
_CRACKS = np.linspace(0.6, 3.0, 241)  # the projections tried under a load on top, over h0
_STRUT = Clause(SP63, "8.1.32")
_SECTION = Clause(SP63, "8.1.33")
_AXIAL = Clause(SP63, "8.1.34")
SHEAR = Clause(SP63, "8.1.32–8.1.34")

FORCE = Text("Shear force", "Поперечная сила")
WIDTH = Text("Least width over the middle of the depth", "Наименьшая ширина в средней части высоты")
DEPTH = Text("Effective depth", "Рабочая высота")
LEGS = Text(
    "Area of the legs per pitch, mean over the crack", "Площадь ветвей хомутов на шаг, средняя на длине трещины"
)
PITCH = Text("Greatest stirrup pitch here", "Наибольший шаг хомутов на участке")
AXIAL_EFFECT = Text("Effect of the axial force", "Влияние продольной силы")
CAPACITY = Text("Shear capacity", "Предельная поперечная сила")
TOP_LOAD = Text(
    "Shear at the far end of the crack, over that at its start",
    "Отношение поперечной силы в конце наклонного сечения к силе в его начале",
)
ONE_PITCH_ON = Text("The same for a crack between two stirrups", "То же для наклонного сечения между двумя хомутами")
HIGH_COMPRESSION = reason(
    "rc_shear_high_compression",
    "{broken}. The sources differ on 8.1.34: it holds if compression weakens the concrete only above 0.75·Rb",
    "{broken}. Источники расходятся в п. 8.1.34: условие выполняется, если сжатие снижает прочность лишь выше 0,75·Rb",
)
CRUSHED = reason(
    "rc_shear_crushed",
    "The axial force alone crushes the section, so the shear rule does not apply",
    "Сечение разрушается уже от одной продольной силы, поэтому расчёт на поперечную силу неприменим",
)
IN_TENSION = reason(
    "rc_shear_in_tension",
    "{broken}. The sources differ on 8.1.34: it holds with φn = 1 − σ/(2·Rbt), but not with 1 − σ/Rbt",
    "{broken}. Источники расходятся в п. 8.1.34: при φn = 1 − σ/(2·Rbt) условие выполняется, при 1 − σ/Rbt — нет",
)
STRONG_STIRRUPS = Note(
    NoteKind.ASSUMPTION,
    Text(
        "Table 6.15 gives no R_sw for A600, so such stirrups take the 300 MPa that 6.2.9 allows at most.",
        "В таблице 6.15 нет R_sw для А600, поэтому для таких хомутов принято 300 МПа — предел по п. 6.2.9.",
    ),
)
ROUND = Note(
    NoteKind.ASSUMPTION,
    Text(
        "The code gives no shear rule for a round section. It is taken as a rectangle 0.8 D wide, with the depth to "
        "the centroid of the tension bars, and a hoop counts π/4 of its two legs.",
        "Для круглого сечения нормы не дают расчёта на поперечную силу. Оно заменено прямоугольником шириной 0,8 D "
        "с рабочей высотой до центра растянутых стержней; кольцевой хомут учтён с коэффициентом π/4.",
    ),
)


@formula(Clause(SP63, "6.1.12"), Text("Design tensile strength", "Расчётное сопротивление бетона растяжению"))
def R_bt_d(gamma_b1: float, R_bt: Stress) -> Stress:
    return gamma_b1 * R_bt


@formula(_AXIAL, Text("Transformed area", "Площадь приведённого сечения"))
def A_red(A: Area, E_s: Stress, eps_0: float, R: Stress, A_s: Area) -> Area:
    """The concrete has its secant modulus, R/eps_0."""
    return A + E_s * eps_0 / R * A_s


@formula(_AXIAL, AXIAL_EFFECT, symbol="phi_n")
def phi_n_compression(N: Force, A_red: Area, R_b_d: Stress, phi_n_max: float, k: float) -> float:
    return maximum(minimum(1 + N / (A_red * R_b_d), phi_n_max, k * (1 - N / (A_red * R_b_d))), 0)


@formula(_AXIAL, AXIAL_EFFECT, symbol="phi_n")
def phi_n_tension(N: Force, A_red: Area, R_bt_d: Stress, k: float) -> float:
    return maximum(1 - k * N / (A_red * R_bt_d), 0)


@formula(_STRUT, Text("Strength of the strut between cracks", "Прочность полосы между наклонными сечениями"))
def Q_strut(phi: float, R_b_d: Stress, b: Size, h_0: Size) -> Force:
    return 0.3 * phi * R_b_d * b * h_0


@formula(_SECTION, Text("Shear carried by the concrete alone", "Поперечная сила, воспринимаемая одним бетоном"))
def Q_b_min(phi_n: float, R_bt_d: Stress, b: Size, h_0: Size) -> Force:
    return 0.5 * phi_n * R_bt_d * b * h_0


@formula(_SECTION, Text("Force in the stirrups per length", "Усилие в хомутах на единицу длины"))
def q_sw(R_sw: Stress, A_sw: Area, s_w: Size) -> LineForce:
    return R_sw * A_sw / s_w


@formula(_SECTION, Text("Concrete term, reduced where stirrups are light", "Вклад бетона с учётом малого q_sw"))
def q_bt(phi_n: float, R_bt_d: Stress, b: Size, q_sw: LineForce) -> LineForce:
    return phi_n * minimum(R_bt_d * b, 4 * q_sw)


@formula(_SECTION, Text("Worst projection of the crack", "Наиболее опасная проекция наклонного сечения"))
def C(q_bt: LineForce, q_sw: LineForce, h_0: Size) -> Size:
    return h_0 * minimum(maximum(sqrt(2 * q_bt / q_sw), 1), 2)


@formula(_SECTION, Text("Concrete and stirrups over that crack", "Бетон и хомуты в этом сечении"))
def Q_1(q_bt: LineForce, h_0: Size, C: Size, q_sw: LineForce) -> Force:
    return 1.5 * q_bt * h_0**2 / C + 0.75 * q_sw * C


@formula(_SECTION, Text("The same over a crack of 3·h0", "То же при проекции 3·h0"))
def Q_2(q_bt: LineForce, h_0: Size, q_sw: LineForce) -> Force:
    return 0.5 * q_bt * h_0 + 0.75 * q_sw * 2 * h_0


@formula(_SECTION, Text("Shear up to which this pitch counts", "Поперечная сила, до которой учитывается такой шаг"))
def Q_3(R_bt_d: Stress, b: Size, h_0: Size, s_w: Size) -> Force:
    return R_bt_d * b * h_0**2 / s_w


@formula(_SECTION, Text("Concrete over a crack under the load", "Бетон в наклонном сечении под нагрузкой"))
def Q_b(q_bt: LineForce, h_0: Size, C: Size) -> Force:
    return q_bt * h_0 * minimum(maximum(1.5 * h_0 / C, 0.5), 2.5)


@formula(_SECTION, Text("Stirrups over that crack", "Хомуты в этом сечении"))
def Q_sw(q_sw: LineForce, h_0: Size, C: Size) -> Force:
    return 0.75 * q_sw * minimum(C, 2 * h_0)


@formula(SHEAR, CAPACITY, symbol="Q_ult")
def Q_ult_loaded(Q_strut: Force, Q_b: Force, Q_sw: Force, k_Q: float) -> Force:
    return minimum(Q_strut, (Q_b + Q_sw) / k_Q)


@formula(SHEAR, CAPACITY)
def Q_ult(Q_strut: Force, Q_b_min: Force, Q_1: Force, Q_2: Force, Q_3: Force) -> Force:
    return minimum(Q_strut, maximum(Q_b_min, minimum(Q_1, Q_2, Q_3)))


@formula(SHEAR, CAPACITY, symbol="Q_ult")
def Q_ult_plain(Q_strut: Force, Q_b_min: Force) -> Force:
    return minimum(Q_strut, Q_b_min)


@formula(SHEAR, Text("Both directions together", "Совместное действие двух поперечных сил"), symbol="k")
def both_in_a_bar(k_1: float, k_2: float) -> float:
    return sqrt(k_1**2 + k_2**2)


@formula(SHEAR, Text("Both directions together", "Совместное действие двух поперечных сил"), symbol="k")
def both_in_a_plate(k_1: float, k_2: float) -> float:
    return k_1 + k_2


@dataclass(frozen=True, slots=True)
class Web:
    """A section as shear sees it. `A_sw` is zero where there are no stirrups. `A_s` is all the main steel."""

    place: Text
    b: float
    h_0: float
    area: float
    R_sw: float = 0.0
    A_sw: float = 0.0
    s_w: float = 1.0
    notes: tuple[Note, ...] = ()
    A_s: float = 0.0

    @property
    def has_stirrups(self) -> bool:
        return self.R_sw * self.A_sw > 0


@dataclass(frozen=True, slots=True)
class Shear:
    """A shear force with its axial force, on one web. `row` is the caller's number for the load case.

    `beyond` is the shear further into the span, where a load on the top face lowers it: points of (distance, share
    of Q), joined by straight lines.
    """

    row: int
    case: str | Text
    web: Web
    Q: float
    N: float = 0.0
    long_term: bool = False
    located: bool = True
    beyond: tuple[tuple[float, float], ...] = ()

    @property
    def where(self) -> Text:
        return WHERE(case=self.case, place=self.web.place)


class Reading(NamedTuple):
    """Of 8.1.34: the factor k in the formula for compression, and that in the one for tension."""

    compression: float
    tension: float


ADOPTED, LENIENT, STRICT = Reading(2.5, 0.5), Reading(5.0, 0.5), Reading(2.5, 1.0)


class _Crack(NamedTuple):
    """The worst crack under a load on top: the shear that may act at its start, and what it is made of.

    `k_Q` is the share of that shear at its far end, and `k_s` the share one stirrup pitch from its start.
    """

    capacity: float
    C: float
    k_Q: float
    with_stirrups: bool
    k_s: float = 1.0


def _crack_under_load(shear: Shear, phi_n: float, R_bt: float) -> _Crack:
    """The better of the concrete alone and, if their pitch lets them count, the concrete with the stirrups."""
    web = shear.web
    distances, shares = np.array(shear.beyond).T
    lengths = np.append(_CRACKS * web.h_0, distances[(distances > 0) & (distances < _CRACKS[-1] * web.h_0)])
    k_Q = np.maximum(np.interp(lengths, distances, shares), NEGLIGIBLE)

    def worst_of(resistance: Array, with_stirrups: bool) -> _Crack:
        at = int((resistance / k_Q).argmin())
        return _Crack(float(resistance[at] / k_Q[at]), float(lengths[at]), float(k_Q[at]), with_stirrups)

    alone = worst_of(Q_b.each(phi_n * R_bt * web.b, web.h_0, lengths), False)
    if not web.has_stirrups:
        return alone
    stirrups = q_sw(web.R_sw, web.A_sw, web.s_w)
    concrete = Q_b.each(q_bt(phi_n, R_bt, web.b, stirrups), web.h_0, lengths)
    both = worst_of(concrete + Q_sw.each(stirrups, web.h_0, lengths), True)
    k_s = max(float(np.interp(web.s_w, distances, shares)), NEGLIGIBLE)
    between_stirrups = Q_3(R_bt, web.b, web.h_0, web.s_w) / k_s
    return max(alone, both._replace(capacity=min(both.capacity, between_stirrups), k_s=k_s))


def capacities(
    basis: Basis, shears: Sequence[Shear], phi_n_max: float = PHI_N_MAX, reading: Reading = ADOPTED
) -> tuple[Array, Array]:
    """For each shear: the capacity, and that of the concrete alone."""
    webs, N = [shear.web for shear in shears], np.array([shear.N for shear in shears])
    long_term = np.array([shear.long_term for shear in shears])
    found = _worked(basis, webs, np.arange(len(webs)), N, long_term, phi_n_max, reading)
    for index, shear in enumerate(shears):
        if shear.beyond:
            crack = _crack_under_load(shear, float(found.phi_n[index]), float(found.R_bt[index]))
            found.capacity[index] = max(found.capacity[index], min(found.strut[index], crack.capacity))
    return found.capacity, found.concrete_alone


def capacities_on(
    basis: Basis,
    webs: Sequence[Web],
    which: Index,
    N: Array,
    long_term: Mask,
    phi_n_max: float = PHI_N_MAX,
    reading: Reading = ADOPTED,
) -> tuple[Array, Array]:
    """The same for many axial forces, each on the web that `which` numbers, with no load deducted."""
    found = _worked(basis, webs, which, N, long_term, phi_n_max, reading)
    return found.capacity, found.concrete_alone


class _Worked(NamedTuple):
    capacity: Array
    concrete_alone: Array
    strut: Array
    phi_n: Array
    R_bt: Array


def _worked(
    basis: Basis, webs: Sequence[Web], which: Index, N: Array, long_term: Mask, phi_n_max: float, reading: Reading
) -> _Worked:
    sizes = np.array([(web.b, web.h_0, web.area, web.A_s, web.R_sw, web.A_sw, web.s_w) for web in webs])
    b, h_0, area, A_s, R_sw, A_sw, s_w = sizes.reshape(-1, 7).T[:, which]
    gamma_b1 = np.where(long_term, basis.gamma_b1(True), basis.gamma_b1(False))
    R_b = R_b_d.each(gamma_b1, basis.gamma_b3, basis.concrete.R_b)
    R_bt = R_bt_d.each(gamma_b1, basis.concrete.R_bt)

    compressed = N < 0
    phi_n = np.where(
        compressed,
        phi_n_compression.each(-N, A_red.each(area, _E_S, _EPS_B0, R_b, A_s), R_b, phi_n_max, reading.compression),
        phi_n_tension.each(N, A_red.each(area, _E_S, _EPS_BT0, R_bt, A_s), R_bt, reading.tension),
    )
    phi_strut = np.where(compressed, np.minimum(phi_n, 1), 1)
    strut = Q_strut.each(phi_strut, R_b, b, h_0)
    concrete_alone = Q_b_min.each(phi_n, R_bt, b, h_0)

    with np.errstate(invalid="ignore", divide="ignore"):  # webs with no stirrups give NaN here, which is not used
        stirrups = q_sw.each(R_sw, A_sw, s_w)
        concrete = q_bt.each(phi_n, R_bt, b, stirrups)
        projection = C.each(concrete, stirrups, h_0)
        worst_crack = Q_1.each(concrete, h_0, projection, stirrups)
        long_crack = Q_2.each(concrete, h_0, stirrups)
        between_stirrups = Q_3.each(R_bt, b, h_0, s_w)
        with_stirrups = Q_ult.each(strut, concrete_alone, worst_crack, long_crack, between_stirrups)
    capacity = np.where(R_sw * A_sw > 0, with_stirrups, Q_ult_plain.each(strut, concrete_alone))
    return _Worked(capacity=capacity, concrete_alone=concrete_alone, strut=strut, phi_n=phi_n, R_bt=R_bt)


def utilisations(shears: Sequence[Shear], capacity: Array) -> Array:
    """Each force over its capacity. No force uses nothing, even of no capacity."""
    return over(np.abs([shear.Q for shear in shears]), capacity)


def over(forces: Array, capacity: Array) -> Array:
    """The same for the sizes of the forces."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(forces == 0, 0.0, forces / capacity)


def check_shears(rule: Rule, basis: Basis, shears: Sequence[Shear], phi_n_max: float = PHI_N_MAX) -> Check:
    """The worst of these shears, step by step. It is in doubt if another reading of 8.1.34 changes the verdict."""
    capacity, _ = capacities(basis, shears, phi_n_max)
    standing = [shear for shear, own in zip(shears, capacity, strict=True) if own or shear.N >= 0]
    if len(standing) < len(shears):  # that failure is one of strength, which reports it
        crushed = next(shear for shear, own in zip(shears, capacity, strict=True) if not own and shear.N < 0)
        unchecked = replace(rule.not_checked(CRUSHED, where=crushed.where), repeats=True)
        return worst([unchecked, check_shears(rule, basis, standing, phi_n_max)]) if standing else unchecked

    def under(reading: Reading) -> Check:
        usage = utilisations(shears, capacities(basis, shears, phi_n_max, reading)[0])
        return _explain(rule, basis, shears[int(usage.argmax())], phi_n_max, reading)

    check = under(ADOPTED)
    if check.status is Status.FAIL and any(shear.N < 0 for shear in shears):
        lenient = under(LENIENT)
        if lenient.status is not Status.PASS:
            return lenient
        return check.with_status(Status.REVIEW, HIGH_COMPRESSION(broken=check.reason))
    if check.status is Status.PASS and any(shear.N > 0 for shear in shears):
        strict = under(STRICT)
        if strict.status is Status.FAIL:
            return strict.with_status(Status.REVIEW, IN_TENSION(broken=strict.reason))
    return check


def _explain(rule: Rule, basis: Basis, shear: Shear, phi_n_max: float, reading: Reading) -> Check:
    web = shear.web
    sheet = Sheet(notes=web.notes)
    if not shear.located:
        sheet.note(WEAKEST)
    Q = sheet.put("Q", abs(shear.Q), kN, FORCE, Origin.FORCES)
    b = sheet.put("b", web.b, mm, WIDTH, Origin.MODEL)
    h_0 = sheet.put("h_0", web.h_0, mm, DEPTH, Origin.MODEL)
    gamma_b1 = basis.gamma_b1(shear.long_term)
    R_b = sheet.apply(R_b_d, gamma_b1, basis.gamma_b3, basis.concrete.R_b)
    R_bt = sheet.apply(R_bt_d, gamma_b1, basis.concrete.R_bt)

    phi_n = phi_strut = 1.0
    if shear.N < 0:
        area = sheet.apply(A_red, web.area, _E_S, _EPS_B0, R_b, web.A_s)
        phi_n = sheet.apply(phi_n_compression, -shear.N, area, R_b, phi_n_max, reading.compression)
        phi_strut = min(phi_n, 1.0)
    elif shear.N > 0:
        area = sheet.apply(A_red, web.area, _E_S, _EPS_BT0, R_bt, web.A_s)
        phi_n = sheet.apply(phi_n_tension, shear.N, area, R_bt, reading.tension)
    strut = sheet.apply(Q_strut, phi_strut, R_b, b, h_0)
    if shear.beyond:
        crack = _crack_under_load(shear, phi_n, R_bt)
        (undeducted,), _ = capacities(basis, [replace(shear, beyond=())], phi_n_max, reading)
        if crack.capacity > undeducted:
            return rule.at_most(Q, _record_crack(sheet, web, crack, phi_n, R_bt, strut), kN, sheet, shear.where)
    concrete_alone = sheet.apply(Q_b_min, phi_n, R_bt, b, h_0)
    if not web.has_stirrups:
        return rule.at_most(Q, sheet.apply(Q_ult_plain, strut, concrete_alone), kN, sheet, shear.where)

    s_w = sheet.put("s_w", web.s_w, mm, PITCH, Origin.MODEL)
    A_sw = sheet.put("A_sw", web.A_sw, mm2, LEGS, Origin.MODEL)
    stirrups = sheet.apply(q_sw, web.R_sw, A_sw, s_w)
    concrete = sheet.apply(q_bt, phi_n, R_bt, b, stirrups)
    projection = sheet.apply(C, concrete, stirrups, h_0)
    worst_crack = sheet.apply(Q_1, concrete, h_0, projection, stirrups)
    long_crack = sheet.apply(Q_2, concrete, h_0, stirrups)
    between_stirrups = sheet.apply(Q_3, R_bt, b, h_0, s_w)
    capacity = sheet.apply(Q_ult, strut, concrete_alone, worst_crack, long_crack, between_stirrups)
    return rule.at_most(Q, capacity, kN, sheet, shear.where)


def _record_crack(sheet: Sheet, web: Web, crack: _Crack, phi_n: float, R_bt: float, strut: float) -> float:
    """Writes down the worst crack under a load on top. Returns the shear that may act at its start."""
    length = sheet.put("C", crack.C, mm, C.title, Origin.SOLVER, _SECTION)
    k_Q = sheet.put("k_Q", crack.k_Q, one, TOP_LOAD, Origin.FORCES)
    if not crack.with_stirrups:
        return sheet.apply(Q_ult_loaded, strut, sheet.apply(Q_b, phi_n * R_bt * web.b, web.h_0, length), 0.0, k_Q)
    s_w = sheet.put("s_w", web.s_w, mm, PITCH, Origin.MODEL)
    stirrups = sheet.apply(q_sw, web.R_sw, sheet.put("A_sw", web.A_sw, mm2, LEGS, Origin.MODEL), s_w)
    in_concrete = sheet.apply(Q_b, sheet.apply(q_bt, phi_n, R_bt, web.b, stirrups), web.h_0, length)
    capacity = sheet.apply(Q_ult_loaded, strut, in_concrete, sheet.apply(Q_sw, stirrups, web.h_0, length), k_Q)
    k_s = sheet.put("k_s", crack.k_s, one, ONE_PITCH_ON, Origin.FORCES)
    return min(capacity, sheet.apply(Q_3, R_bt, web.b, web.h_0, s_w) / k_s)


BOTH = Rule(
    "rc.shear_both",
    SHEAR,
    Text("Shear in both directions together", "Совместное действие поперечных сил"),
    unconfirmed=True,
)


class RowResult(NamedTuple):
    """The greatest utilisation of one row of forces in one direction, and its place."""

    utilisation: float
    where: Text


def worst_by_row(shears: Sequence[Shear], usage: Array) -> dict[int, RowResult]:
    """The worst web of each row. `usage` holds the utilisation of each shear."""
    last = {}
    for index in np.argsort(usage, kind="stable").tolist():  # rising, so that the worst is kept
        last[shears[index].row] = index
    return {row: RowResult(float(usage[index]), shears[index].where) for row, index in last.items()}


def check_both(first: dict[int, RowResult], second: dict[int, RowResult], plate: bool) -> list[Check]:
    """The row that is worst under its two shears together. A row that fails under one alone is left out."""
    pairs = []
    for row, along in first.items():
        across = second.get(row)
        if across is not None and 0 < along.utilisation <= 1 and 0 < across.utilisation <= 1:
            pairs.append((along.utilisation, across.utilisation, along.where))
    if not pairs:
        return []
    together = both_in_a_plate if plate else both_in_a_bar
    k_1, k_2, where = max(pairs, key=lambda pair: together(pair[0], pair[1]))
    sheet = Sheet()
    return [BOTH.at_most(sheet.apply(together, k_1, k_2), 1.0, one, sheet, where)]


def unless_unchecked(together: Sequence[Check], alone: Sequence[Check]) -> list[Check]:
    """The shears cannot pass together while one of them is not checked: its worst rows are not among the pairs."""
    for check in alone:
        if check.status is Status.NOT_CHECKED and check.reason:
            unchecked = BOTH.not_checked(check.reason, where=check.where, fix=check.fix)
            return [unchecked if each.status is Status.PASS else each for each in together]
    return list(together)
