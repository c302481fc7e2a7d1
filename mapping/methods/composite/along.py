"""Capacity and demand along a composite member, under a view of its steel and bars."""

from __future__ import annotations

from collections.abc import Sequence

from calc.core.figure import Drawing
from calc.member.sections import BENDING, Solver
from calc.member.strength import Trial
from mapping.concrete import material_diagram
from mapping.concrete.elevation import elevation
from mapping.forces import ForceRow
from mapping.methods.composite.stations import Stations


def along(stations: Stations, solver: Solver, trials: Sequence[Trial], rows: Sequence[ForceRow]) -> Drawing:
    body, layout = stations.body, stations.layout
    xs = sorted({*(place.x for place in layout.places), *stations.steps})
    sections = [(x, stations.at(x)) for x in xs]
    steel = []
    for x, cut in sections:
        underside, top = cut.shapes.steel.bounds[:, 1].tolist()
        steel.append((x, underside, top))
    above = material_diagram.Above(*elevation(layout, steel))
    if material_diagram.is_axial(body, trials):
        return material_diagram.under_axial_force(body, above, sections, solver, trials, layout.zone)
    cuts = list(dict.fromkeys(cut for _, cut in sections))
    moments = dict(zip(cuts, solver.capacities([(cut, BENDING) for cut in cuts]), strict=True))
    capacity = []
    for x, cut in sections:
        sagging, hogging = moments[cut].tolist()
        capacity.append(material_diagram.Ordinate(x, sagging, -hogging))
    return material_diagram.in_bending(body, above, capacity, rows, trials, layout.zone)
