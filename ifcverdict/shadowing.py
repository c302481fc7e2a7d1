"""Our packages have everyday names, so a user's own `calc.py` or `geometry.py` can stand in their way."""

from __future__ import annotations

import os
import sys
from importlib.machinery import PathFinder

PACKAGES = ("calc", "geometry", "ifc_io", "mapping", "samples")
HOME = os.path.dirname(os.path.dirname(os.path.realpath(__file__)))


def prefer_our_packages() -> None:
    """For the command, which owns its process: finds our packages first, and nothing in the working folder."""

    class OursFirst:
        @staticmethod
        def find_spec(name: str, path: object = None, target: object = None) -> object:
            return PathFinder.find_spec(name, [HOME]) if name in PACKAGES else None

    sys.meta_path.insert(0, OursFirst)  # type: ignore[arg-type]
    here = os.path.realpath(os.getcwd())
    if here != HOME:
        sys.path[:] = [entry for entry in sys.path if os.path.realpath(entry or ".") != here]


def refuse_if_shadowed() -> None:
    """For the library, which must not take a name from its caller: names the file to rename."""
    from importlib.util import find_spec

    for name in PACKAGES:
        if name in sys.modules:
            found = getattr(sys.modules[name], "__file__", None)
        else:
            spec = find_spec(name)
            found = spec.origin if spec else None
        if found and os.path.realpath(found) != os.path.realpath(os.path.join(HOME, name, "__init__.py")):
            culprit = os.path.dirname(found) if os.path.basename(found) == "__init__.py" else found
            raise ImportError(f"{culprit} hides the package '{name}' that ifcverdict needs; please rename it.")
