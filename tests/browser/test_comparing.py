import re

from playwright.sync_api import expect


def test_a_comparison_from_its_form_to_its_charts(page):
    page.goto("/comparisons")
    page.get_by_role("link", name="New comparison").click()
    page.get_by_label("Dez", exact=True).check()
    page.get_by_text("The CACO paper's").click()
    page.get_by_label("Freudenstein-Roth").check()
    for name in ("ACOR", "CMA-ES with restarts"):
        page.get_by_label(name, exact=True).uncheck()
    page.get_by_label("Algorithm to vary").select_option("de")
    page.get_by_role("button", name="Add with other settings").click()
    page.get_by_label("Scale").fill("0.9")
    page.get_by_label("Evaluations").fill("1000")
    page.get_by_label("Seeds").fill("3")
    page.get_by_label("Name", exact=True).fill("<b>mine")
    expect(page.get_by_text("That makes 18 trials.")).to_be_visible()
    page.get_by_role("button", name="Compare").click()

    expect(page.get_by_text("Friedman's test over 6 trials each")).to_be_visible()
    expect(page.get_by_role("heading", name="<b>mine")).to_be_visible()
    expect(page.locator("#figures").get_by_role("rowheader", name="de (scale=0.9)")).to_be_visible()
    expect(page.locator("#spread").get_by_text("Synthetic inflow")).to_be_visible()
    page.get_by_label("System or test problem").select_option(label="caco/freudenstein-roth")
    expect(page.locator("#spread .ytitle")).to_have_text(["Error", "Error"])
    expect(page.locator("#spread .boxlayer .box")).to_have_count(3)


def test_the_run_form_shows_an_algorithm_s_settings_and_sends_them(page, api):
    page.goto(f"/systems/{api.system_id('Dez')}")
    page.get_by_label("Method").select_option("caco")
    page.get_by_label("Evaluations").fill("500")
    page.get_by_text("Settings", exact=True).click()
    expect(page.get_by_label("Ants")).to_have_attribute("placeholder", "Default: 4")
    page.get_by_label("Formulation").select_option("direct")
    expect(page.get_by_label("Ants")).to_have_attribute("placeholder", "Default: 50")
    page.get_by_label("Elitist").select_option("no")
    page.get_by_role("button", name="Run", exact=True).click()
    expect(page.get_by_text(re.compile("papers’ formulation · elitist false"))).to_be_visible()
    expect(page.get_by_text("This is the nearest plan that keeps them.")).to_be_visible()


def test_random_search_runs_without_settings_and_ties_with_uacor_at_the_optimum(page, api):
    page.goto(f"/systems/{api.system_id('Dez')}")
    page.get_by_label("Method").select_option("random")
    page.get_by_role("button", name="Run", exact=True).click()
    expect(page.get_by_role("heading", name="This plan is optimal")).to_be_visible()
    assert api.read(f"/runs/{page.url.rpartition('/')[2]}")["algorithm"] == "random"

    order = {"system_ids": [api.system_id("Dez")], "algorithms": ["uacor", "random"], "evaluations": 2000}
    page.goto(f"/comparisons/{api.compare(**order, seeds=2)}")
    expect(page.get_by_role("heading", name="they are all tied")).to_be_visible()
    expect(page.locator("#spread .boxlayer .box")).to_have_count(2)
