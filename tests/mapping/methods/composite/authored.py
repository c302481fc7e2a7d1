"""Models written with ifcopenshell.api, as a script or another program would, with none of our own sample code."""

import numpy as np
import shapely
import trimesh
from ifcopenshell.api import context, geometry, owner, project, root, unit
from ifcopenshell.api import material as materials
from ifcopenshell.util.shape_builder import ShapeBuilder


class Authored:
    """Sizes are in mm. `world` turns, mirrors or moves the whole model. A profile's y is up, or along `up`."""

    def __init__(self, schema="IFC4", world=None):
        self.file = file = project.create_file(version=schema)
        self.world = np.eye(4) if world is None else np.array(world, dtype=float)
        if schema == "IFC2X3":
            person, firm = owner.add_person(file), owner.add_organisation(file)
            owner.add_person_and_organisation(file, person, firm)
            owner.add_application(file)
        root.create_entity(file, "IfcProject", name="authored")
        unit.assign_unit(file)
        parent = context.add_context(file, "Model")
        self.body = context.add_context(file, "Model", "Body", "MODEL_VIEW", parent)
        self.shapes, self.materials = ShapeBuilder(file), {}

    def profile(self, name, *sizes):
        position = self.file.createIfcAxis2Placement2D(self.file.createIfcCartesianPoint((0.0, 0.0)))
        return self.file.create_entity(f"Ifc{name}ProfileDef", "AREA", None, position, *map(float, sizes))

    def outline(self, polygon):
        def ring(line):
            points = [self.file.createIfcCartesianPoint(point) for point in line.coords[:-1]]
            return self.file.createIfcPolyline([*points, points[0]])

        if polygon.interiors:
            holes = [ring(each) for each in polygon.interiors]
            return self.file.createIfcArbitraryProfileDefWithVoids("AREA", None, ring(polygon.exterior), holes)
        return self.file.createIfcArbitraryClosedProfileDef("AREA", None, ring(polygon.exterior))

    def item(self, section, length, form="swept", at=(0, 0, 0)):
        if form == "swept":
            profile = self.outline(section) if isinstance(section, shapely.Polygon) else section
            return self.shapes.extrude(profile, float(length), tuple(map(float, at)))
        ring = np.array(section.exterior.coords[:-1])
        triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(section))
        faces = [[np.abs(ring - p).sum(axis=1).argmin() for p in t.exterior.coords[:3]] for t in triangles]
        mesh = trimesh.creation.extrude_triangulation(ring, faces, length)
        make = self.shapes.faceted_brep if form == "brep" else self.shapes.triangulated_face_set
        return make((mesh.vertices + at).tolist(), mesh.faces.tolist())

    def material(self, name):
        if name not in self.materials:
            self.materials[name] = materials.add_material(self.file, name)
        return self.materials[name]

    def element(self, ifc_class, items, start=(0, 0, 0), way=(0, 0, 1), up=(0, 1, 0), name="", material=None):
        element = root.create_entity(self.file, ifc_class, name=name)
        start, way, up = (self.world[:3] @ (*each, w) for each, w in ((start, 1), (way, 0), (up, 0)))
        matrix = np.eye(4)
        matrix[:3] = np.column_stack([np.cross(up, way), up, way, start])
        geometry.edit_object_placement(self.file, element, matrix, is_si=False)
        if np.linalg.det(self.world) < 0:  # a placement cannot mirror, so exporters map the shape
            items = self.mapped(items, [(0, 0, 0)])
            axes = [self.file.createIfcDirection(each) for each in np.diag([-1.0, 1, 1]).tolist()]
            items[0].MappingTarget.Axis1, items[0].MappingTarget.Axis2, items[0].MappingTarget.Axis3 = axes
        kind = "MappedRepresentation" if items[0].is_a("IfcMappedItem") else None
        geometry.assign_representation(self.file, element, self.shapes.get_representation(self.body, items, kind))
        if isinstance(material, str):
            materials.assign_material(self.file, [element], material=self.material(material))
        elif material:
            layers = materials.add_material_set(self.file, "layers", "IfcMaterialLayerSet")
            for layer, thickness in material:
                materials.add_layer(self.file, layers, self.material(layer)).LayerThickness = float(thickness)
            materials.assign_material(self.file, [element], "IfcMaterialLayerSet", layers)
        return element

    def prism(self, ifc_class, section, start, end, form="swept", up=None, **labels):
        way = np.subtract(end, start)
        length = np.linalg.norm(way)
        up = up or ((1, 0, 0) if way[2] else (0, 0, 1))
        return self.element(ifc_class, [self.item(section, length, form)], start, way / length, up, **labels)

    def box(self, ifc_class, low, high, **labels):
        plan = shapely.box(*low[:2], *high[:2])
        return self.prism(ifc_class, plan, (0, 0, low[2]), (0, 0, high[2]), up=(0, 1, 0), **labels)

    def bar(self, points, diameter, material="A500"):
        path = self.file.createIfcPolyline([self.file.createIfcCartesianPoint(tuple(map(float, p))) for p in points])
        bar = self.element(
            "IfcReinforcingBar", [self.file.createIfcSweptDiskSolid(path, diameter / 2)], material=material
        )
        bar.NominalDiameter = float(diameter)

    def stud(self, at=(0, 0, 0), diameter=19, height=100):
        """A shank and a head, as two items."""
        head = self.item(self.profile("Circle", 0.84 * diameter), 10, at=np.add(at, (0, 0, height - 10)))
        return [self.item(self.profile("Circle", diameter / 2), height - 10, at=at), head]

    def mapped(self, items, places):
        origin = self.shapes.create_axis2_placement_3d()
        source = self.file.createIfcRepresentationMap(origin, self.shapes.get_representation(self.body, items))
        points = [self.file.createIfcCartesianPoint(tuple(map(float, each))) for each in places]
        moves = [self.file.createIfcCartesianTransformationOperator3D(None, None, point) for point in points]
        return [self.file.createIfcMappedItem(source, move) for move in moves]

    def write(self, path):
        self.file.write(str(path))
        return path
