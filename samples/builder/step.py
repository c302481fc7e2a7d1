"""STEP text, written directly: the same bytes on every run, and fast enough for a model of 250,000 bars."""

from __future__ import annotations

import base64
import hashlib
import re
from collections.abc import Iterable
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from geometry.solids.frame import Frame

SCHEMAS = {"IFC2X3": "IFC2X3", "IFC4": "IFC4", "IFC4X3": "IFC4X3_ADD2"}
UNITS = {"mm": 1e-3, "m": 1.0, "ft": 0.3048}

_TO_GUID = bytes.maketrans(
    b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/",
    b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$",
)


def guid_of(key: str) -> str:
    """The GlobalId that stands for a key."""
    return base64.b64encode(b"\0\0" + hashlib.sha256(key.encode()).digest()[:16])[2:].translate(_TO_GUID).decode()


def real(value: float, decimals: int = 15) -> str:
    shown = f"{value:.{decimals}f}".rstrip("0")
    return "0." if shown == "-0." else shown


def text(value: str | None) -> str:
    """A string literal, or the unset value for an empty one."""
    if not value:
        return "$"
    escaped = value.replace("\\", "\\\\").replace("'", "''")
    return "'" + re.sub(r"[^ -~]+", _escape, escaped) + "'"


def _escape(run: re.Match[str]) -> str:
    mark, encoding = ("X4", "utf-32-be") if max(run[0]) > "\uffff" else ("X2", "utf-16-be")
    return f"\\{mark}\\{run[0].encode(encoding).hex().upper()}\\X0\\"


def listed(items: Iterable[object]) -> str:
    return "(" + ",".join(map(str, items)) + ")"


@cache
def _attributes(schema: str, ifc_class: str) -> dict[str, str]:
    """Every attribute of a class in order, with what is written when it is not given."""
    import ifcopenshell

    try:
        entity = ifcopenshell.schema_by_name(SCHEMAS[schema]).declaration_by_name(ifc_class)
    except RuntimeError:
        raise ValueError(f"ifc_class={ifc_class!r} is not in {schema}") from None
    return {each.name(): "$" if each.optional() else ".NOTDEFINED." for each in entity.all_attributes()}


class StepFile:
    """Numbered entity lines. Methods take metres and return a reference such as "#12"."""

    def __init__(self, schema: str, unit: str) -> None:
        self.schema = schema
        self.unit = unit
        self.lines: list[str] = []
        self._per_metre = 1 / UNITS[unit]
        self._decimals = 6 if unit == "mm" else 9
        self._shared: dict[str, str] = {}

    def copy(self) -> StepFile:
        twin = StepFile(self.schema, self.unit)
        twin.lines, twin._shared = self.lines.copy(), self._shared.copy()
        return twin

    def add(self, entity: str) -> str:
        reference = f"#{len(self.lines) + 1}"
        self.lines.append(f"{reference}={entity};\n")
        return reference

    def once(self, entity: str) -> str:
        """The same as `add`, but equal entities are written a single time."""
        if entity not in self._shared:
            self._shared[entity] = self.add(entity)
        return self._shared[entity]

    def entity(self, ifc_class: str, **given: str) -> str:
        """The text of an entity from attributes by name. Those that this schema's class lacks are left out."""
        values = (given.get(name, blank) for name, blank in _attributes(self.schema, ifc_class).items())
        return f"{ifc_class.upper()}({','.join(values)})"

    def length(self, metres: float) -> str:
        return real(metres * self._per_metre, self._decimals)

    def coordinates(self, point: Iterable[float]) -> str:
        return "(" + ",".join(map(self.length, point)) + ")"

    def point(self, point: Iterable[float]) -> str:
        return self.add(f"IFCCARTESIANPOINT({self.coordinates(point)})")

    def points(self, points: ArrayLike) -> list[str]:
        return [self.point(point) for point in np.asarray(points).tolist()]

    def point_list(self, points: ArrayLike) -> str:
        """The text of an IfcCartesianPointList3D."""
        return self.entity(
            "IfcCartesianPointList3D", CoordList=listed(map(self.coordinates, np.asarray(points).tolist()))
        )

    def direction(self, vector: Iterable[float]) -> str:
        return self.once(f"IFCDIRECTION({listed(map(real, vector))})")

    def axes(self, frame: Frame) -> str:
        x, _, z = frame.axes.tolist()
        return self.add(f"IFCAXIS2PLACEMENT3D({self.point(frame.origin)},{self.direction(z)},{self.direction(x)})")

    def shift(self, point: Iterable[float]) -> str:
        """Axes that are moved and not turned."""
        return self.add(f"IFCAXIS2PLACEMENT3D({self.point(point)},$,$)")

    @property
    def origin(self) -> str:
        return self.once(f"IFCAXIS2PLACEMENT3D({self.once('IFCCARTESIANPOINT((0.,0.,0.))')},$,$)")

    def to_bytes(self, name: str) -> bytes:
        view = "CoordinationView_V2.0" if self.schema == "IFC2X3" else "DesignTransferView"
        header = (
            f"ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('ViewDefinition [{view}]'),'2;1');\n"
            f"FILE_NAME({text(name + '.ifc')},'2025-01-01T00:00:00',(''),(''),'ifcverdict','ifcverdict samples','');\n"
            f"FILE_SCHEMA(('{SCHEMAS[self.schema]}'));\nENDSEC;\nDATA;\n"
        )
        return "".join([header, *self.lines, "ENDSEC;\nEND-ISO-10303-21;\n"]).encode("ascii")
