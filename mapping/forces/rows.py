"""Forces from a table and from the model's analysis results, given to the members they name."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from pathlib import Path

from calc.core import InputError, Text, reason
from geometry.structure.joints import stretch
from geometry.tolerances import SAME_PLACE
from ifc_io.model import Member, Model, StructuralResult
from mapping.forces import ForceRow, Forces
from mapping.forces.columns import COLUMNS, COMPONENTS, LINEAR, PLATE, is_plate, looks_like_force
from mapping.forces.places import Places, Unusable
from mapping.forces.targets import IDENTIFIERS, Targets
from mapping.forces.unused import named_in_skipped, warnings_on
from mapping.structure import Structure
from mapping.structure.pieces import side_by_side
from mapping.tables import Row, Table, read_whole
from mapping.tables.spelling import shown

NO_IDENTIFIER = reason(
    "forces_no_identifier",
    "{where}: the row has forces but no GlobalId, Name or Tag; fill it in on every row, with no merged cells",
    "{where}: в строке есть усилия, но нет GlobalId, Name или Tag; заполните их в каждой строке, без объединения ячеек",
)
NO_MEMBER = reason(
    "forces_no_member",
    '{where}: no member matches "{given}"{hint}',
    "{where}: в модели нет конструкции «{given}»{hint}",
)
HINT = Text('; the nearest is "{nearest}"', "; ближайшее совпадение — «{nearest}»")
AT = Text("{where}: {cause}", "{where}: {cause}")
IN_MODEL = Text('The model\'s result for case "{case}"', "Результат расчёта в модели для загружения «{case}»")
RIVALS = Text(
    "the GlobalId belongs to one member and the name or tag to another",
    "GlobalId относится к одной конструкции, а имя или метка — к другой",
)
UNKNOWN_FORCE = Text(
    'column "{header}" looks like a force but is none of {known}; rename or remove it',
    "столбец «{header}» похож на усилие, но не входит в число известных ({known}); переименуйте или удалите его",
)
FOR_PLATES = Text(
    "{names} per metre is for walls and slabs, but this member is linear and takes {known}",
    "{names} на метр задают для стен и плит, а это стержневой элемент, для него нужны {known}",
)
FOR_LINEAR = Text(
    "{names} is for linear members, but this is a wall or slab and takes {known} per metre, as in My [kN*m/m]",
    "{names} задают для стержневых элементов, а для стены или плиты нужны {known} на метр, например My [кН*м/м]",
)
BLOCK = Text(
    "the member is neither linear nor a plate, so it has no axes for forces",
    "конструкция не является ни стержнем, ни пластиной, поэтому осей для усилий у неё нет",
)
TWO_SETS = Text(
    'case "{case}" gives different forces for {first} and {second}, which make one section. Give the forces of the '
    "whole section for one of them",
    "в сочетании «{case}» заданы разные усилия для {first} и {second}, которые образуют одно сечение. Задайте усилия "
    "всего сечения для одного из них",
)
BAD_SHARE = Text("the long-term share {value} is not from 0 to 1", "доля длительной нагрузки {value} не в пределах 0…1")
NOT_FINITE = Text("a force is not a finite number", "усилие не является конечным числом")
MAY_BE_MEANT = Text(
    '"{given}" matches no one member, and may be meant for this one; correct the GlobalId, name or tag',
    "«{given}» не указывает однозначно ни на одну конструкцию, но может относиться к этой; исправьте GlobalId, имя "
    "или метку",
)
NO_DESIGN_VALUE = Text(
    "{names} is given as long-term or characteristic, but not as a design force",
    "{names} задано как длительное или нормативное усилие, но не задано как расчётное",
)
BLANK_ROW = Text("the row has a place or a share but no forces", "в строке задано место или доля, но нет усилий")
BLANK_CASE = Text('case "{case}" has no forces filled in', "для сочетания «{case}» не заполнены усилия")


def read_forces(path: Path) -> Table:
    """Raises `InputError` for a table that cannot be read."""
    return read_whole(path, COLUMNS, every_sheet=True)


def load_forces(table: Path | Table | None, structure: Structure) -> Forces:
    """Raises `InputError` for a table that cannot be read. A row that cannot be applied is reported, never dropped."""
    model = structure.drawn
    if table is None and not model.results:
        return Forces()
    found = _RowsByMember(structure)
    if isinstance(table, Path):
        table = read_forces(table)
    if table is not None:
        found.add_table(table)
    tabled = frozenset(found.rows if model.results else ())
    readings = found.add_results(model)
    return Forces(
        {member: tuple(rows) for member, rows in found.rows.items()},
        tuple(found.unmatched),
        {member: tuple(texts) for member, texts in found.unusable.items()},
        readings,
        tabled,
        frozenset(found.unloaded()),
        warnings=tuple(warnings_on(table)) if table else (),
    )


class _RowsByMember:
    """Gives each row to the members that it names, and words each row that cannot be applied."""

    def __init__(self, structure: Structure) -> None:
        self.rows: defaultdict[Member, list[ForceRow]] = defaultdict(list)
        self.unusable: defaultdict[Member, list[Text]] = defaultdict(list)
        self.unmatched: list[Text] = []
        self._structure, self._places, self._targets = structure, Places(structure), Targets(structure.drawn)
        self._named: set[Member] = set()
        self._beside: dict[Member, dict[Member, list[Member]]] = {}
        # By joined member and case, the forces that rows give for each of its elements.
        self._given: defaultdict[tuple[Member, str], dict[Member, set[Hashable]]] = defaultdict(dict)

    def _by_member(self, elements: Iterable[Member]) -> dict[Member, list[Member]]:
        found: dict[Member, list[Member]] = {}
        for element in elements:
            found.setdefault(self._structure.member_of(element), []).append(element)
        return found

    def unloaded(self) -> Iterator[Member]:
        """The elements that no row reaches, of members that have rows."""
        for member in self._structure.joined.keys() & self.rows.keys():
            for element, beside in self._side_by_side(member).items():
                if self._named.isdisjoint([element, *beside]) and not self._is_between_rows(element, member):
                    yield element

    def _is_between_rows(self, element: Member, member: Member) -> bool:
        """Whether one case has rows on both sides of a piece of a beam or a column, so that its diagram covers it."""
        if member.area is None:
            return False
        start, end = stretch(element.solid, member.frame)
        placed = [(row.case if row.concurrent else "", row.x) for row in self.rows[member] if row.x is not None]
        before = {case for case, x in placed if x <= start + SAME_PLACE}
        return any(case in before and x >= end - SAME_PLACE for case, x in placed)

    def _side_by_side(self, member: Member) -> dict[Member, list[Member]]:
        if member not in self._beside:
            self._beside[member] = side_by_side(self._structure.elements_of(member), member)
        return self._beside[member]

    def add_table(self, table: Table) -> None:
        blank = []
        for row in table.rows:
            strange = [header for header, text in row.others.items() if looks_like_force(header) and _has_value(text)]
            if strange or not COMPONENTS.keys().isdisjoint(row.numbers):
                self._add_row(row, strange)
            elif _case_of(row) or row.numbers:
                blank.append(row)
        for row in blank:  # a member must not pass on its other cases while one is left empty
            cause = BLANK_CASE(case=shown(_case_of(row))) if _case_of(row) else BLANK_ROW
            for member in self._by_member(self._targets.of(row.texts, hint=False).concerned):
                if member in self.rows:
                    self.unusable[member].append(AT(where=row.where, cause=cause))
        for element, why in named_in_skipped(table, self._targets):
            self.unusable[self._structure.member_of(element)].append(why)
        self._refuse_rival_sets()

    def _refuse_rival_sets(self) -> None:
        """Rows on pours or plates that lie side by side may be shares that add up, and none says so."""
        for (member, case), given in self._given.items():
            for first, forces in given.items():
                rivals = [each for each in self._side_by_side(member)[first] if given.get(each, forces) != forces]
                if rivals:
                    self.unusable[member].append(TWO_SETS(case=shown(case), first=first.guid, second=rivals[0].guid))
                    break

    def add_results(self, model: Model) -> dict[Member, tuple[tuple[ForceRow, ...], ...]]:
        """Returns the readings of each member whose results do not simply join its rows."""
        found: defaultdict[Member, list[list[ForceRow]]] = defaultdict(list)
        for result in model.results:
            where = IN_MODEL(case=shown(result.case))
            target = self._targets.of({"GlobalId": result.guid})
            if not target.found:
                self.unmatched.append(NO_MEMBER(where=where, given=result.guid, hint=""))
            for element in target.found:
                member = self._structure.member_of(element)
                try:
                    ways = []
                    for each in (result, *result.others):
                        ways += self._places.along_elements(_result_row(each, element), member, [element])
                    found[member].append(ways)
                    self._named.add(element)
                except Unusable as bad:
                    self.unusable[member].append(AT(where=where, cause=bad.cause))
        readings = {}
        for member, results in found.items():
            table = tuple(self.rows[member])
            count = max(len(ways) for ways in results)
            own = []
            for number in range(count):
                own.append((*table, *(ways[number % len(ways)] for ways in results)))
            needed = (PLATE if is_plate(member) else LINEAR).keys() - {"T"}
            incomplete = any(needed - ways[0].design.keys() for ways in results)
            if count > 1 or (table and incomplete):
                readings[member] = tuple(own)
            self.rows[member] = list(table if table and member in readings else own[0])
        return readings

    def _add_row(self, row: Row, strange: list[str]) -> None:
        target = self._targets.of(row.texts)
        if not target.members and not target.assemblies:
            self._add_unmatched(row, target.hint, target.suspects)
        if target.members:
            self._add_to(row, (*target.members, *target.rivals), frozenset(), strange, bool(target.rivals))
        for assembly in target.assemblies:
            parts = _loaded(assembly, row, self._structure)
            self._add_to(row, parts, frozenset(parts), strange)

    def _add_unmatched(self, row: Row, nearest: str | None, suspects: Iterable[Member]) -> None:
        given = [row.texts[column] for column in IDENTIFIERS if column in row.texts]
        if not given:
            raise InputError(NO_IDENTIFIER(where=row.where))
        hint = HINT(nearest=shown(nearest)) if nearest else ""
        self.unmatched.append(NO_MEMBER(where=row.where, given=shown(", ".join(given)), hint=hint))
        why = AT(where=row.where, cause=MAY_BE_MEANT(given=shown(", ".join(given))))
        for member in self._by_member(suspects):
            self.unusable[member].append(why)

    def _add_to(
        self, row: Row, elements: Iterable[Member], parts: frozenset[Member], strange: list[str], rivals: bool = False
    ) -> None:
        for member, named in self._by_member(elements).items():
            try:
                if rivals:
                    raise Unusable(RIVALS)
                if not COMPONENTS.keys().isdisjoint(row.numbers):
                    made = _force_row(row, member, len(self.rows.get(member, ())))
                    self._give(made, member, named, parts)
                if strange:
                    raise Unusable(UNKNOWN_FORCE(header=strange[0], known=tuple(PLATE if is_plate(member) else LINEAR)))
            except Unusable as bad:
                self.unusable[member].append(AT(where=row.where, cause=bad.cause))

    def _give(self, row: ForceRow, member: Member, named: list[Member], parts: frozenset[Member]) -> None:
        """`parts` are those of the container that the row names, if it names one."""
        if parts:
            moved = self._places.along_container(row, member, parts)
        else:
            moved = self._places.along_elements(row, member, named)
        if moved:
            self.rows[member] += moved
            self._named.update(named)
        if not parts and member in self._structure.joined:
            for element in named:
                self._given[member, row.case].setdefault(element, set()).add(frozenset(row.design.items()))


def _result_row(result: StructuralResult, member: Member) -> ForceRow:
    forces = _of_kind(member, {is_plate(member): result.forces})
    return ForceRow(result.case, forces, result.x, result.y, source=f"IFC: {result.case}")


def _case_of(row: Row) -> str:
    return row.texts.get("Case") or row.texts.get("Envelope", "")


def _has_value(text: str) -> bool:
    return not re.fullmatch(r"[-+]?0*[.,]?0*", text)


def _loaded(parts: tuple[Member, ...], row: Row, structure: Structure) -> tuple[Member, ...]:
    """Of a container's parts, those of the kind that the row's forces are for, if it has any."""
    kinds = {COMPONENTS[key].for_plates for key in row.numbers if key in COMPONENTS}
    shaped = [member for member in parts if member.area is not None or member.thickness is not None]
    return tuple(member for member in shaped if is_plate(structure.member_of(member)) in kinds) or parts


def _force_row(row: Row, member: Member, earlier: int) -> ForceRow:
    given: dict[str, dict[bool, dict[str, float]]] = {"design": {}}
    for key, value in row.numbers.items():
        if component := COMPONENTS.get(key):
            given.setdefault(component.vector, {}).setdefault(component.for_plates, {})[component.name] = value
    vectors = {vector: _of_kind(member, forces) for vector, forces in given.items()}
    for forces in vectors.values():  # any other absent design force keeps the member from passing by itself
        if names := tuple(name for name in ("T", "Nxy") if forces.get(name) and name not in vectors["design"]):
            raise Unusable(NO_DESIGN_VALUE(names=names))
    share = row.numbers.get("Long share")
    if share is not None and not 0 <= share <= 1:
        raise Unusable(BAD_SHARE(value=share))
    case = _case_of(row)
    is_envelope = "Envelope" in row.texts or case.upper().startswith("РСУ")
    return ForceRow(
        case=case or f"#{earlier + 1}",
        design=vectors["design"],
        x=row.numbers.get("x"),
        y=row.numbers.get("y"),
        long_share=share,
        characteristic=vectors.get("characteristic", {}),
        long=vectors.get("long", {}),
        characteristic_long=vectors.get("characteristic_long", {}),
        source=":".join(filter(None, (row.file, row.sheet, str(row.number)))),
        concurrent=not is_envelope and bool(case or "x" not in row.numbers),
    )


def _of_kind(member: Member, forces: Mapping[bool, Mapping[str, float]]) -> dict[str, float]:
    """The components for this member's kind. Those of the other kind may only be zeros that pad a mixed table."""
    if member.area is None and member.thickness is None:
        raise Unusable(BLOCK)
    plate = is_plate(member)
    known, given = PLATE if plate else LINEAR, forces.get(plate, {})
    if (not plate) not in forces and given.keys() <= known.keys() and math.isfinite(sum(given.values())):
        return dict(given)
    own = {name: value for name, value in given.items() if name in known}
    foreign = {**forces.get(not plate, {}), **{name: value for name, value in given.items() if name not in known}}
    if names := tuple(name for name, value in foreign.items() if value or not own):
        raise Unusable((FOR_LINEAR if plate else FOR_PLATES)(names=names, known=tuple(known)))
    if not all(map(math.isfinite, own.values())):
        raise Unusable(NOT_FINITE)
    return own
