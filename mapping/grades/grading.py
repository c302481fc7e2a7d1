"""An element's family and grade, from everything that the model and the job say about it.

Each material of the element is graded on its own, from the job or else from its name, its properties and the element's
names. Statements that disagree give no grade. The materials are then combined, and heavy concrete speaks for the rest.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from calc.core import CannotCheck, Note, NoteKind, Origin, Text, reason
from ifc_io.model import Bar, Element, Material, Member, Model
from mapping.grades.names import COMPOSITION, Family, Reading, read_label, read_material
from mapping.grades.overrides import Override, Overrides
from mapping.tables.spelling import fold, shown, toml_string

NO_MATERIAL = reason(
    "grade_no_material",
    "{ifc_class} has no material; assign one in the model, or give its grade in [materials]",
    "У {ifc_class} нет материала; назначьте его в модели или задайте класс (марку) в [materials]",
)
NO_GRADE = reason(
    "grade_missing",
    'Material "{material}" does not give {what}; name it in the model or in [materials]',
    "Для материала «{material}» не определяется {what}; укажите значение в модели или в [materials]",
)
NOT_HEAVY = reason(
    "grade_not_heavy_concrete",
    '"{material}" is lightweight, cellular or other special concrete, and only heavy concrete is covered',
    "«{material}» — лёгкий, ячеистый или иной специальный бетон, а расчёт охватывает только тяжёлый бетон",
)
CONFLICT = reason(
    "grade_conflict",
    'The model gives "{material}" different grades ({grades}); correct it, or choose one in [materials]',
    "В модели для «{material}» указаны разные классы или марки ({grades}); исправьте модель или задайте в [materials]",
)
FROM_LABEL = Text(
    'The grade is taken from the name "{label}", as the material gives none.',
    "Класс (марка) взят из имени «{label}», так как в материале он не указан.",
)
REPLACED = Text(
    "The job gives {grade} where the model says {stated}.", "В задании указан {grade}, а в модели — {stated}."
)

_WHAT = {
    Family.CONCRETE: Text("a class of concrete", "класс бетона"),
    Family.REBAR: Text("a class of reinforcement", "класс арматуры"),
    Family.STEEL: Text("a Russian grade of steel", "марка стали по ГОСТ 27772"),
}
EXAMPLES = {Family.CONCRETE: "B25", Family.REBAR: "A500", Family.STEEL: "C255"}

# Other properties, such as a mark or the material of a finish, are read as warily as names.
_GRADE_PROPERTY = re.compile(
    fold("strength|grade|quality|güte|festigkeit|concrete.?class|прочност|бетон|стали|арматур")
    + fold("|^(structural ?)?material( ?name)?$|^материал( несущих конструкций)?$")
)


@dataclass(frozen=True, slots=True)
class Grading:
    """`written` is the name of the material that decides, and `doubt` says why a grade in it cannot be used.

    `layered` says that the body holds more than that material. `concrete_layer` is then the place of the concrete in
    `Element.materials`, and `concrete_thickness` that of its thickest unbroken run of layers, if the model gives it.
    """

    family: Family
    grade: str | None = None
    written: str = ""
    origin: Origin = Origin.MODEL
    notes: tuple[Note, ...] = ()
    doubt: Text | None = None
    layered: bool = False
    concrete_layer: int | None = None
    concrete_thickness: float | None = None

    @property
    def light(self) -> bool:
        return self.doubt is not None and self.doubt.code == NOT_HEAVY.code


class Grades:
    """`materials` is the job's table. Its keys are material names or GlobalIds, which override the model, and type
    names, element names or IFC classes, which serve elements that the model leaves without a grade."""

    def __init__(self, materials: Mapping[str, str] | None = None) -> None:
        self._job = Overrides(materials or {})
        self._known: dict[tuple[object, ...], Grading] = {}

    def of(self, element: Element) -> Grading:
        own = self._job.exact.get(element.guid)
        places = element.own_layers if isinstance(element, Member) else ()
        key = own, element.ifc_class, element.name, element.type_name, element.materials, element.stated, places
        known = self._known.get(key)
        if known is None:
            materials = tuple(element.materials[place] for place in places) or element.materials or (Material(""),)
            known = self._known[key] = _combined([self._grade(element, each, own) for each in materials], materials)
        return known

    def of_each_material(self, element: Element) -> list[Grading]:
        own = self._job.exact.get(element.guid)
        return [self._grade(element, each, own) for each in element.materials]

    def require(self, element: Element, family: Family) -> str:
        """The element's grade, which has to be of this family. Raises `CannotCheck` otherwise."""
        grading = self.of(element)
        if grading.family is not family or grading.grade is None:
            raise self.missing(element, family)
        return grading.grade

    def missing(self, element: Element, family: Family | None = None) -> CannotCheck:
        """Why an element has no usable grade, with the job lines that would supply one. Equal causes are equal."""
        grading = self.of(element)
        family = family or (grading.family if grading.family in EXAMPLES else Family.CONCRETE)
        if grading.doubt:
            why = grading.doubt
        elif grading.written.strip():
            why = NO_GRADE(material=shown(grading.written), what=_WHAT[family])
        else:
            why = NO_MATERIAL(ifc_class=element.ifc_class)
        line = f'{toml_string(self.key_for(element, family))} = "{EXAMPLES[family]}"'
        return CannotCheck(why, "" if grading.light else f"[materials]\n{line}")

    def key_for(self, element: Element, family: Family) -> str:
        """The key of `[materials]` that would give this element, and those like it, a grade of this family."""
        grading = self.of(element)
        # Bars and members may share a material such as "Undefined", and a key holds one grade.
        shared = isinstance(element, Bar) and read_material(grading.written).family not in (Family.REBAR, Family.OTHER)
        if grading.written.strip() and not shared and element.guid not in self._job.exact:
            return grading.written
        is_open = grading.grade is None and grading.doubt is None and grading.family in (Family.UNKNOWN, family)
        return element.ifc_class if is_open and len(element.materials) < 2 else element.guid

    def unused(self, model: Model) -> tuple[str, ...]:
        """The keys of `[materials]` that name nothing in the model."""
        if not self._job.exact:
            return ()
        elements: list[Element] = [*model.members, *model.accessories, *model.bars]
        names = set()
        for element in elements:
            names.update(_general_keys(element))
            names.update(material.name for material in element.materials)
        used = {override.key for name in names if (override := self._job.get(name))} | {each.guid for each in elements}
        return tuple(key for key in self._job.exact if key not in used)

    def _grade(self, element: Element, material: Material, own: Override | None) -> Grading:
        """The job's word on this element or material comes first, then the model's, then the job's general keys."""
        modelled, light = _from_model(element, material)
        if len(element.materials) > 1 and modelled.family is Family.OTHER:
            own = None
        named = self._job.get(material.name) if material.name.strip() else None
        for override in (own, named):
            if override and _suits(override, element):
                return _from_job(override, modelled, light)
        if modelled.grade is None and modelled.doubt is None:
            for override in filter(None, map(self._job.get, _general_keys(element))):
                fits = modelled.family in (Family.UNKNOWN, override.designation.family)
                if _suits(override, element) and fits and (len(element.materials) < 2 or modelled.family in EXAMPLES):
                    return _from_job(override, modelled, light)
        return modelled


