"""The viewpoint file: selected, visible and coloured components, and a camera in metres."""

from __future__ import annotations

from collections.abc import Iterable

from lxml import etree

from geometry.solids.camera import FIELD_OF_VIEW, Camera
from ifc_io.bcf import xml
from ifc_io.bcf.scene import View
from ifc_io.bcf.snapshot import HEIGHT, WIDTH
from ifc_io.bcf.xml import Element, Version


def viewpoint(view: View, version: Version) -> Element:
    """All but its GUID. A malformed GlobalId is left out, as the schemas forbid it."""
    selected, visible = (list(filter(xml.IFC_GUID.fullmatch, guids)) for guids in (view.selected, view.visible))
    root = xml.new("VisualizationInfo")
    components = xml.add(root, "Components")
    if selected:
        _list(xml.add(components, "Selection"), selected)
    isolated = bool(selected and visible)
    visibility = xml.add(components, "Visibility", DefaultVisibility="false" if isolated else "true")
    hints = xml.new("ViewSetupHints", SpacesVisible="false", SpaceBoundariesVisible="false", OpeningsVisible="false")
    (components if version == "2.1" else visibility).insert(0, hints)
    if isolated:
        _list(xml.add(visibility, "Exceptions"), visible)
    if selected:
        colour = xml.add(xml.add(components, "Coloring"), "Color", Color=view.colour)
        _list(colour if version == "2.1" else xml.add(colour, "Components"), selected)
    root.append(perspective(view.camera, version))
    return root


def perspective(camera: Camera, version: Version) -> Element:
    element = xml.new("PerspectiveCamera")
    vectors = {"CameraViewPoint": camera.position, "CameraDirection": camera.direction, "CameraUpVector": camera.up}
    for tag, vector in vectors.items():
        point = xml.add(element, tag)
        for axis, value in zip("XYZ", vector.tolist(), strict=True):
            xml.add(point, axis, f"{value:.8f}")
    xml.add(element, "FieldOfView", str(FIELD_OF_VIEW))
    if version == "3.0":
        xml.add(element, "AspectRatio", f"{WIDTH / HEIGHT:.6f}")
    return element


def _list(parent: Element, guids: Iterable[str]) -> None:
    for guid in guids:
        etree.SubElement(parent, "Component", IfcGuid=guid)
