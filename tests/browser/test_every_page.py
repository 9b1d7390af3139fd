from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.support.pages import press, wait_for_charts
from tests.support.service import PASSWORD
from tests.support.tour import NAME, furnish


def test_each_is_accessible_fits_a_phone_and_shows_a_name_as_typed(page, server, complaints):
    named, others = furnish(server.api)
    axe, faults = Axe(), []

    def examine():
        wait_for_charts(page)
        found = axe.run(page, options={"resultTypes": ["violations"]}).response["violations"]
        faults.extend(
            (page.url, each["id"], each["nodes"][0]["html"])
            for each in found
            if each["impact"] in ("serious", "critical")
        )

    def visit(address):
        page.goto(address)
        examine()
        assert page.evaluate("document.documentElement.scrollWidth") == 390, address
        text = page.locator("main").text_content()
        assert NAME in text or address not in named, address
        assert (page.locator("main b").count(), "&amp;" in text, "&lt;" in text) == (0, False, False), address

    page.set_viewport_size({"width": 390, "height": 800})
    for address in [*named, *others]:
        visit(address)
    assert "404" in complaints.pop()
    page.goto("/runs/1")
    press(page, "What if…")
    expect(page.get_by_role("dialog")).to_be_visible()
    examine()
    page.goto("/docs")
    expect(page.get_by_text("Add System", exact=True)).to_be_visible()
    examine()

    server.add_user("admin", "admin")
    visit("/sign-in")
    page.get_by_label("Name").fill("admin")
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Sign in")
    expect(page.get_by_role("heading", name="Systems")).to_be_visible()
    for address in ("/account", "/users"):
        visit(address)
    assert faults == []
