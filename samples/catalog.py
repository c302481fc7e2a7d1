"""The samples. Each is a folder here with `build() -> Builder`, a `job.toml` and perhaps tables in CSV."""

from __future__ import annotations

import shutil
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

_HERE = Path(__file__).parent


@dataclass(frozen=True, slots=True)
class SampleFiles:
    model: Path
    job: Path
    forces: Path | None


def names() -> list[str]:
    """The names that `demo` takes, such as "rc-frame"."""
    jobs = _HERE.glob("*/job.toml")
    return sorted(job.parent.name.replace("_", "-") for job in jobs if job.with_name("__init__.py").is_file())


def write(name: str, folder: Path) -> SampleFiles:
    """Writes a sample's model, its job and its tables into a folder."""
    if name not in names():
        raise ValueError(f"name={name!r} is none of {', '.join(names())}")
    package = name.replace("-", "_")
    folder.mkdir(parents=True, exist_ok=True)
    model = import_module(f"samples.{package}").build().write(folder / f"{name}.ifc")
    copied = {
        path.name: shutil.copyfile(path, folder / path.name)
        for path in (_HERE / package).iterdir()
        if path.suffix in (".toml", ".csv")
    }
    return SampleFiles(model, copied["job.toml"], copied.get("forces.csv"))
