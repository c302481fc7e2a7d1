"""IfcOpenShell's selector syntax over all the files of a model."""

from __future__ import annotations

from collections.abc import Sequence

from ifc_io.read.contents import Contents


class BadSelector(ValueError):
    """A query that cannot be run."""

    def __init__(self, query: str, cause: str) -> None:
        super().__init__(f"{query}: {cause}")
        self.query = query
        self.cause = cause


class Selector:
    """Gives the GlobalIds of what a query names, and of their parts."""

    def __init__(self, files: Sequence[Contents]) -> None:
        self._files = files
        self._known: dict[str, frozenset[str]] = {}

    def __call__(self, query: str) -> frozenset[str]:
        if query not in self._known:
            self._known[query] = self._run(query)
        return self._known[query]

    def _run(self, query: str) -> frozenset[str]:
        from ifcopenshell.util.selector import filter_elements

        found: set[str] = set()
        for contents in self._files:
            try:
                elements = filter_elements(contents.source.ifc, query)
            except Exception as error:  # the grammar's errors, a bad pattern, an unknown attribute
                raise BadSelector(query, " ".join(str(error).strip().split("\n")[0].split())[:160]) from None
            for element in elements:
                if element.is_a("IfcRoot"):
                    found |= contents.guids_under(element)
        return frozenset(found)
