"""The elements that are made of others."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ifc_io.model import Container
from ifc_io.read.contents import Contents
from ifc_io.read.relations import text


def containers(files: Sequence[Contents]) -> Iterator[Container]:
    """Their parts are members, and elements that could not be read. Bars and fasteners do not count."""
    for index, file in enumerate(files):
        counted = {member.guid for member in file.members} | {remark.guid for remark in file.unread}
        for number in sorted(file.relations.children):
            whole = file.source.ifc.by_id(number)
            guid = text(whole.get_argument(0)) or f"#{number}"
            if parts := (file.guids_under(whole) & counted) - {guid}:
                yield Container(
                    guid=guid,
                    ifc_class=whole.is_a(),
                    name=text(whole.get_argument(2)),
                    tag=text(whole.get_argument(7)),
                    source=index,
                    step_id=number,
                    parts=parts,
                )
