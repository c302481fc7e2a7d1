"""Every scheme is reached, its printed formulas are typed a second time here, and virtual work has closed forms."""

import math
from dataclasses import replace
from math import atan, atan2, cos, hypot, sin

import pytest

from calc.chamber import Face, Readings, Stage
from calc.chamber.strength import Strength
from tests.calc.chamber.cases import BOTH, ROOF, WINDOW, panel, uniform

RSD, Z, MASS = 455e6, 0.42, 1250
BEAM = RSD * 0.00616 * 0.92

# figure: vents, face, and the tangent of psi
CASES = {
    5: (BOTH, Face.LEFT, 0.45),
    6: (BOTH, Face.RIGHT, 0.9),
    7: (BOTH, Face.LEFT, 2.4),
    9: (BOTH, Face.REAR, 1.5),
    10: (BOTH, Face.REAR, 3.2),
    11: (WINDOW, Face.LEFT, 1.2),
    12: (WINDOW, Face.RIGHT, 2.5),
    13: (WINDOW, Face.ROOF, 0.8),
    14: (ROOF, Face.FRONT, 3.0),
    15: (WINDOW, Face.REAR, 0.7),
    16: (WINDOW, Face.REAR, 2.1),
}


def strength(vents, face, t, **changes):
    W, T = uniform(panel(1, 1), vents).room.outline(face).size
    per_metre = 0.002, 0.002 * t
    x, y = per_metre[::-1] if vents is WINDOW and face in (Face.LEFT, Face.RIGHT) else per_metre
    return Strength.of(uniform(panel(x * T, y * W), vents, **changes), face), W, T, x * RSD, y * RSD


def printed(figure, W, T, nx, ny, t):
    """M / m, P1, P2 / f, Pob and f_III. nx and ny are yield forces per metre."""
    mx, my, c, psi, f = nx * Z, ny * Z, 1 / t, atan(t), 0.035 * min(W, T) / 2

    def md(angle):
        return mx * sin(angle) ** 2 + my * cos(angle) ** 2

    d1, corner, beams = md(psi), md(atan(T / W)) * (T * T + W * W) / (T * W), 6 * BEAM * (1 / W + 1 / T)
    squared = d1 / (sin(psi) * cos(psi)) ** 2
    match figure:
        case 5:
            second = md(atan((T - W * t) / W)) * (W * W + (T - W * t) ** 2) / (W * W * t)
            return (
                W * (6 * T - W * t) / 24,
                mx * (4 * T / W - t) + 2 * my * c + d1 * (t + c) + second + corner,
                0,
                beams,
                f,
            )
        case 6:
            inclined = d1 * hypot(W, T) / 2 * (1 / W + 1 / T) / cos(psi)
            return 7 * W * T / 24, 4 * mx * T / W + 4 * my * W / T + inclined, 0, beams, f
        case 7:
            second = md(atan2(T, W - T * c)) * (T * T + (W - T * c) ** 2) / (T * T * c)
            return (
                T * (6 * W - T * c) / 24,
                2 * mx * t + my * (4 * W / T - c) + d1 * (t + c) + second + corner,
                0,
                beams,
                f,
            )
        case 9 | 13:
            lines = 2 * mx * (4 * T - W * t) / W + 2 * my * c + d1 * (t + c)
            return W * (T - W * t / 4) / 3, lines, nx * (4 * T - W * t) / W, 8 * BEAM / W * (figure == 9), f
        case 10 | 14:
            mass = 2 * T**4 * c**3 / (3 * W * W) + T * W / 3 - T * T * c / 2
            beam, f = (4 * BEAM * (1 + 1 / cos(psi)) / W, 0.035 * T * c) if figure == 10 else (0, f)
            return mass, 2 * mx * t + my * W / T + squared, nx * t, beam, f
        case 11:
            lines = 2 * my * (4 * W - T * t) / T + 2 * mx * c + d1 * (t + c)
            return T * (W - T * t / 4) / 3, lines, ny * (4 * W - T * t) / T, 0, f
        case 12:
            mass = 2 * W**4 * c**3 / (3 * T * T) + T * W / 3 - W * W * c / 2
            return mass, 2 * my * t + mx * T / W + squared, ny * t, 0, f
        case 15:
            lines = 4 * mx * (2 * T - W * t) / W + 4 * my * c + 2 * d1 * (t + c)
            return W * (T - W * t) / 3 + W**4 * t**3 / (6 * T * T), lines, 2 * nx * (2 * T - W * t) / W, 0, f
    lines = 4 * my * (2 * W - T * c) / T + 4 * mx * t + 2 * d1 * (t + c)
    return T * (W - T * c) / 3 + T**4 * c**3 / (6 * W * W), lines, 2 * ny * (2 * W - T * c) / T, 0, f


