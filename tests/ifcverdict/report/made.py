"""Results made by hand, with every kind of step, note and figure, so that the reports are tested with no method."""

import math

import numpy as np
from shapely import box

from calc.core import Calculation, Clause, Note, NoteKind, Origin, Rule, Sheet, Subject, Text, Value, formula, reason
from calc.core.figure import Arrow, Chart, Dimension, Disc, Drawing, Label, Line, Overlay, Pen, Region, Series, Table
from calc.core.maths import minimum, sqrt
from calc.core.units import Area, Moment, MPa, Size, Stress, kN, kNm, m, mm, mm2, one
from geometry.rebar.rod import Rod
from geometry.solids.frame import Frame
from geometry.solids.solid import Solid
from ifc_io.model import Bar, Embedded, Kind, Member, Model
from mapping.results import InputFile, Results, Unread

CODE = Text("Code 1", "Нормы 1")
HOSTILE = '</script><img src=x onerror="window.hacked=1"><!-- & \x01\ud800 _x0041_'
MISPRINT = Note(NoteKind.MISPRINT, Text("The lever arm is printed as h.", "Плечо напечатано как h."))
BENDING = Rule("bending", Clause(CODE, "8.1.8"), Text("Bending strength", "Прочность при изгибе"))
DEPTH = Rule("depth", Clause(CODE, "8.1.6"), Text("Depth of the compressed zone", "Высота сжатой зоны"))
COVER = Rule("cover", Clause(CODE, "10.3.2"), Text("Cover", "Защитный слой"), unconfirmed=True, detailing=True)
NO_GRADE = reason("made_no_grade", "No grade is known for {name}", "Не определён класс материала {name}")
SECTORS = Text("Sectors", "Секторы")


@formula(Clause(CODE, "(8.5)"), Text("Compressed depth", "Высота сжатой зоны"))
def x(R_s: Stress, A_s: Area, R_b: Stress, b: Size) -> Size:
    return R_s * A_s / (R_b * b)


@formula(Clause(CODE, "(8.4)"), Text("Ultimate moment", "Предельный момент"), notes=(MISPRINT,))
def M_ult(R_b: Stress, b: Size, x: Size, h_0: Size) -> Moment:
    return R_b * b * x * (h_0 - 0.5 * x)


@formula(Clause(CODE, "(9.9)"), Text("A length with every operation", "Длина со всеми действиями"))
def l_test(a: Size, b: Size, phi_b_cr: float) -> Size:
    return minimum(sqrt(a**2 + b**2), 400 * mm) - (a - b) * phi_b_cr + abs(-b) * (a / b) ** 2


def section(h=0.6):
    ring = [(-0.15, -h / 2), (0.15, -h / 2), (0.15, h / 2), (-0.15, h / 2)]
    return Drawing(
        Text("Section", "Сечение"),
        [
            Region([ring], Pen.CONCRETE),
            Region([[(-0.15, h / 4), (0.15, h / 4), *ring[2:]]], Pen.COMPRESSION),
            *(Disc((y, z), 0.0125) for y in (-0.1, 0, 0.1) for z in (0.05 - h / 2, h / 2 - 0.05)),
            Arrow((0, 0), (0.24, 0), "y", Pen.AXIS),
            Arrow((0, 0), (0, h / 2 + 0.08), "z", Pen.AXIS),
            Dimension(ring[0], ring[1], -0.07, mm.of(0.3)),
            Dimension(ring[0], ring[3], 0.12, mm.of(h)),
            Dimension(ring[0], (-0.15, 0.05 - h / 2), 0.05, "50"),
            Label((0.16, 0.05 - h / 2), Text("A_s, 3⌀25 A500", "A_s, 3⌀25 А500"), "start"),
            Label((0.16, 0.05 - h / 2), Text("bottom row, ξ = 0.25", "нижний ряд, ξ = 0,25"), "start"),
            Line([(-0.2, h / 4), (0.2, h / 4)], Pen.GHOST),
        ],
    )


def chart(capacity=300e3):
    curve = [(i / 8, 200e3 * math.sin(math.pi * i / 48)) for i in range(49)]
    return Chart(
        Text("Moments", "Моменты"),
        ("x", m),
        ("M_y", kNm),
        [
            Series(Text("Load", "Нагрузка"), curve, Pen.LOAD, "area"),
            Series(
                Text("Capacity", "Несущая способность"), [(0, 0), (1, capacity), (5, capacity), (6, 0)], Pen.CAPACITY
            ),
            Series(Text("Governing case", "Определяющее сочетание"), [(3, 200e3)], Pen.ALERT, "dots"),
        ],
    )


def table():
    columns = [(Text("Case", "Сочетание"), one), ("N", kN), ("M_y", kNm)]
    return Table(Text("Forces", "Усилия"), columns, [["=1+1", -12500.0, 200e3], [HOSTILE, None, math.nan]])


