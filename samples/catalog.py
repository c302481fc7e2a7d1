"""The samples. Each is a folder here with `build() -> Builder`, a `job.toml` and perhaps tables in CSV.

One that also has `services() -> Builder` is for the coordination review.
"""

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
    services: Path | None = None

    @property
    def models(self) -> list[Path]:
        return [self.model, self.services] if self.services else [self.model]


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
    sample = import_module(f"samples.{package}")
    model = sample.build().write(folder / f"{name}.ifc")
    services = sample.services().write(folder / f"{name}-services.ifc") if hasattr(sample, "services") else None
    copied = {
        path.name: shutil.copyfile(path, folder / path.name)
        for path in (_HERE / package).iterdir()
        if path.suffix in (".toml", ".csv")
    }
    return SampleFiles(model, copied["job.toml"], copied.get("forces.csv"), services)
