"""Torsion of a rectangle, alone and with bending and shear (8.1.36-8.1.42).

1. The concrete between the spatial cracks carries T_b, less what the shear takes of it.
2. A spatial section opens at each face in turn. One leg of the stirrups and the bars along that face cross it, and
   whichever of the two is in excess counts only in part.
3. Bending joins the torque at a face that it stretches, and a shear at the faces parallel to it.

The code has no least torque. As in ACI 318, one below a quarter of the cracking torque is neglected.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from calc.core import Check, Clause, Note, NoteKind, Origin, Rule, Scratch, Sheet, Text, formula, reason
from calc.core.maths import minimum, sqrt
from calc.core.units import Force, LineForce, Modulus, Moment, Size, Stress, cm3, kN, kN_per_m, kNm, mm, one
from calc.sp63.design import Basis, R_b_d
from calc.sp63.materials import SP63
from geometry.members.core import core
from geometry.members.section_outline import Outline

CLAUSES = Clause(SP63, "8.1.36–8.1.42")
_STRUT, _SPATIAL = Clause(SP63, "8.1.37"), Clause(SP63, "8.1.38")
_WITH_BENDING, _WITH_SHEAR = Clause(SP63, "8.1.39–8.1.40"), Clause(SP63, "8.1.41–8.1.42")

TORSION = Rule("rc.torsion", CLAUSES, Text("Torsion, with bending and shear", "Кручение с изгибом и поперечной силой"))
TORQUE = Text("Torque", "Крутящий момент")
MODULUS = Text("Elastic torsion modulus", "Упругий момент сопротивления при кручении")
FACE = Text("Face at which the spatial section opens", "Растянутая грань пространственного сечения")
FACE_LENGTH = Text("Length of that face", "Длина этой грани")
OTHER_SIDE = Text("The other side of the section", "Другая сторона сечения")
ONE_LEG = Text("Force per length in one leg of the stirrups", "Усилие в одной ветви хомутов на единицу длины")
BARS = Text("Force in the bars along that face", "Усилие в продольной арматуре у этой грани")
BY_BENDING = Text("Share of the bending capacity that is used, M/M0", "Использование прочности на изгиб, M/M0")
BY_SHEAR = Text("Share of the shear capacity that is used, Q/Q0", "Использование прочности на поперечную силу, Q/Q0")
BY_STRUT = Text("Shear over 0.3·Rb·b·h0", "Отношение поперечной силы к 0,3·Rb·b·h0")
NO_STEEL = reason(
    "rc_torsion_no_steel",
    "A torque of {torque} needs closed stirrups and anchored bars along every face, and the {face} face lacks them",
    "Для крутящего момента {torque} нужны замкнутые хомуты и заанкеренные стержни у каждой грани; у грани {face} "
    "их нет",
)
NEGLECTED = Note(
    NoteKind.ASSUMPTION,
    Text(
        "The code sets no least torque. One below a quarter of the cracking torque is neglected, as in ACI 318.",
        "Нормы не задают наименьшего учитываемого крутящего момента. Момент меньше четверти момента образования трещин "
        "не учитывается, как в ACI 318.",
    ),
)


@formula(CLAUSES, Text("Torque that is neglected", "Крутящий момент, которым пренебрегают"), notes=(NEGLECTED,))
def T_min(R_bt: Stress, W_t: Modulus) -> Moment:
    return 0.25 * R_bt * W_t


@formula(_STRUT, Text("Torque that the concrete between cracks carries", "Прочность бетона между сечениями"))
def T_b(R_b_d: Stress, b: Size, h: Size) -> Moment:
    """`b` is the shorter side."""
    return 0.1 * R_b_d * b**2 * h


@formula(_SPATIAL, Text("Stirrups that count", "Учитываемое усилие в хомутах"))
def q_sw_ef(q_sw1: LineForce, N_s1: Force, Z_1: Size) -> LineForce:
    return minimum(q_sw1, 1.5 * N_s1 / Z_1)


@formula(_SPATIAL, Text("Bars that count", "Учитываемое усилие в продольной арматуре"))
def N_s_ef(N_s1: Force, q_sw1: LineForce, Z_1: Size) -> Force:
    return minimum(N_s1, q_sw1 * Z_1 / 0.5)


@formula(_SPATIAL, Text("Share of the crack that lies on that face", "Доля проекции сечения, приходящаяся на грань"))
def delta(Z_1: Size, Z_2: Size) -> float:
    return Z_1 / (2 * Z_2 + Z_1)


@formula(_SPATIAL, Text("Worst projection of the section", "Наиболее опасная проекция пространственного сечения"))
def C(N_s_ef: Force, Z_1: Size, Z_2: Size, q_sw_ef: LineForce, delta: float) -> Size:
    return minimum(sqrt(N_s_ef * Z_1 / (q_sw_ef * delta)), 2 * Z_2 + Z_1, Z_1 * sqrt(2 / delta))


@formula(_SPATIAL, Text("Torque that the spatial section carries", "Предельный крутящий момент сечения"))
def T_0(q_sw_ef: LineForce, delta: float, C: Size, Z_1: Size, Z_2: Size, N_s_ef: Force) -> Moment:
    return 0.9 * q_sw_ef * delta * C * Z_2 + 0.9 * N_s_ef * Z_1 * Z_2 / C


@formula(_WITH_BENDING, Text("Torsion with bending", "Кручение с изгибом"), symbol="k")
def with_bending(T: Moment, T_0: Moment, k_M: float) -> float:
    return sqrt((T / T_0) ** 2 + k_M**2)


@formula(_WITH_SHEAR, Text("Torsion with shear", "Кручение с поперечной силой"), symbol="k")
def with_shear(T: Moment, T_0: Moment, k_Q: float) -> float:
    return T / T_0 + k_Q


@lru_cache(maxsize=512)
def modulus(outline: Outline) -> float:
    """Torque over the greatest elastic shear stress: of a circle or a ring, or else of the rectangle within."""
    if outline.is_round:
        radius = np.hypot(*(outline.edges[:, 0] - outline.centroid).T).max()
        return float(np.trace(outline.second_moments) / radius)
    b, h = sorted(core(outline).size)
    return b**2 * h / (3 + 1.8 * b / h) if b else 0.0


def negligible(basis: Basis, outline: Outline) -> float:
    """The greatest torque that this section is not checked for."""
    return T_min(basis.concrete.R_bt, modulus(outline))


def check_neglected(rule: Rule, basis: Basis, T: float, outline: Outline, where: Text) -> Check:
    """The record of a torque that is `negligible`. It uses none of the member's strength."""
    sheet = Sheet()
    sheet.put("T", abs(T), kNm, TORQUE, Origin.FORCES)
    sheet.apply(T_min, basis.concrete.R_bt, sheet.put("W_t", modulus(outline), cm3, MODULUS, Origin.MODEL))
    return rule.holds(True, NO_STEEL, sheet, where)