def beam(moment, cover=0.03):
    """R_s·A_s = 435 MPa · 1500 mm² = 652.5 kN, so x = 150 mm and M_ult = 652.5 kN · 0.475 m = 309.9375 kN·m."""
    inputs = Sheet()
    inputs.state(Text("Concrete", "Бетон"), "B25", Origin.MODEL)
    b = inputs.put("b", 0.3, mm, Text("Width", "Ширина"), Origin.MODEL)
    A_s = inputs.put("A_s", 1500e-6, mm2, Text("Tension bars", "Растянутая арматура"), Origin.JOB)
    R_b = inputs.put(
        "R_b", 14.5e6, MPa, Text("Concrete strength", "Сопротивление бетона"), Origin.TABLE, Clause(CODE, "6.8")
    )
    sheet = Sheet()
    depth = sheet.apply(x, 435e6, A_s, R_b, b)
    first = sheet.copy()
    first.apply(l_test, 0.3, -0.4, 2.5)
    capacity = sheet.apply(M_ult, R_b, b, depth, 0.55)
    checks = (
        DEPTH.at_most(depth, 0.3, mm, first),
        BENDING.at_most(moment, capacity, kNm, sheet, Text("case 1, x = 3 m", "сочетание 1, x = 3 м")),
        COVER.at_least(cover, 0.02, mm),
    )
    results = (Value("My_ult", capacity, kNm, Text("Ultimate moment", "Предельный момент")),)
    return Calculation(
        checks,
        results,
        tuple(inputs.steps),
        (),
        lambda: (section(), chart(capacity), table()),
    )


def ungraded(name):
    return Calculation((BENDING.not_checked(NO_GRADE(name=name), fix=f'[materials]\n"{name}" = "B25"'),))


def model_of(names, origin):
    """Beams 6 m long and 2 m apart, each with three bars and a round stirrup."""
    members, embedded = [], {}
    hoop = np.array([[0, 0.12 * math.cos(a), 0.27 * math.sin(a)] for a in np.linspace(0, math.tau, 25)])
    for i, name in enumerate(names):
        start = np.add(origin, (0.0, 2.0 * i, 0.0))
        frame = Frame.along(start, (1, 0, 0), (0, 0, 1))
        solid = Solid.extruded(box(-0.15, -0.3, 0.15, 0.3), frame, 6.0)
        member = Member(
            area=0.18, guid=f"G{i:021d}", ifc_class="IfcBeam", name=name, kind=Kind.BEAM, solid=solid, frame=frame
        )
        lines = [np.array([[0.05, y, -0.25], [5.95, y, -0.25]]) for y in (-0.1, 0, 0.1)]
        lines.append(hoop + np.array([3.0, 0, 0]))
        bars = [Bar(guid=f"B{i:021d}", ifc_class="IfcReinforcingBar", rod=Rod(start + line, 0.025)) for line in lines]
        members.append(member)
        embedded[member] = tuple(Embedded(bar, ((0.0, 1.0),)) for bar in bars)
    bars = tuple(part.bar for parts in embedded.values() for part in parts)
    return Model((), tuple(members), bars, embedded, {}, lambda query: frozenset(), lambda box, margin: [])


def results(origin=(0.0, 0.0, 0.0)):
    passing = beam(200e3)
    named = {
        "B-1": passing,
        "B-2": passing,
        "B-3": beam(400e3),
        "=1+1": beam(100e3, cover=0.015),
        HOSTILE: ungraded("Beton X"),
        "Балка Б-6": ungraded("Beton Y"),
    }
    model = model_of(named, origin)
    corners = [
        tuple(np.add(origin, point)) for point in ((0, 4.15, 0.3), (3, 4.15, 0.3), (3, 3.85, 0.3), (0, 3.85, 0.3))
    ]
    overlays = {"B-3": (Overlay(SECTORS, corners, True, "S1", 0.8), Overlay(Text("Hinges", "Шарниры"), corners[1:3]))}
    subjects = [
        Subject(f"rc:{member.guid}", "rc", name, (member.guid,), calculation, overlays.get(name, ()))
        for member, (name, calculation) in zip(model.members, named.items(), strict=True)
    ]
    return Results(
        tuple(subjects),
        (InputFile("model", "дом <1>.ifc", "ab" * 32), InputFile("job", "job.toml", "cd" * 32)),
        (Unread("U" * 22, "IfcBeam", HOSTILE, reason("made_no_body", "It has no body", "Нет геометрии")),),
        (Text("Row 7 matches no member", "Строка 7 не сопоставлена с элементом"),),
        (Text("A diameter is in doubt", "Диаметр вызывает сомнение"),),
        model,
    )