def _general_keys(element: Element) -> list[str]:
    """From the most particular. The empty key stands for every element with no material."""
    ifc_class = element.ifc_class
    keys = [element.name, element.type_name, ifc_class, re.sub("(Standard|Elemented)Case$", "", ifc_class)]
    keys = [key for key in keys if key.strip()]
    has_material = any(material.name.strip() for material in element.materials)
    return keys if has_material else [*keys, ""]


def _suits(override: Override, element: Element) -> bool:
    """Bars and members may share a material such as "Undefined"; a grade reaches only those it can describe."""
    family = override.designation.family
    return family is Family.OTHER or (family is Family.REBAR) == isinstance(element, Bar)


def _from_job(override: Override, modelled: Grading, light: bool) -> Grading:
    given, written = override.designation, modelled.written
    if given.family is Family.CONCRETE and light and not override.heavy:
        return Grading(Family.CONCRETE, written=written, doubt=NOT_HEAVY(material=shown(written or override.key)))
    notes = given.notes
    if given.grade and modelled.grade not in (None, given.grade):
        notes += (Note(NoteKind.ASSUMPTION, REPLACED(grade=given.grade, stated=modelled.grade)),)
    return Grading(given.family, given.grade, written, Origin.JOB, notes)


def _statements(element: Element, material: Material) -> Iterator[tuple[Reading, str]]:
    """What is said of one material, the surest first. Each comes with the label it was read from, if it was one."""
    yield read_material(material.name, material.category), ""
    for name, text in (*material.stated, *element.stated):
        yield (read_material(text), "") if _GRADE_PROPERTY.search(fold(name)) else (read_label(text), text)
    if len(element.materials) < 2:  # the name of a layered type speaks of all its layers
        for label in (element.type_name, element.name):
            yield read_label(label), label


