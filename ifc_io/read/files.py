"""Reads one or more IFC files as one model.

Each file is read element by element. Then copies are dropped, each bar is traced through the members that hold it, and
analysis results are put on their members. Whatever could not be read is listed with the members that it may affect.
"""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from geometry.members.shape import forwards, frame_of, square
from geometry.rebar.rod import measure
from geometry.solids.boxes import meeting_pairs
from geometry.solids.frame import Array
from ifc_io.model import Bar, Embedded, Kind, Member, Model, Problem, Remark, UnusableFile
from ifc_io.read.bar_properties import bar_properties
from ifc_io.read.containers import containers
from ifc_io.read.contents import Allowance, Contents, LostBody, Stray
from ifc_io.read.duplicates import Duplicates, remark_about
from ifc_io.read.hosting import Neighbours, hosting, with_members
from ifc_io.read.kinds import by_bars_and_width
from ifc_io.read.map_conversion import bring_together
from ifc_io.read.precast import precast_guids
from ifc_io.read.selection import Selector
from ifc_io.read.unread_bounds import may_be_core_of
from ifc_io.results.analysis import Analysis, structural_results
from ifc_io.step import limits
from ifc_io.step.source import open_source

Progress = Callable[[int, int], None]


def read_model(paths: Sequence[Path | str] | Path | str, progress: Progress | None = None) -> Model:
    """Raises `UnusableFile`. `progress` is told how many elements are done, and of how many."""
    paths = [Path(paths)] if isinstance(paths, Path | str) else [Path(path) for path in paths]
    with no_collection(), np.errstate(all="ignore"):
        try:
            return _model(_read_files(paths, progress))
        except MemoryError:
            raise UnusableFile(paths[-1], Problem("file_no_memory")) from None


