"""Lays the mesh of a run over the members: where it stands, and whether a pylon is a bar or a plate in it."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np

from calc.core import InputError, reason
from geometry.solids.frame import Frame
from geometry.structure.mesh.fitting import Fit, best_fits, fit_of
from geometry.structure.mesh.matching import match
from geometry.structure.mesh.shapes import Hosts, Pose
from ifc_io.model import Member, Model
from ifc_io.read.hosting import with_members
from ifc_io.read.kinds import is_borderline, other_reading
from mapping.forces.analysis.read.files import Run
from mapping.forces.columns import is_plate
from mapping.grades import Family, Grades

_LEAST_FIT = 0.6  # of the mesh, or of the members, that a fit has to account for
_HANDICAPS = {Family.CONCRETE: 0.0, Family.STEEL: 0.1, Family.UNKNOWN: 0.1}  # m; a core yields to its concrete
_NOT_STRUCTURAL = 0.5

NO_FIT = reason(
    "analysis_no_fit",
    "{file}: the analysis model does not fit the IFC model: at best {share} % of it lies in members. It may be of "
    "another building or in other units; if not, state origin_m and turn_deg",
    "{file}: расчётная схема не совмещается с моделью IFC: в конструкции попадает не более {share} % схемы. Возможно, "
    "это другое здание или другие единицы; иначе задайте origin_m и turn_deg",
)


def takes_elements(member: Member) -> bool:
    return bool(member.area or member.thickness) and not member.curved


def hosts_of(frames: Mapping[Member, Frame], grades: Grades) -> Hosts:
    return Hosts(
        solids=[member.solid for member in frames],
        frames=list(frames.values()),
        is_plate=[is_plate(member) for member in frames],
        handicaps=[_HANDICAPS.get(grades.of(member).family, _NOT_STRUCTURAL) for member in frames],
    )


def fits_of(run: Run, hosts: Hosts) -> list[Fit]:
    """The best fit, and those that are as good. Raises `InputError` if the job leaves it open and none is good."""
    if not len(hosts):
        raise InputError(NO_FIT(file=run.model_file, share=0))
    fits = _best(run, hosts)
    if not run.entry.is_placed and max(fits[0].share, fits[0].filled) < _LEAST_FIT:
        raise InputError(NO_FIT(file=run.model_file, share=round(100 * fits[0].share)))
    return fits


def _best(run: Run, hosts: Hosts) -> list[Fit]:
    entry, elements = run.entry, run.mesh.elements
    turn = None if entry.turn_deg is None else math.radians(entry.turn_deg)
    fits = best_fits(elements, hosts, entry.origin_m, turn)
    if entry.program == "table" and entry.origin_m is None and turn is None:  # it is meant to be in the world
        as_given = fit_of(elements, hosts, Pose())
        if as_given.is_as_good_as(fits[0]):
            return [as_given]
    return fits


def follow_analysis(model: Model, runs: Sequence[Run], grades: Grades) -> Model:
    """A borderline member, such as a pylon, that holds only elements of the other sort is read as that sort."""
    with_results = {result.guid for result in model.results}
    members = list(filter(takes_elements, model.members))
    others = {}
    for member in members:
        if member.guid not in with_results and is_borderline(member) and (other := other_reading(member)):
            others[member] = other
    if not others:
        return model
    every = [*members, *others.values()]
    hosts = hosts_of({member: member.frame for member in every}, grades)
    entered: set[Member] = set()
    for run in runs:
        pairs = match(run.mesh.elements.at(_best(run, hosts)[0].pose), hosts).pairs
        entered.update(every[host] for host in np.unique(pairs.host).tolist())
    return with_members(model, {own: other for own, other in others.items() if other in entered and own not in entered})
