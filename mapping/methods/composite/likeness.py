"""The job entries that `init` writes for the composite members of a model, and for the steel that may be one."""

from __future__ import annotations

from collections.abc import Iterator

from calc.core import Text
from ifc_io.model import Member
from mapping.methods.composite.recognise import Finder
from mapping.methods.method import Context, Likeness, name_of

ENCASED = Text(
    "steel cores in concrete beams or columns: {count}, such as “{name}”",
    "стальные сердечники в балках или колоннах ({count} шт.), например «{name}»",
)
CONNECTED = Text(
    "steel beams with connectors and a slab: {count}, such as “{name}”",
    "стальные балки с упорами и плитой ({count} шт.), например «{name}»",
)
UNCONNECTED = Text(
    "steel beams at a slab with no connectors drawn: {count}, such as “{name}”. If they are plain steel, keep only "
    "select and acts_together = false",
    "стальные балки у плиты без упоров в модели ({count} шт.), например «{name}». Если они не объединены с плитой, "
    "оставьте только select и acts_together = false",
)


def looks_like(context: Context) -> Iterator[Likeness]:
    from mapping.methods.composite.fasteners import Fasteners

    finder, fasteners = Finder(context), Fasteners(context)
    beams = [found.lead for found in finder.bare]
    connected = {beam: None for beam in beams if fasteners.rise_from(beam)}
    groups: list[tuple[list[Member], Text, dict[str, str]]] = [
        ([host for host in finder.encased if not finder.is_infill(host)], ENCASED, {"deck": "", "connectors": ""}),
        (list(connected), CONNECTED, {"connectors": ""}),
        ([beam for beam in beams if beam not in connected], UNCONNECTED, {"acts_together": "true"}),
    ]
    for members, what, keys in groups:
        if members:
            yield Likeness(tuple(members), what(count=len(members), name=name_of(members[0])), keys)
