"""The result of a system with short steps, other units and links."""

import csv
import io

from playwright.sync_api import expect

from tests.support.daily import canal_case
from tests.support.pages import downloaded, press, serious_faults, shown_periods, wait_for_charts


def chart_numbers(page, section):
    file = downloaded(page, page.locator(section).get_by_role("button", name="Download the numbers"))
    return list(csv.reader(io.StringIO(file.path().read_text("utf-8-sig"))))


def test_a_daily_result_is_read_in_its_units(page, api):
    # The reservoir runs dry on the fourth day, and is filled again on the sixth.
    tables = {"demand": {"town": 605}, "inflow": {"river": [0] * 5 + [605] * 195}}
    system = api.add_system(canal_case(steps=200, inflows=[{"id": "river", "to": "lake"}], tables=tables))
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"/runs/{api.submit(system, algorithm='sop')}")
    expect(page.locator("#summary .figures div").first).to_have_text("Squared deficit2.88TAF²")
    wait_for_charts(page)
    expect(page.locator("#links h3")).to_have_text("=Canal <b>")
    expect(page.locator("#links .ytitle")).to_have_text("cfs")
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    assert shown_periods(page) == ["2001-01-30 2001-08-18"]
    assert serious_faults(page) == []

    press(page, "2001-02-02 to 2001-02-03")
    assert shown_periods(page) == ["2001-01-30 2001-04-01"]
    expect(page.locator("#network .demands .value")).to_have_text("0 of 605")
    page.get_by_label("Date, as YYYY-MM-DD").fill("2001-01-31")
    expect(page.locator("#network .reservoirs .value")).to_have_text("1.2 of 5")
    expect(page.locator("#network .links .value")).to_have_text("605 of 700")
    header, *rows = chart_numbers(page, "#links")
    assert (header[:2], rows[2][:2], rows[3][:2]) == (
        ["Date", "Flow (cfs)"],
        ["2001-02-01", "605"],
        ["2001-02-02", "0"],
    )

    page.goto(f"/runs?system_id={system}")
    expect(page.get_by_role("cell", name="2.88 TAF²")).to_be_visible()


def test_solar_hijri_days_keep_their_dates(page, api):
    system = api.add_system(canal_case(start="1403-02-29", calendar="solar_hijri"))
    page.goto(f"/runs/{api.submit(system, algorithm='sop')}")
    dates = ["1403-02-29", "1403-02-30", "1403-02-31", "1403-03-01"]
    expect(page.locator("#links .xtick text")).to_have_text(dates)
    assert [row[0] for row in chart_numbers(page, "#links")[1:]] == dates
