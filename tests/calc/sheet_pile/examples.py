"""The two worked examples of appendix В as plain data. Levels are measured from the ground in front."""

from dataclasses import replace

from calc.core.units import MPa, deg, kN, kPa, mm
from calc.sheet_pile import check_wall
from calc.sheet_pile.data import (
    NOTHING,
    Bearing,
    Cage,
    CapForces,
    Combination,
    Design,
    Elasticity,
    Fill,
    Filling,
    Infill,
    Layer,
    Lock,
    Pair,
    Pipe,
    Role,
    Site,
    Soil,
    Wall,
)


def layer(name, top, bottom, gamma, phi, c, K, sw=None, E=None, **more):
    def pair(values, scale):
        return Pair(values[0] * scale, values[1] * scale)

    elasticity = Elasticity(E * MPa, 0.3, 0.0, True) if E else None
    weights = pair(gamma, 1e3), pair(phi, deg.scale), pair(c, 1e3)
    return Layer(name, top, bottom, *weights, K * 1e3, sw and pair(sw, 1e3), elasticity=elasticity, **more)


def cap(P, H, M):
    return CapForces(P * kN, H * kN, M * kN)


ROAD = Design(
    Role.ROAD,
    Wall(
        Pipe(820 * mm, 13 * mm),
        0.99,
        6.7,
        -16.3,
        295 * MPa,
        (Infill(Filling.SAND_CEMENT, 6.7, 0.0), Infill(Filling.SOIL_CORE, 0.0, -16.3)),
        lock=Lock("ЗСГ1"),
    ),
    Site(
        0.0,
        6.7,
        (
            layer("1", 10, -3.8, (18.2, 20), (23.2, 20.2), (26.2, 17.5), 6000, E=25, soil=Soil.LOAM, I_L=0),
            layer("2", -3.8, -7.8, (18.8, 18.7), (17, 16), (15, 14), 2560, (9.15, 9.05), 10, soil=Soil.LOAM, I_L=0.6),
            layer("3", -7.8, -9, (18.6, 18.6), (18, 17), (33, 32), 4680, (9, 9), 16, soil=Soil.CLAY, I_L=0.4),
            layer("4", -9, -30, (18.7, 18.6), (19, 18), (36, 36), 5720, E=22, aquitard=True, soil=Soil.CLAY, I_L=0.2),
        ),
        water=-3.8,
        surcharge=Pair(22.3 * kPa, 27.9 * kPa),
        slope_height=3.3,
        slope_run=1.5,
    ),
)

PERMANENT = Combination("permanent", cap(207, 10.8, -112.1), cap(246, 15.2, -131.5), movement=True)
TRAFFIC = Combination("1", cap(285.8, 10.8, -142.8), cap(384.4, 15.2, -185.5), movement=True)
BRAKING = Combination("3", cap(270, 18.4, -119.2), cap(356.7, 24, -154.6))
_LOAM = {"aquitard": True, "soil": Soil.SANDY_LOAM, "I_L": 0}

ABUTMENT = Design(
    Role.COMBINED,
    Wall(
        Pipe(1220 * mm, 12 * mm),
        2.8,
        3.8,
        -11.8,
        295 * MPa,
        (Infill(Filling.CONCRETE, 3.8, -11.8, "B25"),),
        (Cage(24, 22 * mm, 0.54, 3.8, -11.8, "A400", rings=True),),
        Lock("ЗСГ1ог"),
        pipes_per_pitch=2,
    ),
    Site(
        0.0,
        6.0,
        (
            layer("1", 0, -5.6, (17.8, 17.5), (35, 32), (1, 1), 4667, (9.85, 9.62), 30, soil=Soil.MEDIUM_SAND),
            layer("2", -5.6, -9, (17.3, 17), (38, 31), (0, 0), 13300, (9.85, 9.55), 40, soil=Soil.GRAVELLY_SAND),
            layer("3", -9, -10.1, (22.1, 21.9), (30, 26), (21, 14), 4000, E=32, **_LOAM),
            layer("4", -10.1, -25, (21.9, 21.7), (33, 33), (21, 14), 4000, E=32, **_LOAM),
        ),
        water=0.0,
        surcharge=NOTHING,
        fill=Fill(elasticity=Elasticity(30 * MPa, 0.3, 0.0, True)),
        water_factor=1.1,
    ),
    (PERMANENT, TRAFFIC, BRAKING),
    Bearing(gamma_cg=1.65),
)


def with_wall(design, **changes):
    return replace(design, wall=replace(design.wall, **changes))


def with_site(design, **changes):
    return replace(design, site=replace(design.site, **changes))


def with_layer(design, index, **changes):
    layers = list(design.site.layers)
    layers[index] = replace(layers[index], **changes)
    return with_site(design, layers=tuple(layers))


def by_name(calculation):
    return {check.id.removeprefix("sheet_pile."): check for check in calculation.checks}


def checks_of(design, details=None):
    return by_name(check_wall(design, details))
