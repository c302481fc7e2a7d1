"""The reports of a large model: time to write, size, and how soon the page can be used.

    python -m benchmarks.report [MEMBERS]

The usual model is checked twice: with no forces, when members of one design share a calculation, and with forces of
its own for every member, when none do. The time of the page includes making the methods' figures. Exits 1 if a page
for up to 1,000 members is over 15 MB or takes over 3 s.
"""

import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

import ifcverdict
from benchmarks import usual_model
from ifcverdict.report.html import html_report
from ifcverdict.report.json_file import results_json
from ifcverdict.report.sheet import xlsx_report
from tests.ifcverdict.report.browser import launch


def seconds_to_use(path):
    """From asking for the file until the table works, the model is drawn, and a clicked calculation is open."""
    with sync_playwright() as playwright:
        page = launch(playwright).new_page(viewport={"width": 1440, "height": 900})
        start, marks = time.perf_counter(), {}
        page.goto(path.as_uri(), wait_until="commit")
        page.wait_for_selector("body[data-ready]")
        marks["verdict and table"] = time.perf_counter() - start
        page.wait_for_selector("#view[data-drawn]")
        marks["3D view"] = time.perf_counter() - start
        page.dispatch_event("#table tbody td", "click")
        page.wait_for_selector("#calculation math")
        marks["first calculation"] = time.perf_counter() - start
        return marks


def measure(results, path):
    """Prints the figures, and says whether the page meets its targets."""
    print(f"{len(results.subjects)} subjects, {len({s.calculation for s in results.subjects})} calculations")
    for write in (results_json, xlsx_report, html_report):
        start = time.process_time()
        content = write(results, "ru")
        print(f"  {write.__name__:18} {time.process_time() - start:6.2f} s of CPU {len(content) / 1e6:8.2f} MB")
    path.write_bytes(content)
    marks = seconds_to_use(path)
    for name, seconds in marks.items():
        print(f"  {name:18} {seconds:6.2f} s after opening")
    return len(content) <= 15e6 and max(marks.values()) <= 3


def main(count=1000):
    with tempfile.TemporaryDirectory() as folder:
        model, (_, forces, _, job) = usual_model.write(Path(folder), count)
        runs = ({}, {"forces": forces, "job": job})
        met = [measure(ifcverdict.check([model], **tables), Path(folder, "report.html")) for tables in runs]
    return int(count <= 1000 and not all(met))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
