"""Design values of heavy concrete and reinforcement, in pascals."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum

from calc.core import CannotCheck, Clause, Document, Text, reason
from calc.core.units import MPa

SP63 = Document(
    "SP 63.13330",
    "СП 63.13330",
    title=Text(
        "Concrete and reinforced concrete structures. General provisions",
        "Бетонные и железобетонные конструкции. Основные положения",
    ),
)
CONCRETE_TABLES = Clause(SP63, "6.1")
REBAR_TABLES = Clause(SP63, "6.2")

UNKNOWN_CLASS = reason(
    "class_out_of_range",
    "Class {grade} is outside the tables of SP 63 that are built in: {known}",
    "Класса {grade} нет во встроенных таблицах СП 63: {known}",
)


class Humidity(StrEnum):
    """Relative humidity of the air: `HIGH` is above 75 %, `NORMAL` 40 to 75 %, and `LOW` below 40 %."""

    HIGH = "high"
    NORMAL = "normal"
    LOW = "low"


# Tables 6.7, 6.8, 6.11, 6.12: Rb, Rbt, Rb,n, Rbt,n, Eb in MPa, then phi_b,cr at high, normal and low humidity.
# B12.5 has no creep coefficients of its own and takes those of B10.
_CONCRETE = {
    "B10": (6.0, 0.56, 7.5, 0.85, 19000, 2.8, 3.9, 5.6),
    "B12.5": (7.5, 0.66, 9.5, 1.00, 21500, 2.8, 3.9, 5.6),
    "B15": (8.5, 0.75, 11.0, 1.10, 24000, 2.4, 3.4, 4.8),
    "B20": (11.5, 0.90, 15.0, 1.35, 27500, 2.0, 2.8, 4.0),
    "B25": (14.5, 1.05, 18.5, 1.55, 30000, 1.8, 2.5, 3.6),
    "B30": (17.0, 1.15, 22.0, 1.75, 32500, 1.6, 2.3, 3.2),
    "B35": (19.5, 1.30, 25.5, 1.95, 34500, 1.5, 2.1, 3.0),
    "B40": (22.0, 1.40, 29.0, 2.10, 36000, 1.4, 1.9, 2.8),
    "B45": (25.0, 1.50, 32.0, 2.25, 37000, 1.3, 1.8, 2.6),
    "B50": (27.5, 1.60, 36.0, 2.45, 38000, 1.2, 1.6, 2.4),
    "B55": (30.0, 1.70, 39.5, 2.60, 39000, 1.1, 1.5, 2.2),
    "B60": (33.0, 1.80, 43.0, 2.75, 39500, 1.0, 1.4, 2.0),
    "B70": (37.0, 1.90, 50.0, 3.00, 41000, 1.0, 1.4, 2.0),
    "B80": (41.0, 2.10, 57.0, 3.30, 42000, 1.0, 1.4, 2.0),
    "B90": (44.0, 2.15, 64.0, 3.60, 42500, 1.0, 1.4, 2.0),
    "B100": (47.5, 2.20, 71.0, 3.80, 43000, 1.0, 1.4, 2.0),
}
CONCRETE_CLASSES = tuple(_CONCRETE)

# Tables 6.13-6.15 of the 2018 edition: Rs,n, Rs, Rsc, Rsc under short-term load, Rsw in MPa; then eta_1 of 10.3.24.
_REBAR = {
    "A240": (240, 210, 210, 210, 170, 1.5),
    "A400": (390, 340, 340, 340, 280, 2.5),
    "A500": (500, 435, 435, 400, 300, 2.5),
    "A600": (600, 520, 470, 400, 300, 2.5),
    "B500": (500, 415, 415, 380, 300, 2.0),
}
_REBAR_2012 = {"A400": (400, 350, 350, 350, 280, 2.5), "B500": (500, 435, 415, 380, 300, 2.0)}
REBAR_CLASSES = tuple(_REBAR)

GAMMA_B1_LONG = 0.9
GAMMA_B3_VERTICAL = 0.85


@dataclass(frozen=True, slots=True)
class Concrete:
    """A class of heavy concrete: its table values in pascals, with no working factor applied.

    `name` is the class. `R_b` and `R_bt` are the design strengths in compression and tension, `R_b_n` and `R_bt_n` the
    characteristic ones, and `E_b` the initial modulus. `creep` holds phi_b,cr in the order of `Humidity`.
    """

    name: str
    R_b: float
    R_bt: float
    R_b_n: float
    R_bt_n: float
    E_b: float
    creep: tuple[float, float, float]

    @property
    def B(self) -> float:
        """The number of the class."""
        return float(self.name[1:])

    def phi_b_cr(self, humidity: Humidity) -> float:
        """The creep coefficient in air of this `humidity`."""
        return self.creep[list(Humidity).index(humidity)]


@dataclass(frozen=True, slots=True)
class Rebar:
    """A class of reinforcement: its table values in pascals.

    `name` is the class, and `edition` the year of the code. `R_s_n` is the characteristic strength and `E_s` the
    modulus. The design strengths are `R_s` in tension, `R_sc` in long-term and `R_sc_short` in short-term compression,
    and `R_sw` in stirrups. `eta_1` is the surface's bond factor.
    """

    name: str
    R_s_n: float
    R_s: float
    R_sc: float
    R_sc_short: float
    R_sw: float
    eta_1: float
    E_s: float = 200_000 * MPa
    edition: int = 2018

    def __hash__(self) -> int:
        return hash(self.name)

    @property
    def has_own_R_sw(self) -> bool:
        """Table 6.15 has no row for A600, which takes the cap of 6.2.9."""
        return self.name != "A600"

    @property
    def plain(self) -> bool:
        return self.name == "A240"


def concrete(name: str) -> Concrete:
    """The values of heavy concrete in SP 63, in pascals.

    Args:
        name: The class in Latin letters, from "B10" to "B100".

    Raises:
        CannotCheck: The class is not in the tables.
    """
    if name not in _CONCRETE:
        raise CannotCheck(UNKNOWN_CLASS(grade=name, known="B10–B100"))
    R_b, R_bt, R_b_n, R_bt_n, E_b, high, normal, low = _CONCRETE[name]
    return Concrete(
        name,
        R_b=R_b * MPa,
        R_bt=R_bt * MPa,
        R_b_n=R_b_n * MPa,
        R_bt_n=R_bt_n * MPa,
        E_b=E_b * MPa,
        creep=(high, normal, low),
    )


def rebar(name: str, edition: int = 2018) -> Rebar:
    """The values of reinforcement in SP 63, in pascals.

    Args:
        name: The class in Latin letters: "A240", "A400", "A500", "A600" or "B500".
        edition: The year of the code, 2012 or 2018. They differ for A400 and B500.

    Raises:
        CannotCheck: The class is not in the tables.
        ValueError: The edition is neither of the two.
    """
    if edition not in (2012, 2018):
        raise ValueError(f"edition={edition} is neither 2012 nor 2018")
    if name not in _REBAR:
        raise CannotCheck(UNKNOWN_CLASS(grade=name, known=REBAR_CLASSES))
    table = _REBAR | _REBAR_2012 if edition == 2012 else _REBAR
    R_s_n, R_s, R_sc, R_sc_short, R_sw, eta_1 = table[name]
    return Rebar(
        name,
        R_s_n=R_s_n * MPa,
        R_s=R_s * MPa,
        R_sc=R_sc * MPa,
        R_sc_short=R_sc_short * MPa,
        R_sw=R_sw * MPa,
        eta_1=eta_1,
        edition=edition,
    )
