"""Reading beside the floor: opening the file and meshing only its concrete, on two threads.

python -m benchmarks.reading [--scale 10] [--schema IFC2X3] [--bars mapped] [--bent] [MODEL.ifc ...]

Each side runs in a fresh process. Times are CPU seconds without the imports, and memory is the peak.
"""

import argparse
import multiprocessing
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import psutil


def build(path: Path, scale: float, schema: str, form: str, bent: bool) -> None:
    from benchmarks import usual_model

    usual_model.build(round(1000 * scale), schema, form, bent).write(path)


def floor(path: Path) -> None:
    import ifcopenshell
    import ifcopenshell.geom

    ifc = ifcopenshell.open(path)
    meshes = ifcopenshell.geom.iterator(ifcopenshell.geom.settings(), ifc, 2, exclude=["IfcReinforcingBar"])
    if meshes.initialize():
        while meshes.get().geometry.verts and meshes.next():
            pass


def read(path: Path) -> None:
    from ifc_io.read.files import read_model

    read_model([path])


def measured(work, path: Path) -> tuple[float, float]:
    import ifcopenshell.geom  # noqa: F401

    if work is read:
        import ifc_io.read.files  # noqa: F401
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
    parser.add_argument("--bent", action="store_true", help="round the corners of the stirrups")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        paths = options.models or [Path(folder) / "usual.ifc"]
        if not options.models:
            in_new_process(build, paths[0], options.scale, options.schema, options.bars, options.bent)
        for path in paths:
            (base, base_memory), (ours, memory) = (in_new_process(measured, work, path) for work in (floor, read))
            print(f"{path.name}, {path.stat().st_size / 1e6:.1f} MB")
            print(f"  floor {base:6.2f} s {base_memory:5.0f} MiB")
            print(f"  read  {ours:6.2f} s {memory:5.0f} MiB  ({ours / base:.2f} x, {memory / base_memory:.2f} x)")


if __name__ == "__main__":
    main()
