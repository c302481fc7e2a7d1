"""Reading beside the floor: opening the file and meshing only its concrete, on two threads.

python benchmarks/reading.py [--scale 10] [--schema IFC2X3] [--bars mapped] [MODEL.ifc ...]

Each side runs in a fresh process. Times are CPU seconds without the imports, and memory is the peak.
"""

import argparse
import multiprocessing
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import psutil


def build(path: Path, scale: float, schema: str, form: str) -> None:
    """A thousand beams and columns for each unit of scale, with 25 bars in each, in a few hundred designs."""
    from samples.builder import Builder, Rectangle

    model = Builder("usual", schema=schema, bars=form)
    for number in range(round(1000 * scale)):
        b, h, length = 0.3 + 0.05 * (number % 5), 0.4 + 0.05 * (number % 7), 3 + 0.25 * (number % 11)
        x, y, z = 7.0 * (number % 20), 2.0 * (number // 20 % 25), 7.0 * (number // 500)

        def at(along, across, up, column=number % 3 == 0, x=x, y=y, z=z):
            return (x + up, y + across, z + along) if column else (x + along, y + across, z + up)

        kind = "IfcColumn" if number % 3 == 0 else "IfcBeam"
        model.prism(kind, Rectangle(b, h), at(0, 0, 0), at(length, 0, 0), material="B25")
        corners = [(i * (b / 2 - 0.05), j * (h / 2 - 0.05)) for i, j in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
        model.bars([[at(0.03, *corner), at(length - 0.03, *corner)] for corner in corners], 0.02, material="A500")
        loop = [(0, corners[0][1] - 0.014), *((u + 0.014 * u / abs(u), v + 0.014 * v / abs(v)) for u, v in corners[1:])]
        loop += [(corners[0][0] - 0.014, loop[0][1]), (-0.01, loop[0][1])]
        stations = [0.05 + k * (length - 0.1) / 20 for k in range(21)]
        model.bars([[at(station, *point) for point in loop] for station in stations], 0.008, 0.02, material="A240")
    model.write(path)


def floor(path: Path) -> None:
    import ifcopenshell
    import ifcopenshell.geom

    ifc = ifcopenshell.open(path)
    meshes = ifcopenshell.geom.iterator(ifcopenshell.geom.settings(), ifc, 2, exclude=["IfcReinforcingBar"])
    if meshes.initialize():
        while meshes.get().geometry.verts and meshes.next():
            pass


def read(path: Path) -> None:
    from ifc_io.read import read_model

    read_model([path])


def measured(work, path: Path) -> tuple[float, float]:
    import ifcopenshell.geom  # noqa: F401

    if work is read:
        import ifc_io.read  # noqa: F401
    start = time.process_time()
    work(path)
    seconds = time.process_time() - start
    peak = getattr(psutil.Process().memory_info(), "peak_wset", None)
    if peak is None:
        import resource

        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
    return seconds, peak / 2**20


def in_new_process(function, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", type=Path)
    parser.add_argument("--scale", type=float, default=1.0)
    parser.add_argument("--schema", default="IFC4")
    parser.add_argument("--bars", default="separate")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        paths = options.models or [Path(folder) / "usual.ifc"]
        if not options.models:
            in_new_process(build, paths[0], options.scale, options.schema, options.bars)
        for path in paths:
            (base, base_memory), (ours, memory) = (in_new_process(measured, work, path) for work in (floor, read))
            print(f"{path.name}, {path.stat().st_size / 1e6:.1f} MB")
            print(f"  floor {base:6.2f} s {base_memory:5.0f} MiB")
            print(f"  read  {ours:6.2f} s {memory:5.0f} MiB  ({ours / base:.2f} x, {memory / base_memory:.2f} x)")


if __name__ == "__main__":
    main()
