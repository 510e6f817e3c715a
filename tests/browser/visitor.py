"""One person at the app, who notices every console error and every request that leaves the server."""

import time

import numpy as np
from playwright.sync_api import expect

expect.set_options(timeout=45_000)


class Visitor:
    def __init__(self, context, address, size):
        self.context, self.address, self.faults = context, address, []
        self.context.set_default_timeout(45_000)
        self.page = page = self.context.new_page()
        page.set_viewport_size({"width": size[0], "height": size[1]})
        page.on("console", lambda message: message.type == "error" and self.faults.append(message.text))
        page.on("pageerror", lambda error: self.faults.append(error.stack or str(error)))
        page.on("dialog", lambda dialog: (self.faults.append(dialog.message), dialog.dismiss()))
        page.on("request", self._watch)
        self.verdict = page.locator(".verdict:visible").first

    def _watch(self, request):
        if not request.url.startswith((self.address, "data:", "blob:")):
            self.faults.append(f"Request to {request.url}")

    def open(self, query=""):
        self.page.goto(f"{self.address}/app?{query}")
        expect(self.page.locator(".verdict:visible, .intro:visible, .lesson-bar").first).to_be_visible()
        self.page.wait_for_function("Bokeh.documents[0].is_idle")
        return self

    def sees(self, text):
        expect(self.page.get_by_text(text).locator("visible=true").first).to_be_visible()

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def click(self, name):
        self.button(name).click()

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()

    def box(self, label):
        return self.page.get_by_role("textbox", name=label, exact=True)

    def type(self, label, text):
        self.box(label).fill(text)
        self.box(label).press("Enter")

    def choose(self, label, option):
        self.page.locator(f".MuiFormControl-root:has(> label:text-is('{label}')):visible").last.click()
        self.page.get_by_role("listbox").get_by_text(option, exact=True).click()
        expect(self.page.get_by_role("listbox")).to_have_count(0)

    def drag(self, label, start, end):
        """Press on a slider and move along it. The button stays down."""
        slider = self.page.get_by_role("slider", name=label, exact=True)
        slider.hover()  # waits until it is in place, and nothing covers it
        track = slider.bounding_box()
        y = track["y"] + track["height"] / 2
        self.page.mouse.move(track["x"] + start * track["width"], y)
        self.page.mouse.down()
        self.page.mouse.move(track["x"] + end * track["width"], y, steps=6)

    def upload(self, name, content):
        self.page.locator("input[type=file]").set_input_files(
            {"name": name, "mimeType": "", "buffer": content}
        )

    def until_it_keeps(self, files):
        """Wait until the browser's storage holds so many files."""
        deadline = time.monotonic() + 45
        while self.page.evaluate(_KEPT_FILES) != files:
            assert time.monotonic() < deadline
            self.page.wait_for_timeout(50)

    def download(self, name):
        with self.page.expect_download() as saved:
            self.click(name)
        return saved.value.path()

    def h_of(self, method):
        return self.page.locator(f"tr[data-method='{method}'] strong")

    def of_model(self, name, expression):
        return self.page.evaluate(f"name => {{ const m = {_MODEL}; return {expression} }}", name)

    def until(self, name, condition):
        self.page.wait_for_function(f"name => {{ const m = {_MODEL}; return m && ({condition}) }}", arg=name)

    def curve(self, source, index=0):
        return np.array(self.of_model(source, f"[[...m.data.x[{index}]], [...m.data.y[{index}]]]"))

    def pixel(self, plot, x, y):
        """Where a point of a plot is on screen, once the layout has come to rest."""
        last, now = None, self._pixel_now(plot, x, y)
        while now != last:
            self.page.wait_for_timeout(250)
            last, now = now, self._pixel_now(plot, x, y)
        return now

    def _pixel_now(self, plot, x, y):
        return self.of_model(
            plot,
            f"""(view => {{
                view.el.scrollIntoView({{block: "center"}})
                const box = view.canvas_view.el.getBoundingClientRect()
                return [box.x + view.frame.x_scale.compute({x}), box.y + view.frame.y_scale.compute({y})]
            }})(Bokeh.index.find_one(m))""",
        )


_KEPT_FILES = """async () => {
    if (!(await indexedDB.databases()).length) return 0
    const done = request => new Promise(resolve => request.onsuccess = () => resolve(request.result))
    const database = await done(indexedDB.open("kernelcore"))
    const count = await done(database.transaction("files").objectStore("files").count())
    database.close()
    return count
}"""
# The newest of that name, since the browser keeps a figure for a while after it has been replaced.
_MODEL = "[...Bokeh.documents[0].all_models].findLast(model => model.name == name)"
