"""A job entry as the inputs of the calculation, in SI."""

from __future__ import annotations

import math

from shapely import Polygon

from calc import settling_wall as wall
from calc.core.units import Unit, deg, kN, kN_m3, kPa, percent
from geometry.settling_wall.section import Profile, block_outline, block_shape, trapezoid_on, wall_outline
from geometry.tolerances import MINOR_AREA, SIZE_DECIMALS
from mapping.methods.settling_wall.entry import (
    DetailsTable,
    GroundTable,
    ReadingsTable,
    RiverTable,
    SectionTable,
    UnitWeightsTable,
    WallEntry,
)


def _si(value: float | None, unit: Unit) -> float | None:
    return None if value is None else value * unit


def _above(base: float, height: float | None, elevation: float | None) -> float | None:
    """A level that the job gives either as a height above the wall's base or as an elevation."""
    return height if elevation is None else round(elevation - base, SIZE_DECIMALS)


def site_of(entry: WallEntry, base: float) -> wall.Site:
    """`base` is the elevation of the wall's base, from which the calculation measures water and ground."""
    ground, weights = entry.ground or GroundTable(), entry.unit_weights or UnitWeightsTable()
    return wall.Site(
        structure_class=entry.structure_class,
        soil=_soil(entry),
        river=_river(entry.river or RiverTable(), base),
        ground=wall.Ground(
            level=_above(base, ground.above_base_m, ground.elevation_m),
            slope=(ground.slope_deg or 0.0) * deg,
            line=ground.line,
        ),
        surcharges=_surcharges(entry),
        seismic_intensity=entry.seismic_intensity,
        settlement=entry.settlement_m,
        unit_weights=wall.UnitWeights(**{key.removesuffix("_kN_m3"): _si(value, kN_m3) for key, value in weights}),
        ice=_ice(entry),
        riprap=_riprap(entry),
        details=wall.Details(**{key.removesuffix("_m"): value for key, value in entry.details or DetailsTable()}),
        readings=_readings(entry.readings or ReadingsTable()),
        preliminary=entry.preliminary,
    )


def _surcharges(entry: WallEntry) -> tuple[wall.Surcharge, ...]:
    """A load of zero is left out, so that it does not reduce the others by the combination factor."""
    surcharges = []
    for load in entry.surcharges or ():
        if load.pressure_kPa:
            strip = (load.from_m or 0.0, load.to_m) if load.to_m else None
            surcharges.append(wall.Surcharge(pressure=load.pressure_kPa * kPa, kind=load.kind, strip=strip))
    return tuple(surcharges)


def _soil(entry: WallEntry) -> wall.Soil | None:
    if (soil := entry.soil) is None:
        return None
    return wall.Soil(
        gamma=soil.unit_weight_kN_m3 * kN_m3,
        phi=soil.friction_deg * deg,
        gamma_submerged=_si(soil.submerged_unit_weight_kN_m3, kN_m3),
        gamma_particles=_si(soil.particle_unit_weight_kN_m3, kN_m3),
        porosity=soil.porosity,
        delta=_si(soil.wall_friction_deg, deg),
        design_values=soil.design_values,
    )


def _river(river: RiverTable, base: float) -> wall.River:
    return wall.River(
        high_water=_above(base, river.high_water_above_base_m, river.high_water_elevation_m),
        drop=river.water_drop_m,
        velocity=river.velocity_m_s,
        angle=_si(river.current_angle_deg, deg),
        depth=river.flow_depth_m,
        grain=river.bed_grain_m,
        scour=river.scour_m,
        bend_radius=river.bend_radius_m,
        bed=river.bed,
        bed_friction=_si(river.bed_friction_deg, deg),
        slip_on_rock=river.slip_on_rock,
    )


def _ice(entry: WallEntry) -> wall.Ice | None:
    if (ice := entry.ice) is None:
        return None
    return wall.Ice(
        thickness=ice.thickness_m,
        strength=_si(ice.strength_kPa, kPa),
        break_ratio=ice.break_ratio,
        flooded=ice.flooded,
        block_weight=_si(ice.erection_unit_kN, kN),
        during_erection=ice.during_erection,
    )


def _riprap(entry: WallEntry) -> wall.Riprap | None:
    if (riprap := entry.riprap) is None:
        return None
    return wall.Riprap(
        velocity=riprap.velocity_m_s,
        slope=riprap.slope_deg * deg,
        unit_weight=riprap.unit_weight_kN_m3 * kN_m3,
        stone=riprap.stone_m,
        share=_si(riprap.share_percent, percent),
        berm_width=riprap.berm_width_m,
        repose=_si(riprap.repose_deg, deg),
        sound_stone=riprap.sound_stone,
    )


def _readings(readings: ReadingsTable) -> wall.Readings:
    factors = {key: value for key, value in readings if key != "steepest_face_deg"}
    return wall.Readings(**factors, steepest_face=_si(readings.steepest_face_deg, deg))


def typed_section(table: SectionTable) -> wall.Section:
    """From sizes, the wall's base is at level 0."""
    if table.block_m and table.wall_m:
        block, facing = Polygon(table.block_m), Polygon(table.wall_m)
    else:
        assert table.height_m and table.face_angle_deg and table.wall_thickness_m and table.block_thickness_m
        lean = math.pi / 2 - table.face_angle_deg * deg
        block = block_outline(
            height=table.block_height_m or table.height_m,
            lean=lean,
            thickness=table.block_thickness_m,
            tip=table.tip_thickness_m or 0.0,
            nose=table.nose_length_m or 0.0,
        )
        facing = wall_outline(table.height_m, lean, table.wall_thickness_m)
    counterweight = None
    if table.counterweight_m:
        counterweight = Profile(Polygon(table.counterweight_m))
    elif table.counterweight_height_m and block.is_valid and block.area > MINOR_AREA:
        below, above = table.counterweight_bottom_m or 0.0, table.counterweight_top_m or 0.0
        counterweight = Profile(trapezoid_on(block_shape(block).top, table.counterweight_height_m, below, above))
    return wall.Section(block=Profile(block), wall=Profile(facing), counterweight=counterweight)
