"""Seeded sections of every awkward kind, and loads for them."""

import numpy as np
import shapely
from shapely import affinity, box

from calc.section import BarPoint, Law, Part, Section
from calc.sp63.diagrams import concrete_law, rebar_law
from calc.sp63.materials import CONCRETE_CLASSES, REBAR_CLASSES, concrete, rebar

STEEL = Law.elastic_plastic(206e9, 240e6, 240e6, 10 * 240e6 / 206e9)
OUTLINES = ("rectangle", "tee", "ell", "hollow", "round", "encased", "slab on beam", "wall")
LAYOUTS = ("scattered", "none", "one", "one face", "line", "edge", "corners")


def i_shape(h, b, t_f, t_w):
    return box(-b / 2, -h / 2, b / 2, h / 2) - shapely.union(
        box(t_w / 2, t_f - h / 2, b, h / 2 - t_f), box(-b, t_f - h / 2, -t_w / 2, h / 2 - t_f)
    )


def outline(rng, kind):
    """The concrete and the steel, or None."""
    b, h = rng.uniform(0.25, 0.9, 2)
    whole = box(-b / 2, -h / 2, b / 2, h / 2)
    core = i_shape(0.6 * h, 0.5 * b, 0.016, 0.01)
    return {
        "rectangle": (whole, None),
        "tee": (whole | box(-1.5 * b, h / 2 - 0.1, 1.5 * b, h / 2), None),
        "ell": (whole | box(0, h / 2 - 0.12, 2 * b, h / 2), None),
        "hollow": (whole - box(-0.2 * b, -0.25 * h, 0.3 * b, 0.2 * h), None),
        "round": (shapely.Point(0, 0).buffer(b / 2, 6), None),
        "encased": (whole, affinity.translate(core, 0.05 * b, -0.04 * h)),
        "slab on beam": (box(-2 * b, 0.3 * h, 2 * b, 0.3 * h + 0.12), core),
        "wall": (box(-4 * b, -0.08, 4 * b, 0.08), None),
    }[kind]


def bar_places(rng, shape, layout):
    y0, z0, y1, z1 = shape.bounds
    if layout == "scattered":
        inner, places = shape.buffer(-0.02), []
        while len(places) < 8:
            point = shapely.Point(rng.uniform(y0, y1), rng.uniform(z0, z1))
            if inner.contains(point) and all(point.distance(shapely.Point(other)) > 0.04 for other in places):
                places.append((point.x, point.y))
        return places
    ring = shapely.get_coordinates(shape.convex_hull)[:-1]
    return {
        "none": [],
        "one": [(rng.choice([0.0, 0.03]), z0 + 0.04)],
        "one face": [(y, z0 + 0.04) for y in (-0.08, 0.0, 0.08)],
        "line": [(0.0, z) for z in np.linspace(z0 + 0.03, z1 - 0.03, 3)],
        "edge": [tuple(point) for point in ring[: rng.integers(1, 4)]],
        "corners": [(y, z) for y in (y0 + 0.04, y1 - 0.04) for z in (z0 + 0.04, z1 - 0.04)],
    }[layout]


def random_section(rng, kind, layout):
    shape, steel = outline(rng, kind)
    long_term = bool(rng.integers(2))
    law = concrete_law(concrete(rng.choice(CONCRETE_CLASSES)), long_term=long_term, lines=int(rng.choice([2, 3, 3])))
    bar_law = rebar_law(rebar(rng.choice(REBAR_CLASSES)), long_term=long_term)
    places = bar_places(rng, shape - steel if steel else shape, layout)
    bars = [BarPoint(y, z, np.pi * rng.choice([0.004, 0.008, 0.014]) ** 2, bar_law, "bars") for y, z in places]
    return Section([Part(shape, law, "concrete"), *([Part(steel, STEEL, "steel")] if steel else [])], bars)


def random_loads(rng, n):
    """Any direction, with many on or near the axes."""
    loads = rng.normal(size=(n, 3)) * (1e6, 1e5, 1e5) * rng.choice([0, 1e-6, 1e-2, 1, 1, 1], size=(n, 3))
    loads[:6] = np.vstack([np.eye(3), -np.eye(3)]) * 1e5
    loads[~loads.any(axis=1)] = (-1e6, 1e4, 0)
    return loads


def random_shares(rng, n, bars):
    shares = rng.choice([0, 1e-7, 1e-3, 0.05, 0.5, 1, 1, 1], size=(n, bars, 2))
    shares[::3] = 1.0
    shares[1::6] = rng.choice([0, 1e-6, 1e-3, 0.02], size=(len(shares[1::6]), 1, 1))
    return shares