@contextmanager
def no_collection() -> Iterator[None]:
    """Reading makes many lasting objects and no cycles, so the collector would only walk them again and again."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def _read_files(paths: list[Path], progress: Progress | None) -> list[Contents]:
    files: list[Contents] = []
    for path in paths:
        source = open_source(path)
        twin = next((file for file in files if file.source.raw == source.raw), None)
        if twin:
            problem = Problem("file_repeated", {"other": twin.source.path.name})
            twin.warnings.append(Remark(twin.file.project_guid, "IfcProject", path.name, problem))
        else:
            files.append(Contents(source, len(files)))
    total, done, allowance = sum(len(file.elements) for file in files), 0, Allowance()

    def tick(count: int) -> None:
        nonlocal done
        done += count
        if progress and (count > 1 or done % 20 == 0):
            progress(done, total)

    for file in files:
        file.read(allowance, tick)
    if progress:
        progress(total, total)
    bring_together(files)
    return files


def _model(files: list[Contents]) -> Model:
    duplicates = Duplicates()
    members = duplicates.by_guid([member for file in files for member in file.members])
    members = _turned_to_cores(members, [member for file in files for member in file.webs])
    accessories = duplicates.by_guid([piece for file in files for piece in file.accessories])
    bars, boxes = _distinct_bars(files, duplicates)
    near = Neighbours(members)
    embedded, hosts = hosting(near, bars, boxes)
    changed, analysis = _kinds_and_results(files, embedded)
    everyone = frozenset(member.guid for member in members)
    unread = _unread_members(files, near, everyone) + duplicates.unread + analysis.unread
    strays = [stray for file in files for stray in file.strays] + duplicates.strays
    unread += [replace(stray.remark, affects=_affected(stray, near, everyone)) for stray in strays]
    warnings = [remark for file in files for remark in file.warnings] + duplicates.warnings + analysis.warnings
    model = Model(
        files=tuple(file.file for file in files),
        members=tuple(members),
        bars=tuple(bars),
        embedded=embedded,
        hosts=hosts,
        select=Selector(files),
        near=near,
        accessories=tuple(accessories),
        unread=tuple(unread),
        warnings=tuple(warnings),
        results=tuple(analysis.results),
        containers=tuple(containers(files)),
        precast=frozenset().union(*map(precast_guids, files)),
        bar_properties={guid: own for file in files for guid, own in bar_properties(file.source.ifc).items()},
    )
    return with_members(model, changed)


def _kinds_and_results(
    files: list[Contents], embedded: dict[Member, tuple[Embedded, ...]]
) -> tuple[dict[Member, Member], Analysis]:
    """The members whose bars or width change their kind. One whose analysis results suit it as it is stays so."""
    analysis = structural_results(files, list(embedded))
    with_results = {result.guid for result in analysis.results}
    changed = {}
    for member, bars in embedded.items():
        if member.guid not in with_results and (other := by_bars_and_width(member, bars)) is not member:
            changed[member] = other
    if changed:
        analysis = structural_results(files, [changed.get(member, member) for member in embedded])
    return changed, analysis


def _distinct_bars(files: list[Contents], duplicates: Duplicates) -> tuple[list[Bar], Array]:
    bars = duplicates.by_guid([bar for file in files for bar in file.bars])
    boxes = measure([bar.rod for bar in bars])
    in_reach = np.abs(boxes).max(axis=(1, 2), initial=0) < limits.COORDINATE
    if not in_reach.all():
        far = {bars[index].guid: bars[index] for index in np.flatnonzero(~in_reach)}
        duplicates.strays += [Stray(remark_about(bar, "element_far")) for bar in far.values()]
        bars, boxes = [bars[index] for index in np.flatnonzero(in_reach)], boxes[in_reach]
    kept = duplicates.coincident(bars, boxes)
    return [bars[index] for index in kept], boxes[kept]


def _turned_to_cores(members: list[Member], webs: list[Member]) -> list[Member]:
    """A column's z lies along the web of the steel core within it."""
    columns = [member for member in members if member.kind in (Kind.COLUMN, Kind.PILE) and member.area]
    if not (webs and columns):
        return members
    boxes = [np.array([member.solid.bounds for member in some]) for some in (columns, webs)]
    cores: dict[Member, Member] = {}
    for i, j in zip(*meeting_pairs(boxes[0], boxes[1]), strict=True):
        column, core = columns[i], webs[j]
        x = (column.length or 0) / 2
        middle = column.frame.to_world([x, 0, 0])
        station = core.frame.to_local(middle)[0]
        if core is column or column.frame.axes[0] @ core.frame.axes[0] < 0.999 or not 0 < station < (core.length or 0):
            continue
        casing, steel = column.solid.section(column.frame, x), core.solid.section(column.frame, x)
        larger = column not in cores or (core.area or 0) > (cores[column].area or 0)
        if larger and casing.area > steel.area > 0 and casing.convex_hull.contains(steel.centroid):
            cores[column] = core

    def turned(column: Member) -> Member:
        x = column.frame.axes[0]
        return replace(column, frame=frame_of(column.frame.origin, x, forwards(square(cores[column].frame.axes[2], x))))

    return [turned(member) if member in cores else member for member in members]


def _unread_members(files: list[Contents], near: Neighbours, everyone: frozenset[str]) -> list[Remark]:
    """An unread member also affects each member that it may be the core of."""
    unread = []
    for file in files:
        casings = {lost.guid: _casings(lost, near) for lost in file.lost_bodies}
        for remark in file.unread:
            beside: frozenset[str] = frozenset()
            if remark.guid in file.lost_places:
                box = file.lost_places[remark.guid]
                beside = everyone if box is None else frozenset(member.guid for member in near(box))
            unread.append(replace(remark, affects=remark.affects.union(casings.get(remark.guid, ())), beside=beside))
    return unread


def _casings(lost: LostBody, near: Neighbours) -> list[str]:
    """A core is of another material than its casing."""
    unlike = (each for each in near(lost.box) if {material.name for material in each.materials} != lost.materials)
    return [member.guid for member in unlike if may_be_core_of(member, lost.box)]


def _affected(stray: Stray, near: Neighbours, everyone: frozenset[str]) -> frozenset[str]:
    if stray.box is None:
        return (stray.kin & everyone) or everyone
    return frozenset(member.guid for member in near(stray.box)) or (stray.kin & everyone)
