"""IfcOpenShell's geometry kernel, for curved surfaces and cuts. Input that would crash it never reaches it."""

from __future__ import annotations

import ctypes
import math
import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, cached_property
from typing import Any

import ifcopenshell
import ifcopenshell.geom
import numpy as np
import shapely

from geometry.solids.boxes import Index
from geometry.solids.frame import Array
from geometry.solids.solid import Prism, Solid
from ifc_io.model import Unreadable
from ifc_io.read.kernel_guard import KernelGuard
from ifc_io.read.profiles import CIRCLE_CHORDS
from ifc_io.read.relations import by_type

Mesh = tuple[Array, Index]

_TAPER = "IfcExtrudedAreaSolidTapered"  # the kernel gives it a wrong shape, and no error


class Mesher:
    """`scale` is the file's unit in metres, `chords` the sides that a circle gets, and `library` the kernel."""

    def __init__(self, ifc: Any, scale: float = 1.0, chords: int = CIRCLE_CHORDS, library: str = "opencascade") -> None:
        self._library = library
        self._ifc = ifc
        self._chords = chords
        self.guard = KernelGuard(ifc.schema_identifier, scale)

    @cached_property
    def _has_tapers(self) -> bool:
        return bool(by_type(self._ifc, _TAPER))

    @cached_property
    def _log(self) -> Any:
        log = ifcopenshell.logger()
        log.output_format(log.FMT_INMEMORY)
        return log

    @cached_property
    def _kernel(self) -> Any:
        settings = ifcopenshell.geom.settings()
        settings.set("mesher-angular-deflection", 2 * math.tau / self._chords * 1.001)
        settings.set("no-normals", True)
        return ifcopenshell.geom.kernel(settings, self._ifc, self._library, logger=self._log)

    def mesh(self, item: Any) -> Mesh:
        """A representation item in its own coordinates, in metres."""
        shape = self._shape(item)
        vertices = np.frombuffer(shape.verts_buffer, dtype=float).reshape(-1, 3)
        faces = np.frombuffer(shape.faces_buffer, dtype=np.int32).reshape(-1, 3).astype(np.intp)
        if not len(faces) or not np.isfinite(vertices).all():
            raise Unreadable("element_geometry", entity=item.is_a())
        return vertices, faces

    def placement(self, placement: Any) -> Array:
        """A placement on an alignment."""
        matrix = np.array(self._shape(placement).matrix).reshape(4, 4).T
        if not np.isfinite(matrix).all():
            raise Unreadable("element_geometry", entity=placement.is_a())
        return matrix

    def _shape(self, entity: Any) -> Any:
        self.guard.check(entity)
        if self._has_tapers and any(used.is_a() == _TAPER for used in self._ifc.traverse(entity)):
            raise Unreadable("element_geometry", entity=_TAPER)
        self._log.clear()
        try:
            with _no_output():
                shape = self._kernel.create_shape(entity)
        except RuntimeError:
            shape = None
        # After an error the kernel goes on without the face or the cut that caused it.
        if shape is None or any(message.severity >= self._log.LOG_ERROR for message in self._log):
            raise Unreadable("element_geometry", entity=entity.is_a())
        return shape


@contextmanager
def _no_output() -> Iterator[None]:
    """The kernel prints its working for some shapes, which would break the JSON that a command prints."""
    with ExitStack() as stack:
        with suppress(OSError):  # a windowed program has no standard output
            kept = os.dup(1)
            stack.callback(os.close, kept)
            stack.callback(os.dup2, kept, 1)
            os.dup2(stack.enter_context(open(os.devnull, "wb")).fileno(), 1)
            stack.callback(_flush_c_output)
        yield


def _flush_c_output() -> None:
    """What the kernel left in the C library's buffer would be printed later."""
    with suppress(OSError, AttributeError):
        _c_library().fflush(None)


@cache
def _c_library() -> ctypes.CDLL:
    return ctypes.CDLL("ucrtbase" if os.name == "nt" else None)


def subtracted(body: Solid, voids: Sequence[Solid], library: str) -> Mesh:
    """The mesh of what the voids leave of a body."""
    scratch = ifcopenshell.file(schema="IFC4")
    origin = body.vertices[0]
    result = _as_item(scratch, body, origin)
    for void in voids:
        result = scratch.create_entity("IfcBooleanResult", "DIFFERENCE", result, _as_item(scratch, void, origin))
    vertices, faces = Mesher(scratch, library=library).mesh(result)
    return vertices + origin, faces


def _as_item(scratch: Any, solid: Solid, origin: Array) -> Any:
    new = scratch.create_entity
    if not isinstance(solid, Prism) or shapely.get_num_geometries(solid.polygon) > 1:
        points = new("IfcCartesianPointList3D", (solid.vertices - origin).tolist())
        return new("IfcTriangulatedFaceSet", points, None, True, (solid.faces + 1).tolist())
    outer, *inner = (new("IfcIndexedPolyCurve", new("IfcCartesianPointList2D", ring.tolist())) for ring in solid.rings)
    if inner:
        profile = new("IfcArbitraryProfileDefWithVoids", "AREA", None, outer, inner)
    else:
        profile = new("IfcArbitraryClosedProfileDef", "AREA", None, outer)
    along, across = (new("IfcDirection", axis.tolist()) for axis in solid.frame.axes[:2])
    position = new(
        "IfcAxis2Placement3D", new("IfcCartesianPoint", (solid.frame.origin - origin).tolist()), along, across
    )
    return new("IfcExtrudedAreaSolid", profile, position, new("IfcDirection", (0.0, 0.0, 1.0)), solid.length)
