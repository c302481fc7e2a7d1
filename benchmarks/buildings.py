"""The two buildings that the whole check is timed on, and their tables of forces. Sizes are in metres.

Every bar is an element of its own and is tied to no host, so the reader has to find whose it is.
"""

import itertools
import math
import random
from pathlib import Path

import numpy as np
from shapely import Polygon

from samples.builder import Builder, Rectangle

CONCRETE, STEEL = "B25", "A500C"
STOREY = 3.3

BEAM_LENGTH = 3.6
BEAM_CASES = 20

FLOOR_WIDTH = 18.0
SLAB = 0.22
STOCK_LENGTH, LAP = 11.7, 0.8
ROWS_PER_FLOOR = 20_000


def write_frame(model_path: Path, table_path: Path, beams: int) -> None:
    """Beams in 660 designs with 25 bars each. Each has load cases of its own, and one in ten is overloaded."""
    model, chance = Builder("frame"), random.Random(1)
    lines = ["GlobalId,Case,x [m],N [kN],My [kN*m],Mz [kN*m],Qy [kN],Qz [kN],Long share"]
    for number in range(beams):
        guid = _add_beam(model, number)
        overload = 4 if number % 10 == 0 else 1
        for case in range(BEAM_CASES):
            x = BEAM_LENGTH * chance.choice([0.25, 0.5, 0.75])
            My, Mz = overload * chance.uniform(30, 90), chance.uniform(-3, 3)
            Qy, Qz = chance.uniform(-3, 3), chance.uniform(-70, 70)
            lines.append(f"{guid},C{case},{x:.2f},0,{My:.1f},{Mz:.1f},{Qy:.1f},{Qz:.1f},0.8")
    table_path.write_text("\n".join(lines), encoding="utf-8")
    model.write(model_path)


