"""A model with some of its bars changed."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ifc_io.model import Bar, Embedded, Member, Model

Hosts = tuple[tuple[Member, Embedded], ...]


def with_hosts(model: Model, changed: Mapping[Bar, Hosts], new_bars: Mapping[Bar, Bar]) -> Model:
    """`changed` gives each bar's parts in the same members as before; `new_bars` the bars that replace old ones."""
    if not changed:
        return model
    parts: dict[Member, dict[Bar, Embedded]] = {}
    for bar, hosts in changed.items():
        for member, part in hosts:
            parts.setdefault(member, {})[bar] = part
    embedded = dict(model.embedded)
    for member, new in parts.items():
        embedded[member] = tuple(new.get(part.bar, part) for part in embedded[member])
    return replace(
        model,
        bars=tuple(new_bars.get(bar, bar) for bar in model.bars),
        embedded=embedded,
        hosts={new_bars.get(bar, bar): changed.get(bar, hosts) for bar, hosts in model.hosts.items()},
    )
