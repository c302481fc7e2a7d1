"""results.json: the whole result tree, unrounded, one subject to a line.

The compact form, format 2, holds each calculation, step and fixed part of a step once, in lists after the subjects.
"""

from __future__ import annotations

import io
import json
import math
from collections.abc import Iterable
from functools import cache
from typing import Any

from calc.core import Calculation, Check, Clause, Lang, Note, Step, Subject, Text
from calc.core.expression import plain_symbol
from calc.core.text import word
from ifc_io.model import Member
from ifcverdict.report.digest import members_by_guid
from ifcverdict.report.steps import step_form
from ifcverdict.version import __version__
from mapping.issues.matching import Mark
from mapping.methods import left_out
from mapping.reading.causes import Cause, by_cause
from mapping.results import Results

FORMAT, COMPACT_FORMAT = 1, 2

_dump = json.JSONEncoder(ensure_ascii=False, allow_nan=False, separators=(",", ":"), check_circular=False).encode


def results_json(results: Results, lang: Lang = "en", compact: bool = False) -> bytes:
    """The same results give the same bytes."""
    causes = by_cause(results.warnings)
    head = {
        "format": COMPACT_FORMAT if compact else FORMAT,
        "product": "ifcverdict",
        "version": __version__,
        "lang": lang,
        "inputs": [{"role": file.role, "name": file.name, "sha256": file.sha256} for file in results.inputs],
        "counts": {status.value: count for status, count in results.counts.items()},
        "unread": [
            {"guid": item.guid, "ifc_class": item.ifc_class, "name": item.name, **_reason(item.reason, lang)}
            for item in results.unread
        ],
        "unmatched": [text.render(lang) for text in results.unmatched],
        "warnings": [line.render(lang) for cause in causes for line in cause.lines],
        "warning_causes": [_cause(cause, lang) for cause in causes],
    }
    if results.analysis:
        head["analysis"] = [match.document(lang) for match in results.analysis]
    if results.reviewed:
        head["coordination"] = {"rules": results.reviewed.rules, "service_files": results.reviewed.service_files}
    writer = _CompactWriter(results, lang) if compact else _Writer(results, lang)
    file = io.BytesIO()
    file.write(_encode("{\n" + "".join(f'"{key}":{_dump(value)},\n' for key, value in head.items()) + '"subjects":['))
    for i, subject in enumerate(results.subjects):
        file.write(b",\n" if i else b"\n")
        file.writelines(writer.subject(subject))
    for key, lines in writer.lists().items():
        file.write(_encode(f'\n],"{key}":[\n' + ",\n".join(lines)))
    file.write(b"\n]}\n")
    return file.getvalue()


def _encode(text: str) -> bytes:
    """Half a surrogate pair, which UTF-8 cannot hold, becomes its JSON escape."""
    return text.encode("utf-8", "backslashreplace")


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _reason(reason: Text | None, lang: Lang) -> dict[str, str]:
    return {"reason": reason.render(lang) if reason else "", "reason_code": reason.code if reason else ""}


def _cause(cause: Cause, lang: Lang) -> dict[str, Any]:
    wordings = []
    for text, elements in cause.wordings.items():
        wordings.append({"text": text.render(lang), "guids": [guid for _, guid in elements]})
    return {"code": cause.code, "count": len(cause.remarks), "wordings": wordings}


def _member(member: Member) -> dict[str, Any]:
    low, high = member.solid.bounds.tolist()
    shape = Mark.of(member).shape
    return {
        "guid": member.guid,
        "name": member.name,
        "kind": member.kind.value,
        "centre_m": [_finite((a + b) / 2) for a, b in zip(low, high, strict=True)],
        "size_m": [_finite(b - a) for a, b in zip(low, high, strict=True)],
        "volume_m3": _finite(member.solid.volume),
        "axis": shape.axis if shape else None,
    }


