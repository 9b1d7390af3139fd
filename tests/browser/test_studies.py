import re

import pytest
from playwright.sync_api import expect


def start(page, api, system, title):
    page.goto(f"/systems/{api.system_id(system)}")
    page.get_by_role("link", name=title, exact=True).click()


def test_from_a_rule_typed_and_fitted_to_this_month_s_release(page, api, tmp_path):
    start(page, api, "Dez", "Operating rule")
    page.get_by_label("Evaluations").fill("3000")
    page.get_by_text("Type in today’s rule").click()
    page.get_by_label("January: Hedging trigger").fill("1500")
    page.get_by_label("January: Cut").fill("20")
    page.get_by_role("button", name="Run", exact=True).click()
    expect(page.get_by_role("heading", name=re.compile("On the later years, the rule closes"))).to_be_visible()
    expect(page.locator("#summary").get_by_role("rowheader")).to_have_text(
        ["Standard policy", "Today's rule", "Fitted rule", "Optimum"]
    )
    expect(page.locator("#storage .main-svg").first).to_be_visible()

    page.get_by_role("link", name="Outlook").click()
    page.get_by_label("This month").fill("2026-12")
    page.get_by_label("Months ahead").fill("2")
    page.get_by_label("Storage of Dez").fill("900")
    (tmp_path / "traces.csv").write_text("month,wet (MCM),dry (MCM)\n2026-12,300,100\n2027-01,300,100\n")
    page.get_by_label("Forecast traces").set_input_files(tmp_path / "traces.csv")
    page.get_by_role("button", name="Look ahead").click()
    expect(page.get_by_role("heading", name=re.compile("In 2026-12, supply .*% of the demand"))).to_be_visible()
    expect(page.get_by_text("your 2 forecast traces")).to_be_visible()
    expect(page.locator("#fan .main-svg").first).to_be_visible()


def test_clicking_a_point_of_the_trade_off_opens_its_plan(page, api):
    start(page, api, "Dez hydropower", "Supply against energy")
    page.get_by_label("Plans").fill("3")
    page.get_by_role("button", name="Find the curve").click()
    page.locator("#tradeoff .point").nth(1).click(force=True)
    expect(page.get_by_role("heading", name="Dez hydropower: plan 2")).to_be_visible()
    expect(page.locator("#energy .ytitle")).to_have_text("GWh / month")


@pytest.mark.parametrize(
    ("title", "action", "section"),
    [
        ("Stress test", "Test it", "map"),
        ("Storage and yield", "Work it out", "curves"),
        ("Value of water", "Value the water", "values"),
    ],
)
def test_the_other_studies_run_as_their_forms_stand(page, api, title, action, section):
    start(page, api, "Karkheh", title)
    page.get_by_role("button", name=action).click()
    expect(page.locator(f"#{section} .main-svg").first).to_be_visible()
    expect(page.locator(f"#{section}").get_by_text("Synthetic inflow", exact=True)).to_be_visible()
