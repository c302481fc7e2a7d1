"""Chooses what a topic shows: a camera on its elements, their bars, and the surroundings that do not hide them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from geometry.solids.boxes import grown
from geometry.solids.camera import Camera, framing
from geometry.solids.facets import Facets
from geometry.solids.frame import Array
from geometry.tolerances import NEGLIGIBLE
from ifc_io.bcf.close_up import close_up
from ifc_io.bcf.snapshot import snapshot
from ifc_io.model import Bar, Member, Model

_CORNERS = np.array(list(product((0, 1), repeat=3)))
_SAMPLES = np.array(list(product(np.linspace(0.15, 0.85, 7), (0.2, 0.5, 0.8), (0.5,))))  # shares of a member's box
_MOST_BARS = 1500
_ROUND_A_PLACE = 0.5  # m of its surroundings are in view
_OWN_SHARE = 0.3  # of its length: a bar with less inside belongs to a neighbour
_MEMBERS_WITH_BARS = 6
_NEIGHBOURS, _NEIGHBOUR_FACES = 40, 2500
_OVERVIEW, _OVERVIEW_FACES = 1000, 40_000


@dataclass(frozen=True, slots=True, eq=False)
class Request:
    """The GlobalIds to show, and their colour as RRGGBB. With a `place`, a (2, 3) box, the camera frames that."""

    guids: tuple[str, ...]
    colour: str
    place: Array | None = None

    @property
    def key(self) -> tuple[tuple[str, ...], str, bytes]:
        return self.guids, self.colour, b"" if self.place is None else self.place.tobytes()


@dataclass(frozen=True, slots=True, eq=False)
class View:
    """`visible` lists all that a viewer should show; if it is empty, the viewer shows everything."""

    camera: Camera
    selected: tuple[str, ...]
    colour: str
    visible: tuple[str, ...]
    png: bytes


@dataclass(frozen=True, slots=True, eq=False)
class _Shot:
    request: Request
    camera: Camera
    members: NDArray[np.intp]
    bars: Sequence[Bar]
    ghosts: NDArray[np.intp]
    wires: NDArray[np.intp]


def views(model: Model | None, requests: Sequence[Request]) -> list[View]:
    """A view for each request. Equal requests share one, and each solid is prepared for drawing once."""
    scene = _Scene(model)
    distinct = {request.key: request for request in requests}
    shots = [scene.shot(request) for request in distinct.values()]
    drawn = np.unique([index for shot in shots for index in (*shot.members, *shot.ghosts, *shot.wires)]).astype(np.intp)
    facets = Facets.of([scene.members[index].solid for index in drawn]) if len(drawn) else None

    def part(indices: NDArray[np.intp]) -> Facets | None:
        return facets.only(np.searchsorted(drawn, indices)) if facets and len(indices) else None

    made = {}
    for key, shot in zip(distinct, shots, strict=True):
        guids, colour, _ = key
        rods = [bar.rod for bar in shot.bars]
        bodies, place = part(shot.members), shot.request.place
        if bodies is not None and place is not None:
            png = close_up(shot.camera, colour, place, bodies, rods, part(np.append(shot.ghosts, shot.wires)))
        else:
            png = snapshot(shot.camera, colour, bodies, rods, part(shot.ghosts), part(shot.wires))
        shown = (*guids, *(bar.guid for bar in shot.bars), *(scene.members[index].guid for index in shot.ghosts))
        visible = tuple(dict.fromkeys(shown)) if 0 < len(shot.members) <= _OVERVIEW else ()
        made[key] = View(scene.in_own_file(shot), guids, colour, visible, png)
    return [made[request.key] for request in requests]


class _Scene:
    def __init__(self, model: Model | None) -> None:
        self._model = model
        self.members: Sequence[Member] = model.bodies if model else ()
        self._numbers: dict[str, list[int]] = {}
        for index, member in enumerate(self.members):
            self._numbers.setdefault(member.guid, []).append(index)
        self._index = {member: index for index, member in enumerate(self.members)}
        self._boxes = np.array([member.solid.bounds for member in self.members]).reshape(-1, 2, 3)
        self._own_boxes: dict[int, Array] = {}
        self._centres = self._boxes.mean(axis=1)
        self._middle = np.median(self._centres, axis=0) if self.members else np.zeros(3)

    def in_own_file(self, shot: _Shot) -> Camera:
        """The camera in the coordinates of the file that holds the subject, which is what a viewer opens."""
        first = np.sort(shot.members)[:1] if shot.request.place is not None else shot.members[:1]  # not a service
        subjects = [*(self.members[index] for index in first), *shot.bars[:1]]
        files = self._model.files if self._model else ()
        matrix = files[subjects[0].source].moved_by if subjects and files else None
        if matrix is None:
            return shot.camera
        turn, shift = matrix[:3, :3], matrix[:3, 3]
        return Camera((shot.camera.position - shift) @ turn, shot.camera.axes @ turn, shot.camera.distance)

    def shot(self, request: Request) -> _Shot:
        own = np.array([index for guid in request.guids for index in self._numbers.get(guid, ())], dtype=np.intp)
        if self._model is None or not len(own):
            return self._overview(request)
        if request.place is not None:
            return self._of_place(request, request.place, own, self._model)
        members = [self.members[index] for index in own]
        boxes = self._boxes[own]
        box = np.array([boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)])
        points = [member.solid.vertices for member in members] if len(own) <= _NEIGHBOURS else []
        camera = framing(np.concatenate([*points, _corners(boxes)]), self._middle)

        inside: dict[Bar, float] = {}
        for member in members if len(own) <= _MEMBERS_WITH_BARS else ():
            for each in self._model.embedded.get(member, ()):
                inside[each.bar] = inside.get(each.bar, 0.0) + each.share
        bars = [bar for bar, share in inside.items() if share >= _OWN_SHARE]
        reach = 0.6 * float(np.linalg.norm(box[1] - box[0]))
        near = np.array([self._index[each] for each in self._model.near(box, reach) if each in self._index], np.intp)
        near = np.setdiff1d(near, own)
        gaps = np.maximum(0, np.maximum(self._boxes[near, 0] - box[1], box[0] - self._boxes[near, 1]))
        near = near[np.argsort(np.linalg.norm(gaps, axis=1), kind="stable")]
        wide = len(own) > _MEMBERS_WITH_BARS
        near = self._affordable(near, *((_OVERVIEW, _OVERVIEW_FACES) if wide else (_NEIGHBOURS, _NEIGHBOUR_FACES)))
        hiding = self._in_the_way(near, own[:: len(own) // 16 + 1], camera)
        ghosts = self._far_first(near[~hiding], camera)
        return _Shot(request, camera, own, bars if len(bars) <= _MOST_BARS else (), ghosts, near[hiding])

    def _of_place(self, request: Request, place: Array, own: NDArray[np.intp], model: Model) -> _Shot:
        """Of the bars, only those that are asked for are shown."""
        window = grown(place, _ROUND_A_PLACE)
        camera = framing(_corners(window[None]), self._middle)
        asked = set(request.guids)
        bars: dict[Bar, None] = {}
        for index in own[:_MEMBERS_WITH_BARS]:
            held = model.embedded.get(self.members[index], ())
            bars.update({each.bar: None for each in held if each.bar.guid in asked})
        near = np.setdiff1d([self._index[each] for each in model.near(window, 0.0)], own).astype(np.intp)
        near = self._affordable(near, _NEIGHBOURS, _NEIGHBOUR_FACES)
        hiding = self._in_the_way(near, own[:1], camera)
        return _Shot(request, camera, own, list(bars)[:_MOST_BARS], near[~hiding], near[hiding])

    def _overview(self, request: Request) -> _Shot:
        """For a topic with nothing to draw: the whole model, its loose bars, or a cube at the origin."""
        none = np.zeros(0, dtype=np.intp)
        if not self.members:
            bars = self._model.bars[:_MOST_BARS] if self._model else ()
            points = np.concatenate([bar.rod.points for bar in bars]) if bars else _CORNERS * 10.0 - 5
            return _Shot(request, framing(points), none, bars, none, none)
        camera = framing(_corners(self._boxes))
        largest = np.argsort(-np.linalg.norm(self._boxes[:, 1] - self._boxes[:, 0], axis=1), kind="stable")
        ghosts = self._far_first(self._affordable(largest, _OVERVIEW, _OVERVIEW_FACES), camera)
        return _Shot(request, camera, none, (), ghosts, none)

    def _affordable(self, indices: NDArray[np.intp], most: int, most_faces: int) -> NDArray[np.intp]:
        """The first that fit the budget of triangles, which a closed mesh has two of for each vertex."""
        kept = []
        for index in indices[:most].tolist():
            faces = 2 * len(self.members[index].solid.vertices)
            if faces <= most_faces:
                kept.append(index)
                most_faces -= faces
        return np.array(kept, dtype=np.intp)

    def _far_first(self, indices: NDArray[np.intp], camera: Camera) -> NDArray[np.intp]:
        """The order of painting. Seen from above, what ends lower down goes first."""
        top = np.round(np.minimum(self._boxes[indices, 1, 2], camera.position[2]), 1)
        return indices[np.lexsort([-camera.to_view(self._centres[indices])[:, 2], top])]

    def _in_the_way(self, near: NDArray[np.intp], own: NDArray[np.intp], camera: Camera) -> NDArray[np.bool_]:
        """Whether a neighbour's box, in its own axes, stands between the eye and the middle part of a member."""
        if not len(near):
            return np.zeros(0, dtype=bool)
        targets = np.concatenate([self._targets(index) for index in own]) - camera.position
        axes = np.array([self.members[index].frame.axes for index in near])
        boxes = np.array([self._own_box(index) for index in near]) - (axes @ camera.position)[:, None]
        rays = targets @ axes.transpose(0, 2, 1)
        rays = np.where(np.abs(rays) < NEGLIGIBLE, NEGLIGIBLE, rays)
        low, high = boxes[:, :1] / rays, boxes[:, 1:] / rays
        enter, leave = np.minimum(low, high).max(axis=2), np.maximum(low, high).min(axis=2)
        return ((enter < leave) & (enter < 1) & (leave > 0)).any(axis=1)

    def _own_box(self, index: int) -> Array:
        if index not in self._own_boxes:
            local = self.members[index].solid.vertices @ self.members[index].frame.axes.T
            self._own_boxes[index] = np.array([local.min(axis=0), local.max(axis=0)])
        return self._own_boxes[index]

    def _targets(self, index: int) -> Array:
        low, high = self._own_box(index)
        return (low + _SAMPLES * (high - low)) @ self.members[index].frame.axes


def _corners(boxes: Array) -> Array:
    return boxes[:, _CORNERS, (0, 1, 2)].reshape(-1, 3)