class _Writer:
    """Words each calculation, and the fixed part of each kind of step, once."""

    def __init__(self, results: Results, lang: Lang) -> None:
        self.lang = lang
        self.members = members_by_guid(results)
        self.loading, self.reviewed = results.loading, results.reviewed
        self.calculation = cache(self._calculation)
        self._forms: dict[object, str] = {}
        self._steps: dict[object, str] = {}

    def subject(self, subject: Subject) -> tuple[bytes, bytes]:
        own: dict[str, object] = {
            "id": subject.id,
            "method": subject.method,
            "name": subject.name,
            "guids": subject.guids,
            "members": [_member(member) for guid in subject.guids for member in self.members.get(guid, ())],
            "force_rows": self.loading(subject),
        }
        if subject.same_as:
            own["same_as"] = subject.same_as
        if self.reviewed and subject.id in self.reviewed.places:
            own["place_m"] = self.reviewed.places[subject.id].tolist()
            own["service_file"] = self.reviewed.origins.get(subject.id, ())
        return _encode(_dump(own)[:-1] + ","), self.calculation(subject.calculation, subject.method)

    def lists(self) -> dict[str, Iterable[str]]:
        """What follows the subjects."""
        return {}

    def _calculation(self, calculation: Calculation, method: str) -> bytes:
        """The rest of a subject, with its closing brace."""
        return _encode(self._worded(calculation, method))

    def _worded(self, calculation: Calculation, method: str) -> str:
        head = {
            "status": calculation.status.value,
            "utilisation": calculation.utilisation,
            "governing": calculation.governing.id,
            "values": calculation.values,
            "notes": self._notes(calculation.notes),
            "left_out": [text.render(self.lang) for text in left_out(method, calculation)],
        }
        checks = ",".join(map(self._check, calculation.checks))
        return f'{_dump(head)[1:-1]},"inputs":[{self._sheet(calculation.inputs)}],"checks":[{checks}]}}'

    def _check(self, check: Check) -> str:
        lang, compared = self.lang, check.comparison
        head = {
            "id": check.id,
            "title": check.title.render(lang),
            **self._clause(check.clause),
            "status": check.status.value,
            "utilisation": check.utilisation,
            **_reason(check.reason, lang),
            "comparison": compared
            and {
                "value": _finite(compared.value.shown),
                "sign": compared.sign,
                "limit": _finite(compared.limit.shown),
                "unit": compared.value.unit.key,
                "text": compared.render(lang),
            },
            "where": check.where.render(lang) if check.where else "",
            "fix": check.fix,
            "advice": check.advice.render(lang) if check.advice else "",
            "detailing": check.detailing,
            "notes": self._notes(check.notes),
        }
        return f'{_dump(head)[:-1]},"steps":[{self._sheet(check.steps)}]}}'

    def _sheet(self, steps: Iterable[Step]) -> str:
        return ",".join(map(self._step, steps))

    def _step(self, step: Step) -> str:
        form = step_form(step)
        key = form, step.value, step.arguments
        if (done := self._steps.get(key)) is None:
            if form not in self._forms:
                self._forms[form] = self._form(step)
            value = step.value
            shown = word(value, self.lang) if isinstance(value, str | Text) else _finite(value / step.unit.scale)
            numbers = step.formula.numbers(step.arguments, self.lang) if step.formula else ""
            literal = repr(shown) if isinstance(shown, float) else _dump(shown)
            done = f'{self._forms[form]},"numbers":{_dump(numbers)},"result":{_dump(step.result(self.lang))}'
            done = self._steps[key] = f'{done},"value":{literal}}}'
        return done

    def _form(self, step: Step) -> str:
        fixed = {
            "symbol": plain_symbol(step.symbol),
            "title": step.title.render(self.lang),
            "origin": step.origin.value,
            **self._clause(step.clause),
            "unit": step.unit.key,
            **({"notes": self._notes(step.notes)} if step.notes else {}),
            "symbols": step.formula.symbols(self.lang) if step.formula else "",
        }
        return _dump(fixed)[:-1]

    def _clause(self, clause: Clause | None) -> dict[str, str]:
        return {
            "document": clause.document.render(self.lang) if clause else "",
            "clause": clause.number if clause else "",
        }

    def _notes(self, notes: Iterable[Note]) -> list[dict[str, str]]:
        return [{"kind": note.kind.value, "text": note.text.render(self.lang)} for note in notes]


class _CompactWriter(_Writer):
    """Writes an index in the place of each calculation, step and fixed part of a step."""

    def __init__(self, results: Results, lang: Lang) -> None:
        super().__init__(results, lang)
        self._places: dict[str, dict[str, int]] = {"calculations": {}, "steps": {}, "forms": {}}

    def lists(self) -> dict[str, Iterable[str]]:
        return dict(self._places)

    def _place(self, key: str, line: str) -> int:
        places = self._places[key]
        return places.setdefault(line, len(places))

    def _calculation(self, calculation: Calculation, method: str) -> bytes:
        place = self._place("calculations", "{" + self._worded(calculation, method))
        return _encode(f'"calculation":{place}}}')

    def _step(self, step: Step) -> str:
        return str(self._place("steps", super()._step(step)))

    def _form(self, step: Step) -> str:
        place = self._place("forms", super()._form(step) + "}")
        return f'{{"form":{place}'
