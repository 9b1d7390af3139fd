"""Steps that several browser tests take."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect


def wait_for_charts(page):
    expect(page.locator("h1")).to_be_visible()
    expect(page.locator(".plot:visible:not(:has(.main-svg))")).to_have_count(0)


def shown_periods(page):
    return page.evaluate("""[...new Set([...document.querySelectorAll('.plot')]
        .filter(plot => plot.layout.xaxis.type === 'date').map(plot => plot.layout.xaxis.range.join(' ')))]""")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def paste(page, target, text):
    """Through the clipboard and the keyboard, as from a spreadsheet."""
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    target.press("Control+V")


def downloaded(page, target):
    with page.expect_download() as download:
        target.click()
    return download.value


def serious_faults(page):
    """Those that axe calls serious or critical."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(Axe().axe_script)
    found = page.evaluate("async () => (await axe.run({resultTypes: ['violations']})).violations")
    return [
        (page.url, each["id"], each["nodes"][0]["html"]) for each in found if each["impact"] in ("serious", "critical")
    ]