def write_floors(model_path: Path, table_path: Path, floors: int) -> None:
    """Flat slabs of about 24 x 18 m on 16 columns each. No two are alike, and every other one has a skew edge."""
    model, chance = Builder("floors"), random.Random(2)
    lines = [
        "GlobalId,Case,x [m],y [m],Nx [kN/m],Ny [kN/m],Mx [kN*m/m],My [kN*m/m],Mxy [kN*m/m],Qx [kN/m],Qy [kN/m],"
        "Long share"
    ]
    for floor in range(floors):
        level = STOREY * floor
        column_bar = (0.025, 0.02, 0.016)[3 * floor // floors]
        for x, y in itertools.product((1, 7, 13, 19), (1, 6, 12, 17)):
            _add_column(model, f"C{floor}-{x}-{y}", (x, y, level), column_bar)
        guid = _add_slab(model, f"S{floor}", 24 + 0.2 * floor, level + STOREY - SLAB, skew=0.2 * (floor % 2))
        lines += _plate_rows(guid, chance)
    table_path.write_text("\n".join(lines), encoding="utf-8")
    model.write(model_path)


def _ring(b: float, h: float) -> list[tuple[float, float]]:
    return [(-b / 2, -h / 2), (b / 2, -h / 2), (b / 2, h / 2), (-b / 2, h / 2), (-b / 2, -h / 2)]


def _pitched(low: float, high: float, pitch: float) -> list[float]:
    """As many places as fit, centred between the two."""
    count = int((high - low) / pitch + 1e-6)
    first = (low + high - count * pitch) / 2
    return [first + pitch * step for step in range(count + 1)]


def _add_beam(model: Builder, number: int) -> str:
    b, h = 0.3 + 0.05 * (number % 3), 0.5 + 0.02 * (number % 11)
    bottom_bar = (0.016, 0.02, 0.025, 0.022)[number % 4]
    top_bar = (0.012, 0.014, 0.016, 0.018, 0.02)[number % 5]
    start = np.array([4.0 * (number % 20), 3.0 * (number // 20 % 10), STOREY * (number // 200)])
    end = np.add(start, (BEAM_LENGTH, 0, 0))
    guid = model.prism("IfcBeam", Rectangle(b, h), start, end, name=f"B{number}", material=CONCRETE)
    for count, diameter, z in ((4, bottom_bar, 0.045 - h / 2), (2, top_bar, h / 2 - 0.045)):
        for y in np.linspace(0.045 - b / 2, b / 2 - 0.045, count):
            model.bar(np.add(start, [(0.03, y, z), (BEAM_LENGTH - 0.03, y, z)]), diameter, material=STEEL)
    for x in np.linspace(0.05, BEAM_LENGTH - 0.05, 19):
        model.bar(start + [(x, y, z) for y, z in _ring(b - 0.056, h - 0.056)], 0.008, material=STEEL)
    return guid


def _add_column(model: Builder, name: str, place: tuple[float, float, float], diameter: float) -> None:
    """400 x 400 with eight bars, which run on into the slab."""
    foot, height = np.array(place), STOREY - SLAB
    model.prism("IfcColumn", Rectangle(0.4, 0.4), foot, np.add(foot, (0, 0, height)), name=name, material=CONCRETE)
    for x, y in itertools.product((-0.15, 0, 0.15), repeat=2):
        if x or y:
            model.bar(np.add(foot, [(x, y, 0.03), (x, y, STOREY - 0.03)]), diameter, material=STEEL)
    for z in np.linspace(0.05, height - 0.05, 16):
        model.bar(foot + [(x, y, z) for x, y in _ring(0.33, 0.33)], 0.008, material=STEEL)


def _add_slab(model: Builder, name: str, length: float, soffit: float, skew: float) -> str:
    """Four layers of 12 mm bars at 200 mm. The far end runs back by `skew` for each metre of width."""
    outline = Polygon([(0, 0), (length, 0), (length - skew * FLOOR_WIDTH, FLOOR_WIDTH), (0, FLOOR_WIDTH)])
    guid = model.plan("IfcSlab", outline, soffit, soffit + SLAB, name=name, material=CONCRETE)
    for z in (soffit + 0.031, soffit + SLAB - 0.031):
        for row, y in enumerate(_pitched(0.05, FLOOR_WIDTH - 0.05, 0.2)):
            for start, stop, aside in _lapped(length - skew * y - 0.04, row):
                model.bar([(start, y + aside, z), (stop, y + aside, z)], 0.012, material=STEEL)
    last_x = length - (0.35 if skew else 0.05)
    for z in (soffit + 0.043, soffit + SLAB - 0.043):
        for row, x in enumerate(_pitched(0.05, last_x, 0.2)):
            end = FLOOR_WIDTH - 0.03
            if skew:
                end = min(end, (length - x - 0.05) / skew)
            for start, stop, aside in _lapped(end, row):
                model.bar([(x + aside, start, z), (x + aside, stop, z)], 0.012, material=STEEL)
    return guid


def _lapped(end: float, row: int) -> list[tuple[float, float, float]]:
    """The start, stop and sideways shift of each bar in one line. Every other line has its laps 3 m earlier."""
    bars = []
    start, aside = 0.03, 0.0
    stop = start + STOCK_LENGTH - 3 * (row % 2)
    while stop < end - 1.5:
        bars.append((start, stop, aside))
        start, aside = stop - LAP, 0.012 - aside
        stop = start + STOCK_LENGTH
    return [*bars, (start, end, aside)]


def _plate_rows(guid: str, chance: random.Random) -> list[str]:
    """Forces at every half metre, case after case."""
    places = list(itertools.product(_pitched(0.75, 19.75, 0.5), _pitched(0.75, 17.25, 0.5)))
    rows = []
    for number in range(ROWS_PER_FLOOR):
        case, place = divmod(number, len(places))
        x, y = places[place]
        wave = chance.uniform(0.7, 1) * math.sin(x) * math.sin(y)
        twist, Qx, Qy = chance.uniform(-4, 4), chance.uniform(-40, 40), chance.uniform(-40, 40)
        forces = f"{5 * wave:.1f},{-5 * wave:.1f},{20 * wave:.2f},{18 * wave:.2f},{twist:.1f},{Qx:.1f},{Qy:.1f}"
        rows.append(f"{guid},C{case},{x:.2f},{y:.2f},{forces},0.8")
    return rows
