"""The reports of a large model: time to write, size, and how soon the page can be used.

    python -m benchmarks.report [MEMBERS] [DISTINCT]

Each member has 25 bars. Each distinct calculation has 12 checks, 64 steps and 3 figures. Exits 1 if the page for up
to 1,000 members is over 15 MB or takes over 3 s.
"""

import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

from ifcverdict.report.html import html_report
from ifcverdict.report.json_file import results_json
from ifcverdict.report.sheet import xlsx_report
from mapping.methods import methods
from tests.report import made
from tests.report.browser import launch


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


def main(count=1000, distinct=None):
    results = made.large(count, distinct or count * 2 // 5)
    methods()
    files = {}
    for write in (results_json, xlsx_report, html_report):
        start = time.process_time()
        files[write] = write(results, "ru")
        print(f"{write.__name__:18} {time.process_time() - start:6.2f} s of CPU {len(files[write]) / 1e6:8.2f} MB")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "report.html")
        path.write_bytes(files[html_report])
        marks = seconds_to_use(path)
    for name, seconds in marks.items():
        print(f"{name:18} {seconds:6.2f} s after opening")
    return int(count <= 1000 and (len(files[html_report]) > 15e6 or max(marks.values()) > 3))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
