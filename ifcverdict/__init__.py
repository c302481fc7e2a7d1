"""Checks structures straight from IFC. What this module exports is the public API.

Names load on first use, which keeps `ifcverdict --help` quick.
"""

from __future__ import annotations

import sys
from types import ModuleType
from typing import TYPE_CHECKING

from ifcverdict.version import __version__ as __version__

_FUNCTIONS_WITH_A_FOLDER = ("diff", "init")

if TYPE_CHECKING:
    from ifcverdict.public import *  # noqa: F403
else:

    class _Package(ModuleType):
        """Python binds a sub-package to its parent on import. `ifcverdict.diff` and `.init` must stay functions."""

        def __setattr__(self, name: str, value: object) -> None:
            if not (name in _FUNCTIONS_WITH_A_FOLDER and isinstance(value, ModuleType)):
                super().__setattr__(name, value)

    sys.modules[__name__].__class__ = _Package

    def __getattr__(name: str) -> object:
        from importlib import import_module
        from importlib.util import find_spec

        exported = name == "__all__" or name in _FUNCTIONS_WITH_A_FOLDER
        if exported or not (name.startswith("_") or find_spec(f"{__name__}.{name}")):
            import_module("ifcverdict.shadowing").refuse_if_shadowed()
            public = import_module("ifcverdict.public")
            if name == "__all__" or name in public.__all__:
                return getattr(public, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__getattr__("__all__"), "__version__"]
