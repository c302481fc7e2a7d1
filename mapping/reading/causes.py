"""Says each cause once, with a count, however many elements it bears on."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from calc.core import Text

ABOUT = Text("{name} ({guid}): {cause}", "{name} ({guid}): {cause}")
"""A remark on one element."""

_COUNTED = Text("{count} × {cause} Such as {names}", "{count} × {cause} Например: {names}")
_FIRST_OF = Text("{count} × of one kind, the first: {first}", "{count} × однотипных, первое из них: {first}")
_NAMED = Text("{name} ({guid})", "{name} ({guid})")
_MOST_APART = 3  # so few remarks that differ in their words are each worth a line
_NAMES = 2


@dataclass(eq=False)
class Cause:
    """Remarks of one kind. `wordings` has each distinct sentence with the (name, GlobalId) of what it is said of."""

    code: str
    remarks: list[Text] = field(default_factory=list)
    wordings: dict[Text, list[tuple[str, str]]] = field(default_factory=dict)

    @property
    def lines(self) -> list[Text]:
        if len(self.wordings) > _MOST_APART:
            return [_FIRST_OF(count=len(self.remarks), first=self.remarks[0])]
        return self.every_wording

    @property
    def every_wording(self) -> list[Text]:
        return [_said_once(text, elements) for text, elements in self.wordings.items()]


def by_cause(remarks: Iterable[Text]) -> list[Cause]:
    """In the order of their first remarks. Those of one kind have one code, or else one sentence with other data."""
    found: dict[str, Cause] = {}
    for remark in remarks:
        text, data = remark, dict(remark.data)
        inner = data.get("cause")
        if remark.en == ABOUT.en and isinstance(inner, Text):
            text = inner
        cause = found.setdefault(text.code or text.en, Cause(text.code))
        cause.remarks.append(remark)
        elements = cause.wordings.setdefault(_by_words(text), [])
        if text is not remark:
            elements.append((str(data["name"]), str(data["guid"])))
    return list(found.values())


def each_once(remarks: Iterable[Text]) -> list[Text]:
    return [line for cause in by_cause(remarks) for line in cause.lines]


def _by_words(text: Text) -> Text:
    """Equal for texts that read the same, though their numbers differ past the figures shown."""
    return Text(text.render("en"), text.render("ru"), text.code)


def _said_once(text: Text, elements: Sequence[tuple[str, str]]) -> Text:
    if len(elements) > 1:
        names = tuple(_NAMED(name=name, guid=guid) for name, guid in elements[:_NAMES])
        return _COUNTED(count=len(elements), cause=text, names=names)
    return ABOUT(name=elements[0][0], guid=elements[0][1], cause=text) if elements else text
