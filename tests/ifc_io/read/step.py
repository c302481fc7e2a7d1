"""IFC text written by hand, for geometry that the sample builder does not make."""

import numpy as np

from ifc_io.read.files import read_model

SCHEMAS = ("IFC2X3", "IFC4")
_REST = {  # the attributes after Tag
    "IfcBeam": (0, 1),
    "IfcColumn": (0, 1),
    "IfcWall": (0, 1),
    "IfcMember": (0, 1),
    "IfcSlab": (1, 1),
    "IfcOpeningElement": (0, 1),
    "IfcReinforcingBar": (6, 6),
    "IfcReinforcingMesh": (9, 10),
    "IfcTendon": (9, 9),
    "IfcMechanicalFastener": (2, 3),
}


class Raw(str):
    """A value that is written as it stands."""


def value(item):
    match item:
        case None:
            return "$"
        case Raw():
            return item
        case bool():
            return ".T." if item else ".F."
        case str():
            return f"'{item}'"
        case int():
            return str(item)
        case float():
            return f"{item:.12f}"
    return "(" + ",".join(map(value, item)) + ")"


def floats(values):
    return np.asarray(values, dtype=float).tolist()


def enum(name):
    return Raw(f".{name}.")


def typed(name, item):
    return Raw(f"{name.upper()}({value(item)})")


class Step:
    """A file in millimetres and degrees. Calling it adds a record."""

    def __init__(self, schema="IFC4", *units):
        self.schema, self.lines, self.count = schema, [], 0
        star = Raw("*")
        radian = self("IfcSIUnit", star, enum("PLANEANGLEUNIT"), None, enum("RADIAN"))
        factor = self("IfcMeasureWithUnit", Raw("IFCRATIOMEASURE(0.0174532925199433)"), radian)
        none = self("IfcDimensionalExponents", *[0] * 7)
        degree = self("IfcConversionBasedUnit", none, enum("PLANEANGLEUNIT"), "DEGREE", factor)
        given = [("LENGTHUNIT", "MILLI", "METRE"), *units]
        named = [self("IfcSIUnit", star, *map(enum, unit)) for unit in given]
        self.origin = self.axes()
        self.context = self("IfcGeometricRepresentationContext", None, "Model", 3, 1e-5, self.origin, None)
        self.rooted("IfcProject", *[None] * 5, [self.context], self("IfcUnitAssignment", [*named, degree]))

    def __call__(self, name, *attributes):
        self.lines.append(f"#{len(self.lines) + 1}={name.upper()}{value(attributes)};")
        return Raw(f"#{len(self.lines)}")

    def ahead(self, count):
        """The number that the record `count` after the last will get."""
        return Raw(f"#{len(self.lines) + count}")

    def rooted(self, name, *attributes, guid=None):
        self.count += 1
        return self(name, guid or f"0{self.count:021d}", None, *attributes)

    def point(self, *xyz):
        return self("IfcCartesianPoint", floats(xyz))

    def direction(self, xyz):
        return xyz and self("IfcDirection", floats(xyz))

    def axes(self, at=(0, 0, 0), z=None, x=None):
        return self("IfcAxis2Placement3D", self.point(*at), self.direction(z), self.direction(x))

    def flat_axes(self, at=(0, 0), x=None):
        return self("IfcAxis2Placement2D", self.point(*at), self.direction(x))

    def placement(self, at=(0, 0, 0), z=None, x=None, parent=None):
        return self("IfcLocalPlacement", parent, self.axes(at, z, x))

    def polyline(self, *points):
        return self("IfcPolyline", [self.point(*point) for point in points])

    def profile(self, name, *sizes):
        return self(name, enum("AREA"), "profile", self.flat_axes(), *(size and float(size) for size in sizes))

    def extrusion(self, profile, depth, position=None, direction=(0, 0, 1)):
        return self("IfcExtrudedAreaSolid", profile, position or self.origin, self.direction(direction), float(depth))

    def box(self, low, high):
        (x0, y0, z0), (x1, y1, z1) = low, high
        profile = self.profile("IfcRectangleProfileDef", x1 - x0, y1 - y0)
        return self.extrusion(profile, z1 - z0, self.axes(((x0 + x1) / 2, (y0 + y1) / 2, z0)))

    def disk(self, curve, radius=6, start=None, end=None):
        return self("IfcSweptDiskSolid", curve, float(radius), None, start, end)

    def shape(self, items, label="Body"):
        return self("IfcShapeRepresentation", self.context, label, "SolidModel", items)

    def map(self, items, origin=None):
        return self("IfcRepresentationMap", origin or self.origin, self.shape(items))

    def mapped(self, source, at=(0, 0, 0), x=None, y=None, scale=None):
        operator = [self.direction(x), self.direction(y), self.point(*at), scale, None]
        return self("IfcMappedItem", source, self("IfcCartesianTransformationOperator3D", *operator))

    def element(self, name, items, placement=None, label="E", rest=(), guid=None, shape="Body"):
        body = items and self("IfcProductDefinitionShape", None, None, [self.shape(items, shape)])
        rest = [*rest, *[None] * (_REST[name][self.schema != "IFC2X3"] - len(rest))]
        return self.rooted(name, label, None, None, placement or self.placement(), body or None, None, *rest, guid=guid)

    def opening(self, host, items, **more):
        self.rooted("IfcRelVoidsElement", None, None, host, self.element("IfcOpeningElement", items, **more))

    def text(self):
        head = "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n"
        head += f"FILE_SCHEMA(('{self.schema}'));\nENDSEC;\nDATA;\n"
        return head + "\n".join(self.lines) + "\nENDSEC;\nEND-ISO-10303-21;\n"

    def to_bytes(self):
        return self.text().encode()


def read(folder, *models):
    """Reads builders, hand-written files or bytes as one model."""
    paths = [folder / f"{number}.ifc" for number in range(len(models))]
    for path, model in zip(paths, models, strict=True):
        path.write_bytes(model if isinstance(model, bytes) else model.to_bytes())
    return read_model(paths)


def codes(remarks):
    return [remark.problem.code for remark in remarks]


def named(model, name):
    (member,) = (member for member in model.members if member.name == name)
    return member


def placing(degrees=0.0, shift=(0, 0, 0)):
    """A turn about world Z, then a move."""
    c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return np.array([[c, -s, 0, shift[0]], [s, c, 0, shift[1]], [0, 0, 1, shift[2]], [0, 0, 0, 1]])
