import json
import re

from playwright.sync_api import expect

from tests.support.pages import shown_periods, wait_for_charts
from tests.support.service import ENDLESS, Server, flood_case, town_case


def test_from_the_home_page_to_karkheh_s_charts(page):
    page.goto("/")
    page.get_by_role("link", name="Karkheh", exact=True).click()
    page.get_by_role("button", name="Run", exact=True).click()
    expect(page.get_by_role("heading", name="This plan is optimal: no plan does better.")).to_be_visible()
    wait_for_charts(page)
    for section, charts in {"supply": 4, "storage": 3, "flow": 4, "convergence": 2}.items():
        expect(page.locator(f"#{section} .js-plotly-plot")).to_have_count(charts)
        expect(page.locator(f"#{section}").get_by_text("Synthetic inflow")).to_be_visible()
    expect(page.locator("#supply .ytitle").first).to_have_text("MCM / month")

    page.get_by_role("button", name="3 years").click()
    page.get_by_label("First month shown").fill("12")
    assert shown_periods(page) == ["1955-09-01 1958-09-01"]

    page.reload()
    assert re.search(r"/runs/\d+$", page.url)
    wait_for_charts(page)
    assert shown_periods(page) == ["1954-09-01 2001-09-01"]


def test_dragging_over_one_chart_zooms_them_all(page, api):
    page.goto(f"/runs/{api.submit(api.system_id('Dez'), algorithm='exact')}")
    expect(page.locator("#summary")).to_be_visible()
    wait_for_charts(page)
    area = page.locator("#storage .nsewdrag")
    area.drag_to(area, source_position={"x": 300, "y": 50}, target_position={"x": 600, "y": 50}, force=True)
    expect(page.locator(".period output")).to_contain_text("2002-")
    assert len(shown_periods(page)) == 1


def test_progress_is_live_and_a_run_can_be_cancelled(page, api):
    page.goto(f"/systems/{api.system_id('Karkheh')}")
    page.get_by_label("Evaluations").fill(str(ENDLESS))
    page.get_by_role("button", name="Run", exact=True).click()
    expect(page.get_by_text("Objective so far")).to_be_visible()
    page.get_by_role("button", name="Cancel").click()
    expect(page.get_by_text("This run was cancelled")).to_be_visible()


def test_a_failed_run_says_why(page, api):
    page.goto(f"/runs/{api.submit(api.add_system(flood_case()))}")
    expect(page.get_by_role("alert")).to_contain_text("overflows by 81 MCM in 2001-02")


def test_a_case_file_is_added_and_its_names_stay_text(page, complaints):
    def upload(case):
        file = {"name": "case.json", "mimeType": "application/json", "buffer": json.dumps(case).encode()}
        page.locator("input[type=file]").set_input_files(file)

    page.goto("/")
    upload(town_case(months=3))
    expect(page.get_by_role("alert")).to_contain_text("2001-03")
    assert "422" in complaints.pop()

    name = '<b>&"=1+1 کرخه'
    upload(town_case(name=name, demands=[{"id": "town", "from": "lake", "name": name}]))
    expect(page.get_by_role("heading", level=1)).to_have_text(name)
    expect(page.locator(".legendtext")).to_have_text(name)


def test_the_result_fits_a_phone(page, api):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"/runs/{api.submit(api.system_id('Karkheh'), algorithm='exact')}")
    expect(page.locator("#summary")).to_be_visible()
    wait_for_charts(page)
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    assert shown_periods(page) == ["1954-09-01 1964-09-01"]


def test_the_api_docs_work_offline(page):
    page.goto("/docs")
    page.get_by_text("Add System", exact=True).click()
    expect(page.get_by_text("Store a case. A table is inline")).to_be_visible()


def test_the_page_says_when_the_solver_is_being_compiled(page, tmp_path):
    with Server(tmp_path, NUMBA_CACHE_DIR=str(tmp_path / "empty")) as fresh:
        page.goto(f"{fresh.url}/runs/{fresh.api.submit(fresh.api.system_id('Dez'))}")
        expect(page.locator("#service")).to_contain_text("Compiling the solver")
        expect(page.get_by_role("heading", name="Compiling the solver, once for this installation")).to_be_visible()
        page.goto("about:blank")
