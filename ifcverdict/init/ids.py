"""What a model must carry to be checked, as an Information Delivery Specification (IDS 1.0) for the modeller."""

from __future__ import annotations

from copy import deepcopy
from typing import Any

from lxml import etree
from lxml.builder import ElementMaker

from calc.core import Lang, Text
from ifc_io.model import Model
from mapping.grades import Family, Grades

_IDS = "http://standards.buildingsmart.org/IDS"
_XS = "http://www.w3.org/2001/XMLSchema"
_XSI = "http://www.w3.org/2001/XMLSchema-instance"
_NAMESPACES = {None: _IDS, "xs": _XS, "xsi": _XSI}
_E = ElementMaker(namespace=_IDS, nsmap=_NAMESPACES)
_X = ElementMaker(namespace=_XS, nsmap=_NAMESPACES)

_MEMBERS = ("IFCBEAM", "IFCCOLUMN", "IFCFOOTING", "IFCPILE", "IFCSLAB", "IFCWALL", "IFCWALLSTANDARDCASE")
_BARS = ("IFCREINFORCINGBAR", "IFCREINFORCINGMESH")

# Patterns of XML Schema match the whole text, and have no flag for letter case.
_CONCRETE = r"[\s\S]*([Бб]етон|БЕТОН|[Cc]oncrete|CONCRETE|[Bb]eton|BETON)[\s\S]*"
_STEEL = r"[\s\S]*([Сс]таль|СТАЛЬ|[Ss]teel|STEEL)[\s\S]*"
_CONCRETE_CLASS = r"(.*[^0-9])?([BВ][ \-]?([1-9][05]|100|(3|7|12|22|27)[.,]5)|[CС][0-9]{1,3}/[0-9]{2,3})([^0-9].*)?"
_BAR_CLASS = r"[\s\S]*([AА][ \-]?(240|400|500|600|I|II|III|IV)|[BВ]500)[\s\S]*"
_STEEL_GRADE = r"[\s\S]*([CС][ \-]?(2[34578]5|3[457]5|390|440)|09[ГG]2[СCS])[\s\S]*"

TITLE = Text("What a model needs for ifcverdict", "Требования ifcverdict к модели")
HAS_MATERIAL = (
    Text("Every structural member has a material", "У каждой несущей конструкции есть материал"),
    Text(
        "Assign a material that says what the member is made of.",
        "Назначьте материал, по имени которого видно, из чего сделана конструкция.",
    ),
)
CONCRETE_TITLE = Text("Concrete has a strength class", "У бетона указан класс по прочности")
IN_NAME = Text(
    'Put the class in the name of the material, as in "Concrete B25".',
    "Укажите класс в имени материала, например «Бетон В25».",
)
IN_PROPERTY = Text(
    "Fill in Pset_ConcreteElementGeneral.StrengthClass, as in B25 or C25/30.",
    "Заполните Pset_ConcreteElementGeneral.StrengthClass, например В25 или C25/30.",
)
STEEL_GRADE = (
    Text("Steel has a Russian grade", "У стали указана марка по ГОСТ 27772"),
    Text(
        'Needed for composite members and sheet piles. Put the grade in the name of the material, as in "Steel C255".',
        "Нужно для сталежелезобетонных конструкций и шпунта. Укажите марку в имени материала, например «Сталь С255».",
    ),
)
BAR_CLASS = (
    Text("Reinforcement has a body and a class", "У арматуры есть геометрия и класс"),
    Text(
        'Export bars as solids, and put the class in the name of their material, as in "A500C".',
        "Экспортируйте стержни как тела и укажите класс в имени их материала, например «А500С».",
    ),
)


def requirements(model: Model, grades: Grades, lang: Lang) -> bytes:
    """IDS cannot ask for one thing or another, so the class of concrete is asked for where this model keeps it."""
    body = _E.attribute(_E.name(_E.simpleValue("Representation")))
    in_property = any(
        name.endswith("StrengthClass") and text and grades.of(member).family is Family.CONCRETE
        for member in model.members
        for name, text in member.stated
    )
    concrete_class = _strength_class() if in_property else _material(_CONCRETE_CLASS)
    specifications = [
        (HAS_MATERIAL, [_entity(_MEMBERS), body], [_E.material()]),
        (
            (CONCRETE_TITLE, IN_PROPERTY if in_property else IN_NAME),
            [_entity(_MEMBERS), body, _material(_CONCRETE)],
            [concrete_class],
        ),
        (STEEL_GRADE, [_entity(_MEMBERS), body, _material(_STEEL)], [_material(_STEEL_GRADE)]),
        (BAR_CLASS, [_entity(_BARS)], [body, _material(_BAR_CLASS)]),
    ]
    root = _E.ids(
        {f"{{{_XSI}}}schemaLocation": f"{_IDS} {_IDS}/1.0/ids.xsd"},
        _E.info(_E.title(TITLE.render(lang))),
        _E.specifications(*(_specification(*each, lang) for each in specifications)),
    )
    return etree.tostring(root, xml_declaration=True, encoding="utf-8", pretty_print=True)


def _specification(texts: tuple[Text, Text], applies_to: list[Any], required: list[Any], lang: Lang) -> Any:
    return _E.specification(
        _E.applicability(*map(deepcopy, applies_to), minOccurs="0", maxOccurs="unbounded"),
        _E.requirements(*map(deepcopy, required)),
        name=texts[0].render(lang),
        instructions=texts[1].render(lang),
        ifcVersion="IFC2X3 IFC4 IFC4X3_ADD2",
    )


def _entity(classes: tuple[str, ...]) -> Any:
    return _E.entity(_E.name(_X.restriction(*(_X.enumeration(value=name) for name in classes), base="xs:string")))


def _matching(pattern: str) -> Any:
    return _E.value(_X.restriction(_X.pattern(value=pattern), base="xs:string"))


def _material(pattern: str) -> Any:
    return _E.material(_matching(pattern))


def _strength_class() -> Any:
    return _E.property(
        _E.propertySet(_E.simpleValue("Pset_ConcreteElementGeneral")),
        _E.baseName(_E.simpleValue("StrengthClass")),
        _matching(_CONCRETE_CLASS),
        dataType="IFCLABEL",
    )
