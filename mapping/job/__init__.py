"""The job: what a model lacks. Each method declares its own tables."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict


class JobTable(BaseModel):
    """The base of every table of the job file. Keys carry their unit, and an unknown key is an error."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


T = TypeVar("T", bound=JobTable)


@dataclass(frozen=True)
class Job:
    """`materials` maps a name in the model to its grade. `tables` holds the validated tables by their key.

    `locate`, if given, finds every file that the job names, and may refuse one with `InputError`.
    """

    path: Path | None = None
    materials: Mapping[str, str] = field(default_factory=dict)
    tables: Mapping[str, Any] = field(default_factory=dict)
    locate: Callable[[str], Path] | None = None

    def entries(self, key: str, kind: type[T]) -> list[T]:
        """The `[[key]]` entries, in the order of the file."""
        return [entry for entry in self.tables.get(key, ()) if isinstance(entry, kind)]

    def table(self, key: str, kind: type[T]) -> T:
        """The `[key]` table, or its defaults."""
        return self.tables.get(key) or kind()

    def file(self, name: str) -> Path:
        """A file that the job names, relative to the job's own folder."""
        if self.locate:
            return self.locate(name)
        return (self.path.parent if self.path else Path()) / name

    @property
    def files(self) -> list[tuple[str, Path]]:
        """Every file that the job names, with its role."""
        found: dict[Path, str] = {}
        for key, table in self.tables.items():
            for role, name in _named_files(key, table):
                found.setdefault(self.file(name), role)
        return [(role, path) for path, role in found.items()]


def _named_files(key: str, value: object) -> Iterator[tuple[str, str]]:
    """A table names files by the keys `file`, `schedule` and `<role>_file`, or lists them all as its `files`."""
    if isinstance(value, list | tuple):
        for entry in value:
            yield from _named_files(key, entry)
    elif isinstance(value, JobTable):
        yield from ((key, name) for name in getattr(value, "files", ()))
        for own_key, own in value:
            if isinstance(own, str) and own and (own_key in ("file", "schedule") or own_key.endswith("_file")):
                yield key if own_key == "file" else own_key.removesuffix("_file"), own
            else:
                yield from _named_files(own_key, own)
