"""The storeys that a model's elements are listed under."""

from __future__ import annotations

from contextlib import suppress

from ifcopenshell.util.element import get_decomposition

from ifc_io.model import Model
from ifc_io.read.relations import text


def storeys_of(model: Model) -> dict[str, str]:
    """The name of each element's storey, by GlobalId. A storey whose relations are damaged is left out."""
    found = {}
    for file in model.files:
        for storey in file.source.ifc.by_type("IfcBuildingStorey") if file.source else ():
            with suppress(AttributeError, TypeError, RuntimeError):
                for element in get_decomposition(storey):
                    found[text(element.GlobalId)] = text(storey.Name)
    return found
