"""How soon the workbench answers with a large model open in Chromium.

    python -m benchmarks.workbench [MEMBERS]

Each time runs from the user's action until the page has nothing left to wait for, unless its line says otherwise.
"""

import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks import usual_model
from tests.ifcverdict.report.browser import launch
from tests.ifcverdict.workbench.running import User, running


@contextmanager
def timed(step):
    start = time.perf_counter()
    yield
    print(f"{step}: {time.perf_counter() - start:.2f} s", flush=True)


def work(user, model):
    page = user.page
    with timed("add the model"):
        user.choose_files("first", model)
    user.tab("members")
    with timed("pick the columns"):
        page.select_option("[name=kind]", "column")
    with timed("give them an entry"):
        user.click("[data-table=member] .add")
    with timed("save a value"):
        user.give("member.0.long_share", "0.5")
        page.evaluate("save()")
    user.wait()
    page.evaluate("pick(project.contents.members.map((member) => member.guid).filter((_, i) => i % 3))")
    with timed("an entry for two thirds of the members, by GlobalId"):
        user.click("[data-table=member] .add")
    page.click("#check")
    with timed("save a value during a check"):
        user.give("member.1.long_share", "0.6")
        page.evaluate("save()")
    with timed("cancel that check"):
        page.click("#cancel")
        page.wait_for_selector("#check:enabled")
    user.wait()
    with timed("check"):
        user.check()


def main(members):
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        model = usual_model.build(members).write(Path(scratch, "model.ifc"))
        with running(Path(scratch, "project")) as address:
            work(User(launch(playwright), address), model)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
