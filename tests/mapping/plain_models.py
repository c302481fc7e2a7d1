"""Elements and models as plain data, for the readers that look at no geometry."""

from ifc_io.model import Bar, Kind, Material, Member, Model


def materials(given):
    return tuple(Material(each) if isinstance(each, str) else each for each in given)


def beam(*made_of, guid="0" * 22, **fields):
    fields = {"ifc_class": "IfcBeam", "kind": Kind.BEAM, "length": 6.0, "area": 0.18} | fields
    return Member(guid=guid, materials=materials(made_of), solid=None, frame=None, **fields)


def slab(*made_of, **fields):
    sizes = {"ifc_class": "IfcSlab", "kind": Kind.SLAB, "area": None, "width": 4.0, "thickness": 0.2}
    return beam(*made_of, **sizes | fields)


def bar(*made_of, guid="3" * 22, **fields):
    return Bar(guid=guid, ifc_class="IfcReinforcingBar", materials=materials(made_of), rod=None, **fields)


def model_of(*elements, containers=None, results=()):
    return Model(
        files=(),
        members=tuple(each for each in elements if isinstance(each, Member)),
        bars=tuple(each for each in elements if isinstance(each, Bar)),
        embedded={},
        hosts={},
        select=lambda query: frozenset((containers or {}).get(query, ())),
        near=lambda box, margin: [],
        results=results,
    )