@dataclass(frozen=True, slots=True)
class Face:
    """One face of the rectangle, such as "-z". `N_s` is Rs*As of the bars along it.

    `k_M` and `k_Q` are the utilisations by a moment that stretches it and by the shear parallel to it.
    """

    name: str
    length: float
    other_side: float
    N_s: float
    k_M: float = 0.0
    k_Q: float = 0.0


@dataclass(frozen=True, slots=True)
class Torque:
    """A torque on one rectangle. `q_sw` is for one leg, and `k_strut` is the shear over what the strut carries."""

    T: float
    faces: tuple[Face, ...]
    q_sw: float
    where: Text
    k_strut: float = 0.0
    long_term: bool = False
    notes: tuple[Note, ...] = ()


def spatial_capacity(sheet: Sheet, face: Face, q_sw: float) -> float:
    """T_0 of the section that opens at this face."""
    if not (face.N_s > 0 and q_sw > 0 and face.length > 0):
        return 0.0
    Z_1, Z_2 = face.length, face.other_side
    stirrups, bars = sheet.apply(q_sw_ef, q_sw, face.N_s, Z_1), sheet.apply(N_s_ef, face.N_s, q_sw, Z_1)
    share = sheet.apply(delta, Z_1, Z_2)
    return sheet.apply(T_0, stirrups, share, sheet.apply(C, bars, Z_1, Z_2, stirrups, share), Z_1, Z_2, bars)


