"""The manual's pictures. Each is a figure from the report of a sample or of the tutorial."""

from __future__ import annotations

import io
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

import ifcverdict
from docs.generate import DOCS, named
from ifcverdict.report.png import figure_png

# The picture's name: the sample, the start of the subject's name, and the start of the figure's English title.
OF_SAMPLES = {
    "rc": ("rc-frame", "B3", "Moment capacity"),
    "composite": ("composite-beam", "B1", "Section"),
    "chamber": ("chamber-one-vent", "K-2 / rear", "Primary impulse"),
    "sheet-pile": ("sheet-pile-abutment", "", "Section"),
    "settling-wall": ("settling-wall-road", "Road wall", "Section and pressures, settled"),
}
SCALE = 0.625  # to 120 dots to the inch
COLOURS = 128


def write(folder: Path) -> None:
    for name, (sample, subject, title) in OF_SAMPLES.items():
        with TemporaryDirectory() as scratch:
            _save(ifcverdict.demo(sample, scratch)[sample], subject, title, folder / name)
    given = DOCS / "tutorial"
    results = ifcverdict.check(given / "frame-1.ifc", given / "job.toml", given / "forces.csv")
    _save(results, "B1", "Moment capacity", folder / "tutorial")


def _save(results: ifcverdict.Results, name: str, title: str, stem: Path) -> None:
    subject = next(subject for subject in results.subjects if subject.name.startswith(name))
    figure = next(figure for figure in subject.calculation.figures() if figure.title.render("en").startswith(title))
    for lang in ("en", "ru"):
        image = Image.open(io.BytesIO(figure_png(figure, lang)))
        small = image.resize((round(image.width * SCALE), round(image.height * SCALE)), Image.Resampling.LANCZOS)
        small = small.quantize(COLOURS, Image.Quantize.FASTOCTREE)
        small.save(stem.with_name(named(stem.name, lang, "png")), optimize=True)
