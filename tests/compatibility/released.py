"""The record of release d81d413, which record.py made with that release's own code."""

import json
from pathlib import Path

RELEASE = Path(__file__).parent / "d81d413"


def recorded(name):
    return json.loads((RELEASE / f"{name}.json").read_text(encoding="utf-8"))