@lru_cache(maxsize=4096)
def _capacity(length: float, other_side: float, N_s: float, q_sw: float) -> float:
    return spatial_capacity(Scratch(), Face("", length, other_side, N_s), q_sw)


def _strut_capacity(sheet: Sheet, basis: Basis, torque: Torque) -> float:
    R_b = sheet.apply(R_b_d, basis.gamma_b1(torque.long_term), basis.gamma_b3, basis.concrete.R_b)
    b, h = sorted((torque.faces[0].length, torque.faces[0].other_side))
    return sheet.apply(T_b, R_b, b, h)


def _worst_face(basis: Basis, torque: Torque) -> tuple[float, Face | None]:
    """The greatest utilisation, and its face; None for the concrete between the cracks."""
    strut = _strut_capacity(Scratch(), basis, torque)
    found: list[tuple[float, Face | None]] = []
    for face in torque.faces:
        capacity = _capacity(face.length, face.other_side, face.N_s, torque.q_sw)
        if not capacity:
            return math.inf, face
        found.append((max(with_bending(torque.T, capacity, face.k_M), with_shear(torque.T, capacity, face.k_Q)), face))
    found.append((with_shear(torque.T, strut, torque.k_strut), None))
    return max(found, key=lambda each: each[0])


def check_torques(basis: Basis, torques: Sequence[Torque]) -> Check:
    """The worst of these, step by step."""
    torque = max(torques, key=lambda each: (_worst_face(basis, each)[0], each.T))
    _, face = _worst_face(basis, torque)
    sheet, where = Sheet(notes=torque.notes), torque.where
    T = sheet.put("T", torque.T, kNm, TORQUE, Origin.FORCES)
    if face is None:
        capacity = _strut_capacity(sheet, basis, torque)
        if not torque.k_strut:
            return TORSION.at_most(T, capacity, kNm, sheet, where)
        k_Q = sheet.put("k_Q", torque.k_strut, one, BY_STRUT, Origin.FORCES)
        return TORSION.at_most(sheet.apply(with_shear, T, capacity, k_Q), 1.0, one, sheet, where)

    sheet.state(FACE, face.name, Origin.SOLVER)
    sheet.put("Z_1", face.length, mm, FACE_LENGTH, Origin.MODEL)
    sheet.put("Z_2", face.other_side, mm, OTHER_SIDE, Origin.MODEL)
    sheet.put("q_sw1", torque.q_sw, kN_per_m, ONE_LEG, Origin.MODEL)
    sheet.put("N_s1", face.N_s, kN, BARS, Origin.MODEL)
    capacity = spatial_capacity(sheet, face, torque.q_sw)
    if not capacity:
        check = TORSION.at_most(T, 0.0, kNm, sheet, where)
        return check.with_status(check.status, NO_STEEL(torque=kNm.of(T), face=face.name))
    if not (face.k_M or face.k_Q):
        return TORSION.at_most(T, capacity, kNm, sheet, where)
    if with_bending(T, capacity, face.k_M) > with_shear(T, capacity, face.k_Q):
        used = sheet.apply(with_bending, T, capacity, sheet.put("k_M", face.k_M, one, BY_BENDING, Origin.SOLVER))
    else:
        used = sheet.apply(with_shear, T, capacity, sheet.put("k_Q", face.k_Q, one, BY_SHEAR, Origin.SOLVER))
    return TORSION.at_most(used, 1.0, one, sheet, where)