def _stated_family(element: Element, material: Material, statements: list[tuple[Reading, str]]) -> Family:
    """The first family that is named. A member's property that names its bars' class does not make it a bar."""
    # What is stated of a layered element does not tell which layer is meant.
    deciding = statements if len(element.materials) < 2 else statements[: 1 + len(material.stated)]
    by_name, *by_properties = [reading.family for reading, _ in deciding]
    if isinstance(element, Bar):
        return Family.OTHER if by_name is Family.OTHER else Family.REBAR
    if by_name is not Family.UNKNOWN:
        return by_name
    return next((family for family in by_properties if family not in (Family.UNKNOWN, Family.REBAR)), Family.UNKNOWN)


def _from_model(element: Element, material: Material) -> tuple[Grading, bool]:
    """The grading, and whether anything calls the material lightweight.

    The family is settled first. All the grades of that family that are stated anywhere must then be one grade.
    """
    statements = list(_statements(element, material))
    family = _stated_family(element, material, statements)
    light = any(reading.light for reading, _ in statements)
    blank, called = Grading(family, written=material.name), shown(material.name.strip() or element.ifc_class)
    if family is Family.CONCRETE and light:
        return replace(blank, doubt=NOT_HEAVY(material=called)), light
    found = [(each, label) for reading, label in statements for each in reading.found if each.family is family]
    grades = sorted({each.grade for each, _ in found if each.grade})
    # A declared class outranks a composition, and C255B is a kind of C255.
    grades = [grade for grade in grades if f"{grade}B" not in grades and (grade != COMPOSITION or len(grades) == 1)]
    if len(grades) > 1:
        return replace(blank, doubt=CONFLICT(material=called, grades=tuple(grades))), light
    if not grades:
        return blank, light
    sources = [(each, label) for each, label in found if each.grade == grades[0]]
    # The surest source is not a label, and needs the fewest notes.
    best, label = min(sources, key=lambda source: (bool(source[1]), len(source[0].notes)))
    notes = (Note(NoteKind.ASSUMPTION, FROM_LABEL(label=shown(label))),) if label else ()
    return replace(blank, grade=best.grade, notes=best.notes + notes), light


def _rank(grading: Grading) -> int:
    """Which of an element's materials speaks for it. An unknown one may be the concrete."""
    if grading.family is Family.CONCRETE:
        return int(grading.light)
    if grading.family in (Family.STEEL, Family.REBAR):
        return 2 if grading.grade else 4
    return 3 if grading.family is Family.UNKNOWN else 5


def _combined(parts: Sequence[Grading], materials: Sequence[Material]) -> Grading:
    """One grading for an element of several materials. The layers of its leading family must agree on the grade."""
    if len(parts) == 1:
        return parts[0]
    first = min(parts, key=_rank)
    alike = [part.family is first.family and part.light == first.light for part in parts]
    core = [part for part, same in zip(parts, alike, strict=True) if same]
    whole = next((part for part in core if part.grade is None), first)
    if len(grades := sorted({part.grade for part in core if part.grade})) > 1:
        whole = Grading(
            first.family, written=first.written, doubt=CONFLICT(material=first.written, grades=tuple(grades))
        )
    layered = any(
        not same and material.thickness != 0 and part.family is not Family.REBAR
        for same, material, part in zip(alike, materials, parts, strict=True)
    )
    if first.family is not Family.CONCRETE:
        return replace(whole, layered=layered)
    first_layer, thickness = _thickest_run(materials, alike)
    return replace(whole, layered=layered, concrete_layer=first_layer, concrete_thickness=thickness or None)


def _thickest_run(layers: Sequence[Material], is_concrete: Sequence[bool]) -> tuple[int, float]:
    """Where the thickest unbroken run of concrete layers starts, and its thickness. Of equal runs, the first."""
    thickness_from = {}
    for concrete, places in groupby(range(len(layers)), is_concrete.__getitem__):
        if concrete:
            run = list(places)
            thickness_from[run[0]] = sum(layers[place].thickness or 0.0 for place in run)
    start = max(thickness_from, key=thickness_from.__getitem__)
    return start, thickness_from[start]
