"""What a model must carry to be checked, as an Information Delivery Specification (IDS 1.0) for the modeller.

A grade may stand in a material's name, a property or an element's name, but IDS cannot ask for one thing or another. So
the file is fitted to the model, until an IDS checker fails just the elements that we cannot grade:

1. Each requirement applies as widely as it can without failing an element that needs nothing: to every material with
   the right word in its name, else to the names of the ungraded materials, else to the ungraded elements themselves.
2. Ungraded elements that still meet every requirement, as with two grades in one name, get one more of their own.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from copy import deepcopy
from typing import Any, NamedTuple

from lxml import etree
from lxml.builder import ElementMaker

from calc.core import Lang, Text
from ifc_io.bcf.xml import clean
from ifc_io.model import Element, Model
from mapping.grades import Family, Grades
from mapping.grades.names import read_material

_IDS = "http://standards.buildingsmart.org/IDS"
_XS = "http://www.w3.org/2001/XMLSchema"
_XSI = "http://www.w3.org/2001/XMLSchema-instance"
_NAMESPACES = {None: _IDS, "xs": _XS, "xsi": _XSI}
_E = ElementMaker(namespace=_IDS, nsmap=_NAMESPACES)
_X = ElementMaker(namespace=_XS, nsmap=_NAMESPACES)

_MEMBERS = (
    *("IFCBEAM", "IFCCOLUMN", "IFCFOOTING", "IFCPILE", "IFCSLAB", "IFCWALL"),
    *("IFCBEAMSTANDARDCASE", "IFCCOLUMNSTANDARDCASE", "IFCSLABSTANDARDCASE", "IFCWALLSTANDARDCASE"),
    *("IFCSLABELEMENTEDCASE", "IFCWALLELEMENTEDCASE"),
)
_BARS = ("IFCREINFORCINGBAR", "IFCREINFORCINGMESH")

# Patterns of XML Schema match the whole text, and have no flag for letter case. Python reads these alike.
_CONCRETE = r"[\s\S]*([Бб]етон|БЕТОН|[Cc]oncrete|CONCRETE|[Bb]eton|BETON)[\s\S]*"
_STEEL = r"[\s\S]*([Сс]таль|СТАЛЬ|[Ss]teel|STEEL)[\s\S]*"
_CONCRETE_CLASS = r"(.*[^0-9])?([BВbв][ \-]?([1-9][05]|100|(3|7|12|22|27)[.,]5)|[CС][0-9]{1,3}/[0-9]{2,3})([^0-9].*)?"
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
OTHERWISE_UNGRADED = (
    Text("These elements have one clear grade", "У этих элементов однозначно указан класс или марка"),
    Text(
        'Give each a material whose name holds one grade, as in "Concrete B25", and let no property contradict it.',
        "Назначьте каждому материал с одним классом в имени, например «Бетон В25»; свойства не должны ему "
        "противоречить.",
    ),
)


class _Facet(NamedTuple):
    """One condition: its XML, and whether an element meets it."""

    xml: Any
    holds: Callable[[Element], bool]


class _Specification(NamedTuple):
    texts: tuple[Text, Text]
    applies_to: Sequence[_Facet]
    required: Sequence[_Facet]

    def fails(self, element: Element) -> bool:
        applies = all(facet.holds(element) for facet in self.applies_to)
        return applies and not all(facet.holds(element) for facet in self.required)


def requirements(model: Model, grades: Grades, lang: Lang) -> bytes:
    root = _E.ids(
        {f"{{{_XSI}}}schemaLocation": f"{_IDS} {_IDS}/1.0/ids.xsd"},
        _E.info(_E.title(TITLE.render(lang))),
        _E.specifications(*(_as_xml(each, lang) for each in _specifications(model, grades))),
    )
    return etree.tostring(root, xml_declaration=True, encoding="utf-8", pretty_print=True)


def _specifications(model: Model, grades: Grades) -> list[_Specification]:
    members, bars = _Elements(model.members, _MEMBERS, grades), _Elements(model.bars, _BARS, grades)
    concrete, steel = members.ungraded(Family.CONCRETE, Family.UNKNOWN), members.ungraded(Family.STEEL)
    bare = [each for each in concrete if not each.materials]
    concrete_texts, concrete_class = (CONCRETE_TITLE, IN_NAME), members.grade_in_name(_CONCRETE_CLASS, Family.CONCRETE)
    if members.keep_class_in_property():
        concrete_texts, concrete_class = (CONCRETE_TITLE, IN_PROPERTY), _strength_class()

    has_material = _Facet(_E.material(), lambda element: bool(element.materials))
    found = members.fitted(HAS_MATERIAL, None, [has_material], bare)
    found += members.fitted(concrete_texts, _CONCRETE, [concrete_class], [each for each in concrete if each.materials])
    found += members.fitted(STEEL_GRADE, _STEEL, [members.grade_in_name(_STEEL_GRADE, Family.STEEL)], steel)
    ungraded_bars = bars.ungraded(Family.REBAR)
    found += bars.fitted(BAR_CLASS, None, [_body(), bars.grade_in_name(_BAR_CLASS, Family.REBAR)], ungraded_bars)

    missed = [each for each in (*concrete, *steel, *ungraded_bars) if not any(one.fails(each) for one in found)]
    if missed:
        required = [has_material]
        if names := _material_names(missed):
            present = _E.material(_matching(_one_of(names)), cardinality="prohibited")
            required.append(_Facet(present, lambda element: False))
        found.append(_Specification(OTHERWISE_UNGRADED, _these(missed), required))
    return found


class _Elements:
    """The members or the bars of a model, and the IFC classes that are always of that kind."""

    def __init__(self, elements: Iterable[Element], classes: Sequence[str], grades: Grades) -> None:
        self._gradings = {element: grades.of(element) for element in {each.guid: each for each in elements}.values()}
        self._entity = _entity(classes)
        self._are_bars = classes == _BARS
        self._sound = []
        for element, grading in self._gradings.items():
            if grading.grade or grading.family is Family.OTHER:
                self._sound.append(element)

    def ungraded(self, *families: Family) -> list[Element]:
        return [each for each, grading in self._gradings.items() if grading.family in families and not grading.grade]

    def keep_class_in_property(self) -> bool:
        """Whether most of the graded concrete has its class there."""
        graded = [each for each in self._sound if self._gradings[each].family is Family.CONCRETE]
        return 2 * sum(map(_strength_class().holds, graded)) > len(graded)

    def grade_in_name(self, pattern: str, family: Family) -> _Facet:
        """The usual spellings of a grade, and any other that this model has."""
        odd = []
        for name in _material_names(self._sound):
            has_grade = any(found.grade and found.family is family for found in read_material(name).found)
            if has_grade and not re.fullmatch(pattern, name):
                odd.append(name)
        return _material(f"{pattern}|{_one_of(odd)}" if odd else pattern)

    def fitted(
        self, texts: tuple[Text, Text], words: str | None, required: Sequence[_Facet], ungraded: Sequence[Element]
    ) -> list[_Specification]:
        """The widest that fails no sound element. `words` is the pattern of the materials meant; None means all."""
        kind = [self._entity] if self._are_bars else [self._entity, _body()]
        names = _material_names(ungraded)
        scopes = [kind]
        if words:
            odd = [name for name in names if not re.fullmatch(words, name)]
            scopes = [[*kind, _material(f"{words}|{_one_of(odd)}" if odd else words)]]
        if names:
            scopes.append([*kind, _material(_one_of(names))])
        if ungraded:
            scopes.append(_these(ungraded))
        for scope in scopes:
            specification = _Specification(texts, scope, required)
            if not any(map(specification.fails, self._sound)):
                return [specification]
        return []


def _as_xml(specification: _Specification, lang: Lang) -> Any:
    name, instructions = specification.texts
    applies_to = [deepcopy(facet.xml) for facet in specification.applies_to]
    return _E.specification(
        _E.applicability(*applies_to, minOccurs="0", maxOccurs="unbounded"),
        _E.requirements(*(deepcopy(facet.xml) for facet in specification.required)),
        name=name.render(lang),
        instructions=instructions.render(lang),
        ifcVersion="IFC2X3 IFC4 IFC4X3_ADD2",
    )


def _material_names(elements: Iterable[Element]) -> list[str]:
    """Of those that XML can hold."""
    names = {material.name for element in elements for material in element.materials}
    return sorted(name for name in names if name.strip() and name == clean(name))


def _one_of(names: Iterable[str]) -> str:
    """A pattern for just these texts. XML Schema has no escape for `$`, which Python reads as the end."""
    escaped = (re.sub(r"[\\|.?*+(){}\[\]^-]", r"\\\g<0>", name) for name in names)
    return "|".join(
        name.replace("$", "[$]").replace("\n", r"\n").replace("\r", r"\r").replace("\t", r"\t") for name in escaped
    )


def _listed(values: Iterable[str]) -> Any:
    return _X.restriction(*(_X.enumeration(value=clean(value)) for value in values), base="xs:string")


def _matching(pattern: str) -> Any:
    return _E.value(_X.restriction(_X.pattern(value=pattern), base="xs:string"))


def _entity(classes: Sequence[str]) -> _Facet:
    return _Facet(_E.entity(_E.name(_listed(classes))), lambda element: element.ifc_class.upper() in classes)


def _body() -> _Facet:
    return _Facet(_E.attribute(_E.name(_E.simpleValue("Representation"))), lambda element: True)


def _these(elements: Sequence[Element]) -> list[_Facet]:
    guids = {element.guid for element in elements}
    xml = _E.attribute(_E.name(_E.simpleValue("GlobalId")), _E.value(_listed(sorted(guids))))
    entity = _entity(sorted({element.ifc_class.upper() for element in elements}))
    return [entity, _Facet(xml, lambda element: element.guid in guids)]


def _material(pattern: str) -> _Facet:
    """IDS takes the name or the category of any of an element's materials, or the name of its layer."""
    matches = re.compile(pattern).fullmatch

    def holds(element: Element) -> bool:
        return any(
            text and matches(text) for each in element.materials for text in (each.name, each.category, each.label)
        )

    return _Facet(_E.material(_matching(pattern)), holds)


def _strength_class() -> _Facet:
    def holds(element: Element) -> bool:
        return any(name == "StrengthClass" and re.fullmatch(_CONCRETE_CLASS, text) for name, text in element.stated)

    xml = _E.property(
        _E.propertySet(_E.simpleValue("Pset_ConcreteElementGeneral")),
        _E.baseName(_E.simpleValue("StrengthClass")),
        _matching(_CONCRETE_CLASS),
        dataType="IFCLABEL",
    )
    return _Facet(xml, holds)