def by_work(figure, W, T, nx, ny, t):
    """The same five from the mechanisms, integrated by hand."""
    if figure in (7, 11, 12, 16):  # each is another figure with X and Y swapped
        twin, tangent = {7: (5, 1 / t), 11: (13, t), 12: (14, t), 16: (15, 1 / t)}[figure]
        return by_work(twin, T, W, ny, nx, tangent)
    _, lines, thrust, beams, f = printed(figure, W, T, nx, ny, t)
    mx, my, c = nx * Z, ny * Z, 1 / t
    inclined = (mx * t * t + my) / (1 + t * t) * (t + c)
    match figure:
        case 5:
            rise = T - W * t
            second = (mx * rise * rise + my * W * W) * (1 / (W * T) - 1 / (W * W * t))
            return W * (13 * T - 3.5 * W * t) / 24, lines + inclined * (1 - W * t / T) + second, 0, beams, f
        case 6:
            return W * T / 3, 4 * mx * T / W + 4 * my * W / T + 2 * (mx * T * T + my * W * W) / (W * T), 0, beams, f
        case 9 | 13:
            return W * (T - W * t / 4) / 3, lines + inclined, thrust, beams, f
        case 10 | 14:
            beams = 4 * BEAM / (T * c) * (figure == 10)
            return T * (W - T * c) / 3, 2 * mx * t + my * W / T + 2 * inclined, thrust, beams, min(f, 0.035 * T * c)
    return W * (2 * T - W * t) / 6, lines + 2 * inclined, thrust, 0, f


def impulses(mass, lines, thrust, beams, f_III):
    deflections = [share * f_III for share in (0.2, 0.6, 1)]
    return [math.sqrt(2 * MASS * (lines + thrust * f + beams) * f / mass) for f in deflections]


@pytest.mark.parametrize("figure", CASES)
def test_each_scheme_as_printed_and_by_virtual_work(figure):
    vents, face, t = CASES[figure]
    found, *sizes = strength(vents, face, t)
    assert found.printed.scheme.figure == figure
    for capacity, expected in (
        (found.printed, printed(figure, *sizes, t)),
        (found.virtual, by_work(figure, *sizes, t)),
    ):
        assert (capacity.values["M"] / MASS, capacity.P_1) == pytest.approx(expected[:2])
        assert list(capacity.allowable.values()) == pytest.approx(impulses(*expected))
    for step in (*found.capacity_sheet.steps, *found.virtual_sheet.steps, *found.load_sheet.steps):
        assert "{" not in step.render("ru")


@pytest.mark.parametrize(
    ("vents", "face", "t", "figure"),
    [
        (BOTH, Face.LEFT, math.tan(math.radians(15)), 5),
        (BOTH, Face.LEFT, math.tan(math.radians(29.99)), 5),
        (BOTH, Face.LEFT, 3**-0.5, 6),
        (BOTH, Face.LEFT, 3**0.5, 6),
        (BOTH, Face.LEFT, math.tan(math.radians(75)), 7),
        (BOTH, Face.REAR, 2 * 6 / 4.5, 9),
        (WINDOW, Face.LEFT, 2 * 5.5 / 6, 11),
        (WINDOW, Face.ROOF, 2 * 5.5 / 4.5, 13),
        (WINDOW, Face.ROOF, 2.5, 14),
        (ROOF, Face.LEFT, 1.0, 13),
        (WINDOW, Face.REAR, 6 / 4.5, 15),
    ],
)
def test_the_limits_between_schemes(vents, face, t, figure):
    found, *sizes = strength(vents, face, t)
    assert found.printed.scheme.figure == figure
    assert list(found.virtual.allowable.values()) == pytest.approx(impulses(*by_work(figure, *sizes, t)))


@pytest.mark.parametrize("degrees", [14.9, 75.1])
def test_8_1_has_no_scheme_outside_its_angles(degrees):
    found, *_ = strength(BOTH, Face.LEFT, math.tan(math.radians(degrees)))
    impulse = next(found.checks())
    assert (impulse.status, impulse.reason.code) == ("not_checked", "chamber_angle_out_of_range")
    assert f"{degrees}°" in impulse.reason.render()


def test_other_schemes_only_warn_outside_those_angles():
    found, *_ = strength(BOTH, Face.REAR, 0.2)
    assert any("outside 15°-75°" in note.text.render() for note in next(found.checks()).notes)


def test_the_job_can_restore_the_misprints():
    found, W, T, nx, ny = strength(WINDOW, Face.REAR, 0.7, readings=Readings(thrust_steel="Asy"))
    mass, lines, thrust, _, f = printed(15, W, T, nx, ny, 0.7)
    assert found.printed.allowable[Stage.III] == pytest.approx(
        impulses(mass, lines, thrust * ny * W / (nx * T), 0, f)[2]
    )
    example = uniform(panel(0.0223, 0.0141))
    as_printed = Strength.of(replace(example, readings=Readings(compressed_steel="Rb")), Face.LEFT)
    assert math.degrees(as_printed.printed.values["psi"]) == pytest.approx(40.7, abs=0.05)
