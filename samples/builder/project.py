"""What every model starts with: owner, units, context, project, site, building and storey."""

from __future__ import annotations

from dataclasses import dataclass

from samples.builder.step import StepFile, guid_of, listed, text


@dataclass(frozen=True)
class Project:
    """References into the file. `placement` is the storey's, which coincides with the world."""

    owner: str
    context: str
    storey: str
    placement: str


def start_project(step: StepFile, name: str, seed: str) -> Project:
    owner = _owner(step) if step.schema == "IFC2X3" else "$"
    model = step.add(f"IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,{step.origin},$)")
    body = step.add(f"IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body','Model',*,*,*,*,{model},$,.MODEL_VIEW.,$)")

    def rooted(ifc_class: str, title: str, **attributes: str) -> str:
        guid = text(guid_of(f"{seed}/{ifc_class}/{title}"))
        return step.add(step.entity(ifc_class, GlobalId=guid, OwnerHistory=owner, Name=text(title), **attributes))

    whole = rooted("IfcProject", name, RepresentationContexts=f"({model})", UnitsInContext=_units(step))
    placement = "$"
    for ifc_class, title in (("IfcSite", "Site"), ("IfcBuilding", "Building"), ("IfcBuildingStorey", "Level 0")):
        placement = step.add(f"IFCLOCALPLACEMENT({placement},{step.origin})")
        part = rooted(ifc_class, title, ObjectPlacement=placement, CompositionType=".ELEMENT.")
        rooted("IfcRelAggregates", title, RelatingObject=whole, RelatedObjects=f"({part})")
        whole = part
    return Project(owner, body, whole, placement)


def _owner(step: StepFile) -> str:
    person = step.add("IFCPERSON($,'Sample',$,$,$,$,$,$)")
    firm = step.add("IFCORGANIZATION($,'ifcverdict',$,$,$)")
    user = step.add(f"IFCPERSONANDORGANIZATION({person},{firm},$)")
    program = step.add(f"IFCAPPLICATION({firm},'1','ifcverdict samples','ifcverdict')")
    return step.add(f"IFCOWNERHISTORY({user},{program},$,.NOCHANGE.,$,$,$,1735689600)")


def _units(step: StepFile) -> str:
    def si(kind: str, name: str, prefix: str = "$") -> str:
        return step.once(f"IFCSIUNIT(*,.{kind}UNIT.,{prefix},.{name}.)")

    length = metre = si("LENGTH", "METRE")
    if step.unit == "mm":
        length = si("LENGTH", "METRE", ".MILLI.")
    elif step.unit == "ft":
        exponents = step.add("IFCDIMENSIONALEXPONENTS(1,0,0,0,0,0,0)")
        factor = step.add(f"IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(0.3048),{metre})")
        length = step.add(f"IFCCONVERSIONBASEDUNIT({exponents},.LENGTHUNIT.,'FOOT',{factor})")
    force = si("FORCE", "NEWTON", ".KILO.")
    factors = [step.add(f"IFCDERIVEDUNITELEMENT({unit},1)") for unit in (force, metre)]
    units = [
        length,
        si("AREA", "SQUARE_METRE"),
        si("VOLUME", "CUBIC_METRE"),
        si("PLANEANGLE", "RADIAN"),
        si("MASS", "GRAM", ".KILO."),
        si("TIME", "SECOND"),
        force,
        si("PRESSURE", "PASCAL", ".MEGA."),
        step.add(step.entity("IfcDerivedUnit", Elements=listed(factors), UnitType=".TORQUEUNIT.")),
    ]
    return step.add(f"IFCUNITASSIGNMENT({listed(units)})")
