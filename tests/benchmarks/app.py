"""The app in Chromium beside bare pages: a slider move, and a new session's first screen."""

import time
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import psutil

from tests.serving import chromium, panel_serve, serving

HERE = Path(__file__).parent
MOVES, ROUNDS, OPENINGS = 25, 3, 5
_PLOTS = "[...Bokeh.index.all_views()].filter(view => view.frame && view.model.renderers)"
_PAINTED = f"window.Bokeh?.index && (p => p.length == 3 && p.every(view => view.has_finished()))({_PLOTS})"
# From the slider's event until each of the three plots has painted new data, and the frame is out.
_MOVE = f"""async ([slider, step]) => {{
    const painted = {_PLOTS}.map(view => new Promise(done => {{
        const once = () => {{ view.repainted.disconnect(once); done() }}
        view.repainted.connect(once)
    }}))
    const began = performance.now()
    if (slider) {{
        slider.value = 80 + step
        slider.dispatchEvent(new Event("input"))
    }} else Bokeh.documents[0].get_model_by_name("h").value = 1 + step / 50
    await Promise.all(painted)
    await new Promise(done => setTimeout(done))
    return performance.now() - began
}}"""


def _opened(browser, address):
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    began = time.perf_counter()
    page.goto(address, wait_until="commit")
    page.wait_for_function(_PAINTED, polling=20, timeout=120_000)
    return page, time.perf_counter() - began


def _cpu(server):
    return sum(psutil.Process(server.process.pid).cpu_times()[:2])


def _moves(browser, server, query):
    page, _ = _opened(browser, f"{server.address}/{query}")
    slider = page.get_by_role("slider", name="Bandwidth h").element_handle() if "app" in query else None
    page.wait_for_timeout(1500)
    times, before = [], _cpu(server)
    for step in range(1, MOVES + 1):
        times.append(page.evaluate(_MOVE, [slider, step]))
        page.wait_for_timeout(60)
    used = (_cpu(server) - before) / MOVES
    page.close()
    return np.median(times), 1000 * used


def main():
    with ExitStack() as stack:
        browser, ours = stack.enter_context(chromium()), stack.enter_context(serving())
        bokeh = stack.enter_context(
            serving(lambda port: ["bokeh", *panel_serve(HERE / "_bare_bokeh.py")(port)[1:]])
        )
        holoviews = stack.enter_context(serving(panel_serve(HERE / "_bare_holoviews.py")))
        pages = {
            "Bare Bokeh page": (bokeh, "_bare_bokeh"),
            "App, n = 100": (ours, "app?density=skewed-bimodal&n=100&lower=-9"),
            "App, n = 10⁶": (ours, "app?density=skewed-bimodal&n=1000000&lower=-9"),
        }  # A distant bound turns off the fourth plot, that of the true error.
        moves = np.median(
            [[_moves(browser, *page) for page in pages.values()] for _ in range(ROUNDS)], axis=0
        )
        print("| Slider to repaint | Median | Against bare | Server CPU a move |\n|---|---|---|---|")
        for name, (wait, cpu) in zip(pages, moves, strict=True):
            print(f"| {name} | {wait:.0f} ms | {wait / moves[0, 0]:.2f} | {cpu:.1f} ms |")

        def opening(address):
            page, seconds = _opened(browser, address)
            page.close()
            return seconds

        addresses = {
            "Bare HoloViews page": f"{holoviews.address}/_bare_holoviews",
            "App": f"{ours.address}/app",
        }
        firsts = np.median([list(map(opening, addresses.values())) for _ in range(OPENINGS + 1)][1:], axis=0)
        print("\n| First screen | Median | Against bare |\n|---|---|---|")
        for name, seconds in zip(addresses, firsts, strict=True):
            print(f"| {name} | {seconds:.2f} s | {seconds / firsts[0]:.2f} |")
