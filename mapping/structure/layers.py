"""The concrete of a layered wall or slab, without its finishes, insulation and air gaps.

Shape aspects give each material's solids. Failing those, the layer set gives the thickness of the concrete, and its
place is told by the joints between the body's solids, by the set's usage, or by the bars. An element for which these
disagree or say nothing stays as drawn, and no method takes it for solid concrete. Of several leaves of concrete, the
thickest is the member.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from geometry.members.layers import Band, by_bars, by_covers, by_joints
from geometry.solids.frame import Array, Frame
from geometry.solids.solid import Solid
from geometry.tolerances import PARALLEL_COSINE, SAME_PLACE
from ifc_io.model import Bar, Member, Model, Problem, Remark, Unreadable
from ifc_io.read.bodies import between
from ifc_io.read.hosting import with_members
from ifc_io.read.kinds import is_borderline, other_reading, recast
from ifc_io.read.roles import SHEETING
from mapping.grades import Family, Grades
from mapping.job import Job

_MISFIT = 0.002  # between the layers' thickness and the body's
_RESTS_ON = 0.01
_OWN_SHARE = 0.6  # of a bar's length


class _Layer(NamedTuple):
    place: int  # in `Element.materials`
    band: Band
    solid: Solid | None = None


class _Plate:
    """An element seen across its layers. `face` lies on its face of least z, with x along the normal."""

    def __init__(self, element: Member, as_plate: Member, model: Model, grades: Grades) -> None:
        self.element, self.as_plate = element, as_plate
        self.thickness = as_plate.thickness or 0.0
        self.face = Frame(as_plate.frame.to_world([0, 0, -self.thickness / 2]), as_plate.frame.axes[[2, 0, 1]])
        self.gradings = grades.of_each_material(element)
        self.bars = [each.bar for each in model.embedded[element] if each.share > _OWN_SHARE]
        self.bar_depths = np.array([self._mean_depth(bar) for bar in self.bars])
        self.bar_lengths = np.array([bar.rod.length for bar in self.bars])

    def depths(self, points: Array) -> Array:
        return self.face.to_local(points)[..., 0]

    def is_concrete(self, layer: _Layer) -> bool:
        grading = self.gradings[layer.place]
        return grading.family is Family.CONCRETE and not grading.light

    def leaves(self, layers: Sequence[_Layer]) -> list[list[_Layer]]:
        """The unbroken runs of concrete, the thickest first; of equal ones, that which is listed first."""
        runs: list[list[_Layer]] = []
        for layer in sorted(filter(self.is_concrete, layers), key=lambda layer: layer.band):
            if runs and layer.band.low < _band(runs[-1]).high + SAME_PLACE:
                runs[-1].append(layer)
            else:
                runs.append([layer])
        return sorted(runs, key=lambda run: (-round(_band(run).thickness, 4), run[0].place))

    def _mean_depth(self, bar: Bar) -> float:
        depths = self.depths(bar.rod.points)
        return float(np.average((depths[1:] + depths[:-1]) / 2, weights=np.diff(bar.rod.distances)))


def concrete_of_layers(model: Model, job: Job, grades: Grades) -> Model:
    """Each layered element as its concrete alone, which keeps the element as its `whole`."""
    changed: dict[Member, Member] = {}
    set_aside: set[Bar] = set()
    warnings = []
    for element in model.members:
        grading = grades.of(element)
        if not grading.layered or grading.family is not Family.CONCRETE or grading.light or element.curved:
            continue
        if element.area is not None and not is_borderline(element):
            continue
        as_plate = element if element.area is None else other_reading(element)
        if as_plate is None or as_plate.thickness is None:
            continue
        plate = _Plate(element, as_plate, model, grades)
        if part := _one_layer(plate):
            changed[element] = part
            continue
        layers = _from_aspects(plate) if element.aspects else _from_layer_set(plate)
        leaves = plate.leaves(layers)
        if not leaves or _has_bars_in_unknown_layer(plate, layers) or _lies_on_deck(plate, leaves[0], model, grades):
            continue
        if core := _core(plate, leaves[0]):
            changed[element] = core
            for leaf in leaves[1:]:
                bars = [plate.bars[index] for index in np.flatnonzero(_band(leaf).holds(plate.bar_depths))]
                set_aside.update(bars)
                data = {"thickness": _band(leaf).thickness, "count": len(bars)}
                warnings.append(Remark(element.guid, element.ifc_class, element.name, Problem("layer_left_out", data)))
    if set_aside:
        embedded = {}
        for member, held in model.embedded.items():
            embedded[member] = tuple(each for each in held if each.bar not in set_aside)
        model = replace(model, bars=tuple(bar for bar in model.bars if bar not in set_aside), embedded=embedded)
    return replace(with_members(model, changed), warnings=(*model.warnings, *warnings))


def _band(run: Sequence[_Layer]) -> Band:
    return Band(min(layer.band.low for layer in run), max(layer.band.high for layer in run))


def _one_layer(plate: _Plate) -> Member | None:
    """A part that has only the layer set of its whole is the one material whose layer is as thick as itself."""
    element = plate.element
    if element.ifc_class != "IfcBuildingElementPart":
        return None
    alike = {each for each in element.materials if abs((each.thickness or 0.0) - plate.thickness) < SAME_PLACE}
    if len(alike) != 1:
        return None
    return replace(element, own_layers=(element.materials.index(alike.pop()),))


def _from_aspects(plate: _Plate) -> list[_Layer]:
    """No layers where one is of steel, which may be a core or a deck and is no finish."""
    layers = []
    for place, solid in plate.element.aspects:
        if plate.gradings[place].family is Family.STEEL:
            return []
        for part in solid.parts:
            depths = plate.depths(part.vertices)
            layers.append(_Layer(place, Band(float(depths.min()), float(depths.max())), part))
    return layers


def _from_layer_set(plate: _Plate) -> list[_Layer]:
    """No layers, unless they fill the body and it is known which way they run."""
    thicknesses = [material.thickness or 0.0 for material in plate.element.materials]
    if abs(sum(thicknesses) - plate.thickness) > _MISFIT:
        return []
    faces = pairwise(accumulate(thicknesses, initial=0.0))
    forwards = [_Layer(place, Band(low, high)) for place, (low, high) in enumerate(faces) if high > low]
    backwards = [_Layer(layer.place, layer.band.flipped(plate.thickness)) for layer in forwards]
    way = _way_of(plate, (forwards, backwards))
    return [] if way is None else (forwards, backwards)[way]


def _way_of(plate: _Plate, ways: Sequence[Sequence[_Layer]]) -> int | None:
    leaves = [[_band(leaf) for leaf in plate.leaves(layers)] for layers in ways]
    if not leaves[0]:
        return None
    cores = [bands[0] for bands in leaves]
    if abs(cores[0].low - cores[1].low) < SAME_PLACE:
        return _by_usage(plate) or 0
    parts = plate.element.solid.parts
    joints = np.array([plate.depths(part.vertices).min() for part in parts])
    if (drawn := by_joints([[layer.band for layer in layers] for layers in ways], joints)) is not None:
        return drawn
    stated, held = _by_usage(plate), by_bars(leaves, plate.bar_depths, plate.bar_lengths)
    if held is None:
        held = by_covers(cores, plate.bar_depths)
    if stated is None or held is None:
        return held if stated is None else stated
    return stated if stated == held else None


def _by_usage(plate: _Plate) -> int | None:
    """The face at which the usage starts the layers. Where its offset meets neither face, its sense tells."""
    start = plate.element.layers_from
    if start is None or abs(start.axes[0] @ plate.face.axes[0]) < PARALLEL_COSINE:
        return None
    depth = float(plate.depths(start.origin))
    by_sense = 0 if start.axes[0] @ plate.face.axes[0] > 0 else 1
    return next((way for way, face in enumerate((0.0, plate.thickness)) if abs(depth - face) < _MISFIT), by_sense)


def _has_bars_in_unknown_layer(plate: _Plate, layers: Sequence[_Layer]) -> bool:
    """Such a layer may be concrete too."""
    unknown = (layer for layer in layers if plate.gradings[layer.place].family is Family.UNKNOWN)
    return any(layer.band.holds(plate.bar_depths).any() for layer in unknown)


def _lies_on_deck(plate: _Plate, leaf: Sequence[_Layer], model: Model, grades: Grades) -> bool:
    """A slab with a deck, or with any layer between it and a steel beam, is left whole for the composite method."""
    if any(SHEETING.search(material.name) for material in plate.element.materials):
        return True
    if _band(leaf).low < SAME_PLACE or plate.face.axes[0, 2] < 0.5:
        return False
    near = model.near(plate.element.solid.bounds, _RESTS_ON)
    steel = (other for other in near if grades.of(other).family is Family.STEEL)
    return any(abs(plate.depths(other.solid.vertices).max()) < _RESTS_ON for other in steel)


def _core(plate: _Plate, leaf: Sequence[_Layer]) -> Member | None:
    """It keeps the element's x and y, from which rows of forces are placed."""
    element, band = plate.element, _band(leaf)
    solids = [layer.solid for layer in leaf if layer.solid]
    try:
        solid = Solid.union(solids) if solids else _trimmed(plate, band)
    except Unreadable:
        return None
    places = tuple(sorted({layer.place for layer in leaf}))
    core = replace(element, solid=solid, own_layers=places, whole=element)
    if element.area is not None:
        return recast(core, element.kind, plate=False)
    if solids:  # a rib or a taper makes the band deeper than the plate is thick
        measured = recast(core, element.kind, plate=True)
        if measured is None or abs(measured.frame.axes[2] @ plate.face.axes[0]) < PARALLEL_COSINE:
            return None
        middle, half = float(plate.depths(measured.frame.origin)), (measured.thickness or 0.0) / 2
        band = Band(middle - half, middle + half)
    shift = (band.low + band.high - plate.thickness) / 2
    return replace(core, frame=element.frame.moved(z=shift), thickness=band.thickness)


def _trimmed(plate: _Plate, band: Band) -> Solid:
    """Where the concrete is the outer layer, whatever stands out of that face is concrete too."""
    low = band.low if band.low > _MISFIT else None
    high = band.high if band.high < plate.thickness - _MISFIT else None
    return between(plate.element.solid, plate.face, low, high)
