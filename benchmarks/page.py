"""Karkheh's result page against Plotly drawing the same figures on a bare page."""

import json
import shutil
import statistics
import tempfile
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, sync_playwright

from mirab.figures.report import plotly_script
from tests.support.service import Server

REPEATS = 7
# Notes when each chart appears, in milliseconds since the page was asked for.
WATCH = """
window.appeared = [];
new MutationObserver(() => {
  while (appeared.length < document.querySelectorAll(".plot .svg-container").length) appeared.push(performance.now());
}).observe(document, { childList: true, subtree: true });
"""
BARE = """<!doctype html><meta charset="utf-8"><script src="plotly.js"></script><body><script>
for (const { data, layout, width, height } of %s) {
  const holder = document.body.appendChild(document.createElement("div"));
  Object.assign(holder, { className: "plot", style: `width: ${width}px; height: ${height}px` });
  Plotly.newPlot(holder, data, layout);
}
</script>"""


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_: Any) -> None:
        pass


def visit(browser: Browser, address: str, charts: int) -> tuple[float, float]:
    """With an empty cache, the seconds to the first chart and to the last."""
    with browser.new_context(viewport={"width": 1440, "height": 900}) as context:
        page = context.new_page()
        page.add_init_script(WATCH)
        page.goto(address)
        page.locator(".plot .svg-container").nth(charts - 1).wait_for()
        appeared = page.evaluate("appeared")
        return appeared[0] / 1000, appeared[charts - 1] / 1000


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, Server(folder) as server, sync_playwright() as playwright:
        run = server.api.finish(server.api.submit(server.api.system_id("Karkheh")))["id"]
        explained = server.api.read(f"/runs/{run}/explanation")
        sections = [explained["shortages"], *server.api.read(f"/runs/{run}/charts")["items"]]
        figures = [chart["figure"] for section in sections for chart in section["charts"]]
        figures.append(explained["balance_chart"]["figure"])

        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-quic"])
        ours, page = f"{server.url}/runs/{run}", browser.new_page(viewport={"width": 1440, "height": 900})
        page.goto(ours)
        page.locator(".plot .svg-container").nth(len(figures) - 1).wait_for()
        sizes = page.locator(".plot").evaluate_all(
            "all => all.map(p => ({width: p.clientWidth, height: p.clientHeight}))"
        )
        page.close()
        sized = [figure | size for figure, size in zip(figures, sizes, strict=True)]
        Path(folder, "plotly.js").write_text(plotly_script(), encoding="utf-8")
        Path(folder, "index.html").write_text(BARE % json.dumps(sized), encoding="utf-8")
        with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=folder)) as files:
            threading.Thread(target=files.serve_forever, daemon=True).start()
            addresses = (ours, f"http://127.0.0.1:{files.server_port}/")
            visits = [[visit(browser, address, len(figures)) for address in addresses] for _ in range(REPEATS)]
    bare = statistics.median(theirs[1] for _, theirs in visits)
    print(f"Plotly draws the {len(figures)} figures on a bare page in {bare:.2f} s.")
    for moment, name in enumerate(("the summary and the first chart", "every chart")):
        seconds = statistics.median(own[moment] for own, _ in visits)
        print(f"The result page shows {name} in {seconds:.2f} s: {seconds / bare:.2f} times that.")
