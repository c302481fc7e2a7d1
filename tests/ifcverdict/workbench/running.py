"""The workbench as its users start it, and the steps that they take on its page."""

import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
SCREEN = {"width": 1366, "height": 768}


@contextmanager
def running(folder, *arguments):
    """Yields the first line of its output."""
    command = [sys.executable, "-m", "ifcverdict", "open", "--no-browser", "--project", folder, *arguments]
    with subprocess.Popen(list(map(str, command)), cwd=ROOT, stdout=subprocess.PIPE, encoding="utf-8") as process:
        try:
            yield process.stdout.readline().strip()
        finally:
            process.terminate()


class User:
    """`faults` gathers the script's errors, and any request that leaves the workbench."""

    def __init__(self, browser, address, locale="en-GB", screen=SCREEN):
        self.page = page = browser.new_context(viewport=screen, locale=locale).new_page()
        self.faults = []
        own = (address.partition("?")[0], "data:", "blob:")
        page.set_default_timeout(120_000)
        page.on("pageerror", lambda error: self.faults.append(error.stack))
        page.on("console", lambda line: "Content Security" in line.text and self.faults.append(line.text))
        page.on("request", lambda request: request.url.startswith(own) or self.faults.append(request.url))
        page.on("dialog", lambda dialog: dialog.accept())
        page.goto(address)
        page.wait_for_selector("#tabs [aria-current=true]")
        self.wait()

    def wait(self):
        """Until all is saved and the server has answered."""
        self.page.evaluate("async () => { do { await save(); await pause(60); } while (waits); }")

    def tab(self, name):
        self.page.click(f"#tabs [name={name}]")
        self.page.wait_for_selector(f"body[data-tab={name}]")

    def click(self, selector):
        self.page.click(selector)
        self.wait()

    def choose_files(self, role, *paths):
        self.page.set_input_files(f"[data-role='{role}']", paths)
        self.wait()

    def drop(self, path):
        self.page.evaluate(
            """([name, text]) => {
                const dataTransfer = new DataTransfer();
                dataTransfer.items.add(new File([text], name));
                byId("view").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
            }""",
            [path.name, path.read_text(encoding="utf-8")],
        )
        self.wait()

    def give(self, key, value):
        """Types in a field of the job, or chooses by its label."""
        control = self.page.locator(f"[data-key='{key}'] :is(input, select)").first
        if control.evaluate("element => element.tagName") == "SELECT":
            control.select_option(label=value)
        else:
            control.fill(value)

    def error_at(self, key):
        self.wait()
        return self.page.locator(f"[data-key='{key}'] > .error").text_content()

    def check(self):
        self.click("#check")
        self.page.wait_for_selector("#counts")

    def download(self, name):
        with self.page.expect_download() as started:
            self.page.get_by_role("link", name=name).click()
        return started.value.path()

    def click_in_view(self, point):
        """At a point of the model, in world coordinates."""
        self.page.evaluate("() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
        x, y = self.page.evaluate(
            """(point) => {
                const seen = new THREE.Vector3(...point.map((value, axis) => value - project.contents.origin[axis]));
                seen.project(view.stage.camera);
                const { left, top, width, height } = byId("stage").getBoundingClientRect();
                return [left + (width * (seen.x + 1)) / 2, top + (height * (1 - seen.y)) / 2];
            }""",
            point,
        )
        self.page.mouse.click(x, y)
        self.wait()
