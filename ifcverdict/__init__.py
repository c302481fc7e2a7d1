"""Checks structures straight from IFC. What this module exports is the public API.

Names load on first use, which keeps `ifcverdict --help` quick.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ifcverdict.version import __version__ as __version__

if TYPE_CHECKING:
    from ifcverdict.public import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        from importlib import import_module
        from importlib.util import find_spec

        if name == "__all__" or not (name.startswith("_") or find_spec(f"{__name__}.{name}")):
            import_module("ifcverdict.shadowing").refuse_if_shadowed()
            public = import_module("ifcverdict.public")
            if name == "__all__" or name in public.__all__:
                return getattr(public, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__getattr__("__all__"), "__version__"]
