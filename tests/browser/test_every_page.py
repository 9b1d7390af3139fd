from playwright.sync_api import expect

from tests.support.pages import press, serious_faults, wait_for_charts
from tests.support.service import PASSWORD
from tests.support.tour import NAME, furnish


def test_each_is_accessible_fits_a_phone_and_shows_a_name_as_typed(page, server, complaints):
    named, others = furnish(server.api)
    faults = []

    def visit(address):
        # As the browser's own buttons do, since loading Plotly anew for each page is slow.
        page.evaluate("to => { history.pushState(null, '', to); dispatchEvent(new Event('popstate')) }", address)
        expect(page.locator("main[aria-busy]")).to_have_count(0)
        wait_for_charts(page)
        faults.extend(serious_faults(page))
        assert page.evaluate("document.documentElement.scrollWidth") == 390, address
        text = page.locator("main").text_content()
        assert NAME in text or address not in named, address
        assert page.locator("main b").count() == 0, address
        assert not [slip for slip in ("&amp;", "&lt;", "[object", "undefined", "NaN") if slip in text], address

    page.set_viewport_size({"width": 390, "height": 800})
    page.goto("/")
    expect(page.get_by_role("heading", name="Systems")).to_be_visible()
    for address in [*named, *others]:
        visit(address)
    assert "404" in complaints.pop()
    visit("/runs/1")
    press(page, "What if…")
    expect(page.get_by_role("dialog")).to_be_visible()
    faults += serious_faults(page)
    page.goto("/docs")
    expect(page.get_by_text("Add System", exact=True)).to_be_visible()
    faults += serious_faults(page)

    server.add_user("admin", "admin")
    page.goto("/sign-in")
    page.get_by_label("Name").fill("admin")
    faults += serious_faults(page)
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Sign in")
    expect(page.get_by_role("heading", name="Systems")).to_be_visible()
    for address in ("/account", "/users"):
        visit(address)
    assert faults == []
